//! Files as people save them, and as they damage them.

mod basin;
mod damage;
mod density;
mod dispersion;
mod records;
mod surveys;
mod tables;
mod writing;
