//! Shear-velocity profiles from surface-wave dispersion curves.
//!
//! A [`Curve`] may mix Rayleigh and Love waves, modes, and phase and group velocities, and may leave a
//! branch's [mode unknown](Datum::with_unknown_mode). With
//! [`Bounds`] on each layer it makes a [`Problem`], whose best point becomes a [`Fit`].
//!
//! ```
//! use geophys_forward::dispersion::Point;
//! use geophys_invert::Inversion;
//! use geophys_invert::dispersion::{Bounds, Curve, Datum, LayerBounds, Problem};
//! use metaheur::{DifferentialEvolution, Run};
//!
//! let picks = [(5.0, 319.0), (8.0, 305.0), (12.0, 272.0), (18.0, 206.0), (30.0, 188.0), (60.0, 186.5)];
//! let curve = Curve::new(picks.map(|(hz, m_s)| Datum::new(Point::new(hz), m_s)))?;
//! let soil = LayerBounds::new([2.0, 20.0], [100.0, 300.0]).with_vp_vs([2.0, 2.0]);
//! let bounds = Bounds::new([soil, LayerBounds::half_space([300.0, 800.0])])?;
//! let problem = Problem::new(curve, bounds)?;
//! let outcome = Inversion::new(Run::new()).solve(&problem, &DifferentialEvolution::default())?;
//! let fit = problem.fit(outcome.point())?;
//! assert!((fit.earth().layers()[0].vs() - 200.0).abs() < 15.0);
//! # Ok::<(), geophys_invert::Error>(())
//! ```

mod ambiguity;
mod binding;
mod bounds;
mod branches;
mod building_code;
mod curve;
mod fit;
mod layer_bounds;
pub(crate) mod layers;
pub(crate) mod predictor;
mod prior;
mod problem;
mod site_class;
pub(crate) mod starts;
pub(crate) mod term;
pub(crate) mod visibility;
mod warnings;
mod water_table;

pub use bounds::Bounds;
pub use branches::BranchMode;
pub use building_code::BuildingCode;
pub use curve::{Curve, Datum};
pub use fit::Fit;
pub use layer_bounds::{Density, LayerBounds};
pub use layers::quantities;
pub use problem::Problem;
pub use site_class::SiteClass;
pub use term::CurveTerm;
