//! The half of an iteration that works on the mesh: the values, and the dual variables of the faces.

use metaheur::Budget;

use super::penalty::Penalty;
use super::weights::Weights;
use crate::mesh::System;
use crate::mesh::operator::CELLS_PER_TASK;

/// The faces' share of what the steps may be without diverging. The data have the rest.
pub(super) const FACES_SHARE: f64 = 0.3;

/// Reweighting halves the penalty of a value of this share of the amplitude.
const FOCUS: f64 = 0.5;

/// Each cell has so many faces.
const FACES: f32 = 6.0;

/// A relaxed value falls toward 0 for ever, and is cut off here before it is subnormal and slow.
const TINY: f32 = 1e-20;

/// Values are counted from the reference model. Cells that are not unknowns have bounds of 0.
pub(super) struct Cells {
    penalty: Penalty,
    /// The cells' penalties before any reweighting.
    first_weights: Vec<f32>,
    /// The latest values, which are within their bounds.
    pub(super) values: Vec<f32>,
    /// Those that the next step starts from, which need not be.
    relaxed: Vec<f32>,
    /// The values after twice their last step, and then a slab of zeros.
    extrapolated: Vec<f32>,
    /// For each axis a stride of zeros, and then the dual of the face after each cell.
    duals: [Vec<f32>; 3],
    /// The inverse of each cell's weight, and then a slab of zeros.
    pub(super) mobility: Vec<f32>,
    lower: Vec<f32>,
    upper: Vec<f32>,
}

/// The lengths of an iteration's steps.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    /// A cell's step, over its mobility.
    pub(super) primal: f32,
    pub(super) relaxation: f32,
    /// The size of the model's values, to which a squared penalty is scaled.
    pub(super) amplitude: f32,
}

impl Cells {
    pub(super) fn new(system: &System, weights: &Weights) -> Self {
        let penalty = Penalty::new(system, weights);
        let count = weights.cells.len();
        let padded = count + penalty.strides[1];
        let mut mobility = vec![0.0; padded];
        let mut lower = vec![0.0; count];
        let mut upper = vec![0.0; count];
        for cell in system.grid.cells() {
            let reference = system.options.reference_of(cell);
            let [low, high] = system.options.bounds_of(cell, system.range);
            lower[cell] = (low - reference) as f32;
            upper[cell] = (high - reference) as f32;
            mobility[cell] = weights.cells[cell].recip();
        }
        let values: Vec<f32> = lower.iter().zip(&upper).map(|(&l, &u)| within(0.0, l, u)).collect();
        Self {
            relaxed: values.clone(),
            values,
            extrapolated: vec![0.0; padded],
            duals: penalty.strides.map(|stride| vec![0.0; stride + count]),
            first_weights: penalty.cells.clone(),
            penalty,
            mobility,
            lower,
            upper,
        }
    }

    /// `Σ weight·term`, for a term of each cell.
    fn weighted_sum(&self, terms: impl Iterator<Item = f32>) -> f64 {
        let terms = terms.zip(&self.mobility).filter(|(term, _)| *term != 0.0);
        terms.map(|(term, &mobility)| f64::from(term) / f64::from(mobility)).sum()
    }

    /// The mean size of these values of the cells, weighted by the field that each makes.
    pub(super) fn amplitude_of(&self, values: &[f32]) -> f64 {
        let squares = self.weighted_sum(values.iter().map(|value| value * value));
        let sizes = self.weighted_sum(values.iter().map(|value| value.abs()));
        squares / sizes.max(f64::MIN_POSITIVE)
    }

    /// The share of the model that differs from `earlier` values.
    pub(super) fn change_from(&self, earlier: &[f32]) -> f64 {
        let change = self.weighted_sum(self.values.iter().zip(earlier).map(|(a, b)| (a - b).abs()));
        let whole = self.weighted_sum(self.values.iter().map(|value| value.abs()));
        change / whole.max(f64::MIN_POSITIVE)
    }

    /// Makes the L1 penalty the tangent of a logarithmic one at the present values, which favours the
    /// cells that are strong already. Their total penalty stays as it was.
    pub(super) fn reweight(&mut self) {
        let knee = (FOCUS * self.amplitude_of(&self.values)) as f32;
        if knee <= 0.0 {
            return;
        }
        let total = |weights: &[f32]| -> f64 {
            weights.iter().zip(&self.values).map(|(weight, at)| f64::from(weight * at.abs())).sum()
        };
        let weights = &mut self.penalty.cells;
        for ((weight, first), value) in
            weights.iter_mut().zip(&self.first_weights).zip(&self.values)
        {
            *weight = first * knee / (knee + value.abs());
        }
        let scale = (total(&self.first_weights) / total(weights).max(f64::MIN_POSITIVE)) as f32;
        weights.iter_mut().for_each(|weight| *weight *= scale);
    }

    /// A proximal step of the values against the data's `gradient`, which is used up, and then one of
    /// the faces' duals.
    pub(super) fn advance(&mut self, gradient: &mut [f32], steps: Steps, threads: &Budget) {
        self.step_values(gradient, steps, threads);
        self.step_duals(steps, threads);
    }

    fn step_values(&mut self, gradient: &mut [f32], steps: Steps, threads: &Budget) {
        let Self { penalty, values, relaxed, extrapolated, duals, mobility, lower, upper, .. } =
            self;
        let written = parts(values).zip(parts(relaxed)).zip(parts(extrapolated));
        let mut tasks: Vec<_> = written.zip(parts(gradient)).enumerate().collect();
        threads.each(&mut tasks, |(task, (((values, relaxed), extrapolated), gradient))| {
            let first = *task * CELLS_PER_TASK;
            let count = values.len();
            for (duals, stride) in duals.iter().zip(penalty.strides) {
                let sides = duals[first..].iter().zip(&duals[first + stride..]);
                gradient
                    .iter_mut()
                    .zip(sides)
                    .for_each(|(sum, (before, after))| *sum += before - after);
            }
            let [mobility, weights, lower, upper] =
                [&*mobility, &penalty.cells, lower, upper].map(|all| &all[first..first + count]);
            let (gradient, relaxed) = (&gradient[..count], &mut relaxed[..count]);
            let (values, extrapolated) = (&mut values[..count], &mut extrapolated[..count]);
            if penalty.is_squared {
                for i in 0..count {
                    let step = steps.primal * mobility[i];
                    let shrinkage = 1.0 + step * weights[i] / steps.amplitude;
                    values[i] =
                        within((relaxed[i] - step * gradient[i]) / shrinkage, lower[i], upper[i]);
                }
            } else {
                for i in 0..count {
                    let step = steps.primal * mobility[i];
                    let moved = relaxed[i] - step * gradient[i];
                    let threshold = step * weights[i];
                    values[i] =
                        within(moved - within(moved, -threshold, threshold), lower[i], upper[i]);
                }
            }
            for ((value, relaxed), extrapolated) in values.iter().zip(relaxed).zip(extrapolated) {
                *extrapolated = 2.0 * value - *relaxed;
                *relaxed = relax(*relaxed, *value, steps.relaxation);
            }
        });
    }

    /// The steps are those of Pock and Chambolle's diagonal preconditioning.
    fn step_duals(&mut self, steps: Steps, threads: &Budget) {
        let Self { penalty, extrapolated, duals, mobility, .. } = self;
        let share = FACES_SHARE as f32 / (FACES * steps.primal);
        let axes = duals.iter_mut().zip(penalty.strides).enumerate();
        let mut tasks: Vec<_> = axes
            .flat_map(|(axis, (duals, stride))| {
                parts(&mut duals[stride..]).enumerate().map(move |(task, part)| (axis, task, part))
            })
            .collect();
        threads.each(&mut tasks, |(axis, task, duals)| {
            let count = duals.len();
            let own = *task * CELLS_PER_TASK;
            let next = own + penalty.strides[*axis];
            let weights = &penalty.faces[*axis][own..own + count];
            let [from, to] = [own, next].map(|first| &extrapolated[first..first + count]);
            let [near, far] = [own, next].map(|first| &mobility[first..first + count]);
            let (duals, from, to) = (&mut duals[..count], &from[..count], &to[..count]);
            let (near, far) = (&near[..count], &far[..count]);
            if penalty.is_squared {
                for i in 0..count {
                    let step = share / (near[i] + far[i] + TINY);
                    let kept = weights[i] / (weights[i] + step * steps.amplitude);
                    let dual = kept * (duals[i] + step * (to[i] - from[i]));
                    duals[i] = relax(duals[i], dual, steps.relaxation);
                }
            } else {
                for i in 0..count {
                    let moved = duals[i] + share / (near[i] + far[i] + TINY) * (to[i] - from[i]);
                    let dual = within(moved, -weights[i], weights[i]);
                    duals[i] = relax(duals[i], dual, steps.relaxation);
                }
            }
        });
    }
}

fn parts(values: &mut [f32]) -> std::slice::ChunksMut<'_, f32> {
    values.chunks_mut(CELLS_PER_TASK)
}

/// Unlike `clamp` it compiles to two vector instructions, and makes a NaN the lower bound.
fn within(value: f32, lower: f32, upper: f32) -> f32 {
    let value = if value > lower { value } else { lower };
    if value < upper { value } else { upper }
}

fn relax(old: f32, new: f32, relaxation: f32) -> f32 {
    let relaxed = old + relaxation * (new - old);
    if relaxed.abs() < TINY { 0.0 } else { relaxed }
}
