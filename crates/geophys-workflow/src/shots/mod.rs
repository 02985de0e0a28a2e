//! Seismic records: picking them, and drawing them.

mod figures;
pub(crate) mod panels;
mod pick;

pub use pick::PickReport;
