//! Many sites, in a folder that a later run can go on with.

mod files;
mod first_release;
mod folders;
mod index;
mod record;
mod row;
mod site;
mod summary;

use std::fs::{self, File, OpenOptions, TryLockError};
use std::path::{Path, PathBuf};

use folders::{INDEX, LOCK, SUMMARY};
use geophys_io::Bytes;
use row::Outcome;
use site::{WRITER, Worker};
pub use summary::BatchReport;

use crate::error::{Error, Result};
use crate::folder::{Folder, refusal};
use crate::job::Job;
use crate::search::Search;
use crate::settings::Output;
use crate::team::{Cluster, Team};
use crate::unused::Unused;
use crate::warning::Warning;

/// Many sites under one method and its settings. A [`Request`](crate::Request) makes it.
///
/// Each site gets a folder, and a row in `summary.csv` and in `index.html`. Run again, the batch keeps what is finished,
/// and redoes what is missing or replaced, or whose data or settings changed.
#[derive(Clone, Debug)]
pub struct Batch {
    /// What each site is asked, without its data.
    job: Job,
    sites: Vec<Vec<PathBuf>>,
    out: PathBuf,
    figures: bool,
}

impl Batch {
    pub(crate) fn new(job: Job, files: Vec<PathBuf>) -> Result<Self> {
        let missing = || Error::input("a batch has nowhere to write", "add --out DIR");
        let out = job.output().folder().ok_or_else(missing)?.to_owned();
        let traits = job.method.traits();
        Search::new(&job.spec, traits, &job.spec.settings)?;
        Ok(Self { sites: files::by_site(files, traits.data)?, job, out, figures: true })
    }

    /// Whether to draw each site's figures, as it does by default. They take most of a small site's time.
    #[must_use]
    pub fn with_figures(self, figures: bool) -> Self {
        Self { figures, ..self }
    }

    /// As the request and its settings file together gave it.
    pub fn output(&self) -> &Output {
        self.job.output()
    }

    /// Inverts and writes every site, and then the summary. A site that fails costs only itself.
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or another batch is at work in it.
    pub fn run(&self) -> Result<BatchReport> {
        let report = self.work(None)?;
        report.ok_or_else(|| Error::system("the batch has no leader", "report this fault"))
    }

    /// As [`Batch::run`], shared among a cluster. Every process must call it, and the leader gets
    /// the report.
    ///
    /// # Errors
    ///
    /// As [`Batch::run`].
    pub fn run_on(&self, cluster: Box<dyn Cluster>) -> Result<Option<BatchReport>> {
        self.work(Some(cluster))
    }

    fn work(&self, cluster: Option<Box<dyn Cluster>>) -> Result<Option<BatchReport>> {
        let spec = &self.job.spec;
        let team = Team::new(spec.settings.threads, &spec.watch, cluster);
        let leads = team.leads();
        let sites = folders::assign(
            self.sites.clone(),
            self.job.method.traits(),
            &spec.settings,
            &self.out,
        );
        let inputs = self.sites.iter().flatten().chain(&spec.inputs);
        let mut folder = Folder::new(&self.out, WRITER).protecting(inputs);
        let mut _lock = None;
        if leads {
            folder.check(&[SUMMARY, INDEX])?;
            _lock = lock(&self.out)?;
            spec.watch.warn(&self.warnings());
            // If this batch is killed, an earlier summary must not pass for one of its sites.
            for name in [SUMMARY, INDEX] {
                spec.watch.warn(folder.retire(name)?.as_slice());
            }
        }

        let threads = team.threads_for_each(sites.len());
        let worker = Worker::new(&self.job, &self.out, threads, self.figures)?;
        let count_one = spec.watch.counter(sites.len(), "sites");
        let outcomes = team.share(sites.len(), |index| {
            let outcome = worker.work(&sites[index]);
            count_one();
            outcome
        })?;
        if !leads {
            return Ok(None);
        }
        let outcomes: Vec<Outcome> = (outcomes.into_iter().zip(&sites))
            .map(|(outcome, site)| outcome.unwrap_or_else(|| worker.pass_over(site)))
            .collect();
        let report = BatchReport::new(sites, outcomes, &self.out);
        let index = report.index(self.job.method.traits().name);
        let files =
            vec![(INDEX.to_owned(), index.into()), (SUMMARY.to_owned(), report.csv().into())];
        let written = folder.write(files)?;
        spec.watch.warn(written.warnings());
        Ok(Some(report))
    }

    fn warnings(&self) -> Vec<Warning> {
        let svg = !self.figures && self.output().svg;
        let mut unused = Unused::among(&[("--svg", svg)], "there is --no-figures");
        let is_workbook = |file: &PathBuf| Bytes::read(file).is_ok_and(|file| file.is_workbook());
        if self.job.spec.settings.sheet.is_some() && !self.sites.iter().flatten().any(is_workbook) {
            unused.push(Unused::sheet());
        }
        files::mismatch(&self.sites).into_iter().chain(unused.iter().map(Unused::warning)).collect()
    }
}

/// Keeps a second batch out of the folder, for as long as the file is open.
fn lock(out: &Path) -> Result<Option<File>> {
    let open = |()| OpenOptions::new().create(true).append(true).open(out.join(LOCK));
    let file = fs::create_dir_all(out).and_then(open).map_err(|error| refusal(out, &error))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            let help = "wait for it, or choose another folder; to share one batch, use MPI";
            Err(Error::input("another batch is at work in this folder", help).at(out.display()))
        }
        // Some of a cluster's file systems have no locks.
        locked => Ok(locked.ok().map(|()| file)),
    }
}
