//! NSGA-II and NSGA-III, which differ in how a front that is too large is thinned.

mod directions;
mod feasibility;
mod niches;
mod nsga2;
mod nsga3;
mod parents;
mod population;
mod record;
mod rules;
mod session;
mod settings;
mod variation;

pub use nsga2::Nsga2;
pub use nsga3::Nsga3;
pub use parents::Parents;
pub use population::Pruning;
pub use session::Session;
pub use variation::{Crossover, Mutation};

#[derive(Clone, Copy)]
enum Method {
    Nsga2,
    Nsga3,
}
