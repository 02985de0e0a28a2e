//! Rayleigh and Love waves in flat elastic layers over a half-space.
//!
//! Describe the ground as an [`Earth`], say which velocities are wanted as [`Point`]s, and give
//! both to a [`Solver`].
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

mod confirm;
mod dual;
mod earth;
mod error;
mod folds;
mod group;
mod hyperbolic;
mod love;
mod medium;
mod number;
mod point;
mod pool;
mod rayleigh;
mod roots;
mod schedule;
mod solver;

pub use earth::{Earth, Layer};
pub use error::{Error, Property};
pub use point::{Kind, Point, Wave};
pub use solver::Solver;
