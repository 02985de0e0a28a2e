//! Rayleigh and Love waves in flat elastic layers over a half-space.
//!
//! Describe the ground as an [`Earth`], say which velocities are wanted as [`Point`]s, and give
//! both to a [`Solver`], or to a [`SensitivitySolver`] for the velocities' derivatives.
//!
//! ```
//! use geophys_forward::dispersion::{Earth, Layer, Point, Solver};
//!
//! // Where Vp = √3·Vs, a Rayleigh wave travels at 0.9194 Vs.
//! let earth = Earth::new([Layer::half_space(1732.05, 1000.0, 2000.0)])?;
//! let mut solver = Solver::new([Point::new(10.0)])?;
//! assert!((solver.velocities(&earth)[0].unwrap() - 919.4).abs() < 0.1);
//! # Ok::<(), geophys_forward::dispersion::Error>(())
//! ```
//!
//! # How modes are found and numbered
//!
//! Each evaluation of the secular function also gives the Wittrick–Williams count: how many
//! modes are slower than the trial velocity. Mode `n` is the velocity at which the count rises
//! from `n` to `n + 1`, so close pairs of roots cannot be stepped over, and there is no step to
//! tune. Mode 0 is the fundamental. Only trapped modes exist here: those slower than the
//! half-space's shear velocity.
//!
//! Soft soil on hard rock can fold a Rayleigh branch backward over a narrow band, where one mode
//! has three phase velocities. The solver gives the slowest, and the two others take no mode
//! number of their own. At the very edge of such a band, where the two slower roots are within
//! about 4% of each other, it may give the fastest. Every answer is a true root.

mod earth;
mod error;
mod point;

pub use earth::{Earth, Layer};
pub use error::{Error, Property};
pub use point::{Kind, Point, Wave};

// `shot` needs the model, and not the root finder.
#[cfg(method = "dispersion")]
mod confirm;
#[cfg(method = "dispersion")]
mod dual;
#[cfg(method = "dispersion")]
mod folds;
#[cfg(method = "dispersion")]
mod group;
#[cfg(method = "dispersion")]
mod hyperbolic;
#[cfg(method = "dispersion")]
mod love;
#[cfg(method = "dispersion")]
mod medium;
#[cfg(method = "dispersion")]
mod number;
#[cfg(method = "dispersion")]
mod pool;
#[cfg(method = "dispersion")]
mod rayleigh;
#[cfg(method = "dispersion")]
mod roots;
#[cfg(method = "dispersion")]
mod schedule;
#[cfg(method = "dispersion")]
mod sensitivity;
#[cfg(method = "dispersion")]
mod solver;

#[cfg(method = "dispersion")]
pub use sensitivity::{Sensitivity, SensitivitySolver};
#[cfg(method = "dispersion")]
pub use solver::Solver;

/// The most points in one solver.
const MAX_POINTS: usize = 2_000_000;

/// The most derivatives of a velocity with respect to a layer that one solver holds.
const MAX_SENSITIVITIES: usize = 10_000_000;
