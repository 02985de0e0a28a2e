//! Vertical gravity and the magnetic anomaly of right rectangular prisms, loose or on a rectilinear mesh.
//!
//! A [`Solver`] holds the stations. It gives the field of any set of [`Prism`]s, and the products
//! of a [`Mesh`]'s matrix and of its transpose without storing that matrix. Gravity is in mGal and
//! positive over excess mass; elevation is up. A [`MagneticSolver`] does the same for the total-field
//! anomaly, in nT.
//!
//! ```
//! use geophys_forward::prisms::{Prism, Solver};
//!
//! let cube = Prism::new([-10.0, 10.0], [-10.0, 10.0], [-20.0, 0.0], 1000.0)?;
//! let gravity = Solver::new([[0.0, 0.0, 5.0], [10.0, 10.0, 0.0]])?.gravity(&[cube]);
//! assert!((gravity[0] - 0.204_242_809).abs() < 1e-9);
//! assert!((gravity[1] - 0.129_399_734).abs() < 1e-9); // On a vertex.
//! # Ok::<(), geophys_forward::prisms::Error>(())
//! ```
//!
//! # Gravity's formula and accuracy
//!
//! With `x`, `y`, `z` a corner minus the station, and `r` its distance,
//!
//! `g = Gρ · Σ ± [x·ln(y + r) + y·ln(x + r) − z·atan(xy / zr)]`
//!
//! over the eight corners. Summed as written, this loses all its digits at 10⁵ sizes, and sooner
//! for a needle or a sheet. Here the differences between corners are taken algebraically, and
//! beyond 13 half-diagonals a multipole series takes over. Each prism's field is good to 1e-8 of
//! its magnitude at every station, inside and on vertices, edges and faces too, for sides in ratios
//! of up to a million.

mod error;
mod evaluator;
mod gravity;
mod kernel;
mod magnetic;
mod mesh;
mod model;
mod moments;
mod pool;
mod prism;
mod solver;
mod stack;
mod stations;
mod workers;

pub use error::Error;
pub use magnetic::{MagneticModel, MagneticPrism, MagneticSolver, MainField};
pub use mesh::Mesh;
pub use model::Model;
pub use prism::Prism;
pub use solver::Solver;
