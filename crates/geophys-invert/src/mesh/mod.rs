//! Linear inversion for one property on a 3-D mesh, whatever field it makes.
//!
//! A [`Kernel`] holds the physics. A [`Problem`] joins it with a survey into a [`System`], which is
//! data, limits and a grid. The primal–dual solver works on that with a compressed operator, and the colony
//! with the whole matrix.

mod ant;
mod blocks;
mod bodies;
mod choice;
mod closest;
mod colony;
mod compact;
mod damping;
mod default_mesh;
mod direct;
mod grid;
mod kernel;
mod limits;
mod lobes;
mod matrix;
mod nearest;
mod noise;
mod operator;
mod options;
mod prediction;
mod primal_dual;
mod prior;
mod problem;
mod refusals;
mod regional;
mod slabs;
mod solve;
mod source;
mod system;
mod variation;
mod warnings;

pub(crate) use bodies::{Region, body_threshold, regions};
pub use colony::Colony;
pub(crate) use default_mesh::default_mesh;
pub(crate) use kernel::{Kernel, Property};
pub(crate) use limits::{Limits, MAX_LEVELS};
pub use options::Options;
pub(crate) use prediction::Prediction;
pub use prior::Prior;
pub(crate) use problem::Problem;
pub(crate) use refusals::{MAX_CELLS, MAX_ENTRIES, MAX_STATIONS, positions};
pub use regional::{Plane, Regional};
pub(crate) use solve::Published;
pub(crate) use source::Anomaly;
pub(crate) use system::System;
