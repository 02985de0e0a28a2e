//! Density contrasts on a 3-D mesh, from a gravity survey.
//!
//! A [`Survey`](crate::Survey), [`Bounds`] and a mesh make a [`Problem`]. Countless models fit any
//! survey, so a prior chooses among them, and depth above all rests on it.
//!
//! - [`Problem::solve`] is deterministic. It finds the compact, smooth or blocky model that fits
//!   the data to their noise. [`Options`] choose the prior, a reference model and a regional field.
//! - A [`Colony`] starts from such models, and rebuilds them as uniform blocks on stepped densities.
//! - Any optimizer can search the problem too, though it knows nothing of columns or bodies.
//!
//! ```
//! use geophys_forward::prisms::{Mesh, Prism, Solver};
//! use geophys_invert::density::{Bounds, Colony, Problem};
//! use geophys_invert::{Station, Survey};
//! use metaheur::{Annealing, Objective, Run};
//!
//! let body = Prism::new([40.0, 100.0], [60.0, 100.0], [-30.0, -10.0], 600.0)?;
//! let places = (0..64).map(|i| [i % 8, i / 8].map(|cell| 10.0 + 20.0 * f64::from(cell)));
//! let gravity = Solver::new(places.clone().map(|[e, n]| [e, n, 0.0]))?.gravity(&[body]);
//! let station = |([e, n], value): ([f64; 2], f64)| Station::new(e, n, value).with_elevation(0.0);
//! let survey = Survey::new(places.zip(gravity).map(station))?;
//!
//! let mesh = Mesh::uniform([0.0; 3], [20.0, 20.0, 10.0], [8, 8, 4])?;
//! let problem = Problem::new(survey, Bounds::new([0.0, 1000.0])?.with_step(50.0)?, mesh)?;
//! let outcome = Colony::default().solve(&problem, &Run::new().with_evaluations(300))?;
//! let fit = problem.fit(outcome.point())?;
//! assert_eq!(fit.model().excess_mass(), 60.0 * 40.0 * 20.0 * 600.0);
//!
//! // Any optimizer, here from the direct solver's model.
//! let start = problem.solve(&Run::new().with_evaluations(100))?;
//! let run = Run::new().with_evaluations(500).with_start(start.point());
//! let outcome = run.minimize(&problem, &Annealing::default())?;
//! assert!(outcome.cost() < 1.001 * problem.cost(start.point()) + 1e-3);
//! # Ok::<(), geophys_invert::Error>(())
//! ```

mod body;
mod bounds;
mod fit;
mod gravity;
mod problem;
mod term;

pub use body::Body;
pub use bounds::Bounds;
pub use fit::Fit;
#[cfg(test)]
pub(crate) use gravity::Gravity;
pub use problem::Problem;
pub use term::GravityTerm;

pub use crate::mesh::{Colony, Options, Plane, Prior, Regional};
