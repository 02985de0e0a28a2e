//! Direct-current soundings over flat layers, with Wenner and Schlumberger arrays.
//!
//! Describe the ground as an [`Earth`] and the electrodes as [`Spacing`]s, and give both to a
//! [`Solver`], or to a [`SensitivitySolver`] for the derivatives. Lengths are in metres, and
//! resistivities in Ω·m.
//!
//! ```
//! use geophys_forward::resistivity::{Earth, Layer, Solver, Spacing};
//!
//! let earth = Earth::new([Layer::new(5.0, 100.0), Layer::half_space(10.0)])?;
//! let mut solver = Solver::new([Spacing::wenner(10.0), Spacing::new(15.0, 0.5)])?;
//! let apparent = solver.apparent_resistivities(&earth);
//! assert!((apparent[0] - 33.86727).abs() < 1e-5 && (apparent[1] - 27.62380).abs() < 1e-5);
//! # Ok::<(), geophys_forward::resistivity::Error>(())
//! ```
//!
//! A current `I` that enters the surface raises the potential at a distance `r` by
//! `I/2π · ∫ T(λ) J₀(λr) dλ`. The resistivity transform `T` is the half-space's `ρ` at its top, and
//! rises through each layer of thickness `h` as `T ← (T + ρ·tanh λh) / (1 + T/ρ·tanh λh)`.

mod earth;
mod error;
mod filter;
mod sensitivity;
mod solver;
mod spacing;

pub use earth::{Earth, Layer};
pub use error::Error;
pub use sensitivity::{Sensitivity, SensitivitySolver};
pub use solver::Solver;
pub use spacing::Spacing;
