//! A job's searches so far, kept in its output folder so that the same job can go on from them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use geophys_invert::{Checkpoint, Inversion, LeastSquares};
use geophys_io::{Source, write_files};
use metaheur::{Optimizer, Outcome};
use serde::Serialize;

use crate::error::Result;
use crate::folder::digest;
use crate::monitor::Watch;
use crate::warning::{Code, Warning};

/// The hidden folder, inside the output folder, with a file for each search.
const FOLDER: &str = ".geophys-checkpoints";

/// A job that is younger than this writes none, unless it is cancelled.
const WORTH_SAVING: Duration = Duration::from_secs(2);

/// The digits of a SHA-256 that name a job.
const NAME_LENGTH: usize = 24;

/// The checkpoints of one job.
pub struct Checkpoints {
    folder: PathBuf,
    /// A digest of the release, the settings and the data. Each file's name begins with it.
    job: String,
    started: Instant,
    watch: Watch,
    /// Each kind of news is given once, however many searches there are.
    has_resumed: AtomicBool,
    has_failed: AtomicBool,
}

impl Checkpoints {
    pub fn new<'a>(
        output: &Path,
        settings: &impl Serialize,
        sources: impl Iterator<Item = &'a Source>,
        watch: &Watch,
    ) -> Result<Arc<Self>> {
        let data: Vec<_> = sources.map(|source| digest(source.text().as_bytes())).collect();
        let mut job = digest(&serde_json::to_vec(&(env!("CARGO_PKG_VERSION"), settings, data))?);
        job.truncate(NAME_LENGTH);
        Ok(Arc::new(Self {
            folder: output.join(FOLDER),
            job,
            started: Instant::now(),
            watch: watch.clone(),
            has_resumed: AtomicBool::new(false),
            has_failed: AtomicBool::new(false),
        }))
    }

    /// For the run with this seed.
    pub fn of_run(self: &Arc<Self>, seed: u64) -> Arc<RunCheckpoints> {
        Arc::new(RunCheckpoints { all: self.clone(), seed, searches: AtomicU64::new(0) })
    }

    /// Deletes the job's files, and the folder if no other job has any there.
    pub fn discard(&self) {
        // What cannot be deleted does no harm.
        for entry in self.folder.read_dir().into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(&self.job) {
                let _ = fs::remove_file(entry.path());
            }
        }
        let _ = fs::remove_dir(&self.folder);
    }

    fn read(&self, name: &str) -> Option<Checkpoint> {
        let path = Some(self.folder.join(name)).filter(|path| path.is_file())?;
        let content = fs::read(path).map_err(|error| error.to_string());
        let read =
            content.and_then(|text| serde_json::from_slice(&text).map_err(|e| e.to_string()));
        read.inspect_err(|cause| self.fail("cannot be read, so its search starts again", cause))
            .ok()
    }

    fn write(&self, name: &str, checkpoint: &Checkpoint) {
        if self.started.elapsed() < WORTH_SAVING && !self.watch.is_cancelled() {
            return;
        }
        let write = || -> Result {
            let file = (name.to_owned(), serde_json::to_vec(checkpoint)?);
            Ok(write_files(&self.folder, &[file], &[])?)
        };
        if let Err(error) = write() {
            self.fail("cannot be written, so this search could not be resumed", &error.to_string());
        }
    }

    fn fail(&self, what: &str, cause: &str) {
        self.tell(
            &self.has_failed,
            format!("a checkpoint in {} {what}: {cause}", self.folder.display()),
        );
    }

    fn tell(&self, has_told: &AtomicBool, message: String) {
        if !has_told.swap(true, Ordering::Relaxed) {
            self.watch.warn(&[Warning::new(Code::Output, message)]);
        }
    }
}

/// The checkpoints of one run, whose searches are numbered in the order in which they begin.
pub struct RunCheckpoints {
    all: Arc<Checkpoints>,
    seed: u64,
    searches: AtomicU64,
}

impl RunCheckpoints {
    /// Makes the run's next search, from its checkpoint if it has one that fits.
    pub fn solve(
        &self,
        inversion: &Inversion,
        problem: &impl LeastSquares,
        optimizer: &dyn Optimizer,
    ) -> Result<Outcome> {
        let all = &self.all;
        let number = self.searches.fetch_add(1, Ordering::Relaxed);
        let name = format!("{}-{}-{number}.json", all.job, self.seed);
        let save = |checkpoint: &Checkpoint| all.write(&name, checkpoint);
        if let Some(saved) = all.read(&name) {
            let message = format!("going on from the checkpoint in {}", all.folder.display());
            all.tell(&all.has_resumed, message);
            match inversion.resume(problem, optimizer, Some(&saved), save) {
                Ok(outcome) => return Ok(outcome),
                Err(error) => {
                    all.fail("does not fit, so its search starts again", &error.to_string())
                }
            }
        }
        Ok(inversion.resume(problem, optimizer, None, save)?)
    }
}
