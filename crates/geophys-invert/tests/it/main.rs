//! Inversions of synthetic data whose true models are known.

mod basin;
mod density;
mod dispersion;
mod magnetic;
mod polish;
mod trend;
