//! A whole inversion, as the `geophys` command does it: settings and files in, a report out.
//!
//! ```
//! use geophys_workflow::{Dispersion, Request, Settings, Unit};
//! # let desk = tempfile::tempdir()?;
//! # let (curve, folder) = (desk.path().join("site.csv"), desk.path().join("site"));
//! # let rows = "5,372\n8,361\n12,338\n16,272\n20,216\n30,191\n45,187\n70,186\n";
//! # std::fs::write(&curve, format!("frequency (Hz),velocity (m/s)\n{rows}"))?;
//!
//! let settings = Settings::default().with_sample(true);
//! # let settings = settings.with_evaluations(20_000);
//! let report = Request::new(Dispersion::default()).with_settings(settings).read([curve])?.invert()?;
//! report.write(folder)?;
//! let vs30 = report.quantity("vs30_m_s").expect("a profile has a Vs30");
//! assert!(vs30.unit() == Unit::MetresPerSecond && vs30.interval().is_some());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Step | Type |
//! |---|---|
//! | Say what to find | A [`Method`], such as [`Site`] or [`Density`], with its own settings |
//! | Say how | A [`Request`], with the [`Settings`] that every method has, or a settings file |
//! | Read the data | A [`Job`] for one site, or a [`Batch`] for many |
//! | Search | [`Job::invert`] gives a [`Report`], and [`Job::compare`] sets optimizers side by side |
//! | Use the answer | [`Quantity`], [`Answer`] and [`Warning`]; or the summary, the page, JSON, tables and figures |
//!
//! A [`PickReport`] holds a dispersion curve picked from seismic records, with its figures.
//!
//! Nothing here prints, or handles signals. A [`Monitor`] is told of progress, and a flag cancels.

mod answer;
mod batch;
mod checkpoints;
mod compare;
mod config;
mod convergence;
mod error;
mod findings;
mod folder;
mod input;
mod invert;
mod job;
mod keys;
mod list;
mod methods;
mod monitor;
mod optimizers;
mod page;
mod quantity;
mod recipe;
mod report;
mod request;
mod runs;
mod search;
mod settings;
mod shots;
mod spec;
mod team;
mod text;
mod traits;
mod uncertainty;
mod unused;
mod values;
mod warning;

pub use answer::Answer;
pub use batch::{Batch, BatchReport};
pub use compare::{Comparison, ComparisonReport};
pub use error::{Error, ErrorKind};
pub use folder::{Folder, Written};
pub use job::Job;
pub use list::List;
pub use methods::{
    Basin, BodyChoice, Density, Dispersion, Joint, Magnetic, MaxDepth, Method, Resistivity, Site,
    Trend,
};
pub use methods::{Field, Section, Susceptibility};
pub use monitor::Monitor;
pub use optimizers::optimizer_names;
pub use quantity::{Quantity, Unit};
pub use report::Report;
pub use request::Request;
pub use settings::{Output, Settings};
pub use shots::PickReport;
pub use team::{Cluster, NextTask};
pub use values::{Column, Given, Range, Region, Sigma};
pub use warning::{Code, Warning};
