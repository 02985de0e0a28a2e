//! The gravity of a sedimentary basin: a row of 2-D prisms, each from the ground down to basement.
//!
//! ```
//! use geophys_forward::basin::{Basin, Contrast, Solver};
//!
//! let basin = Basin::new([-1500.0, -500.0, 500.0], [400.0, 1000.0])?;
//! let mut solver = Solver::new([[0.0, 0.0], [4000.0, 25.0]], Contrast::constant(-300.0)?)?;
//! assert!((solver.gravity(&basin)[0] + 7.3104).abs() < 1e-4);
//! # Ok::<(), geophys_forward::basin::Error>(())
//! ```
//!
//! With `z` measured down from a station, and `u₁` and `u₂` across to a prism's edges, the prism
//! adds `2G ∫ Δρ · [atan(u₂/z) − atan(u₁/z)] dz` over its height. Gravity is in mGal, positive over
//! excess mass, and finite everywhere: on corners and inside the fill too.

mod contrast;
mod error;
mod kernel;
mod model;
mod solver;

pub use contrast::Contrast;
pub use error::Error;
pub use model::Basin;
pub use solver::Solver;

/// 2G, in mGal for each kg/m².
const TWO_G: f64 = 2.0 * crate::G;
