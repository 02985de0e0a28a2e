//! Files as people save them, and as they damage them.

mod accounting;
mod basin;
mod boreholes;
mod cells;
mod damage;
mod density;
mod dispersion;
mod grids;
mod mixes;
mod packed;
mod record_headers;
mod records;
mod resistivity;
mod segy;
mod shots;
mod surveys;
mod tables;
mod writing;
