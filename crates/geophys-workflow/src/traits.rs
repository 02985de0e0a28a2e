//! The facts about a method on which the shared steps branch.

use geophys_io::{Bytes, Source};

use crate::error::Result;

#[derive(Clone, Copy, Debug)]
pub struct Traits {
    pub name: &'static str,
    /// The data's files, as the usage names them.
    pub data: &'static [&'static str],
    /// Whether one site may have any number of further files like the last. A batch gives it none.
    pub takes_more: bool,
    /// Whether a file may be a seismic record, which is kept as text though it is binary.
    pub takes_records: bool,
    /// The tables that it writes beside `model.csv` and `fit.csv`.
    pub tables: &'static [&'static str],
    /// A general optimizer, or a solver that the method brings itself.
    pub default_optimizer: &'static str,
    pub sampling: Sampling,
}

/// The name of the solver that finds a whole Pareto front, and of its table of settings.
pub const FRONT: &str = "nsga2";

/// How `--sample` measures the uncertainty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sampling {
    Chains,
    /// The search is made again, on resampled data or with fresh noise.
    Repeats,
    /// Markov chains are the method's only search, so it always samples and has no optimizer.
    Always,
}

impl Traits {
    /// Those of a method with one file of data and a posterior.
    pub const fn new(name: &'static str, default_optimizer: &'static str) -> Self {
        Self {
            name,
            data: &["DATA"],
            takes_more: false,
            takes_records: false,
            tables: &[],
            default_optimizer,
            sampling: Sampling::Chains,
        }
    }

    /// A file that is no workbook, as text.
    pub fn decode(&self, file: &Bytes) -> Result<Source> {
        Ok(if self.takes_records { file.decode_or_encode()? } else { file.decode()? })
    }

    pub fn only_samples(&self) -> bool {
        self.sampling == Sampling::Always
    }

    /// Whether one site may have this many files.
    pub fn takes(&self, files: usize) -> bool {
        files == self.data.len() || self.takes_more && files > self.data.len()
    }

    pub fn has_front(&self) -> bool {
        self.default_optimizer == FRONT
    }
}
