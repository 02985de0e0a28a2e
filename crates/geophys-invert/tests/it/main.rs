//! Inversions of synthetic data whose true models are known.

mod basin;
mod building_codes;
mod composite;
mod controls;
mod density;
mod dispersion;
mod interruption;
mod joint;
mod magnetic;
mod meshes;
mod polish;
mod resistivity;
mod site;
mod trend;
mod uncertainty;
mod unknown_modes;
