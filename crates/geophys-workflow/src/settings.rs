//! The settings that every method has.

use std::path::{Path, PathBuf};
use std::time::Duration;

use geophys_io::{Bytes, Options, Source};

use crate::error::{Error, Result};
use crate::values::{Column, Region, Sigma};

/// Declares settings: private fields that are also the keys of a settings file, and a setter for
/// each. A setter takes a value, or an `Option` of one. A field with none is only for stored results.
macro_rules! settings {
    (
        $(#[$about:meta])*
        $name:ident {
            $($(#[doc = $doc:literal])* $(#[serde($($serde:tt)*)])? $field:ident $(, $setter:ident)?: $type:ty,)*
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
        #[serde(default)]
        #[must_use]
        pub struct $name {
            $($(#[serde($($serde)*)])? pub(crate) $field: $type,)*
        }

        impl $name {
            $($crate::settings::settings!(@setter $(#[doc = $doc])* $field $(, $setter)?: $type);)*
        }
    };
    (@setter $(#[doc = $doc:literal])* $field:ident, $setter:ident: $type:ty) => {
        $(#[doc = $doc])*
        pub fn $setter(mut self, $field: impl Into<$type>) -> Self {
            self.$field = $field.into();
            self
        }
    };
    (@setter $field:ident: $type:ty) => {};
}

pub(crate) use settings;

settings! {
    /// How to read the data, search, and measure the uncertainty. Each is the flag of the same name,
    /// which errors and warnings use.
    Settings {
        /// Says which column holds what.
        column, with_columns: Vec<Column>,
        /// A number that stands for a missing value.
        dummy, with_dummy: Option<f64>,
        /// The sheet of a workbook of data, by its name or its number from 1.
        sheet, with_sheet: Option<String>,
        /// One standard deviation for all data, in place of the file's.
        sigma, with_sigma: Option<Sigma>,
        /// Ignores the file's uncertainties.
        unweighted, with_unweighted: bool,
        /// Uses only the stations inside it.
        region, with_region: Option<Region>,
        /// One of [`optimizer_names`](crate::optimizer_names), or the method's own solver.
        optimizer, with_optimizer: Option<String>,
        /// The optimizer's population.
        population, with_population: Option<usize>,
        /// The most models to evaluate. By default it follows the number of unknowns.
        evaluations, with_evaluations: Option<u64>,
        /// The longest that the search may take. Given alone, the search takes this long.
        seconds, with_seconds: Option<f64>,
        /// Stops the search once its cost is this low.
        target, with_target: Option<f64>,
        /// Leaves out the local refinement.
        no_polish, with_no_polish: bool,
        /// Fixes the result, whatever the threads. The default is 0.
        seed, with_seed: Option<u64>,
        /// The threads to use. The default is one for each core.
        threads, with_threads: Option<usize>,
        /// Gives every quantity an interval; on a mesh, each cell's spread under fresh noise.
        sample, with_sample: bool,
        /// Independent searches, each with the whole budget and the next seed.
        runs, with_runs: Option<usize>,
    }
}

impl Settings {
    const MOST_RUNS: usize = 10_000;

    pub(crate) fn check(&self) -> Result {
        if !(1..=Self::MOST_RUNS).contains(&self.runs()) {
            let help = format!("give 1 to {}", Self::MOST_RUNS);
            return Err(Error::input(format!("--runs is {}", self.runs()), help));
        }
        if let Some(target) = self.target.filter(|target| !(0.0..f64::INFINITY).contains(target)) {
            let help = "give a cost of 0 or more, in the unit of the convergence figure";
            return Err(Error::input(format!("--target is {target}"), help));
        }
        Ok(())
    }

    pub(crate) fn runs(&self) -> usize {
        self.runs.unwrap_or(1)
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed.unwrap_or(0)
    }

    pub(crate) fn time(&self) -> Result<Option<Duration>> {
        let Some(seconds) = self.seconds else { return Ok(None) };
        match Duration::try_from_secs_f64(seconds) {
            Ok(time) if !time.is_zero() => Ok(Some(time)),
            _ => Err(Error::input(format!("--seconds is {seconds}"), "give a time above 0")),
        }
    }

    /// A file of data as text; of a workbook, the sheet that is chosen.
    pub(crate) fn decode(&self, file: Bytes) -> Result<Source> {
        Ok(match &self.sheet {
            Some(sheet) => file.with_sheet(sheet).decode()?,
            None => file.decode()?,
        })
    }

    /// For a table beside the data, such as the topography.
    pub(crate) fn options_for_others(&self) -> Options {
        match self.dummy {
            Some(dummy) => Options::default().with_dummy(dummy),
            None => Options::default(),
        }
    }

    pub(crate) fn reading_options(&self) -> Options {
        let mut options =
            self.options_for_others().with_sigmas(!self.unweighted && self.sigma.is_none());
        for given in &self.column {
            options = options.with_column(given.role(), given.column());
        }
        options
    }
}

settings! {
    /// Where a result is to go, and in what forms. A settings file may give these too.
    Output {
        /// The folder that is checked before the search, and that a batch writes into.
        out, with_folder: Option<PathBuf>,
        /// Writes the figures as SVG as well as PNG.
        svg, with_svg: bool,
        /// Asks whoever prints the result for JSON, in place of the summary.
        json, with_json: bool,
    }
}

impl Output {
    /// The folder, if one was given.
    pub fn folder(&self) -> Option<&Path> {
        self.out.as_deref()
    }

    /// Whether the figures are SVG as well as PNG.
    pub fn is_svg(&self) -> bool {
        self.svg
    }

    /// Whether JSON was asked for.
    pub fn is_json(&self) -> bool {
        self.json
    }
}
