//! All that is asked of an inversion but its method, once flags and settings file are merged.

use std::path::{Path, PathBuf};

use geophys_io::{Bytes, Source, grid};
use serde_json::{Map, Value};

use crate::error::Result;
use crate::folder::Folder;
use crate::monitor::Watch;
use crate::settings::{Output, Settings};

#[derive(Clone, Debug)]
pub struct Spec {
    pub settings: Settings,
    /// Each optimizer's own settings and the sampler's, by its name.
    pub tables: Map<String, Value>,
    /// Whether the settings are an earlier result's, which records more than its user chose.
    pub is_repeat: bool,
    /// Whether a sheet was named, and none of the data is a workbook.
    pub has_idle_sheet: bool,
    /// The data's files; none yet for a batch.
    pub sources: Vec<Source>,
    /// The files that an earlier result held, which stand in for those on disk.
    pub kept: Vec<Source>,
    pub output: Output,
    /// The files that no output may replace.
    pub inputs: Vec<PathBuf>,
    pub watch: Watch,
    /// Whether searches keep checkpoints in the output folder.
    pub is_resumable: bool,
}

impl Spec {
    /// A file that the settings name.
    pub fn open(&self, path: &Path) -> Result<Source> {
        match self.kept.iter().find(|source| Path::new(source.name()) == path) {
            Some(source) => Ok(source.clone()),
            None => Ok(grid::to_text(&Bytes::read(path)?)?),
        }
    }

    /// The inputs, with the further files that were `read` from disk.
    pub fn protected(&self, read: &[Source]) -> Vec<PathBuf> {
        let read = read.iter().map(|source| PathBuf::from(source.name()));
        self.inputs.iter().cloned().chain(read).collect()
    }

    /// Finds before the search what would keep these files from the output folder.
    pub fn check_output(&self, names: &[&str], read: &[Source]) -> Result {
        match self.output.folder() {
            Some(path) => Folder::new(path, "").protecting(self.protected(read)).check(names),
            None => Ok(()),
        }
    }
}
