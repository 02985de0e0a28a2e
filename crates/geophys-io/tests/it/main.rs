//! Files as people save them, and as they damage them.

mod basin;
mod damage;
mod density;
mod dispersion;
mod grids;
mod records;
mod resistivity;
mod surveys;
mod tables;
mod writing;
