//! Inversions of synthetic data whose true models are known.

mod basin;
mod dispersion;
mod magnetic;
mod polish;
mod trend;
