//! The optimizers that come with the crate, and the parts that they share.

mod annealing;
mod ant_colony;
mod auto;
mod breeding;
mod cma_es;
mod differential_evolution;
mod fold;
mod ga;
mod gaussian;
mod multistart;
mod nelder_mead;
mod pheromone;
mod population;
mod pso;
mod pso_ga;
mod quasi_newton;
mod swarm;

pub use annealing::Annealing;
pub use ant_colony::{AntColony, Trail};
pub use auto::Auto;
pub use cma_es::CmaEs;
pub use differential_evolution::{DifferentialEvolution, Variation};
pub use ga::{Coding, Ga};
pub use nelder_mead::NelderMead;
pub use pheromone::Pheromone;
pub use pso::{Inertia, Pso, Topology};
pub use pso_ga::{Hybrid, PsoGa};
pub use quasi_newton::QuasiNewton;
