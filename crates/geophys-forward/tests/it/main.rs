//! The forward models against reference values, a plain solver and the laws of physics.

mod basin;
mod bisection;
mod dispersion_agreement;
mod dispersion_physics;
mod dispersion_refusals;
mod hard_cases;
mod magnetic;
mod magnetic_prisms;
mod prisms;
mod resistivity;
mod sensitivities;
mod shot;
