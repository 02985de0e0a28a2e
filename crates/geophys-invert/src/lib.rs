//! Geophysical inverse problems: data go in, and a model of the ground comes out.
//!
//! Each method's module has a `Problem`, which is a [`metaheur::Objective`], so any optimizer can
//! search it. The problem turns the best point into a `Fit`: the model, what it predicts, and
//! [`Warning`]s about what the data leave open.
//!
//! | Module | Data | Model | Best solved by | Uncertainty |
//! |---|---|---|---|---|
//! | [`dispersion`] | Surface-wave curve | Shear velocities of layers | [`Inversion`] | [`sample`](dispersion::Problem::sample) |
//! | [`resistivity`] | Sounding | Resistivities of layers | [`Inversion`] | [`sample`](resistivity::Problem::sample) |
//! | [`joint`] | Both | Layers with shared interfaces | [`joint::Search`] | [`sample`](joint::Problem::sample) |
//! | [`magnetic`] | Magnetic profile | A simple body | [`Inversion`] | [`sample`](magnetic::Problem::sample) |
//! | [`basin`] | Gravity profile | Depths to basement | [`basin::Search`] | [`sample`](basin::Problem::sample) |
//! | [`density`] | Gravity survey | Densities on a mesh | [`solve`](density::Problem::solve), [`density::Colony`] | [`with_fresh_noise`](density::Problem::with_fresh_noise) |
//! | [`susceptibility`] | Magnetic survey | Susceptibilities on a mesh | [`solve`](susceptibility::Problem::solve), the same colony | [`with_fresh_noise`](susceptibility::Problem::with_fresh_noise) |
//! | [`trend`] | Any survey | A polynomial regional | [`exact`](trend::Problem::exact) | [`bootstrap`](trend::Problem::bootstrap) |
//!
//! An [`Inversion`] adds a local polish to an optimizer. It takes the problems that are
//! [`LeastSquares`], which are all but the last three.
//!
//! ```
//! use geophys_forward::dispersion::Point;
//! use geophys_invert::Inversion;
//! use geophys_invert::dispersion::{Bounds, Curve, Datum, Problem};
//! use metaheur::{Pso, Run};
//!
//! let picks = [(5.0, 319.0), (8.0, 305.0), (12.0, 272.0), (18.0, 206.0), (30.0, 188.0), (60.0, 186.5)];
//! let curve = Curve::new(picks.map(|(hz, m_s)| Datum::new(Point::new(hz), m_s)))?;
//! let bounds = Bounds::from_curve(&curve, Some(2))?;
//! let problem = Problem::new(curve, bounds)?;
//! let run = Run::new().with_evaluations(5_000);
//! let outcome = Inversion::new(run).solve(&problem, &Pso::default())?;
//! let fit = problem.fit(outcome.point())?;
//! assert!(fit.rms() < 3.0 && (fit.earth().layers()[0].vs() - 200.0).abs() < 10.0);
//! # Ok::<(), geophys_invert::Error>(())
//! ```
//!
//! # A method of your own
//!
//! A [`Composite`] joins a [`Parameterisation`], such as [`Parameters`] or [`Layered`], with any
//! number of [`DataTerm`]s. It has every optimizer, the polish, a covariance, a posterior and a front.
//! [`Observations`] makes a term from your forward model, and these are built in:
//!
//! | Term | For a model that lends |
//! |---|---|
//! | [`dispersion::CurveTerm`] | Elastic layers |
//! | [`resistivity::SoundingTerm`] | Resistive layers |
//! | [`magnetic::ProfileTerm`] | A magnetic body |
//! | [`basin::GravityTerm`] | A basin |
//! | [`density::GravityTerm`] | Densities on a mesh |
//!
//! # Sources
//!
//! | Module | The study that it implements |
//! |---|---|
//! | [`dispersion`] | Poormirzaee (accepted 2017–18), on a genetic algorithm and a particle swarm for Rayleigh waves |
//! | [`magnetic`] | Sohouli, Molhem and Zare-Dehnavi (2024), doi:10.22055/aag.2024.44814.2406 |
//! | [`trend`] | Joulidehsar, Nowrouzi, Najafi and Jahantigh (accepted 2013), on trend surfaces in the L1 norm |
//! | [`basin`] | A study whose heading is lost; its companion is Aramesh Asl, Aghajani, Soleimani Monfared and Rezaie (2023), doi:10.21203/rs.3.rs-3106979/v1 |
//! | [`density`] | Mohammadzadeh Shadmehri, Sharifi, Ebrahimzadeh Ardestani, Safari and Baghani (accepted 2015), on an ant colony for gravity |
//!
//! The numerical methods are cited through the documentation of other software, and not from the papers.
//!
//! | Method | Used for | Source | Cited through |
//! |---|---|---|---|
//! | Variable projection, with Levenberg–Marquardt | Magnetic bodies; the second also for every polish | | The `varpro` crate |
//! | Generalised cross-validation | A basin's regularisation weight | Golub, Heath and Wahba (1979), Technometrics 21 | R's `g.ridge` |
//! | Bott's method | An operator of the basin's search | Bott | The University of South Florida's Geoscience Community Codes |
//! | Predictor–corrector interior points | L1 trends, total variation | Mehrotra (1992), SIAM Journal on Optimization 2 | COIN-OR Clp |
//! | The primal–dual method | Models on a mesh | Chambolle and Pock (2011), Journal of Mathematical Imaging and Vision 40 | The Numerical Tours |
//! | Vecchia's approximation | Its preconditioner | Vecchia | R's `GpGp` |
//! | FISTA | The closest fit on a mesh | Beck and Teboulle (2009), SIAM Journal on Imaging Sciences 2 | The `aitrace` notes; PyLops for the method |
//! | The Bayesian bootstrap | A trend's intervals | Rubin (1981), doi:10.1214/aos/1176345338 | R's `bayesboot` |
//!
//! [`metaheur::Sampler`] lists those of the Markov chains.
//!
//! # Features
//!
//! `threads`, on by default, lets a [`metaheur::Run`] evaluate models in parallel.

pub mod basin;
mod candidates;
mod checkpoint;
mod composite;
mod dense;
pub mod density;
pub mod dispersion;
mod error;
mod gauss_newton;
mod inversion;
pub mod joint;
mod layer_count;
mod layered;
mod least_squares;
mod line;
pub mod magnetic;
mod mesh;
mod misfit;
mod polish;
mod profile;
pub mod resistivity;
mod scratch;
pub mod site;
mod survey;
pub mod susceptibility;
pub mod trend;
mod uncertainty;
mod vector;
mod warning;

pub use checkpoint::Checkpoint;
pub use composite::{Composite, DataTerm, Observations, Parameterisation, Parameters, Symmetries};
pub use error::Error;
pub use inversion::Inversion;
pub use layer_count::LayerCount;
pub use layered::Layered;
pub use least_squares::LeastSquares;
pub use survey::{Station, Survey};
pub use uncertainty::{Covariance, Ensemble, Interval, NoiseModel, Posterior};
pub use warning::{Concern, Warning};
