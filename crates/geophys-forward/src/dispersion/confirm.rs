//! From the scouts' roots to double precision.
//!
//! The secular function and the mode count are evaluated at each scout's root, and the function again
//! one step along its slope. The answer is the secant's root, which thus owes nothing to single precision.
//! Where the secant is too long to be exact, a search goes on from it.

use fearless_simd::{f64x8, prelude::*};

use super::Wave;
use super::medium::{CUT_OFF, Medium, rising};
use super::number::Lanes;
use super::pool::{Pool, Roots};
use super::roots::Searches;
use crate::instructions::LANES;

/// The largest product of the root's distances from the two trials, relative to `t`. The secant's
/// error is that times the function's bend, which is seldom over 100.
const DISTANCES: f64 = 2e-13;

/// The shortest step, which keeps rounding out of the secant, and the longest that a slope is trusted for.
const STEPS: [f64; 2] = [1e-8, 1e-4];

/// Each root is written to `roots`, or its search is added to `pool`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn confirm<S: Simd>(
    simd: S,
    medium: &Medium,
    (wave, mode): (Wave, u32),
    omegas: &[f64],
    scouted: &Roots<f32>,
    pool: &mut Pool<f64>,
    roots: &mut [f64],
) {
    for at in (0..omegas.len()).step_by(LANES) {
        let live = f64x8::first(simd, omegas.len() - at);
        let mut omega = [0.0; LANES];
        match omegas[at..].first_chunk() {
            Some(whole) => omega = *whole,
            None => omega[..omegas.len() - at].copy_from_slice(&omegas[at..]),
        }
        let omega = live.select(f64x8::load_array(simd, omega), f64x8::splat(simd, omega[0]));
        let (t, slope) = (widened(simd, &scouted.t[at..]), widened(simd, &scouted.slopes[at..]));
        let t = live.select(t, f64x8::splat(simd, t[0])).min(CUT_OFF);
        let (value, excess) = medium.secular(simd, wave, omega, t).about(mode);
        let (above, adjacent) = (excess.is_above(0.0), excess.abs().is_below(1.0));
        let absent = !above & !t.is_below(CUT_OFF);
        if (absent | !live).all_true() {
            roots[at..][..LANES].fill(1.0);
            continue;
        }
        let (step, longest) = ((value / slope).abs(), t * STEPS[1]);
        let step = (adjacent & step.simd_lt(longest)).select(step.max(t * STEPS[0]), longest);
        let trial = above.select(t - step, t + step).min(CUT_OFF);

        let next_value = rising(medium.value(simd, wave, omega, trial), mode);
        let run = (trial - t) / (next_value - value);
        let (first_step, last_step) = (value * run, next_value * run);
        let root = trial - last_step;
        let sure = adjacent
            // Beside another root the slope changes fast, and so belies the scout's.
            & (run * slope - 1.0).abs().is_below(0.25)
            & (first_step * last_step).abs().simd_le(t * t * DISTANCES)
            & root.is_below(CUT_OFF);
        absent.select(f64x8::splat(simd, 1.0), root).store_slice(&mut roots[at..][..LANES]);

        let open = live & !(sure | absent);
        if open.any_true() {
            let slot =
                f64x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + at as f64;
            let near = adjacent & run.is_above(0.0) & first_step.abs().simd_lt(longest);
            let next =
                (near & (root - t).abs().simd_gt(t * STEPS[0])).select(root.min(CUT_OFF), trial);
            let mut searches = Searches::new(slot, omega, next, step * 8.0);
            searches.low = above.select(searches.low, t);
            searches.high = above.select(t, searches.high);
            // The second trial has no count, so it may shape the parabola but not the bracket.
            let both = near & !next.simd_eq(trial);
            searches.last = adjacent.select(t, searches.last);
            searches.last_value = value;
            searches.earlier = both.select(trial, searches.earlier);
            searches.last_slope = both.select(run.recip(), searches.last_slope);
            pool.add(&searches, open);
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn widened<S: Simd>(simd: S, values: &[f32]) -> f64x8<S> {
    let mut lanes = [0.0; LANES];
    for (lane, &value) in lanes.iter_mut().zip(&values[..LANES]) {
        *lane = f64::from(value);
    }
    f64x8::load_array(simd, lanes)
}
