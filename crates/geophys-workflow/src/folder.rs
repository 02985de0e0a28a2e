//! An output folder, in which nothing is destroyed but what the same command wrote there before.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::io;
use std::path::{Path, PathBuf};

use geophys_io::{check_writable, write_files};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::keys::{FORMAT, document};
use crate::warning::{Code, Warning};

/// The file in which a folder lists its outputs.
const LEDGER: &str = ".geophys.json";

/// The start of the name under which another's file is kept.
const KEPT: &str = "earlier-";

/// Where an unfinished result goes if a finished one is in its way.
pub(crate) const INTERRUPTED: &str = "interrupted";

/// The endings of the outputs that one run may write, and the next not.
const OPTIONAL_OUTPUTS: [&str; 6] =
    [".png", ".svg", "m.grd", "samples.csv", "runs.csv", "front.csv"];

/// A folder for outputs.
///
/// A hidden file in it lists who wrote each output, with its SHA-256. Any other file that has an
/// output's name, and any output that was edited, is kept as `earlier-NAME`.
#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    writer: String,
    inputs: Vec<PathBuf>,
    /// Those of the files that were retired, for their successors.
    permissions: Vec<(String, Permissions)>,
}

/// Where a result was written, and what else was there.
#[derive(Clone, Debug)]
pub struct Written {
    folder: PathBuf,
    warnings: Vec<Warning>,
}

impl Written {
    /// The folder that holds the files.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Of each file that was kept under another name, and of any left from an earlier run.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Ledger {
    format: u64,
    files: BTreeMap<String, Entry>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Entry {
    writer: String,
    sha256: String,
}

impl Folder {
    /// `writer` names the command, such as `synth`. Only its own files are ever replaced.
    pub fn new(path: impl Into<PathBuf>, writer: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            writer: writer.into(),
            inputs: Vec::new(),
            permissions: Vec::new(),
        }
    }

    /// Refuses any output that has the place of one of these files.
    #[must_use]
    pub fn protecting(mut self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.inputs.extend(inputs.into_iter().map(|input| input.as_ref().to_owned()));
        self
    }

    /// Finds now what would keep files of these names from being written. It makes nothing.
    ///
    /// # Errors
    ///
    /// If one would replace an input or a folder, or the system takes no new file there.
    pub fn check(&self, names: &[&str]) -> Result {
        let paths: Vec<_> = names.iter().map(|name| self.path.join(name)).collect();
        Ok(check_writable(&paths, &self.input_paths())?)
    }

    /// Writes `files`, each a name and its content, as [`write_files`] does. The last is written last.
    ///
    /// # Errors
    ///
    /// As [`Folder::check`], or if the system refuses.
    pub fn write(&self, mut files: Vec<(String, Vec<u8>)>) -> Result<Written> {
        self.check(&files.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>())?;
        // Until the folder exists, a path such as new/.. shows none of the files that are there.
        fs::create_dir_all(&self.path).map_err(|error| refusal(&self.path, &error))?;
        let mut ledger = self.ledger();
        let mut warnings = Vec::new();
        for (name, content) in &files {
            let entry = self.entry(digest(content));
            let found = self.digest_of(name)?;
            if found
                .is_some_and(|found| found != entry.sha256 && !self.wrote(&ledger, name, &found))
            {
                warnings.push(self.keep(name)?);
            }
            ledger.files.insert(name.clone(), entry);
        }
        ledger.format = FORMAT;
        let before_last = files.len().saturating_sub(1);
        files.insert(before_last, (LEDGER.to_owned(), document(&ledger)?.into_bytes()));
        write_files(&self.path, &files, &self.input_paths())?;
        for (name, permissions) in &self.permissions {
            // A file that has no successor needs none.
            let _ = fs::set_permissions(self.path.join(name), permissions.clone());
        }
        Ok(Written { folder: self.path.clone(), warnings })
    }

    /// As [`Folder::write`], for files of which the last says that the result is whole.
    pub(crate) fn write_result(
        mut self,
        files: Vec<(String, Vec<u8>)>,
        interrupted: bool,
    ) -> Result<Written> {
        let has_result =
            |folder: &Path| files.last().is_some_and(|(name, _)| folder.join(name).exists());
        if interrupted && has_result(&self.path) {
            self.path.push(INTERRUPTED);
        }
        let mut leftovers = if has_result(&self.path) { self.names() } else { Vec::new() };
        leftovers.retain(|name| {
            OPTIONAL_OUTPUTS.iter().any(|ending| name.ends_with(ending))
                && !name.starts_with(KEPT)
                && files.iter().all(|(own, _)| own != name)
        });
        let mut written = self.write(files)?;
        if !leftovers.is_empty() {
            let folder = self.path.display();
            let names = leftovers.join(", ");
            let message = format!("{folder} also holds files that are not of this run: {names}");
            written.warnings.push(Warning::new(Code::Output, message));
        }
        Ok(written)
    }

    /// Frees the name of an output that is out of date. It is deleted if it is this writer's own,
    /// and otherwise kept under another name. An input stays where it is.
    pub(crate) fn retire(&mut self, name: &str) -> Result<Option<Warning>> {
        let Some(found) = self.digest_of(name)? else { return Ok(None) };
        let path = self.path.join(name);
        let file = path.canonicalize().map_err(|error| refusal(&path, &error))?;
        if self.inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == file)) {
            return Ok(None);
        }
        let is_own = self.wrote(&self.ledger(), name, &found);
        let warning = if is_own { None } else { Some(self.keep(name)?) };
        if let Ok(metadata) = file.metadata() {
            self.permissions.push((name.to_owned(), metadata.permissions()));
        }
        fs::remove_file(&file).map_err(|error| refusal(&path, &error))?;
        Ok(warning)
    }

    /// Deletes this writer's own files, and then the folder if that leaves nothing in it.
    pub(crate) fn discard(&self) {
        let ledger = self.ledger();
        // What cannot be deleted does no harm.
        for name in self.names() {
            let found = self.digest_of(&name).ok().flatten();
            if found.is_some_and(|found| self.wrote(&ledger, &name, &found)) {
                let _ = fs::remove_file(self.path.join(name));
            }
        }
        if self.names() == [LEDGER] {
            let _ =
                fs::remove_file(self.path.join(LEDGER)).and_then(|()| fs::remove_dir(&self.path));
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Those of all that is in the folder, in order.
    pub(crate) fn names(&self) -> Vec<String> {
        let entries = self.path.read_dir().into_iter().flatten().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// `None` unless a regular file has this name.
    pub(crate) fn digest_of(&self, name: &str) -> Result<Option<String>> {
        let path = self.path.join(name);
        if !path.is_file() {
            return Ok(None);
        }
        let mut hasher = Sha256::new();
        let read = File::open(&path).and_then(|mut file| io::copy(&mut file, &mut hasher));
        read.map_err(|error| refusal(&path, &error))?;
        Ok(Some(format!("{:x}", hasher.finalize())))
    }

    fn input_paths(&self) -> Vec<&Path> {
        self.inputs.iter().map(PathBuf::as_path).collect()
    }

    /// With none, or a damaged one, every file counts as another's.
    fn ledger(&self) -> Ledger {
        let path = self.path.join(LEDGER);
        let text = if path.is_file() { fs::read(path).unwrap_or_default() } else { Vec::new() };
        serde_json::from_slice(&text).unwrap_or_default()
    }

    fn entry(&self, sha256: String) -> Entry {
        Entry { writer: self.writer.clone(), sha256 }
    }

    fn wrote(&self, ledger: &Ledger, name: &str, sha256: &str) -> bool {
        ledger.files.get(name) == Some(&self.entry(sha256.to_owned()))
    }

    /// Gives a file's content a second name that nothing else has.
    fn keep(&self, name: &str) -> Result<Warning> {
        let path = self.path.join(name);
        let file = path.canonicalize().map_err(|error| refusal(&path, &error))?;
        let mut kept = format!("{KEPT}{name}");
        for number in 2_u64.. {
            if self.path.join(&kept).symlink_metadata().is_err() {
                break;
            }
            kept = format!("{KEPT}{number}-{name}");
        }
        let copy = self.path.join(&kept);
        // A link is whole at once, but not every file system can make one.
        let linked = fs::hard_link(&file, &copy).or_else(|_| fs::copy(&file, &copy).map(drop));
        linked.map_err(|error| refusal(&copy, &error))?;
        let message = format!("the {name} that was in {} is now {kept}", self.path.display());
        Ok(Warning::new(Code::Output, message))
    }
}

pub(crate) fn digest(content: &[u8]) -> String {
    format!("{:x}", Sha256::digest(content))
}

pub(crate) fn refusal(path: &Path, error: &io::Error) -> Error {
    let cause = format!("{}: cannot be written: {error}", path.display());
    Error::system(cause, "check the folder's permissions and the free space")
}
