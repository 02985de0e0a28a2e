//! Grids and records, held to closed forms.

mod gathers;
mod modes;
mod potential;
mod waves;
