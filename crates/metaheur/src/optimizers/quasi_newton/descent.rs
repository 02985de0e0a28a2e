//! One descent by sequential quadratic programming.
//!
//! The inverse of the Lagrangian's Hessian is held as `J·Jᵀ`, which cannot lose its positive
//! definiteness. For a step `J·z`, the quadratic model's minimum within the bounds and the linearised
//! constraints is then the projection of `−Jᵀ·gradient` onto a polyhedron. A line search on the cost
//! plus weighted violations (the ℓ₁ merit function) decides how much of that step is taken.

use super::gradients::{Gradients, Side, difference_for};
use super::projection::Polyhedron;
use crate::constraints::violation;
use crate::linear::{add_scaled, dot, largest, squared_length};
use crate::{Search, Setup};

/// Steps aim this far inside each constraint, in the unit cube, so that the last one is feasible.
const MARGIN: f64 = 1e-12;

/// The shares of the violations that a step tries to remove, until one can be.
const RELAXATIONS: [f64; 5] = [1.0, 0.5, 0.2, 0.05, 0.01];

/// A step must gain this share of what its slope promises (Armijo's rule).
const SUFFICIENT: f64 = 1e-4;

/// No variable moves further at a line's first trial, and a move of less than the second is none.
const MAX_MOVE: f64 = 0.5;
const MIN_MOVE: f64 = 1e-15;

const MAX_TRIALS: u32 = 10;

/// Powell's damping lets the curvature along a step fall to this share of the model's, and no lower.
const DAMPING: f64 = 0.2;

/// A descent is futile once so many iterations in a row have each gained no more than this share of
/// its height above the record.
const FUTILE_ITERATIONS: u32 = 3;
const FUTILE_GAIN: f64 = 3e-3;

/// What the descents of one search share.
pub(in crate::optimizers) struct Plan {
    differences: Vec<(usize, f64)>,
    constraints: usize,
    step: f64,
}

impl Plan {
    pub(super) fn new(setup: &Setup<'_>, step: f64, difference: f64) -> Self {
        let variables = setup.space().free_variables().enumerate();
        let differences =
            variables.filter_map(|(at, v)| Some((at, difference_for(v, difference)?)));
        Self { differences: differences.collect(), constraints: setup.constraints(), step }
    }

    /// One descent from `position`, which gives up once it cannot come near the `record`.
    pub(in crate::optimizers) fn descend(&self, position: &[f64], record: f64) -> Box<dyn Search> {
        let n = position.len();
        Box::new(Descent {
            stage: Stage::Start,
            asked: position.to_vec(),
            position: position.to_vec(),
            row: Vec::new(),
            gradients: Gradients::new(&self.differences, n, 1 + self.constraints),
            is_central: false,
            factor: Vec::new(),
            first_step: self.step,
            polyhedron: Polyhedron::default(),
            multipliers: vec![0.0; self.constraints],
            weights: vec![0.0; self.constraints],
            margins: vec![0.0; self.constraints],
            whitened: vec![0.0; n],
            direction: vec![0.0; n],
            line: Line::default(),
            candidate: Vec::new(),
            earlier_gradient: Vec::new(),
            scratch: [vec![0.0; n], vec![0.0; n]],
            record,
            futile: 0,
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Start,
    Gradient(Side),
    Line,
    Over,
}

/// A line search. Lengths are multiples of the direction.
#[derive(Clone, Copy, Default)]
struct Line {
    /// The merit's slope at the start.
    slope: f64,
    length: f64,
    longest: f64,
    trials: u32,
    /// The length and the change of merit of the best trial that was good enough.
    accepted: Option<(f64, f64)>,
}

struct Descent {
    stage: Stage,
    asked: Vec<f64>,
    position: Vec<f64>,
    /// The cost at the position, and the constraints' values.
    row: Vec<f64>,
    gradients: Gradients,
    /// Whether differences are of the second order, as they must be near a minimum.
    is_central: bool,
    /// `J`, row by row; empty before the first gradient.
    factor: Vec<f64>,
    first_step: f64,
    polyhedron: Polyhedron,
    /// For each constraint: its Lagrange multiplier, its weight in the merit, and [`MARGIN`] in its
    /// own unit.
    multipliers: Vec<f64>,
    weights: Vec<f64>,
    margins: Vec<f64>,
    /// `z` and `J·z`; once a step is taken, those of that step.
    whitened: Vec<f64>,
    direction: Vec<f64>,
    line: Line,
    /// The row of the line's accepted trial.
    candidate: Vec<f64>,
    /// The Lagrangian's gradient before the last step; empty once that has been learnt from.
    earlier_gradient: Vec<f64>,
    scratch: [Vec<f64>; 2],
    record: f64,
    futile: u32,
}

impl Descent {
    fn probe(&mut self, side: Side) -> Stage {
        self.gradients.probe(&self.position, side, &mut self.asked);
        Stage::Gradient(side)
    }

    /// Makes the model round, and so steep that its minimum lies one first step away.
    fn reset_curvature(&mut self) {
        let n = self.position.len();
        let steepness = squared_length(&self.gradients.values[..n]).sqrt();
        let scale = if steepness.is_normal() { (self.first_step / steepness).sqrt() } else { 1.0 };
        self.factor.resize(n * n, 0.0);
        for variable in self.gradients.variables() {
            self.factor[variable * n + variable] = scale;
        }
    }

    /// The damped BFGS update, in product form.
    fn learn_curvature(&mut self) {
        let [change, learnt] = &mut self.scratch;
        lagrangian_gradient(&self.gradients.values, &self.multipliers, change);
        add_scaled(change, -1.0, &self.earlier_gradient);
        self.earlier_gradient.clear();
        whiten(&self.factor, change, learnt);
        let modelled = squared_length(&self.whitened);
        let measured = dot(learnt, &self.whitened);
        let curvature = measured.max(DAMPING * modelled);
        let trust =
            if measured < curvature { (modelled - curvature) / (modelled - measured) } else { 1.0 };
        let mean = (curvature * modelled).sqrt();
        for (learnt, z) in learnt.iter_mut().zip(&self.whitened) {
            *learnt = z / mean - (trust * *learnt + (1.0 - trust) * z) / curvature;
        }
        if learnt.iter().all(|entry| entry.is_finite()) {
            for (row, step) in self.factor.chunks_exact_mut(learnt.len()).zip(&self.direction) {
                add_scaled(row, *step, learnt);
            }
        }
    }

    /// Finds the model's minimum among the steps that remove this `share` of each violation.
    fn solve_model(&mut self, share: f64) -> bool {
        let n = self.position.len();
        let Self { polyhedron, factor, scratch: [normal, _], .. } = self;
        polyhedron.clear();
        for (index, gradient) in self.gradients.values[n..].chunks_exact(n).enumerate() {
            self.margins[index] = MARGIN * squared_length(gradient).sqrt();
            let excess = self.row[1 + index] + self.margins[index];
            whiten(factor, gradient, normal);
            polyhedron.push(normal.iter().copied(), -excess.min(share * excess));
        }
        for (row, &at) in factor.chunks_exact(n).zip(&self.position) {
            polyhedron.push(row.iter().copied(), 1.0 - at);
            polyhedron.push(row.iter().map(|entry| -entry), at);
        }
        whiten(factor, &self.gradients.values[..n], &mut self.whitened);
        self.whitened.iter_mut().for_each(|z| *z = -*z);
        polyhedron.project(&mut self.whitened)
    }

    /// The weighted violations in a row.
    fn penalty(&self, row: &[f64]) -> f64 {
        let excesses = row[1..].iter().zip(&self.margins).map(|(value, margin)| value + margin);
        excesses.zip(&self.weights).map(|(excess, weight)| weight * excess.max(0.0)).sum()
    }

    fn begin_line(&mut self) -> Stage {
        let n = self.position.len();
        let tries = if self.weights.is_empty() { 1 } else { RELAXATIONS.len() };
        let Some(&share) = RELAXATIONS[..tries].iter().find(|&&share| self.solve_model(share))
        else {
            return Stage::Over;
        };
        for (step, row) in self.direction.iter_mut().zip(self.factor.chunks_exact(n)) {
            *step = dot(row, &self.whitened);
        }
        self.multipliers.copy_from_slice(&self.polyhedron.multipliers[..self.weights.len()]);
        // A weight above its multiplier makes the direction one of descent.
        for (weight, multiplier) in self.weights.iter_mut().zip(&self.multipliers) {
            *weight = (1.5 * multiplier).max(weight.midpoint(1.5 * multiplier));
        }
        let slope =
            dot(&self.gradients.values[..n], &self.direction) - share * self.penalty(&self.row);
        let room = |(&at, &step): (&f64, &f64)| (f64::from(step > 0.0) - at) / step;
        let moving =
            self.position.iter().zip(&self.direction).filter(|(_, step)| step.abs() > MIN_MOVE);
        let longest = moving.map(room).fold(f64::INFINITY, f64::min);
        let length = (MAX_MOVE / largest(&self.direction)).min(1.0);
        self.line = Line { slope, length, longest, trials: 0, accepted: None };
        if slope < 0.0 && slope.is_finite() { self.try_length(length) } else { self.retreat() }
    }

    fn try_length(&mut self, length: f64) -> Stage {
        if self.line.trials == MAX_TRIALS || length * largest(&self.direction) < MIN_MOVE {
            return self.retreat();
        }
        self.line.length = length;
        self.line.trials += 1;
        let moved = self.position.iter().zip(&self.direction).map(|(at, step)| at + length * step);
        self.asked.clear();
        self.asked.extend(moved.map(|at| at.clamp(0.0, 1.0)));
        Stage::Line
    }

    /// After a line with no gain, better gradients are the last resort.
    fn retreat(&mut self) -> Stage {
        if let Some((length, change)) = self.line.accepted {
            return self.advance(length, -change);
        }
        if !self.is_central {
            self.is_central = true;
            self.probe(Side::Second)
        } else if self.row[0] <= self.record && self.gradients.sharpen() {
            self.probe(Side::First)
        } else {
            Stage::Over
        }
    }

    fn judge_trial(&mut self, row: &[f64]) -> Stage {
        let Line { slope, length, longest, accepted, trials } = self.line;
        let change = (row[0] - self.row[0]) + (self.penalty(row) - self.penalty(&self.row));
        // The minimum of the parabola with that slope and this change, as a multiple of the length.
        let bend = change - slope * length;
        let ideal = if bend <= 0.0 { f64::INFINITY } else { -0.5 * slope * length / bend };
        let needed = accepted.map_or(SUFFICIENT * slope * length, |(_, best)| best);
        if change < needed {
            self.line.accepted = Some((length, change));
            row.clone_into(&mut self.candidate);
            // A gradient takes many evaluations, so one more for a much better length pays.
            let better = (length * ideal.min(4.0)).min(longest);
            let is_far = better > 1.5 * length || (better < 0.7 * length && trials == 1);
            if is_far && self.penalty(row) == 0.0 && self.penalty(&self.row) == 0.0 {
                return self.try_length(better);
            }
        } else if accepted.is_none() {
            let cut = if change.is_finite() { ideal.clamp(0.1, 0.5) } else { 0.3 };
            let is_blurred =
                !self.is_central && self.gradients.is_within(&self.direction, 1.0 / length);
            if !is_blurred {
                return self.try_length(cut * length);
            }
        }
        self.retreat()
    }

    /// Takes the step of this `length`, which lowers the merit by `gain`.
    fn advance(&mut self, length: f64, gain: f64) -> Stage {
        self.whitened.iter_mut().for_each(|z| *z *= length);
        for (at, step) in self.position.iter_mut().zip(&mut self.direction) {
            *step *= length;
            *at = (*at + *step).clamp(0.0, 1.0);
        }
        self.row.clone_from(&self.candidate);
        self.earlier_gradient.resize(self.position.len(), 0.0);
        lagrangian_gradient(&self.gradients.values, &self.multipliers, &mut self.earlier_gradient);
        let is_tiny =
            self.gradients.is_within(&self.direction, 1e-4) && violation(&self.row[1..]) == 0.0;
        let is_futile = is_tiny || gain < FUTILE_GAIN * (self.row[0] - self.record);
        self.futile = if is_futile { self.futile + 1 } else { 0 };
        self.is_central |= self.gradients.is_within(&self.direction, 10.0);
        if self.futile < FUTILE_ITERATIONS { self.probe(Side::First) } else { Stage::Over }
    }
}

impl Search for Descent {
    fn ask(&mut self, _spent: f64) -> &[f64] {
        if self.stage == Stage::Over { &[] } else { &self.asked }
    }

    fn tell(&mut self, rows: &[f64]) {
        let is_finite = rows.iter().all(|value| value.is_finite());
        self.stage = match self.stage {
            Stage::Start if is_finite => {
                rows.clone_into(&mut self.row);
                self.probe(Side::First)
            }
            Stage::Start | Stage::Over => Stage::Over,
            Stage::Gradient(side) => {
                self.gradients.estimate(&self.position, &self.row, side, rows);
                if side == Side::First && (self.is_central || !is_finite) {
                    self.probe(Side::Second)
                } else if self.weights.is_empty() && largest(&self.gradients.values) == 0.0 {
                    self.line.accepted = None;
                    self.retreat()
                } else {
                    if self.factor.is_empty() {
                        self.reset_curvature();
                    } else if !self.earlier_gradient.is_empty() {
                        self.learn_curvature();
                    }
                    self.begin_line()
                }
            }
            Stage::Line => self.judge_trial(rows),
        };
    }
}

/// Writes `Jᵀ·vector`.
fn whiten(factor: &[f64], vector: &[f64], whitened: &mut [f64]) {
    whitened.fill(0.0);
    for (row, &entry) in factor.chunks_exact(vector.len()).zip(vector) {
        add_scaled(whitened, entry, row);
    }
}

fn lagrangian_gradient(gradients: &[f64], multipliers: &[f64], sum: &mut [f64]) {
    let (of_cost, of_constraints) = gradients.split_at(sum.len());
    sum.copy_from_slice(of_cost);
    for (gradient, &multiplier) in of_constraints.chunks_exact(sum.len()).zip(multipliers) {
        add_scaled(sum, multiplier, gradient);
    }
}
