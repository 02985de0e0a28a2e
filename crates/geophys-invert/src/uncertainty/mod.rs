//! How far the data fix a model: sets of models, and the intervals that they give.

mod ensemble;
mod noise;
mod posterior;
mod restack;

pub use ensemble::{Ensemble, Interval};
pub(crate) use noise::DataSet;
pub use posterior::Posterior;
pub(crate) use posterior::{Likelihood, sample};
pub(crate) use restack::{are_alike, restack};
