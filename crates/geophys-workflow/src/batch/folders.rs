//! Which folder each site gets.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use geophys_io::{Bytes, Source};

use super::record::Record;
use crate::error::Result;
use crate::folder::digest;
use crate::settings::Settings;
use crate::traits::Traits;

pub const SUMMARY: &str = "summary.csv";
pub const INDEX: &str = "index.html";
pub const LOCK: &str = ".lock";

#[derive(Debug)]
pub struct Site {
    pub files: Vec<PathBuf>,
    /// Its files' full paths, by which a later batch knows it.
    pub origin: Vec<String>,
    pub folder: String,
    traits: Traits,
}

impl Site {
    pub fn read(&self, settings: &Settings) -> Result<Vec<Source>> {
        let read = |path| {
            let file = Bytes::read(path)?;
            if file.is_workbook() { settings.decode(file) } else { self.traits.decode(&file) }
        };
        self.files.iter().map(read).collect()
    }
}

/// A site's folder is its file's stem. If another site has that stem too, in this batch or in an
/// earlier one, a code made from the path is added. A site that is given twice counts once.
pub fn assign(
    groups: Vec<Vec<PathBuf>>,
    traits: Traits,
    settings: &Settings,
    out: &Path,
) -> Vec<Site> {
    let whole =
        |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone()).display().to_string();
    let site = |files: Vec<PathBuf>| Site {
        origin: files.iter().map(whole).collect(),
        folder: stem(&files[0]),
        files,
        traits,
    };
    let mut seen = HashSet::new();
    let mut sites: Vec<Site> =
        groups.into_iter().map(site).filter(|site| seen.insert(site.origin.clone())).collect();
    // Some file systems take no notice of case.
    let mut uses =
        HashMap::from([SUMMARY, INDEX, LOCK, "", ".", ".."].map(|name| (name.to_owned(), 1)));
    sites.iter().for_each(|site| *uses.entry(site.folder.to_lowercase()).or_default() += 1);
    for site in &mut sites {
        let coded = format!("{}-{}", site.folder, &digest(site.origin.join("\n").as_bytes())[..8]);
        let owner = |folder: &str| Record::read(&out.join(folder));
        let plain = match owner(&site.folder) {
            Some(owner) if owner.origin == site.origin => true,
            _ if uses[&site.folder.to_lowercase()] > 1 || owner(&coded).is_some() => false,
            // Data that were moved or copied keep their folder.
            Some(owner) => site.read(settings).is_ok_and(|sources| owner.is_of(&sources[..1])),
            None => true,
        };
        if !plain {
            site.folder = coded;
        }
    }
    sites
}

/// `north` for `north.csv` and `north.csv.gz`, and `book-north` for the sheet `book.xlsx#north`.
fn stem(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    if let Some((book, sheet)) = name.split_once(".xlsx#").filter(|_| !file.exists()) {
        return format!("{book}-{sheet}");
    }
    let unpacked = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    unpacked.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
