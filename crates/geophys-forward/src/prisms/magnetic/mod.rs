//! The total-field anomaly of prisms.

mod closed_form;
mod field;
mod model;
mod multipole;
mod prism;
mod solver;
mod total_field;

pub use field::MainField;
pub use model::MagneticModel;
pub use prism::MagneticPrism;
pub use solver::MagneticSolver;
