//! Grids and records, held to closed forms.

mod modes;
mod potential;
mod waves;
