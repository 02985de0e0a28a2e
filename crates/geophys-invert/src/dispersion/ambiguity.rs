//! Whether a branch of unknown mode fits as well as another mode: a short search for each neighbour.

use metaheur::{DifferentialEvolution, Objective, Run};

use super::term::NOISE_FLOOR;
use super::{BranchMode, Curve, Datum, Fit, Problem};
use crate::{Concern, Error, Inversion, Warning, layer_count, vector};

/// The budget of each search.
const EVALUATIONS_PER_UNKNOWN: u64 = 500;

/// Another mode is a rival unless it raises χ² by this much, which is three sigma for one parameter.
const LEAST_CHI_SQUARED: f64 = 9.0;

/// Neighbouring picks share their errors, so no curve counts as more data than this. It is a judgement.
const MOST_INDEPENDENT: usize = 20;

/// One warning for all the branches that have a rival mode.
pub(super) fn warning(problem: &Problem, fit: &Fit) -> Result<Option<Warning>, Error> {
    if fit.branches().is_empty() {
        return Ok(None);
    }
    let curve = Curve::new(layer_count::thinned(problem.curve().data()))?;
    let Ok(thinned) = Problem::new(curve, problem.bounds().clone()) else { return Ok(None) };
    let own = Fit::new(&thinned.term, fit.earth().clone());
    let mut doubts = Vec::new();
    for branch in own.branches() {
        let mode = branch.mode();
        let mut rivals = Vec::new();
        for other in [mode.checked_sub(1), mode.checked_add(1)].into_iter().flatten() {
            if refit(&thinned, branch, other)?
                .is_some_and(|rival| is_rival(thinned.curve(), &own, &rival))
            {
                rivals.push(other.to_string());
            }
        }
        if !rivals.is_empty() {
            doubts.push(format!("branch {branch} was taken as mode {mode}, but as mode {} it fits the curve about as well or better", rivals.join(" or ")));
        }
    }
    let remedy = "such profiles can differ widely, so number the modes that you know, or add picks of the fundamental";
    let message = format!("{}; {remedy}", doubts.join("; "));
    Ok((!doubts.is_empty()).then(|| Warning::new(Concern::Unresolved, message)))
}

/// The best fit with one branch held to a mode; `None` if the other branches rule that out.
fn refit(problem: &Problem, branch: &BranchMode, mode: u32) -> Result<Option<Fit>, Error> {
    if !branch.may_be(mode, problem.curve())? {
        return Ok(None);
    }
    let held = |datum: &Datum| match branch.holds(datum) {
        true => {
            Datum::new(datum.point().with_mode(mode), datum.velocity()).with_sigma(datum.sigma())
        }
        false => *datum,
    };
    let curve = Curve::new(problem.curve().data().iter().map(held))?;
    let Ok(problem) = Problem::new(curve, problem.bounds().clone()) else { return Ok(None) };
    let run =
        Run::new().with_evaluations(EVALUATIONS_PER_UNKNOWN * problem.space().dimensions() as u64);
    let outcome = Inversion::new(run).solve(&problem, &DifferentialEvolution::default())?;
    Ok(Some(Fit::new(&problem.term, problem.earth(outcome.point())?)))
}

fn is_rival(curve: &Curve, own: &Fit, other: &Fit) -> bool {
    let misfit = |fit: &Fit| fit.chi().unwrap_or(fit.rms());
    let velocity = vector::rms(curve.data().iter().map(Datum::velocity));
    let least_noise = if own.chi().is_some() { 1.0 } else { NOISE_FLOOR * velocity };
    let rise = (misfit(other).powi(2) - misfit(own).powi(2)) / misfit(own).max(least_noise).powi(2);
    rise * (curve.data().len().min(MOST_INDEPENDENT) as f64) < LEAST_CHI_SQUARED
}
