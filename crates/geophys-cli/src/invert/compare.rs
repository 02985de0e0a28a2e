//! `geophys compare`: optimizers side by side on one budget.

use std::path::PathBuf;

use geophys::synth::Noise;
use geophys::workflow::{Comparison, Request};

use super::delivery::{self, Delivery};
use super::task::{Help, Task};
use crate::failure::Result;
use crate::progress::Progress;
use crate::{interrupt, launcher};

#[derive(clap::Args)]
#[command(next_help_heading = "Comparison")]
pub struct Compare {
    /// The optimizers, such as auto,pso,ga [default: pso,ga,pso-ga,aco,de,cma-es,annealing]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    optimizers: Vec<String>,
    /// Noise to add, as for synth, at one level or several: none,5%,10dB. Each seed draws its own,
    /// and every optimizer meets the same draws
    #[arg(
        long,
        value_name = "SPECS",
        value_delimiter = ',',
        default_value = "none",
        allow_hyphen_values = true
    )]
    noise: Vec<Noise>,
    /// The true model, in the form of model.csv, for each parameter's error
    #[arg(long, value_name = "MODEL")]
    truth: Option<PathBuf>,
}

impl Task for Compare {
    const HIDDEN: &[&str] = &["sample", "optimizer"];
    const NEEDS_OPTIMIZER: bool = true;

    fn help(Help { name, about, example, needs, .. }: &Help) -> String {
        let runs = Comparison::DEFAULT_RUNS;
        format!(
            "{about}\n\nEach optimizer makes {runs} runs, or --runs, and each run has the whole budget. With --out it writes\n\
             compare.json, runs.csv and figures.\n\n\
             Example:\n  geophys compare {name} {example}{needs} --optimizers pso,ga,de --out study"
        )
    }

    fn run(self, request: Request, files: Vec<PathBuf>) -> Result {
        let progress = Progress::new();
        let job = request.with_monitor(progress.clone()).read(files)?;
        delivery::check(job.output())?;
        launcher::warn_of_ranks("a comparison is not shared");
        let comparison = Comparison::default()
            .with_optimizers(self.optimizers)
            .with_noise(self.noise)
            .with_truth(self.truth);
        interrupt::catch();
        let report = job.compare(&comparison);
        progress.clear();
        let report = report?;
        let delivery = Delivery {
            output: job.output(),
            progress: &progress,
            warnings: report.warnings(),
            unfinished: report.is_interrupted().then_some("the runs so far"),
        };
        delivery.make(|folder| report.write(folder), || report.json(), || report.summary())
    }
}
