//! [`proptest`] strategies for valid models.
//!
//! The functions give ordinary models. The types have parameters, and by default reach the hard cases.
//!
//! | Type | Model | Hard cases |
//! |---|---|---|
//! | [`ElasticEarths`] | `dispersion::Earth` | Water, a bare or a slow half-space, thin and thick layers, strong contrasts |
//! | [`ResistivityEarths`] | `resistivity::Earth` | A bare half-space, thin and thick layers, strong contrasts |
//! | [`MagneticBodies`] | `magnetic::Body` | Shallow and deep bodies, derivative data, any shape factor |
//! | [`Basins`] | `basin::Basin` | One prism, outcrops, narrow and deep prisms, topography |
//! | [`Prisms`] | `prisms::Prism`, `MagneticPrism` | Needles, sheets, no volume |
//! | [`Meshes`] | `prisms::Mesh`, `Model`, `MagneticModel` | One cell, uneven widths, air, map coordinates |
//!
//! A positive quantity is drawn uniformly in its logarithm, and one draw in ten is an end of its range.
//! A switch is a probability: 0 is never, and 1 always.
//!
//! ```
//! use proptest::prelude::*;
//! use synth::strategies::{ElasticEarths, layered_earth};
//!
//! proptest!(|(earth in layered_earth())| {
//!     prop_assert!(earth.vs30() <= earth.half_space().vs());
//! });
//!
//! let offshore = ElasticEarths::default().with_water(1.0).with_vs(30.0..=800.0).strategy()?;
//! proptest!(|(earth in offshore)| {
//!     prop_assert!(earth.layers()[0].is_water() && earth.vs30() < 801.0);
//! });
//! # Ok::<(), synth::strategies::RangeError>(())
//! ```

mod basin;
mod dispersion;
mod magnetic;
mod prisms;
mod ranges;
mod resistivity;

use geophys_forward::dispersion::{Earth, Layer};
use geophys_forward::magnetic::{Body, Shape};
use proptest::prelude::*;

pub use basin::Basins;
pub use dispersion::ElasticEarths;
pub use magnetic::MagneticBodies;
pub use prisms::{Meshes, Prisms};
pub use ranges::RangeError;
pub use resistivity::ResistivityEarths;

/// One to seven layers of 1–8 m and 100–700 m/s in any order, with Vp/Vs from 1.5 to 12, over a
/// half-space of 900 m/s.
pub fn layered_earth() -> impl Strategy<Value = Earth> {
    let layer = (1.0..8.0, 100.0..700.0_f64, 1.5..12.0_f64, 1500.0..2300.0)
        .prop_map(|(h, vs, ratio, density)| Layer::new(h, vs * ratio, vs, density));
    prop::collection::vec(layer, 1..8).prop_filter_map("a valid model", |layers| {
        Earth::new(layers.into_iter().chain([Layer::half_space(1900.0, 900.0, 2200.0)])).ok()
    })
}

/// A body of any shape, angle and sign, 2–30 m deep and within 30 m of x = 0.
pub fn magnetic_body() -> impl Strategy<Value = Body> {
    let amplitude = prop_oneof![1e2..1e6, -1e6..-1e2];
    (prop::sample::select(Shape::ALL), amplitude, 2.0..30.0, -180.0..180.0, -30.0..30.0)
        .prop_filter_map("a valid body", |(shape, amplitude, depth, angle, position)| {
            Body::new(shape, amplitude, depth, angle).ok()?.with_position(position).ok()
        })
}
