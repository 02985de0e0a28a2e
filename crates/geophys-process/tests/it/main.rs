//! Grids and records, held to closed forms.

mod potential;
mod waves;
