//! Estimates what lies underground from gravity, magnetic, surface-wave and resistivity data, by
//! global search.
//!
//! Data flow one way: file → checked data → problem → search → fit. Here a resistivity sounding
//! becomes two layers:
//!
//! ```
//! # #[cfg(feature = "io")] {
//! use geophys::invert::Inversion;
//! use geophys::invert::resistivity::{Bounds, Problem};
//! use geophys::io::{Options, Source, resistivity::read_sounding};
//! use geophys::metaheur::{DifferentialEvolution, Run};
//!
//! let table = "a (m),rhoa\n1,99.6\n4,82.9\n10,33.9\n20,12.9\n100,10.0\n";
//! let source = Source::new("wenner.csv", table)?; // or Source::read(path)
//! let sounding = read_sounding(&source, &Options::default())?.into_value();
//! let bounds = Bounds::from_sounding(&sounding, Some(2))?;
//! let problem = Problem::new(sounding, bounds)?;
//!
//! let outcome = Inversion::new(Run::new()).solve(&problem, &DifferentialEvolution::default())?;
//! let fit = problem.fit(outcome.point())?;
//! let top = fit.earth().layers()[0]; // 5 m of 100 Ω·m
//! assert!((top.thickness().unwrap() - 5.0).abs() < 0.1 && (top.resistivity() - 100.0).abs() < 2.0);
//! for warning in fit.warnings() {
//!     eprintln!("{warning}");
//! }
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The crates
//!
//! This crate only gathers the others. Each can be used alone, under its package's name.
//!
//! | Module | Package | Go there to |
//! |---|---|---|
//! | [`workflow`] | `geophys-workflow` | Do what the command does: files and settings in, a report with figures out |
//! | [`io`] | `geophys-io` | Read and write tables, grids, meshes and seismic records |
//! | [`process`] | `geophys-process` | Grid stations, reduce to the pole, find Euler's depths, or pick a dispersion curve |
//! | [`invert`] | `geophys-invert` | Turn data into a model, with warnings and uncertainty |
//! | [`forward`] | `geophys-forward` | Predict the data of a model |
//! | [`metaheur`] | `metaheur` | Choose an optimizer and a budget, or minimise a cost of your own |
//! | [`pareto`] | `metaheur-pareto` | Trade several costs against each other |
//! | [`synth`] | `geophys-synth` | Make test data whose truth is known |
//! | [`figure`] | `geophys-figure` | Draw panels and series as PNG or SVG |
//!
//! # The methods
//!
//! Each inverse problem's page has a whole example.
//!
//! | To find | From | Invert with | Predict with | Read the data with |
//! |---|---|---|---|---|
//! | Shear velocities and Vs30 | A dispersion curve | [`invert::dispersion`] | [`forward::dispersion`] | [`io::dispersion`] |
//! | Resistivities of layers | A sounding | [`invert::resistivity`] | [`forward::resistivity`] | [`io::resistivity`] |
//! | Layers that explain both | A curve and a sounding | [`invert::joint`] | Both of those | Both of those |
//! | A buried body | A magnetic profile | [`invert::magnetic`] | [`forward::magnetic`] | [`io::read_survey`] |
//! | Depth to basement | A gravity profile | [`invert::basin`] | [`forward::basin`] | [`io::read_survey`] |
//! | Densities in 3-D | A gravity survey | [`invert::density`] | [`forward::prisms`] | [`io::read_survey`] |
//! | Susceptibilities in 3-D | A magnetic survey | [`invert::susceptibility`] | [`forward::prisms`] | [`io::read_survey`] |
//! | A regional field | Any survey | [`invert::trend`] | [`invert::trend::Surface`] | [`io::read_survey`] |
//!
//! # What holds everywhere
//!
//! - Units are metres, seconds, hertz, m/s, kg/m³, Ω·m, mGal, nT and degrees. Depth is positive
//!   down, and elevation up. Mode 0 is the fundamental.
//! - A constructor or setter that returns a `Result` checks its value at once. The others are
//!   checked where they are used: a layer or a datum by the whole that takes it, so that the error
//!   can name it, and a search's settings when it starts.
//! - An error displays its cause, and its `help` gives a remedy. Nothing prints or exits.
//! - Settings, models and results implement `serde`, and are checked in the same way when read.
//! - A seed fixes a result bit for bit on one machine and release, whatever the thread count.
//!
//! # Features
//!
//! Each module is behind a default feature of its name. `threads`, also on by default, lets a search
//! use several cores. `proptest`, which is not, adds synth's strategies for property tests.

#[cfg(feature = "figure")]
pub use geophys_figure as figure;
#[cfg(feature = "forward")]
pub use geophys_forward as forward;
#[cfg(feature = "invert")]
pub use geophys_invert as invert;
#[cfg(feature = "io")]
pub use geophys_io as io;
#[cfg(feature = "process")]
pub use geophys_process as process;
#[cfg(feature = "workflow")]
pub use geophys_workflow as workflow;
#[cfg(feature = "metaheur")]
pub use metaheur;
#[cfg(feature = "pareto")]
pub use pareto;
#[cfg(feature = "synth")]
pub use synth;
