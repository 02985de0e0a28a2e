//! One site, ready to invert.

use crate::compare::{self, Comparison, ComparisonReport};
use crate::error::{Error, Result};
use crate::invert::invert;
use crate::methods::{Method, each_method};
use crate::report::Report;
use crate::settings::Output;
use crate::spec::Spec;
use crate::team::Cluster;

/// One site's data with its method and settings. A [`Request`](crate::Request) makes it.
#[derive(Clone, Debug)]
pub struct Job {
    pub(crate) method: Method,
    pub(crate) spec: Spec,
}

impl Job {
    /// As the request and its settings file together gave it.
    pub fn output(&self) -> &Output {
        &self.spec.output
    }

    /// The independent searches that [`Job::invert`] makes, which a cluster can share.
    pub fn runs(&self) -> usize {
        self.spec.settings.runs()
    }

    /// Lets a search that takes more than a few seconds keep checkpoints in the output folder, if
    /// there is one. A job with the same data and settings goes on from them, to the same result, and
    /// deletes them when it is done. The monitor is told when that happens.
    #[must_use]
    pub fn with_checkpoints(mut self) -> Self {
        self.spec.is_resumable = true;
        self
    }

    /// Sets up the problem, searches, and samples if the settings say so. It writes nothing but
    /// [checkpoints](Job::with_checkpoints).
    ///
    /// # Errors
    ///
    /// If the data or the settings are refused. An output folder that could not be written is
    /// found before the search.
    pub fn invert(&self) -> Result<Report> {
        let report = each_method!(&self.method, recipe => invert(&self.spec, recipe, None))?;
        report.ok_or_else(|| Error::system("no run gave a model", "report this fault"))
    }

    /// As [`Job::invert`], with the runs shared among a cluster. Every process must call it, and
    /// the one that made the best run gets the report.
    ///
    /// # Errors
    ///
    /// As [`Job::invert`].
    pub fn invert_on(&self, cluster: Box<dyn Cluster>) -> Result<Option<Report>> {
        each_method!(&self.method, recipe => invert(&self.spec, recipe, Some(cluster)))
    }

    /// Runs several optimizers on the problem, each with the same budget.
    ///
    /// # Errors
    ///
    /// As [`Job::invert`], or if the settings ask for sampling.
    pub fn compare(&self, comparison: &Comparison) -> Result<ComparisonReport> {
        each_method!(&self.method, recipe => compare::compare(&self.spec, recipe, comparison))
    }
}
