//! A site's Vs profile with a band that holds on real ground, from dispersion curves and [`Shot`]s.
//!
//! There is no number of layers to choose, and there are no bounds. The prior was fitted to measured
//! profiles, and allows both gradients and sharp steps. The water table is an unknown, and the picks'
//! errors are relative and shared between neighbours.
//!
//! ```
//! use geophys_forward::dispersion::{Earth, Layer, Point, Solver};
//! use geophys_invert::dispersion::{Curve, Datum};
//! use geophys_invert::site::Problem;
//! use metaheur::{Run, Sampler};
//!
//! let truth = Earth::new([Layer::new(8.0, 380.0, 200.0, 1850.0), Layer::half_space(1600.0, 400.0, 2100.0)])?;
//! let points: Vec<Point> = (0..20).map(|step| Point::new(4.0 * 1.15_f64.powi(step))).collect();
//! let velocities = Solver::new(points.clone())?.velocities(&truth).to_vec();
//! let picks = points.into_iter().zip(velocities).filter_map(|(point, velocity)| Some(Datum::new(point, velocity?)));
//!
//! let posterior = Problem::new([Curve::new(picks)?])?.sample(&Sampler::default(), &Run::new())?;
//! assert!(posterior.average_vs(30.0).unwrap().contains(truth.vs30()));
//! assert!(posterior.vs_at(4.0).unwrap().contains(200.0));
//! # Ok::<(), geophys_invert::Error>(())
//! ```

mod ground;
mod modes;
mod picks;
mod posterior;
mod problem;
mod quantities;
mod representative;
mod resolution;
mod shots;
mod warnings;

pub use picks::PicksTerm;
pub use posterior::Posterior;
pub use problem::Problem;
pub use quantities::Bedrock;
pub use shots::{Shot, ShotFit};
