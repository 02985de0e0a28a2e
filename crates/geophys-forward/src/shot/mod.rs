//! The motion of the ground's surface under a vertical blow, on flat attenuating layers.
//!
//! Under a force of one newton that varies as `exp(iωt)`, the surface at an offset `r` moves along
//! the force by
//!
//! ```text
//! u(r, ω) = (1/2π) ∫ Zxx / (Zxx·Zzz − Zxz²) · J₀(k·r) dk
//! ```
//!
//! metres, where `k·Z` is the ground's dynamic stiffness at the wavenumber `k`. This is the whole
//! wavefield: every mode at its true strength, leaky waves, body waves and the near field.
//!
//! Attenuation multiplies both moduli of a layer by `1 + i/Q` at every frequency. A `damping` σ
//! makes the frequency `ω − iσ`, which moves the modes' poles off the path of the integral. The
//! answer is then the spectrum of the motion times `exp(−σt)`, exactly.
//!
//! ```
//! use geophys_forward::dispersion::{Earth, Layer};
//! use geophys_forward::shot::Solver;
//!
//! // A slow push gives Boussinesq's (1 − ν) / (2π·μ·r).
//! let earth = Earth::new([Layer::half_space(346.41, 200.0, 2000.0)])?;
//! let mut solver = Solver::new([0.01], [5.0], 0.01)?;
//! let [real, _] = solver.displacements(&earth, &[f64::INFINITY])?[0];
//! let boussinesq = 0.75 / (std::f64::consts::TAU * 2000.0 * 200.0 * 200.0 * 5.0);
//! assert!((real / boussinesq - 1.0).abs() < 0.005);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod complex;
mod error;
mod quadrature;
mod solver;
mod stiffness;

pub use error::Error;
pub use solver::Solver;
