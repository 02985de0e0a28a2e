//! NSGA-II.

mod parents;
mod population;
mod record;
mod rules;
mod session;
mod settings;
mod variation;

pub use parents::Parents;
pub use population::Pruning;
pub use session::Session;
pub use settings::Nsga2;
pub use variation::{Crossover, Mutation};
