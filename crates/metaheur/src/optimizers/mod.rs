//! The optimizers that come with the crate, and the parts that they share.

mod breeding;
mod ga;
mod population;
mod pso;
mod settings;

pub use ga::{Coding, Ga};
pub use pso::{Inertia, Pso, Topology};
