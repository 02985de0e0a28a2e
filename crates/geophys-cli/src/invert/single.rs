//! `geophys invert`: one site.

use std::path::PathBuf;

use super::{Job, Method, Task, solve};
use crate::failure::{Failure, Result};
use crate::team::Team;
use crate::terminal::{self, Bar};

#[derive(clap::Args)]
pub struct Invert;

impl Task for Invert {
    fn run<M: Method>(self, job: Job<M>, _: Vec<PathBuf>) -> Result {
        let threads = job.settings.threads;
        let team =
            if job.settings.runs() > 1 { Team::join(threads)? } else { Team::local(threads) };
        let (bar, leads) = (Bar::new(), team.leads());
        let report =
            solve(&job, team, &bar, |warnings| terminal::warn(if leads { warnings } else { &[] }));
        bar.clear();
        let Some(report) = report? else { return Ok(()) };

        let mut output = job.output.clone();
        if let Some(folder) = output
            .out
            .as_mut()
            .filter(|folder| report.interrupted && folder.join("result.json").exists())
        {
            // An unfinished result does not replace an earlier one.
            folder.push("interrupted");
        }
        job.write_to(&output, &report.input.files, || report.files(true, job.output.svg))?;
        let text =
            if job.output.json { report.json()? } else { report.summary() + &output.whereabouts() };
        let printed = terminal::print(&text);
        terminal::warn(&report.findings.warnings);
        if report.interrupted {
            let help = if job.output.out.is_some() {
                "run it again to the end"
            } else {
                "run it again to the end; --out DIR keeps a result"
            };
            return Err(Failure::system(
                "interrupted, so this is only the best model so far",
                help,
            ));
        }
        printed
    }
}
