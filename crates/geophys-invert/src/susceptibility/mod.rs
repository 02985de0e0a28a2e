//! Magnetic susceptibilities on a 3-D mesh, from a survey of total-field anomalies.
//!
//! It is the inversion of [`density`](crate::density) with another kernel. The magnetisation is induced
//! by the main field alone: remanence and self-demagnetisation are left out.
//!
//! ```
//! use geophys_forward::prisms::{MagneticPrism, MagneticSolver, MainField};
//! use geophys_invert::susceptibility::{Bounds, Problem};
//! use geophys_invert::{Station, Survey};
//! use metaheur::Run;
//!
//! let field = MainField::new(50_000.0, 60.0, 10.0)?;
//! let body = MagneticPrism::induced([80.0, 140.0], [80.0, 120.0], [-70.0, -30.0], 0.02, field)?;
//! let places = (0..144).map(|i| [i % 12, i / 12].map(|node| 20.0 * f64::from(node)));
//! let solver = MagneticSolver::new(places.clone().map(|[e, n]| [e, n, 0.0]), field)?;
//! let station = |([e, n], nt): ([f64; 2], f64)| Station::new(e, n, nt).with_elevation(0.0).with_sigma(0.5);
//! let survey = Survey::new(places.zip(solver.anomaly(&[body])).map(station))?;
//!
//! let bounds = Bounds::new([0.0, 0.03])?;
//! let mesh = bounds.default_mesh(&survey)?;
//! let problem = Problem::new(survey, field, bounds, mesh)?;
//! let fit = problem.fit(problem.solve(&Run::new())?.point())?;
//! let [east, north, elevation] = fit.bodies()[0].centre();
//! assert!((east - 110.0).hypot(north - 100.0) < 5.0 && (elevation + 50.0).abs() < 10.0);
//! # Ok::<(), geophys_invert::Error>(())
//! ```

mod body;
mod bounds;
mod fit;
mod induced;
mod problem;
mod warnings;

pub use body::Body;
pub use bounds::Bounds;
pub use fit::Fit;
#[cfg(test)]
pub(crate) use induced::Induced;
pub use problem::Problem;

pub use crate::mesh::{Colony, Options, Plane, Prior, Regional};
