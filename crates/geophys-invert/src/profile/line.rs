//! The residuals as a linear function of a profile, near some walkers.
//!
//! The sensitivities are averaged over several of them, which is a statistical linearisation. What the
//! line then misses is added to the noise, as in the adaptive error model of Cui and others (2018).

use super::layering::{Layering, NUISANCES, Profile};
use super::target::Target;
use crate::dense::{Matrix, cholesky};
use crate::vector::{dot, norm};

/// The most combinations of the residuals that are kept. A curve fixes six to ten.
const RANK: usize = 12;

/// The places at which the sensitivity is found, and the values of each nuisance.
const PLACES: usize = 32;
const KNOTS: usize = 3;

/// The walkers that the sensitivities are averaged over.
const REFERENCES: usize = 4;

/// The change of the values by which their derivatives are taken.
const DIFFERENCE: f64 = 0.01;

/// The share of the walkers that the line misses the most, and that its errors leave out. Some
/// have lost a mode, and would make every proposal timid.
const STRAYS: f64 = 0.05;

/// Some combinations of the residuals.
pub(super) type Reduced = [f64; RANK];

#[derive(Clone)]
pub(super) struct Line {
    pub(super) span: f64,
    /// The range of each nuisance in which it holds.
    pub(super) ranges: [[f64; 2]; NUISANCES],
    offset: Reduced,
    /// At each of the places, the derivative with respect to all values below it together.
    below: Vec<Reduced>,
    /// For each nuisance, what it adds at each of its knots.
    tables: Vec<Vec<Reduced>>,
    /// What it missed at each walker.
    errors: Vec<Reduced>,
    /// The part of the cost that no value changes, such as that of the other combinations.
    pub(super) floor: f64,
    /// What the target usually adds to the prior's cost here.
    penalty: f64,
    pub(super) evaluations: u64,
}

impl Line {
    /// The most evaluations that its derivatives take.
    pub(super) fn differences(nuisances: usize) -> usize {
        REFERENCES * (PLACES + nuisances * KNOTS)
    }

    /// About one profile or more, whose nuisances lie in these `ranges`.
    pub(super) fn about(
        target: &impl Target,
        profiles: &[Profile],
        ranges: [[f64; 2]; NUISANCES],
    ) -> Self {
        let span = target.prior().span();
        let nuisances = target.prior().nuisances;
        let mut evaluations = 0;
        let mut residuals = |profile: &Profile| {
            let mut residuals = vec![0.0; target.residual_count()];
            evaluations += 1;
            let cost = target.residuals(profile, &mut residuals);
            (cost + norm(&residuals)).is_finite().then_some((residuals, cost))
        };
        let exact: Vec<_> =
            profiles.iter().filter_map(|own| Some((own, residuals(own)?))).collect();
        let [penalty] = metaheur::quantiles(exact.iter().map(|(_, (_, cost))| *cost), [0.5])
            .unwrap_or_default();
        let exact: Vec<_> = exact.into_iter().map(|(profile, (full, _))| (profile, full)).collect();
        let mut slopes = vec![Vec::new(); PLACES + nuisances * KNOTS];
        for (profile, own) in exact.iter().step_by(exact.len().div_ceil(REFERENCES).max(1)) {
            for (slopes, (changed, size)) in
                slopes.iter_mut().zip(variations(profile, span, ranges))
            {
                let Some((other, _)) = residuals(&changed) else { continue };
                slopes
                    .push(other.iter().zip(own).map(|(other, own)| (other - own) / size).collect());
            }
        }
        let columns: Vec<_> =
            slopes.iter().map(|slopes| trimmed_mean(slopes, target.residual_count())).collect();
        let basis = orthonormal_basis(columns.clone());
        let reduce = |full: &Vec<f64>| -> Reduced {
            std::array::from_fn(|index| basis.get(index).map_or(0.0, |axis| dot(axis, full)))
        };
        let left_out = exact.iter().map(|(_, full)| dot(full, full) - norm(&reduce(full)).powi(2));
        let mut reduced = columns.iter().map(reduce);
        let mut line = Self {
            span,
            ranges,
            offset: [0.0; RANK],
            below: reduced.by_ref().take(PLACES).collect(),
            tables: (0..nuisances).map(|_| reduced.by_ref().take(KNOTS).collect()).collect(),
            errors: Vec::new(),
            floor: metaheur::quantiles(left_out, [0.5]).map_or(0.0, |[squares]| 0.5 * squares),
            penalty,
            evaluations,
        };
        let missed = exact.iter().map(|(profile, full)| sum(reduce(full), -1.0, &line.at(profile)));
        (line.offset, line.errors) = centred_without_strays(missed.collect());
        line
    }

    /// The same in its own sigmas, for noise of this `level` with what it misses added.
    pub(super) fn whitened(&self, level: f64) -> Self {
        let count = self.errors.len().max(1) as f64;
        let covariance = |i: usize, j: usize| {
            let missed: f64 = self.errors.iter().map(|error| error[i] * error[j]).sum();
            missed / count + if i == j { level * level } else { 0.0 }
        };
        let mut line = self.clone();
        let rows = line.below.iter_mut().chain(line.tables.iter_mut().flatten());
        let mut rows: Vec<&mut Reduced> = rows.chain([&mut line.offset]).collect();
        let entry =
            |i: usize, j: usize| if i < RANK { covariance(i, j) } else { rows[i - RANK][j] };
        // Should rounding spoil it, a line of zeros still proposes from the prior.
        let factor = cholesky(Matrix::from_fn(RANK + rows.len(), RANK, entry));
        let factor = factor.unwrap_or_else(|| Matrix::identity(RANK + rows.len(), RANK));
        for (index, row) in rows.iter_mut().enumerate() {
            **row = std::array::from_fn(|j| factor[(RANK + index, j)]);
        }
        let width: f64 = (0..RANK).map(|index| factor[(index, index)].ln()).sum();
        Self { floor: self.floor / (level * level) + width + self.penalty, ..line }
    }

    /// The residuals where every value is 0.
    pub(super) fn constant(&self, layering: &Layering) -> Reduced {
        let part = |index: usize| {
            let [low, high] = self.ranges[index];
            interpolate(&self.tables[index], (layering.nuisances[index] - low) / (high - low))
        };
        (0..self.tables.len()).fold(self.offset, |all, index| sum(all, 1.0, &part(index)))
    }

    /// The derivative with respect to each layer's value.
    pub(super) fn derivatives(&self, layering: &Layering) -> impl Iterator<Item = Reduced> {
        let places = layering.interfaces.iter().map(|interface| interface.place / self.span);
        let bottoms = places.map(|share| interpolate(&self.below, share)).chain([[0.0; RANK]]);
        bottoms.scan(self.below[0], |top, bottom| {
            Some(sum(std::mem::replace(top, bottom), -1.0, &bottom))
        })
    }

    pub(super) fn at(&self, Profile { layering, values }: &Profile) -> Reduced {
        let terms = self.derivatives(layering).zip(values);
        terms
            .fold(self.constant(layering), |all, (derivative, &value)| sum(all, value, &derivative))
    }
}

/// The profiles from which the columns are differenced, each with the size of its change.
fn variations(
    profile: &Profile,
    span: f64,
    ranges: [[f64; 2]; NUISANCES],
) -> impl Iterator<Item = (Profile, f64)> {
    let share = |index: usize, count: usize| index as f64 / (count - 1) as f64;
    let raised =
        move |index| (profile.raised_below(span * share(index, PLACES), DIFFERENCE), DIFFERENCE);
    let at_knot = move |index: usize| {
        let [low, high] = ranges[index / KNOTS];
        let mut changed = profile.clone();
        changed.layering.nuisances[index / KNOTS] =
            low + (high - low) * share(index % KNOTS, KNOTS);
        (changed, 1.0)
    };
    (0..PLACES).map(raised).chain((0..NUISANCES * KNOTS).map(at_knot))
}

fn sum(a: Reduced, factor: f64, b: &Reduced) -> Reduced {
    std::array::from_fn(|index| a[index] + factor * b[index])
}

/// Between rows that lie evenly from a `share` of 0 to one of 1.
fn interpolate(rows: &[Reduced], share: f64) -> Reduced {
    let along = share * (rows.len() - 1) as f64;
    let first = (along as usize).min(rows.len() - 2);
    sum(rows[first], along - first as f64, &sum(rows[first + 1], -1.0, &rows[first]))
}

/// Element by element, without the least and the greatest: a difference across a jump between modes
/// is far from the rest.
fn trimmed_mean(rows: &[Vec<f64>], length: usize) -> Vec<f64> {
    let mut values = Vec::new();
    let element = |index: usize| {
        values.clear();
        values.extend(rows.iter().map(|row| row[index]));
        values.sort_by(f64::total_cmp);
        let kept = if values.len() > 2 { &values[1..values.len() - 1] } else { &values[..] };
        kept.iter().sum::<f64>() / kept.len().max(1) as f64
    };
    (0..length).map(element).collect()
}

/// By Gram–Schmidt, taking the longest column that is left each time.
fn orthonormal_basis(mut columns: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    const NEGLIGIBLE: f64 = 1e-3;
    let mut basis = Vec::new();
    while basis.len() < RANK {
        let lengths = columns.iter().map(|column| (column, norm(column)));
        let longest = lengths.max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((longest, length)) = longest.filter(|&(_, length)| length > NEGLIGIBLE) else {
            break;
        };
        let axis: Vec<f64> = longest.iter().map(|value| value / length).collect();
        for column in &mut columns {
            let along = dot(column, &axis);
            column.iter_mut().zip(&axis).for_each(|(value, axis)| *value -= along * axis);
        }
        basis.push(axis);
    }
    basis
}

/// The mean, and each one's departure from it.
fn centred_without_strays(mut missed: Vec<Reduced>) -> (Reduced, Vec<Reduced>) {
    let mean = |all: &[Reduced]| {
        all.iter().fold([0.0; RANK], |mean, one| sum(mean, 1.0 / all.len() as f64, one))
    };
    let rough = mean(&missed);
    let distance = |one: &Reduced| norm(&sum(*one, -1.0, &rough));
    missed.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    missed.truncate(missed.len() - (STRAYS * missed.len() as f64) as usize);
    let centre = mean(&missed);
    (centre, missed.iter().map(|one| sum(*one, -1.0, &centre)).collect())
}
