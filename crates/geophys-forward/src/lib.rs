//! Geophysical forward models: a model of the ground goes in, predicted data come out.
//!
//! | Module | Model | Data |
//! |---|---|---|
//! | [`dispersion`] | Elastic layers | Rayleigh and Love velocities, in m/s |
//! | [`shot`] | Attenuating layers | The motion of the surface under a blow, in m/N |
//! | [`resistivity`] | Conducting layers | Apparent resistivities, in Ω·m |
//! | [`magnetic`] | A sphere, a cylinder or a dike | A profile, in nT |
//! | [`basin`] | A row of 2-D prisms | A gravity profile, in mGal |
//! | [`prisms`] | 3-D prisms, loose or on a mesh | Gravity in mGal, or the total-field anomaly in nT, at any stations |
//!
//! Other units are metres, hertz, kg/m³ and degrees. Depth is positive down, and elevation up. The
//! kernels choose their vector [`Instructions`] at run time, so they need no compiler flags.
//! [`dispersion::SensitivitySolver`], [`resistivity::SensitivitySolver`] and
//! [`magnetic::Body::sensitivities`] give the data's derivatives with respect to the model.
//!
//! ```
//! use geophys_forward::dispersion::{Earth, Layer, Point, Solver};
//!
//! let earth = Earth::new([
//!     Layer::new(8.0, 400.0, 200.0, 1900.0),
//!     Layer::half_space(600.0, 400.0, 1900.0),
//! ])?;
//! let mut solver = Solver::new([Point::new(3.0), Point::new(3.0).with_mode(1)])?;
//! let velocities = solver.velocities(&earth);
//! assert!((velocities[0].unwrap() - 330.9855).abs() < 1e-4);
//! assert_eq!(velocities[1], None); // 3 Hz is below the first higher mode's cut-off.
//! # Ok::<(), geophys_forward::dispersion::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | What it builds |
//! |---|---|
//! | `basin`, `dispersion`, `magnetic`, `prisms`, `resistivity` | The module of that name |
//! | `shot` | [`shot`], and the model types of [`dispersion`] without its solvers |
//! | `all-instructions` | On x86-64, kernels for SSE4.2 and in scalar code, beside those for AVX-512, AVX2 and SSE2. Only a processor that has SSE4.2 and lacks AVX2 runs faster for it |
//! | `full` (default) | All of the above |
//! | `threads` (default) | Lets the solvers of [`prisms`] use several cores |
//!
//! For a light build, turn the default features off and name the methods that you use. A build that
//! names no method gets all but `shot`, and all instructions.
//!
//! Cargo joins the features of all dependents. So a crate that names no method loses the others when
//! another crate in the same build names one, and then fails to compile. A library should therefore
//! name what it uses, and a program can mend such a build by asking for `full`.

// A kernel must be inlined whole to reach its vector instructions. That is forced only without debug
// assertions: unoptimised, it overflows a thread's stack, and with them it takes minutes to compile.

#[cfg(method = "basin")]
pub mod basin;
#[cfg(any(method = "dispersion", method = "shot"))]
pub mod dispersion;
#[cfg(any(method = "basin", method = "prisms"))]
mod elementary;
mod instructions;
#[cfg(method = "magnetic")]
pub mod magnetic;
#[cfg(method = "prisms")]
pub mod prisms;
#[cfg(method = "resistivity")]
pub mod resistivity;
#[cfg(method = "shot")]
pub mod shot;

pub use instructions::Instructions;

/// The constant of gravitation, in mGal·m²/kg.
#[cfg(any(method = "basin", method = "prisms"))]
const G: f64 = 6.6743e-6;
