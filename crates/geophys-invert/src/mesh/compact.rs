//! A compact model that fits the data to their noise, for meshes too large for total variation.
//!
//! This is iteratively reweighted least squares (IRLS) for a weighted L1 norm, in data space.
//! Each cell has a Gaussian prior whose variance is `(|ρ| + ε)` over its sensitivity, with `ρ` from
//! the iteration before. The values are `variance · Aᵀy`, held within the limits, so the unknown
//! `y` has only one entry for each station. It climbs a concave dual function by Newton steps.

use metaheur::Budget;
use nalgebra::DMatrixViewMut;

use super::damping::Damped;
use super::matrix::DenseSystem;
use crate::dense::{Matrix, Vector, add_outer};

const REWEIGHTINGS: usize = 8;
const MAX_ITERATIONS: usize = 30;

/// `ε`, as a share of the largest value so far.
const FLOOR: f64 = 0.02;

/// Sums are taken in so many parts whatever the threads, so that they have the same bits.
const PARTS: usize = 4;

/// The cells whose columns are multiplied at a time.
const PANEL: usize = 256;

/// The line search shortens a step by this factor at a time, down to this share of it.
const BACKTRACK: f64 = 0.7;
const SHORTEST_STEP: f64 = 1e-4;

/// After the reweightings, a misfit within this factor of the noise ends the iterations.
const CLOSE_ENOUGH: f64 = 1.03;

/// The lower triangle of `A · variances · Aᵀ`; `None` if the run is interrupted.
fn gram(matrix: &Matrix, variances: &Vector, threads: &mut Budget) -> Option<Matrix> {
    let stations = matrix.nrows();
    let cells: Vec<usize> = (0..variances.len()).filter(|&cell| variances[cell] > 0.0).collect();
    let mut sums = vec![0.0; PARTS * stations * stations];
    let watch = threads.watch().clone();
    let work = |parts: &[f64], sums: &mut [f64]| {
        for (&part, place) in parts.iter().zip(sums.chunks_mut(stations * stations)) {
            for cells in cells.chunks(PANEL).skip(part as usize).step_by(PARTS) {
                if watch.is_interrupted() {
                    return;
                }
                let mut panel = Vec::with_capacity(stations * cells.len());
                for &cell in cells {
                    let column = &matrix.as_slice()[cell * stations..];
                    let scale = variances[cell].sqrt();
                    panel.extend(column[..stations].iter().map(|entry| entry * scale));
                }
                add_outer(
                    DMatrixViewMut::from_slice(place, stations, stations),
                    &Matrix::from_vec(stations, cells.len(), panel),
                );
            }
        }
    };
    threads
        .share(PARTS, &std::array::from_fn::<_, PARTS, _>(|part| part as f64), &mut sums, work)
        .ok()?;
    if watch.is_interrupted() {
        return None;
    }
    let entry = |at: usize| sums[at..].iter().step_by(stations * stations).sum();
    Some(Matrix::from_iterator(stations, stations, (0..stations * stations).map(entry)))
}

/// Iterates while `proceed` allows, toward residuals of RMS `noise`.
pub(super) fn minimize(
    system: &DenseSystem,
    noise: f64,
    threads: &mut Budget,
    mut proceed: impl FnMut() -> bool,
) -> Vector {
    let matrix = &*system.matrix;
    let data = &system.data;
    // A cell beside a station counts for its own, or a speck under each station would fit them all.
    let norms = &system.sensitivities().zip_map(&system.norms, f64::max);
    let [low, high] = system.range;
    let held = |wanted: &Vector| wanted.map(|value| value.clamp(low, high));
    let mut dual = Vector::zeros(data.len());
    let mut wanted = Vector::zeros(norms.len());
    let mut variances = norms.map(f64::recip);
    let mut damping = f64::NAN;
    for iteration in 0..MAX_ITERATIONS {
        let inside = |value: f64| iteration == 0 || (low < value && value < high);
        let free =
            variances.zip_map(&wanted, |variance, at| if inside(at) { variance } else { 0.0 });
        let Some(gram) = proceed().then(|| gram(matrix, &free, threads)).flatten() else { break };
        let fixed = wanted.map(|at| if inside(at) { 0.0 } else { at.clamp(low, high) });
        let rest = data - matrix * fixed;
        // The damping falls gradually, or one step would send most cells to their limits.
        let earlier =
            if iteration == 0 { 1e-2 * gram.trace() / data.len() as f64 } else { damping };
        let Some(damped) =
            Damped::fitted(&gram, &rest, noise, [earlier, earlier / 10.0], threads.watch())
        else {
            break;
        };
        damping = damped.damping;
        let goal = damped.solve(&rest);
        let aim = matrix.tr_mul(&goal).component_mul(&variances);

        let reweighted = iteration < REWEIGHTINGS;
        let dual_value = |share: f64| {
            let dual = dual.lerp(&goal, share);
            let wanted = wanted.lerp(&aim, share);
            let cells = wanted.iter().zip(&variances).map(|(&wanted, variance)| {
                let value = wanted.clamp(low, high);
                value * (value / 2.0 - wanted) / variance
            });
            cells.sum::<f64>() + dual.dot(data) - damping * dual.norm_squared() / 2.0
        };
        let mut share = 1.0;
        let mut best = dual_value(1.0);
        while share > SHORTEST_STEP
            && let shorter = dual_value(BACKTRACK * share)
            && shorter > best
        {
            share *= BACKTRACK;
            best = shorter;
        }
        dual = dual.lerp(&goal, share);
        wanted = wanted.lerp(&aim, share);

        let values = held(&wanted);
        let misfit = (data - matrix * &values).norm() / (data.len() as f64).sqrt();
        if reweighted {
            let floor = FLOOR * values.amax().max(1e-6 * system.negligible);
            let next = values.zip_map(norms, |value, norm| (value.abs() + floor) / norm);
            // The same scale as before keeps the dual and the damping meaningful.
            let energy = |variances: &Vector| {
                values.zip_fold(variances, 1e-300, |sum, d, v| sum + d * d / v)
            };
            variances = &next * (energy(&next) / energy(&variances));
            wanted = matrix.tr_mul(&dual).component_mul(&variances);
        } else if misfit < CLOSE_ENOUGH * noise {
            break;
        }
    }
    held(&wanted)
}
