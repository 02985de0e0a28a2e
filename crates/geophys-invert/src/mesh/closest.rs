//! About the closest fit within the limits, with no prior: what noise level can be reached at all.

use super::matrix::DenseSystem;
use crate::dense::Vector;

const ROUNDS: usize = 12;
const STEPS_PER_ROUND: usize = 25;

/// FISTA (Beck and Teboulle, 2009), the accelerated projected gradient method, on `‖A·ρ − d‖²`,
/// for as many rounds as `proceed` allows.
pub(super) fn minimize(system: &DenseSystem, mut proceed: impl FnMut() -> bool) -> Vector {
    let matrix = &*system.matrix;
    let [low, high] = system.range;
    let scales = matrix.column_iter().map(|cell| cell.norm_squared().max(1e-300).recip());
    let scales = Vector::from_iterator(matrix.ncols(), scales);
    let pull = |residuals: &Vector| matrix.tr_mul(residuals).component_mul(&scales);

    // The largest curvature, by power iteration, sets the longest safe step.
    let mut probe = Vector::repeat(matrix.nrows(), 1.0);
    for _ in 0..12 {
        probe = matrix * pull(&probe.normalize());
    }
    let step = 0.9 / probe.norm();

    let mut values = Vector::repeat(matrix.ncols(), 0_f64.clamp(low, high));
    let mut ahead = values.clone();
    for count in 0..ROUNDS * STEPS_PER_ROUND {
        if count % STEPS_PER_ROUND == 0 && !proceed() {
            break;
        }
        let next = &ahead + pull(&(&system.data - matrix * &ahead)) * step;
        let next = next.map(|value| value.clamp(low, high));
        ahead = &next + (&next - &values) * (count as f64 / (count as f64 + 3.0));
        values = next;
    }
    values
}
