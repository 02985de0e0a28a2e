//! Pareto fronts: finding them, measuring them, and picking from them.
//!
//! A [`MultiObjective`] gives several costs to each point of a [`Space`](metaheur::Space).
//! [`Nsga2`] finds its [`Front`], within the budget of a [`Run`](metaheur::Run), and [`Nsga3`] does so
//! for three objectives or more. Both take [constraints](Nsga2::minimize_subject_to).
//!
//! ```
//! use metaheur::{Run, Space, Variable};
//! use pareto::Nsga2;
//!
//! let space = Space::new([Variable::linear(-10.0, 10.0)])?;
//! let problem = pareto::from_fn(space, |x| [x[0].powi(2), (x[0] - 2.0).powi(2)]);
//! let run = Run::new().with_seed(7).with_evaluations(5_000);
//! let front = Nsga2::default().with_population(100).minimize(&problem, &run)?;
//! let compromise = &front.members()[pareto::knee(front.costs())?];
//! assert!((compromise.point()[0] - 1.0).abs() < 0.05);
//! # Ok::<(), pareto::Error>(())
//! ```
//!
//! # What the search promises
//!
//! - The problem sees only points inside the space, and the budget is never exceeded.
//! - A point with a cost of NaN is never a parent, and never on the front.
//! - A seed fixes the result bit for bit on one machine and release, whatever the thread count.
//!   Only a time limit or a cancellation can change it.
//! - The loop allocates nothing per evaluation.
//!
//! For operators of your own, see [`Nsga2::minimize_with`]. For a problem that can fail or lives
//! elsewhere, or to save a search and resume it, drive a [`Session`] by hand.
//!
//! # Without a search
//!
//! [`ranks`], [`crowding`], [`hypervolume`], [`igd`], [`knee`] and [`Topsis`] take any rows of
//! numbers: an array of arrays, a `&Vec<Vec<f64>>`, the `chunks` of a slice, or [`Front::costs`].
//! Lower is better, unless a [`Criterion`] says otherwise.
//!
//! # Features
//!
//! `threads`, on by default, lets a run breed and evaluate points in parallel.

mod crowding;
mod dominance;
mod error;
mod front;
mod hypervolume;
mod igd;
mod knee;
mod nsga;
mod problem;
mod table;
mod topsis;

pub use crowding::{Spacing, crowding};
pub use dominance::{dominates, ranks};
pub use error::Error;
pub use front::{Front, Member};
pub use hypervolume::hypervolume;
pub use igd::igd;
pub use knee::knee;
pub use nsga::{Crossover, Mutation, Nsga2, Nsga3, Parents, Pruning, Session};
pub use problem::{MultiObjective, from_fn};
pub use topsis::{Criterion, Normalization, Topsis};
