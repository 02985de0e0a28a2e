//! The search for one mode's root at one frequency, a vector at a time.
//!
//! It keeps a bracket that the mode count guarantees, and proposes its next trial by Muller's
//! parabola through its last three. In single precision it only scouts: it ends with a root and a
//! slope, which double precision must then [confirm](super::confirm).

use fearless_simd::prelude::*;

use super::medium::{CUT_OFF, Secular};
use super::number::Lanes;

/// When a search ends. Each is relative to `t`.
struct Limits {
    /// The width of the bracket.
    narrowest: f64,
    /// How well the parabola and the secant agree. That is the secant's error; the parabola's,
    /// whose root is taken, is about a hundred times smaller.
    agreement: f64,
    /// The two can agree by chance at an inflection, so the product of the root's distances from
    /// the three trials, on which the parabola's error rests, must be small as well.
    distances: f64,
    sweeps: u32,
}

/// The sweeps are enough for bisections to narrow 0…1 around any `t` above 1e-12.
const DOUBLE: Limits =
    Limits { narrowest: 1e-11, agreement: 1e-8, distances: 1e-14, sweeps: FREE_SWEEPS + 2 * 80 };
const SINGLE: Limits =
    Limits { narrowest: 1e-5, agreement: 1e-4, distances: 3e-8, sweeps: FREE_SWEEPS };

/// A scout needs no third trial if the product of the root's distances from two is this small.
const SHORT_SECANT: f64 = 2e-7;

/// After this many sweeps every other one bisects, so that each search ends.
pub(super) const FREE_SWEEPS: u32 = 24;

/// The upper end of a bracket until a trial has been above the root, which may not exist.
const UNKNOWN: f64 = 4.0;

pub(super) const FIELDS: usize = 10;

/// The places of `omega` and `trial` among the [fields](Searches::fields).
pub(super) const OMEGA: usize = 1;
pub(super) const TRIAL: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Searches<V> {
    /// The place of its root in the output.
    pub(super) slot: V,
    pub(super) omega: V,
    pub(super) trial: V,
    /// How far off the trial is likely to be.
    reach: V,
    pub(super) high: V,
    pub(super) low: V,
    /// The last trial near enough to the root to interpolate, and the secular function there.
    pub(super) last: V,
    pub(super) last_value: V,
    /// The one before it, and the slope between the two.
    pub(super) earlier: V,
    pub(super) last_slope: V,
}

impl<V: Copy> Searches<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new<S: Simd>(slot: V, omega: V, trial: V, reach: V) -> Self
    where
        V: Lanes<S>,
    {
        let simd = slot.token();
        let (none, low, high) =
            (V::constant(simd, f64::NAN), V::constant(simd, 0.0), V::constant(simd, UNKNOWN));
        Self::from_fields([slot, omega, trial, reach, high, low, none, none, none, none])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn from_fields(fields: [V; FIELDS]) -> Self {
        let [slot, omega, trial, reach, high, low, last, last_value, earlier, last_slope] = fields;
        Self { slot, omega, trial, reach, high, low, last, last_value, earlier, last_slope }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn fields(&self) -> [V; FIELDS] {
        let Self { slot, omega, trial, reach, high, low, last, last_value, earlier, last_slope } =
            *self;
        [slot, omega, trial, reach, high, low, last, last_value, earlier, last_slope]
    }

    /// Takes in the secular function at the trials, and sets the next ones. It returns the lanes in
    /// which the search has ended and `trial` is the answer, and the slope at each root, or NaN.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn advance<S: Simd>(
        &mut self,
        simd: S,
        secular: &Secular<S, V>,
        mode: u32,
        sweep: u32,
    ) -> (V::Mask, V)
    where
        V: Lanes<S>,
    {
        let limits = if V::SINGLE { SINGLE } else { DOUBLE };
        let (t, (value, excess)) = (self.trial, secular.about(mode));
        let above = excess.is_above(0.0);
        self.low = above.select(self.low, t.max(self.low));
        self.high = above.select(t.min(self.high), self.high);

        // The value rises through the wanted root, so the parabola's rising root is the right one
        // even when a neighbouring mode lies close by.
        let gap = t - self.last;
        let slope = (value - self.last_value) / gap;
        let bend = (slope - self.last_slope) * (t - self.earlier).inverse();
        let bend = bend.simd_eq(bend).select(bend, V::constant(simd, 0.0));
        let tangent = bend.mul_add(gap, slope);
        let slope_at_root = tangent.mul_add(tangent, value.times(-4.0) * bend);
        let crosses = slope_at_root.is_above(0.0);
        // Where the parabola has no root, this is twice Newton's step.
        let slope_at_root = crosses.select(slope_at_root, V::constant(simd, 0.0)).sqrt();
        let step = value.times(-2.0) / (tangent + slope_at_root);
        let root = t + step;

        // A trial with this mode's root as its nearest one can vouch for it.
        let adjacent = excess.abs().is_below(1.0);
        let agreed = step.mul_add(slope, value).abs().simd_le(slope * t.times(limits.agreement));
        let distances = step * (root - self.last) * (root - self.earlier);
        let mut close = distances.abs().simd_le(t * t * t.times(limits.distances));
        if V::SINGLE {
            close |= (step * (root - self.last)).abs().simd_le(t * t.times(SHORT_SECANT));
        }
        // In single precision, rounding may put the root just outside the bracket.
        let slack = t.times(if V::SINGLE { 1e-6 } else { 0.0 });
        let converged = adjacent
            & crosses
            & agreed
            & close
            & root.simd_ge(self.low - slack)
            & root.simd_le((self.high + slack).at_most(CUT_OFF));
        let absent = !above & !t.is_below(CUT_OFF);
        let half_width = (self.high - self.low).times(0.5);
        let narrow = half_width.simd_le(t.times(0.5 * limits.narrowest));

        // Failing the parabola, walk toward the root in growing strides, and at most to the middle.
        let stride = if sweep < FREE_SWEEPS { self.reach.min(half_width) } else { half_width };
        let walk = above.select(self.high - stride, self.low + stride);
        let trusted = V::Mask::splat(simd, sweep < FREE_SWEEPS || sweep % 2 == 1)
            & adjacent
            & root.simd_gt((self.low - slack).max(t.times(0.5)))
            & root.simd_lt((self.high + slack).min(t.times(2.0)));
        self.reach = trusted.select(self.reach, self.reach.times(4.0));
        let next = (converged | (trusted & !narrow)).select(root, walk).at_most(CUT_OFF);
        self.trial = absent.select(V::constant(simd, 1.0), next);

        let useful = excess.abs().is_below(2.0);
        self.earlier = useful.select(self.last, self.earlier);
        self.last_slope = useful.select(slope, self.last_slope);
        self.last = useful.select(t, self.last);
        self.last_value = useful.select(value, self.last_value);
        let mut ended = converged | absent | narrow | V::Mask::splat(simd, sweep >= limits.sweeps);
        if V::SINGLE {
            ended |= !value.abs().is_below(1e18);
        }
        (ended, converged.select(slope_at_root, V::constant(simd, f64::NAN)))
    }
}
