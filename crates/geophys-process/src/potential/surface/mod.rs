//! The surface of least curvature through data: a thin plate, pulled to them by springs.
//!
//! Conjugate gradients solve for its shape, with a multigrid cycle as the preconditioner.

mod matrix;
mod multigrid;
mod springs;

use multigrid::Level;

/// About the most memory that a node takes, in bytes.
pub(super) const BYTES_PER_NODE: usize = 400;

/// The error that may be left at any node, as a share of the largest datum.
const TOLERANCE: f64 = 1e-6;

/// The same, for the solutions that only find how far the springs stretch.
const ROUGH_TOLERANCES: [f64; 2] = [3e-3, 2e-4];

const MOST_ITERATIONS: usize = 500;

pub(super) struct Surface {
    /// Row by row.
    pub(super) heights: Vec<f64>,
    pub(super) settled: bool,
}

/// `data` are places in cells, with values from which any plane has been removed. The grid has at
/// least 3 nodes each way.
pub(super) fn through(shape: [usize; 2], data: impl Iterator<Item = [f64; 3]> + Clone) -> Surface {
    let plate = Level::new(shape, data);
    let (springs, nodes) = (&plate.springs, plate.matrix.nodes());
    let mut anchors: Vec<f64> = springs.iter().map(|spring| spring.mean[2]).collect();
    let (size, mut u) = (largest(&anchors), plate.matrix.zeros());
    for tolerance in ROUGH_TOLERANCES {
        settle(&plate, &anchors, tolerance * size, &mut u);
        // Moving a spring's far end by its stretch brings the plate to the datum itself.
        for (anchor, spring) in anchors.iter_mut().zip(springs).filter(|(_, s)| !s.crowded) {
            *anchor += spring.mean[2] - spring.height(&u[nodes.clone()], shape[0]);
        }
    }
    let settled = settle(&plate, &anchors, TOLERANCE * size, &mut u);
    Surface { heights: u[nodes].to_vec(), settled }
}

/// Moves `u` to the balance of the plate and its springs, whose far ends are at `anchors`. Returns
/// whether it came within `tolerance`.
fn settle(plate: &Level, anchors: &[f64], tolerance: f64, u: &mut [f64]) -> bool {
    let matrix = &plate.matrix;
    let (mut forces, mut reaction, mut direction) =
        (matrix.zeros(), matrix.zeros(), matrix.zeros());
    matrix.multiply(u, &mut reaction);
    add(&mut forces, -1.0, &reaction);
    for (spring, anchor) in plate.springs.iter().zip(anchors) {
        for (node, weight) in spring.taps(plate.columns()) {
            forces[matrix.margin() + node] += spring.stiffness * weight * anchor;
        }
    }
    let mut previous = f64::INFINITY;
    for _ in 0..MOST_ITERATIONS {
        let error = plate.respond(&forces);
        if largest(&error) <= tolerance {
            return true;
        }
        let work = dot(&forces, &error);
        direction.iter_mut().zip(error).for_each(|(d, error)| *d = error + work / previous * *d);
        matrix.multiply(&direction, &mut reaction);
        let step = work / dot(&direction, &reaction);
        if !step.is_finite() {
            break;
        }
        add(u, step, &direction);
        add(&mut forces, -step, &reaction);
        previous = work;
    }
    false
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}
