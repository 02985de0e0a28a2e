//! The modes that a posterior gives to branches whose modes were unknown.

use super::posterior::Posterior;
use super::problem::Problem;
use crate::dispersion::{BranchMode, Curve, Fit};

/// The most profiles that are counted.
const PROFILES: usize = 1000;

/// A branch's mode is in doubt if it has less than this probability.
const SURE: f64 = 0.95;

impl Problem {
    /// For each curve, its branches of [unknown mode](crate::dispersion::Datum::with_unknown_mode): the
    /// mode that the representative profile gives to each, and the probability of every mode.
    pub fn branch_modes(&self, posterior: &Posterior) -> Vec<Vec<BranchMode>> {
        let profiles = posterior.profiles();
        let counted = profiles.iter().step_by(profiles.len().div_ceil(PROFILES));
        let of_curve = |(term, fit): (&super::PicksTerm, &Fit)| {
            if fit.branches().is_empty() {
                return Vec::new();
            }
            let choices: Vec<_> = counted.clone().map(|earth| term.branch_modes(earth)).collect();
            let with_shares = |(index, branch): (usize, &BranchMode)| {
                let modes = choices.iter().map(|choice| choice[index].mode());
                let highest = modes.clone().fold(branch.mode(), u32::max);
                let share = |mode| {
                    modes.clone().filter(|&own| own == mode).count() as f64 / choices.len() as f64
                };
                branch.clone().with_probabilities((0..=highest).map(share).collect())
            };
            fit.branches().iter().enumerate().map(with_shares).collect()
        };
        self.terms.iter().zip(posterior.fits()).map(of_curve).collect()
    }
}

/// The curves, with the modes that the representative profile gives them.
pub(super) fn numbered(problem: &Problem, posterior: &Posterior) -> Vec<Curve> {
    problem.curves().iter().zip(posterior.fits()).map(|(curve, fit)| fit.numbered(curve)).collect()
}

/// The warning, if a branch's mode is in doubt.
pub(super) fn ambiguity(problem: &Problem, posterior: &Posterior) -> Option<String> {
    let of_curves = problem.branch_modes(posterior);
    let mut doubts = Vec::new();
    for (number, branches) in (1..).zip(&of_curves) {
        let whose = if of_curves.len() > 1 { format!(" of curve {number}") } else { String::new() };
        for branch in branches.iter().filter(|own| own.probabilities()[own.mode() as usize] < SURE)
        {
            let likely =
                branch.probabilities().iter().enumerate().filter(|(_, share)| **share >= 0.005);
            let each: Vec<_> =
                likely.map(|(mode, share)| format!("{mode} ({:.0}%)", 100.0 * share)).collect();
            doubts.push(format!("branch {branch}{whose} may be mode {}", each.join(" or ")));
        }
    }
    let remedy = "number the modes that you know, or add picks of the fundamental";
    if !doubts.is_empty() {
        return Some(format!(
            "{}; the band spans them all, and those shares are rough, so {remedy}",
            doubts.join("; ")
        ));
    }
    let mut data = problem.curves().iter().flat_map(Curve::data);
    let is_unanchored = data.all(|datum| datum.unknown_branch().is_some())
        && of_curves.iter().any(|own| !own.is_empty());
    is_unanchored.then(|| format!("no pick has a known mode, and other ground may give these branches as other modes; if you can, {remedy}"))
}
