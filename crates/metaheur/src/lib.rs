//! Global optimizers behind one trait.
//!
//! An [`Objective`] gives a cost to each point of a [`Space`]. An [`Optimizer`] is settings only.
//! A [`Run`] owns the loop: the budget, the stop rules, the threads, the observers and the history.
//!
//! ```
//! use metaheur::{Auto, Optimizer, Pso, Run, Space, Variable};
//!
//! let space = Space::new([Variable::linear(-5.0, 5.0), Variable::log(1.0, 1e4)])?;
//! let bowl = metaheur::from_fn(space, |x: &[f64]| x[0].powi(2) + (x[1] / 30.0).ln().powi(2));
//! let run = Run::new().with_seed(7).with_evaluations(5_000);
//! for optimizer in [&Auto::default() as &dyn Optimizer, &Pso::default()] {
//!     let outcome = run.minimize(&bowl, optimizer)?;
//!     assert!((outcome.point()[1] - 30.0).abs() < 0.01);
//! }
//! # Ok::<(), metaheur::Error>(())
//! ```
//!
//! # What every optimizer promises
//!
//! - The objective sees only points inside the space, and the budget is never exceeded.
//! - A cost of NaN ranks last. Shifting or scaling the costs does not make the search worse,
//!   except under [`Trail::Published`].
//! - A seed fixes the result bit for bit on one machine and release, whatever the thread count.
//!   Only a time limit or a cancellation can change it.
//! - The loop allocates nothing per evaluation, and a population that is too large for the memory
//!   is refused before it is made.
//!
//! # Beyond a plain cost
//!
//! | For | See |
//! |---|---|
//! | Inequalities and equalities | [`Constraints`] |
//! | A cost that borrows mutably, or can fail | [`Run::minimize_fn`], [`Run::try_minimize_fn`] |
//! | A cost that needs scratch space on each thread | [`from_fn_with`] |
//! | A search that must outlive its process | [`Checkpoint`] |
//! | Costs that are computed elsewhere | [`Session`] |
//!
//! # Which optimizer
//!
//! | Optimizer | Choose it for |
//! |---|---|
//! | [`Auto`] | A first try: it shares the budget among several of the others |
//! | [`DifferentialEvolution`] | Valleys together with local minima |
//! | [`CmaEs`] | Narrow valleys, and small budgets |
//! | [`PsoGa`] | Large populations that must still converge |
//! | [`Pso`] | Costs so cheap that the optimizer's own time counts |
//! | [`Ga`] | Variables that act apart |
//! | [`AntColony`] | Stepped variables whose levels have no order |
//! | [`Annealing`] | Few evaluations at a time |
//! | [`QuasiNewton`] | Smooth costs and constraints, and refining a start |
//! | [`NelderMead`] | Refining a start where the cost has kinks |
//!
//! A [`Study`] compares them on your own problem, and a [`Sampler`] draws from its posterior.
//!
//! # Features
//!
//! `threads`, on by default, lets [`Run::with_threads`] evaluate points in parallel.

mod budget;
mod checkpoint;
mod constraints;
mod decoder;
mod error;
#[doc(hidden)]
pub mod float;
mod linear;
mod memory;
mod minimize;
mod objective;
mod optimizer;
mod optimizers;
mod outcome;
mod penalty;
mod quantile;
mod random;
mod ranking;
mod run;
mod sampler;
mod session;
mod settings;
mod space;
mod study;
mod summary;
mod tally;
mod vectorised;
mod watch;
mod workers;

pub use budget::Budget;
pub use checkpoint::Checkpoint;
pub use constraints::{And, Constraints, equalities, inequalities};
pub use error::{Error, Failure};
pub use objective::{Objective, from_fn, from_fn_with};
pub use optimizer::{Optimizer, Search, Setup};
pub use optimizers::{
    Annealing, AntColony, Auto, CmaEs, Coding, DifferentialEvolution, Ga, Hybrid, Inertia,
    NelderMead, Pheromone, Pso, PsoGa, QuasiNewton, Topology, Trail, Variation,
};
pub use outcome::{Improvement, Outcome, Progress, Stop};
pub use quantile::quantiles;
pub use random::Random;
pub use run::Run;
pub use sampler::{Mixing, Sampler, Samples};
pub use session::Session;
pub use space::{Scale, Space, Variable};
pub use study::Study;
pub use summary::Summary;
pub use tally::Tally;
pub use watch::Watch;

/// What `metaheur-pareto` shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::checkpoint::{Journal, Replay};
    pub use crate::constraints::violation;
    pub use crate::session::MAX_CONSTRAINTS;
}
