//! Files as people save them, and as they damage them.

mod dispersion;
mod tables;
mod writing;
