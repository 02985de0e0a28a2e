//! Grids and records, held to closed forms.

mod waves;
