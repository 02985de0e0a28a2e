//! Files as people save them, and as they damage them.

mod basin;
mod density;
mod dispersion;
mod resistivity;
mod grids;
mod surveys;
mod tables;
mod writing;
