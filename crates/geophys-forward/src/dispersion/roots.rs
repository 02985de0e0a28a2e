//! Finding one mode at many frequencies at once.
//!
//! Every open search keeps a bracket that the mode count guarantees, and proposes its next trial by
//! Muller's parabola through its last three. A sweep evaluates all open searches, eight to a vector,
//! and packs those that remain, so that a slow one does not hold seven finished lanes.

use fearless_simd::{f64x8, mask64x8, prelude::*};

use super::Wave;
use super::medium::{CUT_OFF, Medium, Secular};
use crate::number::LANES;

/// A search ends when its bracket is this narrow, relative to `t`.
const NARROWEST: f64 = 1e-11;

/// It also ends when the parabola and the secant agree this well. That is the secant's error; the
/// parabola's, whose root is taken, is about a hundred times smaller.
const AGREEMENT: f64 = 1e-8;

/// The two can agree by chance at an inflection, so the product of the root's distances from the
/// three trials, on which the parabola's error rests, must be this small as well.
const DISTANCES: f64 = 1e-14;

/// After this many sweeps every other one bisects, so that each search ends.
const FREE_SWEEPS: u32 = 24;

/// Enough for those bisections to narrow 0…1 to `NARROWEST` around any `t` above 1e-12.
const MOST_SWEEPS: u32 = FREE_SWEEPS + 2 * 80;

/// The upper end of a bracket until a trial has been above the root, which may not exist.
const UNKNOWN: f64 = 4.0;

const FIELDS: usize = 10;

/// Where one search begins.
pub(super) struct Start {
    /// The place of its root in the output.
    pub(super) slot: usize,
    pub(super) omega: f64,
    pub(super) guess: f64,
    /// How far off the guess is likely to be.
    pub(super) reach: f64,
    /// A `t` known to lie above the root.
    pub(super) above: Option<f64>,
}

/// Eight searches.
struct Searches<S: Simd> {
    slot: f64x8<S>,
    omega: f64x8<S>,
    trial: f64x8<S>,
    reach: f64x8<S>,
    high: f64x8<S>,
    low: f64x8<S>,
    /// The last trial near enough to the root to interpolate, and the secular function there.
    last: f64x8<S>,
    last_value: f64x8<S>,
    /// The one before it, and the slope between the two.
    earlier: f64x8<S>,
    last_slope: f64x8<S>,
}

/// The open searches, one column for each field of [`Searches`].
#[derive(Clone, Debug)]
pub(super) struct Pool {
    columns: Vec<f64>,
    stride: usize,
    open: usize,
}

impl Pool {
    pub(super) fn new(capacity: usize) -> Self {
        let stride = capacity.next_multiple_of(LANES) + LANES;
        Self { columns: vec![0.0; FIELDS * stride], stride, open: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add(&mut self, start: Start) {
        let Start { slot, omega, guess, reach, above } = start;
        let given = [slot as f64, omega, guess, reach, above.unwrap_or(UNKNOWN)];
        for (field, value) in given.into_iter().enumerate() {
            self.columns[field * self.stride + self.open] = value;
        }
        self.open += 1;
    }

    /// Runs every search to its end, and writes its `t` to `roots`: 1 where there is no such mode.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn solve<S: Simd>(
        &mut self,
        simd: S,
        medium: &Medium,
        wave: Wave,
        mode: u32,
        roots: &mut [f64],
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut sweep = 0;
                while self.open > 0 {
                    let mut kept = 0;
                    for at in (0..self.open).step_by(LANES) {
                        let (mut searches, live) = self.load(simd, at, sweep == 0);
                        let secular = medium.secular(simd, wave, searches.omega, searches.trial);
                        let ended = searches.advance(simd, &secular, mode, sweep);
                        let mut lanes = (ended & live).to_bitmask();
                        while lanes != 0 {
                            let lane = lanes.trailing_zeros() as usize % LANES;
                            roots[searches.slot[lane] as u32 as usize] = searches.trial[lane];
                            lanes &= lanes - 1;
                        }
                        kept += self.keep(&searches, live & !ended, kept);
                    }
                    self.open = kept;
                    sweep += 1;
                }
            },
        );
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn column<S: Simd>(&self, simd: S, field: usize, at: usize) -> f64x8<S> {
        f64x8::from_slice(simd, &self.columns[field * self.stride + at..][..LANES])
    }

    /// The searches from `at` on, and which lanes hold one. The rest repeat the first lane's trial.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load<S: Simd>(&self, simd: S, at: usize, fresh: bool) -> (Searches<S>, mask64x8<S>) {
        let live = mask64x8::from_bitmask(simd, (1 << (self.open - at).min(LANES)) - 1);
        let (omega, trial) = (self.column(simd, 1, at), self.column(simd, 2, at));
        let none = f64x8::splat(simd, f64::NAN);
        let searches = Searches {
            slot: self.column(simd, 0, at),
            omega: live.select(omega, f64x8::splat(simd, omega[0])),
            trial: live.select(trial, f64x8::splat(simd, trial[0])),
            reach: self.column(simd, 3, at),
            high: self.column(simd, 4, at),
            low: if fresh { f64x8::splat(simd, 0.0) } else { self.column(simd, 5, at) },
            last: if fresh { none } else { self.column(simd, 6, at) },
            last_value: if fresh { none } else { self.column(simd, 7, at) },
            earlier: if fresh { none } else { self.column(simd, 8, at) },
            last_slope: if fresh { none } else { self.column(simd, 9, at) },
        };
        (searches, live)
    }

    /// Stores the `open` lanes from `at` on, and says how many they are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep<S: Simd>(&mut self, searches: &Searches<S>, open: mask64x8<S>, at: usize) -> usize {
        let Searches {
            slot,
            omega,
            trial,
            reach,
            high,
            low,
            last,
            last_value,
            earlier,
            last_slope,
        } = *searches;
        let mut fields =
            [slot, omega, trial, reach, high, low, last, last_value, earlier, last_slope];
        let count = open.to_bitmask().count_ones() as usize;
        if count == 0 {
            return 0;
        }
        if count < LANES {
            for field in &mut fields {
                *field = field.compress(open);
            }
        }
        for (index, field) in fields.iter().enumerate() {
            field.store_slice(&mut self.columns[index * self.stride + at..][..LANES]);
        }
        count
    }
}

impl<S: Simd> Searches<S> {
    /// Takes in the secular function at the trials, and sets the next ones. In the lanes that it
    /// returns, the search has ended and `trial` is the answer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(
        &mut self,
        simd: S,
        secular: &Secular<S, f64x8<S>>,
        mode: u32,
        sweep: u32,
    ) -> mask64x8<S> {
        let (t, count, n) = (self.trial, secular.count, f64::from(mode));
        let above = count.simd_gt(n);
        self.low = above.select(self.low, t);
        self.high = above.select(t, self.high);

        // The sign is chosen so that the value rises through the wanted root. The parabola's rising
        // root is then the right one even when a neighbouring mode lies close by.
        let value = if mode.is_multiple_of(2) { -secular.value } else { secular.value };
        let slope = (value - self.last_value) / (t - self.last);
        let bend = (slope - self.last_slope) / (t - self.earlier);
        let curved = bend.simd_eq(bend);
        let bend = curved.select(bend, f64x8::splat(simd, 0.0));
        let tangent = bend.mul_add(t - self.last, slope);
        let discriminant = tangent.mul_add(tangent, value * bend * -4.0);
        let step = value * -2.0 / (tangent + discriminant.sqrt());
        let root = t + step;

        // A trial with this mode's root as its nearest one can vouch for it.
        let adjacent = (count - (n + 0.5)).abs().simd_lt(1.0);
        let agreed = step.mul_add(slope, value).abs().simd_le(slope * t * AGREEMENT);
        let distances = step * (root - self.last) * (root - self.earlier);
        let converged = adjacent
            & agreed
            & distances.abs().simd_le(t * t * t * DISTANCES)
            & root.simd_ge(self.low)
            & root.simd_le(self.high.min(CUT_OFF));
        let absent = !above & t.simd_ge(CUT_OFF);
        let half_width = (self.high - self.low) * 0.5;
        let narrow = half_width.simd_le(t * (0.5 * NARROWEST));

        // Failing the parabola, walk toward the root in growing strides, and at most to the middle.
        let stride = if sweep < FREE_SWEEPS { self.reach.min(half_width) } else { half_width };
        let walk = above.select(t - stride, t + stride);
        let trusted = mask64x8::splat(simd, sweep < FREE_SWEEPS || sweep % 2 == 1)
            & adjacent
            & root.simd_gt(self.low.max(t * 0.5))
            & root.simd_lt(self.high.min(t * 2.0));
        self.reach = trusted.select(self.reach, self.reach * 4.0);
        let next = (converged | (trusted & !narrow)).select(root, walk).min(CUT_OFF);
        self.trial = absent.select(f64x8::splat(simd, 1.0), next);

        let useful = (count - (n + 0.5)).abs().simd_lt(2.0);
        self.earlier = useful.select(self.last, self.earlier);
        self.last_slope = useful.select(slope, self.last_slope);
        self.last = useful.select(t, self.last);
        self.last_value = useful.select(value, self.last_value);
        converged | absent | narrow | mask64x8::splat(simd, sweep >= MOST_SWEEPS)
    }
}
