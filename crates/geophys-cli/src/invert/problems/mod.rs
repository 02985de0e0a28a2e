//! Each problem's own flags and help.

pub mod basin;
pub mod dispersion;
pub mod joint;
pub mod magnetic;
pub mod mesh;
pub mod resistivity;
pub mod site;
pub mod trend;
