//! Inversions of synthetic data whose true models are known.

mod dispersion;
mod polish;
