//! A curve's velocities in one profile after another, with each unknown mode taken as the best fit.

use geophys_forward::dispersion::{Earth, Kind, Solver};

use super::Curve;
use super::branches::{Branch, cheapest};
use super::term::missing_mode;
use crate::Error;

/// What each mode above a branch's lowest adds to the χ² of a fit to the noise. It makes each about
/// a third as likely beforehand as the one below, which is a judgement.
const PENALTY_PER_MODE: f64 = 2.0;

/// That is applied as a share of the branch's χ², as though it had at least this many data.
const FEWEST_DATA: usize = 10;

/// One branch as one mode.
#[derive(Clone, Debug)]
struct Trial {
    solver: Solver,
    /// On its residuals, for the penalty.
    factor: f64,
    /// In the present profile, once it has been tried.
    cost: Option<f64>,
    velocities: Vec<Option<f64>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Predictor {
    /// With the modes that were last chosen.
    curve: Curve,
    /// The indices of the data of known mode, and their solver.
    known: Vec<usize>,
    solver: Solver,
    branches: Vec<Branch>,
    /// For each branch, one for each of its modes.
    trials: Vec<Vec<Trial>>,
    choices: Vec<usize>,
    velocities: Vec<Option<f64>>,
    factors: Vec<f64>,
}

pub(crate) struct Prediction<'a> {
    /// Its unknown modes are those that were chosen.
    pub(crate) curve: &'a Curve,
    /// In m/s; `None` where the profile lacks the mode.
    pub(crate) velocities: &'a [Option<f64>],
    /// On each residual: 1, or a little more for a branch that was taken as a higher mode.
    pub(crate) factors: &'a [f64],
}

impl Predictor {
    pub(crate) fn new(curve: &Curve) -> Result<Self, Error> {
        let data = curve.data();
        let branches = Branch::all(curve)?;
        let trial = |branch: &Branch, step: usize| {
            let points =
                branch.indices.iter().map(|&at| data[at].point().with_mode(branch.modes[step]));
            let penalty =
                PENALTY_PER_MODE * step as f64 / branch.indices.len().max(FEWEST_DATA) as f64;
            let factor = (1.0 + penalty).sqrt();
            Ok(Trial { solver: Solver::new(points)?, factor, cost: None, velocities: Vec::new() })
        };
        let trials =
            |branch: &Branch| (0..branch.modes.len()).map(|step| trial(branch, step)).collect();
        let known: Vec<usize> =
            (0..data.len()).filter(|&at| data[at].unknown_branch().is_none()).collect();
        Ok(Self {
            curve: curve.clone(),
            solver: Solver::new(known.iter().map(|&at| data[at].point()))?,
            known,
            trials: branches.iter().map(trials).collect::<Result<_, Error>>()?,
            choices: vec![0; branches.len()],
            branches,
            velocities: vec![None; data.len()],
            factors: vec![1.0; data.len()],
        })
    }

    pub(crate) fn predict(&mut self, earth: &Earth) -> Prediction<'_> {
        if self.branches.is_empty() {
            let velocities = self.solver.velocities(earth);
            return Prediction { curve: &self.curve, velocities, factors: &self.factors };
        }
        for (&index, &velocity) in self.known.iter().zip(self.solver.velocities(earth)) {
            self.velocities[index] = velocity;
        }
        self.choose(earth);
        for ((branch, trials), &choice) in self.branches.iter().zip(&self.trials).zip(&self.choices)
        {
            for (&index, &velocity) in branch.indices.iter().zip(&trials[choice].velocities) {
                self.curve.set_mode(index, branch.modes[choice]);
                self.velocities[index] = velocity;
                self.factors[index] = trials[choice].factor;
            }
        }
        Prediction { curve: &self.curve, velocities: &self.velocities, factors: &self.factors }
    }

    /// Each branch usually takes its own best mode. Only if those clash are all modes tried.
    fn choose(&mut self, earth: &Earth) {
        self.trials.iter_mut().flatten().for_each(|trial| trial.cost = None);
        for own in 0..self.branches.len() {
            let mut least = f64::INFINITY;
            self.choices[own] = 0;
            for choice in 0..self.trials[own].len() {
                let cost = self.cost(earth, own, choice);
                if cost < least {
                    least = cost;
                    self.choices[own] = choice;
                }
                if self.is_past(own, choice) {
                    break;
                }
            }
        }
        if Branch::agree(&self.branches, &self.choices) {
            return;
        }
        for own in 0..self.branches.len() {
            for choice in 0..self.trials[own].len() {
                self.cost(earth, own, choice);
            }
        }
        let cost =
            |own: usize, choice: usize| self.trials[own][choice].cost.unwrap_or(f64::INFINITY);
        if let Some(choices) = cheapest(&self.branches, cost) {
            self.choices = choices;
        }
    }

    /// The sum of a branch's squared residuals as one mode, each as a share of its velocity.
    fn cost(&mut self, earth: &Earth, own: usize, choice: usize) -> f64 {
        let branch = &self.branches[own];
        let Trial { solver, factor, cost, velocities } = &mut self.trials[own][choice];
        *cost.get_or_insert_with(|| {
            solver.velocities(earth).clone_into(velocities);
            let square = |(&index, velocity): (&usize, &Option<f64>)| {
                let datum = self.curve.data()[index].at_mode(branch.modes[choice]);
                let residual = velocity
                    .map_or_else(|| missing_mode(&datum, earth), |own| datum.velocity() - own);
                (*factor * residual / datum.velocity()).powi(2)
            };
            branch.indices.iter().zip(&*velocities).map(square).sum()
        })
    }

    /// Whether a mode that was tried lies wholly above its branch, so that higher ones fit worse.
    fn is_past(&self, own: usize, choice: usize) -> bool {
        let mut pairs = self.branches[own].indices.iter().zip(&self.trials[own][choice].velocities);
        pairs.all(|(&index, velocity)| {
            let datum = &self.curve.data()[index];
            velocity
                .is_none_or(|own| datum.point().kind() == Kind::Phase && own >= datum.velocity())
        })
    }
}
