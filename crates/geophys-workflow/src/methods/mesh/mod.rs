//! Density or susceptibility on a 3-D mesh: one recipe for both.

mod field;
mod findings;
mod inverse;
mod maps;
mod max_depth;
mod round;
mod search;
mod section;
mod sections;
mod settings;
mod setup;
mod slices;
mod targets;
mod views;
mod volume;
mod words;

pub use field::Field;
use geophys_figure::Shading;
use geophys_invert::density::Prior;
use geophys_io::Source;
use geophys_io::cells::{read_values, write_ubc};
pub use max_depth::MaxDepth;
use metaheur::Stop;
use search::Solver;
pub use section::Section;
use serde::Serialize;
use serde::de::DeserializeOwned;
use settings::MeshMethod;
pub use settings::{Density, Susceptibility};
use setup::Meshed;
use volume::Volume;

use crate::error::{Error, Result};
use crate::findings::{Findings, Model};
use crate::input::Input;
use crate::monitor::part_of;
use crate::recipe::Recipe;
use crate::search::Search;
use crate::settings::Settings;
use crate::traits::{Sampling, Traits};
use crate::uncertainty::{Kind, Spread, Trial};
use crate::unused::Unused;
use crate::warning::{Code, Warning};

/// How often `--sample` inverts data with fresh noise.
const NOISY_RUNS: u32 = 10;

/// Every run's cells are kept until their spread is known.
const MOST_CELLS_OF_RUNS: usize = 100_000_000;

/// The room that one cell takes in the tables, the figures and the JSON, in numbers of eight bytes.
const NUMBERS_REPORTED: usize = 40;

impl<M> Recipe for M
where
    M: MeshMethod + Clone + Default + Serialize + DeserializeOwned + Sync,
{
    type Problem = Meshed;

    fn traits(&self) -> Traits {
        let solver = if self.shared().step.is_some() { "aco" } else { "direct" };
        Traits {
            tables: &M::WORDS.tables,
            sampling: Sampling::Repeats,
            ..Traits::new(M::WORDS.problem, solver)
        }
    }

    fn prepare(&mut self, input: &mut Input<'_>) -> Result<Meshed> {
        let mut settings = self.shared();
        let meshed = setup::prepare(M::WORDS, &mut settings, input)?;
        self.record(settings);
        Ok(meshed)
    }

    fn unused(&self, settings: &Settings, search: &Search) -> Vec<Unused> {
        let own = self.shared();
        let solver = Solver::of(search, own.step.is_some());
        if let Solver::Colony(_) = solver {
            return search::unused_by_the_colony(search);
        }
        let given = [("--no-polish", settings.no_polish), ("--pheromone", own.pheromone.is_some())];
        let mut unused = Unused::among(&given, "only the colony that builds blocks has it");
        if let Solver::Direct = solver {
            let seed = settings.seed() != 0 && !settings.sample;
            unused.extend(Unused::among(
                &[("--seed", seed)],
                "nothing in the direct solver is random",
            ));
        } else {
            let prior = own.prior.is_some_and(|prior| prior != Prior::default());
            let given = [("--prior", prior), ("--reference", own.reference.is_some())];
            unused.extend(Unused::among(&given, "a general optimizer minimises the misfit alone"));
        }
        unused
    }

    fn solve(meshed: &Meshed, search: &mut Search) -> Result<Findings> {
        let (trace, prior) = search::solve(meshed, &*meshed.problem, search)?;
        let budget = match trace.stop {
            Stop::Time => {
                Some("--seconds ended the direct solver before it had settled; give it more time")
            }
            Stop::Evaluations => Some(
                "the direct solver had not settled by its last round; give it more --evaluations",
            ),
            _ => None,
        };
        let found = meshed.problem.found(&trace.point, meshed.cutoff)?;
        let mut findings = findings::of(meshed, &found, trace, prior)?;
        if let Some(message) = budget.filter(|_| search.optimizer.is_none()) {
            findings.warnings.insert(0, Warning::new(Code::Unconverged, message));
        }
        Ok(findings)
    }

    fn sample(meshed: &Meshed, best: &Findings, search: &Search) -> Result<Spread> {
        noisy_runs(meshed, best, search)
    }

    fn draw(meshed: &Meshed, best: &mut Findings, spread: &Spread) -> Result {
        draw_spread(meshed, best, spread)
    }

    fn truth(meshed: &Meshed, source: &Source, input: &mut Input<'_>) -> Result<Model> {
        let mesh = meshed.problem.mesh();
        let values = input.noted(source, read_values(source, mesh, meshed.words.property)?);
        Ok(findings::model(meshed.words, mesh, &values))
    }
}

/// Refuses a mesh whose report would not fit in memory.
fn check_memory(cells: usize, settings: &Settings) -> Result {
    let help = "make fewer runs, or coarsen the mesh";
    if settings.runs() > 1 && settings.runs().saturating_mul(cells) > MOST_CELLS_OF_RUNS {
        let cause = format!("--runs times the cells is more than {MOST_CELLS_OF_RUNS}");
        return Err(Error::input(cause, help));
    }
    let noisy_runs = if settings.sample { NOISY_RUNS as usize } else { 0 };
    let numbers = cells * (NUMBERS_REPORTED + 2 * (settings.runs() + noisy_runs));
    let what = format!("the report on {cells} cells");
    Ok(metaheur::Error::unless_memory_for(what, numbers as f64, help)?)
}

fn noisy_runs(meshed: &Meshed, best: &Findings, search: &Search) -> Result<Spread> {
    let clock = search.sampling.watch();
    let mut trials = Vec::new();
    let mut finished = 0;
    for seed in (1..=NOISY_RUNS).map(|run| search.run.seed().wrapping_add(run.into())) {
        let noisy = meshed.problem.with_fresh_noise(&best.trace.point, seed)?;
        let mut search = search.with_seed(seed);
        if let Some(time) = search.run.time().filter(|_| search.optimizer.is_some()) {
            // An optimizer takes all the time that it is given.
            search.run = search.run.with_time(part_of(time, NOISY_RUNS));
        }
        search.run = clock.limit(search.run);
        let (trace, _) = search::solve(meshed, &*noisy, &mut search)?;
        let found = noisy.found(&trace.point, meshed.cutoff)?;
        let is_finished = search.optimizer.is_some() || !clock.is_interrupted();
        finished += u32::from(is_finished);
        if is_finished || trials.is_empty() {
            trials.push(Trial::new(seed, &findings::bare(meshed, &found, trace)));
        }
        if clock.is_interrupted() {
            break;
        }
    }
    let data = meshed.words.data;
    let line = format!("{} runs, each on this model's {data} plus fresh noise,", trials.len());
    let mut spread = Spread { line, ..Spread::of_runs(Kind::NoisyRuns, trials, &best.model)? };
    if finished < NOISY_RUNS {
        let message = format!(
            "only {finished} of the {NOISY_RUNS} runs on fresh noise were finished, so their spread may be far too small; give more time"
        );
        spread.warnings.push(Warning::new(Code::Unconverged, message));
    }
    Ok(spread)
}

/// Each cell's mean and spread, as UBC models and in the same slices as the `best` model's.
fn draw_spread(meshed: &Meshed, best: &mut Findings, spread: &Spread) -> Result {
    let words = meshed.words;
    let names = match spread.kind {
        Kind::Runs => ["runs-mean", "runs-spread"],
        _ => ["noise-mean", "noise-spread"],
    };
    let found = meshed.problem.found(&best.trace.point, meshed.cutoff)?;
    let volume = Volume::new(meshed, found.answer.cells(), &found.bodies);
    let levels = slices::levels(&volume, &meshed.views.levels);
    let runs = spread.ensemble.rows().len();
    for (part, name) in names.into_iter().enumerate() {
        let cells: Vec<_> = spread.cells.iter().map(|cell| cell.map(|cell| cell[part])).collect();
        let volume = volume.with_values(&cells);
        let (what, shading) = if part == 0 {
            ("Mean", Shading::from_zero(words.scale, volume.shown()))
        } else {
            let scale = format!("Standard deviation ({})", words.unit);
            ("Spread", Shading::sequential(scale, volume.shown().chain([0.0])))
        };
        let title = format!("{what} of each cell over {runs} runs");
        let file = format!("{name}.{}", words.extension);
        best.named_files.push((file, write_ubc(&cells, words.property).into()));
        best.figures.push((name, slices::figure(&title, &volume, &levels, &shading)));
    }
    Ok(())
}
