//! Shear-velocity profiles from surface-wave dispersion curves.
//!
//! A [`Curve`] may mix Rayleigh and Love waves, modes, and phase and group velocities. With
//! [`Bounds`] on each layer it makes a [`Problem`], whose best point becomes a [`Fit`]. The crate's
//! front page has an example.

mod bounds;
mod curve;
mod doubts;
mod fit;
mod layer_bounds;
mod prior;
mod problem;
pub(crate) mod sampling;
mod site_class;

pub use bounds::Bounds;
pub use curve::{Curve, Datum};
pub use fit::Fit;
pub use layer_bounds::{Density, LayerBounds};
pub(crate) use problem::PER_LAYER;
pub use problem::Problem;
pub use sampling::quantities;
pub use site_class::SiteClass;
