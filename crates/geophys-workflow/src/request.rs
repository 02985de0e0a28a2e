//! What is asked, before any file is read.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use geophys_io::{Bytes, Source};

use crate::batch::Batch;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::methods::{Method, each_method};
use crate::monitor::{Monitor, Watch};
use crate::settings::{Output, Settings};
use crate::spec::Spec;

/// A method with its settings. Given data, it becomes a [`Job`] or a [`Batch`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    method: Method,
    settings: Settings,
    output: Output,
    config: Option<PathBuf>,
    watch: Watch,
}

/// A file of data. A workbook waits for the settings, which may name its sheet.
enum Data {
    Text(Source),
    Workbook(Bytes),
}

impl Request {
    /// With the default settings.
    pub fn new(method: impl Into<Method>) -> Self {
        Self {
            method: method.into(),
            settings: Settings::default(),
            output: Output::default(),
            config: None,
            watch: Watch::default(),
        }
    }

    /// Sets how to read, search and sample.
    pub fn with_settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Says where the result is to go, and in what forms.
    pub fn with_output(self, output: Output) -> Self {
        Self { output, ..self }
    }

    /// A TOML file, or an earlier `result.json`. It gives each setting that is left at its default
    /// here, and each optimizer's own.
    pub fn with_config(self, path: impl Into<PathBuf>) -> Self {
        Self { config: Some(path.into()), ..self }
    }

    /// Tells `monitor` of progress and of early warnings.
    pub fn with_monitor(mut self, monitor: Arc<dyn Monitor>) -> Self {
        self.watch.monitor = Some(monitor);
        self
    }

    /// Once `flag` is set, the work stops and gives its best so far, marked as interrupted.
    pub fn with_cancel(mut self, flag: Arc<AtomicBool>) -> Self {
        self.watch.cancel = flag;
        self
    }

    /// Reads one site's files: one for most methods, a curve and a sounding for a joint one, and any
    /// number of curves and shot records for a [`Site`](crate::Site). `-` is the standard input. A `result.json` stands for its data and its settings.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or a setting is unknown or out of range.
    pub fn read(self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Job> {
        let paths = paths(files);
        let traits = self.method.traits();
        let open = |path| {
            let file = Bytes::read(path)?;
            Ok(if file.is_workbook() {
                Data::Workbook(file)
            } else {
                Data::Text(traits.decode(&file)?)
            })
        };
        let data = paths.iter().map(open).collect::<Result<_>>()?;
        self.job(data, paths)
    }

    /// As [`Request::read`], for data that are in memory.
    ///
    /// # Errors
    ///
    /// As [`Request::read`].
    pub fn load(self, sources: impl IntoIterator<Item = Source>) -> Result<Job> {
        let sources: Vec<Source> = sources.into_iter().collect();
        let files = paths(sources.iter().map(Source::name));
        self.job(sources.into_iter().map(Data::Text).collect(), files)
    }

    /// Takes many sites' files, in pairs for a joint method. A folder stands for the files in it,
    /// and a pattern such as `sites/*.csv` for those that it matches.
    ///
    /// # Errors
    ///
    /// If the [`Output`] has no folder, the files make no whole sites, or a setting is unknown or out
    /// of range.
    pub fn batch(self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Batch> {
        let config = self.read_config()?;
        Batch::new(self.merge(config, Vec::new(), Vec::new())?, paths(files))
    }

    fn job(self, mut data: Vec<Data>, files: Vec<PathBuf>) -> Result<Job> {
        let traits = self.method.traits();
        let config = match data.first() {
            Some(Data::Text(result)) if Config::is_result(result) => {
                if self.config.is_some() {
                    let cause = "a result brings its own settings, so --config has no place";
                    let help = "change them with flags, or give the data's own file";
                    return Err(Error::input(cause, help).at(result.name()));
                }
                let config = Config::new(result.clone(), traits.name)?;
                data.splice(..1, config.data(traits)?.into_iter().map(Data::Text));
                config
            }
            _ => self.read_config()?,
        };
        if !traits.takes(data.len()) {
            let cause = format!("{} takes {}", traits.name, traits.data.join(" and "));
            return Err(Error::input(cause, "give just those; `geophys batch` takes many sites"));
        }
        self.merge(config, data, files)
    }

    fn read_config(&self) -> Result<Config> {
        match &self.config {
            Some(path) => Config::new(Source::read(path)?, self.method.traits().name),
            None => Ok(Config::default()),
        }
    }

    fn merge(self, mut config: Config, data: Vec<Data>, files: Vec<PathBuf>) -> Result<Job> {
        // A result records the budget of its search, which is no limit for what is newly asked.
        if self.settings.seconds.is_some() || self.settings.sample {
            config.forget_a_searchs_budget();
        }
        let drops_stored_sigma = self.settings.unweighted && self.settings.sigma.is_none();
        let is_sheet_flagged = self.settings.sheet.is_some();
        let method: Method = each_method!(self.method, own => config.fill(own)?.into());
        let mut settings = config.fill(self.settings)?;
        if drops_stored_sigma {
            settings.sigma = None;
        }
        settings.sample |= method.traits().only_samples();
        settings.check()?;
        let wants_sheet = is_sheet_flagged || settings.sheet.is_some() && !config.is_of_a_result();
        let is_all_text = !data.is_empty() && data.iter().all(|file| matches!(file, Data::Text(_)));
        let decode = |file| match file {
            Data::Text(source) => Ok(source),
            Data::Workbook(file) => settings.decode(file),
        };
        let sources = data.into_iter().map(decode).collect::<Result<_>>()?;
        let spec = Spec {
            has_idle_sheet: wants_sheet && is_all_text,
            settings,
            output: config.fill(self.output)?,
            tables: config.tables(method.traits().has_front())?,
            is_repeat: config.is_of_a_result(),
            sources,
            kept: config.finish()?,
            inputs: files.into_iter().chain(self.config).collect(),
            watch: self.watch,
            is_resumable: false,
        };
        Ok(Job { method, spec })
    }
}

fn paths(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<PathBuf> {
    files.into_iter().map(|file| file.as_ref().to_owned()).collect()
}
