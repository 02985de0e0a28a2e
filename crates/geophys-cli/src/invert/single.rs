//! `geophys invert`: one site.

use std::path::PathBuf;

use geophys::workflow::Request;

use super::delivery::{self, Delivery};
use super::task::{Help, Task};
use crate::failure::Result;
use crate::progress::Progress;
use crate::{interrupt, launcher};

#[derive(clap::Args)]
pub struct Invert;

impl Task for Invert {
    fn help(Help { name, about, example, needs, further, .. }: &Help) -> String {
        format!(
            "{about}\n\nExamples:\n  geophys invert {name} {example}{needs} --out result\n  geophys invert {name} {further}"
        )
    }

    fn run(self, request: Request, files: Vec<PathBuf>) -> Result {
        let progress = Progress::new();
        let job = request.with_monitor(progress.clone()).read(files)?.with_checkpoints();
        delivery::check(job.output())?;
        let cluster = if job.runs() > 1 {
            launcher::join(&progress)?
        } else {
            launcher::warn_of_ranks("one search is not shared");
            None
        };
        interrupt::catch();
        let report = match cluster {
            Some(cluster) => job.invert_on(cluster),
            None => job.invert().map(Some),
        };
        progress.clear();
        let Some(report) = report? else { return Ok(()) };
        let delivery = Delivery {
            output: job.output(),
            progress: &progress,
            warnings: report.warnings(),
            unfinished: report.is_interrupted().then_some("the best model so far"),
        };
        delivery.make(|folder| report.write(folder), || report.json(), || report.summary())
    }
}
