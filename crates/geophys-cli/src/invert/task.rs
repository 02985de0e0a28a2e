//! A problem's flags and a task's, joined into one command with its help.

use std::path::PathBuf;

use clap::Arg;
use clap::builder::ValueRange;
use geophys::workflow::{Method, Request};

use super::flags::{Common, OutputFlags};
use crate::failure::Result;
use crate::interrupt;

/// A kind of inversion, as its own flags.
pub trait Problem: clap::Args {
    const HELP: Help;
    /// Whether one site may have any number of files.
    const TAKES_MORE: bool = false;
    /// The common flags that mean something else to it, each with its help.
    const REWORDED: &[(&str, &str)] = &[];

    fn method(self) -> Method;
}

/// What the help says of a problem.
pub struct Help {
    pub name: &'static str,
    /// The data's files, as the usage names them.
    pub files: &'static [&'static str],
    /// What the files hold, and how the problem is solved.
    pub about: &'static str,
    /// The files of the examples.
    pub example: &'static str,
    /// The flags that every example needs, each after a space.
    pub needs: &'static str,
    /// The arguments of a second example of `invert`.
    pub further: &'static str,
    /// The unit of `--sigma`.
    pub sigma: &'static str,
    /// The default of `--optimizer`, and any solver of the problem's own.
    pub optimizer: &'static str,
    /// What `--sample` gives.
    pub sample: &'static str,
    /// The common flags that mean nothing to it. They are still taken, with a warning or a refusal.
    pub hidden: &'static [&'static str],
}

pub const CHAINS: &str = "A 90% interval for every quantity, by Markov chains. The search then gets a \
    fifth of --evaluations or --seconds, and at most 200,000 or 5 s";

/// A command that works on any problem, as its own flags.
pub trait Task: clap::Args {
    const FILES_HELP: &str =
        "The data, or - for the standard input; or a result.json, to repeat its run";
    /// The common flags that mean nothing to it.
    const HIDDEN: &[&str] = &[];
    /// Whether it is of no use for a problem that only samples.
    const NEEDS_OPTIMIZER: bool = false;

    fn value_names(files: &'static [&'static str]) -> &'static [&'static str] {
        files
    }

    /// A result stands for all of a problem's files.
    fn file_counts(files: &[&str]) -> ValueRange {
        (1..=files.len()).into()
    }

    /// The end of `--help`.
    fn help(problem: &Help) -> String;

    fn run(self, request: Request, files: Vec<PathBuf>) -> Result;
}

#[derive(clap::Args)]
#[command(after_help = T::help(&P::HELP), mut_args = |flag| tailored::<P>(flag, T::HIDDEN))]
pub struct Arguments<P: Problem, T: Task> {
    #[arg(required = true, value_names = T::value_names(P::HELP.files), num_args = file_counts::<P, T>(), help = T::FILES_HELP)]
    data: Vec<PathBuf>,
    #[command(flatten)]
    task: T,
    #[command(flatten)]
    problem: P,
    #[command(flatten)]
    common: Common,
    /// The same settings, and each optimizer's own, as TOML; or an earlier result.json. Flags win
    #[arg(long, value_name = "FILE", help_heading = "Search")]
    config: Option<PathBuf>,
    #[command(flatten)]
    output: OutputFlags,
}

fn file_counts<P: Problem, T: Task>() -> ValueRange {
    if P::TAKES_MORE { (1..).into() } else { T::file_counts(P::HELP.files) }
}

/// A common flag, as one problem takes it.
fn tailored<P: Problem>(flag: Arg, hidden: &[&str]) -> Arg {
    if let Some(&(_, help)) = P::REWORDED.iter().find(|(name, _)| flag.get_long() == Some(name)) {
        return flag.help(help);
    }
    let problem = P::HELP;
    match flag.get_long().unwrap_or_default() {
        name if problem.hidden.contains(&name) || hidden.contains(&name) => flag.hide(true),
        "sigma" => flag.help(format!("One standard deviation for all data, {}", problem.sigma)),
        "optimizer" => flag.help(format!(
            "auto, pso, ga, pso-ga, aco, de, cma-es, annealing, nelder-mead or quasi-newton{}",
            problem.optimizer
        )),
        "sample" => flag.help(problem.sample),
        _ => flag,
    }
}

impl<P: Problem, T: Task> Arguments<P, T> {
    pub fn run(self) -> Result {
        let mut request = Request::new(self.problem.method())
            .with_settings(self.common.settings())
            .with_output(self.output.output())
            .with_cancel(interrupt::flag());
        if let Some(path) = self.config {
            request = request.with_config(path);
        }
        self.task.run(request, self.data)
    }
}
