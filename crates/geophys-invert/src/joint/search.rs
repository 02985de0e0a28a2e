use metaheur::{DifferentialEvolution, Objective, Outcome, Random, Run, Tally};
use pareto::{Member, Nsga2};
use serde::{Deserialize, Serialize};

use super::tilted::Tilted;
use super::{Problem, TradeOff};
use crate::polish::polish;
use crate::{Error, Inversion, LeastSquares};

/// Toward each end of the front, one data set is favoured by these factors in turn.
const TILTS: [f64; 5] = [1.5, 2.5, 5.0, 12.0, 50.0];

/// The shares of the budget for the joined cost, and for each tilt. NSGA-II gets the rest.
const CENTRE: f64 = 0.6;
const EACH_TILT: f64 = 0.02;

/// Fewer evaluations than this are not worth dividing.
const LEAST_TO_DIVIDE: u64 = 200;

/// NSGA-II, set up to find a [`Problem`]'s front.
///
/// Breeding alone comes near the front only slowly. So with the polish, which is the default, 60%
/// of the budget first minimises the joined cost, and up to 20% polishes that model under weights
/// that favour one data set more and more. NSGA-II starts from those models and fills in between.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Search {
    nsga2: Nsga2,
    polish: bool,
}

impl Default for Search {
    fn default() -> Self {
        Self { nsga2: Nsga2::default(), polish: true }
    }
}

impl Search {
    /// Replaces the settings of NSGA-II.
    pub fn with_nsga2(mut self, nsga2: Nsga2) -> Self {
        self.nsga2 = nsga2;
        self
    }

    /// Without the polish, NSGA-II takes the whole budget and starts from plausible models.
    pub fn with_polish(mut self, polish: bool) -> Self {
        self.polish = polish;
        self
    }

    /// The settings of NSGA-II.
    pub fn nsga2(&self) -> &Nsga2 {
        &self.nsga2
    }

    /// Finds the front of the curve's misfit against the sounding's. A run with no limit of
    /// evaluations or time gets the problem's [`LeastSquares::default_evaluations`].
    ///
    /// # Errors
    ///
    /// If a setting is out of range, a start is outside the bounds, or no point had a cost.
    pub fn minimize(&self, problem: &Problem, run: &Run) -> Result<TradeOff, Error> {
        let run = run.clone().with_default_evaluations(problem.default_evaluations());
        // A bad setting is refused before any of the budget is spent.
        self.nsga2.start(problem.space(), 2, &run)?;
        let divide = self.polish && run.evaluations().is_none_or(|all| all >= LEAST_TO_DIVIDE);
        let polished = if divide { polished(problem, &run)? } else { Vec::new() };
        let spent: u64 = polished.iter().map(Outcome::evaluations).sum();

        let mut rest = share(&run, if divide { 1.0 - CENTRE - 10.0 * EACH_TILT } else { 1.0 });
        if let Some(all) = run.evaluations() {
            rest = rest.with_evaluations(all - spent);
        }
        let mut random = Random::new(run.seed());
        let plausible = (0..20).filter_map(|_| problem.plausible_point(&mut random));
        let starts = polished.iter().map(|outcome| outcome.point().to_vec()).chain(plausible);
        let rest = starts.fold(rest, Run::with_start);
        let front = self.nsga2.minimize_with(problem, &rest, |parents, random, child| {
            if random.chance(0.3) {
                return parents.vary(random, child);
            }
            // The front runs along a narrow valley, and so do the lines between its members.
            let (other, step) =
                (parents.point(parents.neighbour(4, random)), random.between(-0.3, 0.8));
            for (value, other) in child.iter_mut().zip(other).filter(|(value, _)| **value > 0.0) {
                *value *= (other / *value).powf(step);
            }
        })?;

        // Crowding may have dropped the best joined model, which always belongs on the front.
        let mut members = front.members().to_vec();
        let cost = |member: &Member| problem.joined(member.costs());
        let least = members.iter().map(cost).fold(f64::INFINITY, f64::min);
        if let Some(centre) = polished.first().filter(|centre| centre.cost() < least) {
            let alone = Run::new().with_evaluations(1).with_start(centre.point());
            let centre = Nsga2::default().minimize(problem, &alone)?.members()[0].clone();
            members.retain(|member| !pareto::dominates(centre.costs(), member.costs()));
            members.insert(members.partition_point(|m| m.costs()[0] < centre.costs()[0]), centre);
        }
        let pick =
            (0..members.len()).min_by(|&a, &b| cost(&members[a]).total_cmp(&cost(&members[b])));
        let (evaluations, stop) = (spent + front.evaluations(), front.stop());
        Ok(TradeOff { members, pick: pick.unwrap_or(0), evaluations, stop })
    }
}

/// The run with a share of its evaluations and of its time.
fn share(run: &Run, share: f64) -> Run {
    let evaluations = run.evaluations().map(|all| (share * all as f64) as u64);
    let part = evaluations.into_iter().fold(run.clone(), Run::with_evaluations);
    let time = run.time().map(|time| time.mul_f64(share).max(std::time::Duration::from_nanos(1)));
    time.into_iter().fold(part, Run::with_time)
}

/// The least joined cost, and then the way from there to each end of the front.
fn polished(problem: &Problem, run: &Run) -> Result<Vec<Outcome>, Error> {
    let centre =
        Inversion::new(share(run, CENTRE)).solve(problem, &DifferentialEvolution::default())?;
    let mut outcomes = vec![centre];
    for direction in [1, -1] {
        let mut from = 0;
        for tilt in TILTS {
            let tilted = Tilted::new(problem, tilt.powi(direction));
            let mut tally = Tally::new(&share(run, EACH_TILT), tilted.space())?;
            polish(&tilted, tilted.space().position(outcomes[from].point())?, &mut tally)?;
            // A cancelled run has evaluated nothing.
            if let Ok(outcome) = tally.finish() {
                from = outcomes.len();
                outcomes.push(outcome);
            }
        }
    }
    Ok(outcomes)
}
