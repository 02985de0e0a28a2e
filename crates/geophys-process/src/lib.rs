//! Field data made ready to invert.

pub mod potential;
pub mod waves;
