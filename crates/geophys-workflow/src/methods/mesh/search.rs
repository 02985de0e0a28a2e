//! Which solver the optimizer's name and settings call for.

use geophys_invert::density::Colony;
use metaheur::{AntColony, Outcome, Trail};
use serde::Deserialize;

use super::inverse::Inverse;
use super::setup::Meshed;
use crate::error::Result;
use crate::findings::Trace;
use crate::keys::keys_of;
use crate::search::Search;
use crate::unused::Unused;

/// The direct solver's rounds of iterations. It mostly settles in far fewer.
const ROUNDS: u64 = 100;

/// What the colony that builds blocks takes from the table `[aco]`.
#[derive(Clone, Copy, Deserialize)]
pub struct Ants {
    population: usize,
    evaporation: f64,
    trail: Trail,
}

#[derive(Clone, Copy)]
pub enum Solver {
    Direct,
    Colony(Ants),
    /// The general ant colony, on the published study's objective.
    Published,
    /// These know nothing of columns or bodies, and are here to be compared.
    General,
}

impl Solver {
    pub fn of(search: &Search, stepped: bool) -> Self {
        if search.optimizer.is_none() {
            return Self::Direct;
        }
        match serde_json::from_value::<Ants>(search.table.clone().into()) {
            Ok(ants) if ants.trail == Trail::Published => Self::Published,
            Ok(ants) if stepped => Self::Colony(ants),
            _ => Self::General,
        }
    }
}

/// The settings of `[aco]` that were changed, and that only the general ant colony has.
pub fn unused_by_the_colony(search: &Search) -> Vec<Unused> {
    let defaults = keys_of(&AntColony::default()).unwrap_or_default();
    let changed = search.table.iter().filter(|(key, value)| defaults.get(*key) != Some(value));
    let reason = "the colony that builds blocks takes only population and evaporation";
    changed
        .filter(|(key, _)| !["population", "evaporation"].contains(&key.as_str()))
        .map(|(key, _)| Unused::new(format_args!("{key} in [aco]"), reason))
        .collect()
}

/// How the search went, and the prior that shaped its answer.
pub fn solve(
    meshed: &Meshed,
    problem: &dyn Inverse,
    search: &mut Search,
) -> Result<(Trace, String)> {
    let stepped = meshed.is_stepped;
    let solver = Solver::of(search, stepped);
    search.polish &= matches!(solver, Solver::Colony(_));
    let Some(optimizer) = search.optimizer.clone() else {
        let outcome = problem.solve(&search.run.clone().with_default_evaluations(ROUNDS))?;
        let trace = Trace { searches: Vec::new(), ..Trace::of(outcome, "χ²/2".to_owned()) };
        return Ok((trace, format!("{}: {}", problem.prior().name(), problem.prior())));
    };
    search.run = search.run.clone().with_default_evaluations(Colony::DEFAULT_EVALUATIONS);
    let measure = if stepped { "χ²/2, plus the penalty on boundaries" } else { "χ²/2" };
    let found = |outcome: Outcome, measure: &str, prior: &str| {
        Ok((Trace::of(outcome, measure.to_owned()), prior.to_owned()))
    };
    const BLOCKS: &str = "few boundaries between uniform blocks";
    const NO_PRIOR: &str = "none but the range";
    match solver {
        Solver::Colony(ants) => {
            let colony = meshed.colony.clone().with_polish(search.polish);
            let colony = colony.with_population(ants.population).with_evaporation(ants.evaporation);
            let prior = format!("{BLOCKS}, from a start of {}", problem.prior());
            found(problem.solve_by(&colony, &search.run)?, measure, &prior)
        }
        Solver::Published => {
            let outcome = problem.minimize_as_published(&search.run, optimizer.as_ref())?;
            found(outcome, &format!("Σ|residual| ({})", meshed.words.data_unit), NO_PRIOR)
        }
        Solver::Direct | Solver::General => {
            let outcome = problem.minimize(&search.run, optimizer.as_ref())?;
            found(outcome, measure, if stepped { BLOCKS } else { NO_PRIOR })
        }
    }
}
