//! Which solver the optimizer's name and settings call for.

use geophys::invert::Error;
use geophys::invert::density::Colony;
use geophys::metaheur::Outcome;

use super::Density;
use crate::failure::Result;
use crate::invert::{Search, Trace};

/// Enough for the direct solver to aim twice. It mostly takes a quarter as many.
const ITERATIONS: u64 = 100;

/// The best point, how it was found, and the prior that shaped it.
pub fn solve(density: &Density, search: &mut Search) -> Result<(Vec<f64>, Trace, String)> {
    let (problem, prior) = (&density.problem, density.problem.prior().to_string());
    let stepped = problem.bounds().step().is_some();
    let found = |outcome: Outcome, measure: &str, prior: String| {
        (outcome.point().to_vec(), Trace::of(outcome, measure.to_owned()), prior)
    };
    let Some(optimizer) = &search.optimizer else {
        search.polish = false;
        let outcome = problem.solve(&search.run.clone().with_default_evaluations(ITERATIONS))?;
        let (point, trace, prior) = found(outcome, "χ²/2", prior);
        return Ok((point, Trace { searches: Vec::new(), ..trace }, prior));
    };
    search.run = search.run.clone().with_default_evaluations(Colony::DEFAULT_EVALUATIONS);
    let measure = if stepped { "χ²/2, plus the price of boundaries" } else { "χ²/2" };
    let published = search.table["trail"] == "published";
    if stepped && search.name == "aco" && !published {
        let colony = density.colony.clone().with_polish(search.polish);
        let ants = search.table["population"].as_u64().map(|ants| ants as usize);
        let colony = ants.into_iter().fold(colony, Colony::with_population);
        let colony =
            search.table["evaporation"].as_f64().into_iter().fold(colony, Colony::with_evaporation);
        let prior = format!("few boundaries between uniform blocks, from a start of {prior}");
        return Ok(found(colony.solve(problem, &search.run)?, measure, prior));
    }

    // The general optimizers know nothing of columns or bodies, and are here to be compared.
    search.polish = false;
    let (outcome, measure) = if published {
        (search.run.minimize(&problem.as_published(), optimizer.as_ref()), "Σ|residual| (mGal)")
    } else {
        (search.run.minimize(problem, optimizer.as_ref()), measure)
    };
    let prior = if stepped && !published {
        "few boundaries between uniform blocks"
    } else {
        "none but the range"
    };
    Ok(found(outcome.map_err(Error::from)?, measure, prior.to_owned()))
}
