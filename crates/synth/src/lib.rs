//! Synthetic data whose truth is known: seeded noise, cases after five studies, and random models.
//!
//! Each method's module has a `Case`: a true model, where it is measured, and its clean data, to
//! which a [`Noise`] adds errors. [`shots`] and [`records`] make seismic traces. A seed fixes every result bit
//! for bit on one machine and release.
//!
//! ```
//! let case = synth::magnetic::Case::dike();
//! let mut data = case.anomalies();
//! "10dB".parse::<synth::Noise>()?.add_to(&mut data, 7);
//! assert_eq!(data.len(), case.stations().len());
//! # Ok::<(), synth::NoiseError>(())
//! ```
//!
//! # Features
//!
//! `proptest` adds the module `strategies`, for property tests of your own kernels.

pub mod basin;
pub mod density;
pub mod dispersion;
pub mod joint;
pub mod magnetic;
mod noise;
pub mod records;
pub mod resistivity;
pub mod shots;
pub mod slab;
#[cfg(feature = "proptest")]
pub mod strategies;
pub mod trend;

pub use noise::{Noise, NoiseError};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// What a generator is for. One seed then serves a model, its noise and a search without tying them
/// together.
#[derive(Clone, Copy)]
enum Stream {
    Model = 1,
    Noise = 2,
    Sources = 3,
    Stations = 4,
}

fn generator(seed: u64, stream: Stream) -> ChaCha8Rng {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    generator.set_stream(stream as u64);
    generator
}
