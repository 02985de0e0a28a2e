//! The open searches for one mode's roots.
//!
//! A sweep evaluates all of them, a vector at a time, and packs those that remain, so that a slow one
//! holds no finished lanes.

use fearless_simd::prelude::*;

use super::Wave;
use super::medium::Medium;
use super::number::{Lanes, WIDEST, Whole};
use super::roots::{FIELDS, FREE_SWEEPS, OMEGA, Searches, TRIAL};

/// A search whose last step was this share of `t` can guide its neighbours.
const NEAR: f64 = 0.03;

/// One column for each field of [`Searches`], in single or double precision.
#[derive(Clone, Debug)]
pub(super) struct Pool<Element> {
    columns: Vec<Element>,
    stride: usize,
    open: usize,
}

impl<Element: SimdElement> Pool<Element> {
    pub(super) fn new(capacity: usize) -> Self {
        let stride = capacity.next_multiple_of(WIDEST) + WIDEST;
        Self { columns: vec![Element::default(); FIELDS * stride], stride, open: 0 }
    }

    /// Adds the searches in the `wanted` lanes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add<S: Simd, V: Lanes<S, Element = Element>>(
        &mut self,
        searches: &Searches<V>,
        wanted: V::Mask,
    ) {
        let (mut fields, count) = (searches.fields(), wanted.to_bitmask().count_ones() as usize);
        if count == 0 {
            return;
        }
        if count < V::LEN {
            for field in &mut fields {
                *field = field.compress(wanted);
            }
        }
        for (index, field) in fields.iter().enumerate() {
            field.store_slice(&mut self.columns[index * self.stride + self.open..][..V::LEN]);
        }
        self.open += count;
    }

    /// Runs the searches to their ends. With `roughly`, it returns once each is near enough to its root
    /// to guide its neighbours, and those that are still open go on in the next call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn solve<S: Simd, V: Whole<S, Element = Element>>(
        &mut self,
        simd: S,
        medium: &Medium,
        (wave, mode): (Wave, u32),
        roughly: bool,
        found: &mut Roots<Element>,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut sweep = 0;
                while self.open > 0 {
                    let (open, first, mut near) = (std::mem::take(&mut self.open), sweep, roughly);
                    for at in (0..open).step_by(V::LEN) {
                        let (count, mut own) = ((open - at).min(V::LEN), first);
                        // Once half of a vector is idle, it is packed with others or goes on as a half.
                        let narrow = count <= V::LEN / 2;
                        let fewest = if narrow { 0 } else { V::LEN / 2 };
                        let (mut live, mut settled) = (V::first(simd, count), false);
                        let mut searches: Searches<V> = self.load(simd, at, live);
                        let (mut answers, mut slopes) = (searches.trial, searches.trial);
                        loop {
                            let t = searches.trial;
                            let secular = if narrow {
                                medium.secular_of_half(simd, wave, searches.omega, t)
                            } else {
                                medium.secular(simd, wave, searches.omega, t)
                            };
                            let (ended, slope) = searches.advance(simd, &secular, mode, own);
                            answers = live.select(searches.trial, answers);
                            slopes = live.select(slope, slopes);
                            live &= !ended;
                            searches.trial = live.select(searches.trial, t);
                            own += 1;
                            if roughly && own > first + 1 {
                                settled =
                                    (searches.trial - t).abs().simd_le(t.times(NEAR)).all_true();
                            }
                            let left = live.to_bitmask().count_ones() as usize;
                            if settled || own >= FREE_SWEEPS || left <= fewest {
                                break;
                            }
                        }
                        found.take(searches.slot, answers, slopes, count);
                        self.add(&searches, live);
                        (sweep, near) = (sweep.max(own), near && settled);
                    }
                    if near {
                        return;
                    }
                }
            },
        );
    }

    /// The searches from `at` on. Lanes that are not `live` repeat the first one's trial.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load<S: Simd, V: Lanes<S, Element = Element>>(
        &self,
        simd: S,
        at: usize,
        live: V::Mask,
    ) -> Searches<V> {
        let mut fields = [V::constant(simd, 0.0); FIELDS];
        for (index, field) in fields.iter_mut().enumerate() {
            *field = V::from_slice(simd, &self.columns[index * self.stride + at..][..V::LEN]);
        }
        let mut searches = Searches::from_fields(fields);
        let [omega, trial] = [OMEGA, TRIAL].map(|field| self.columns[field * self.stride + at]);
        searches.omega = live.select(searches.omega, V::splat(simd, omega));
        searches.trial = live.select(searches.trial, V::splat(simd, trial));
        searches
    }
}

/// What the searches found at each frequency, with room to read whole vectors.
#[derive(Clone, Debug)]
pub(super) struct Roots<Element> {
    /// 1 where there is no such mode.
    pub(super) t: Vec<Element>,
    /// In single precision, the secular function's slope there; NaN if the search gave up.
    pub(super) slopes: Vec<Element>,
}

impl<Element: SimdElement> Roots<Element> {
    pub(super) fn new(capacity: usize) -> Self {
        let zeros = vec![Element::default(); capacity.next_multiple_of(WIDEST)];
        Self { t: zeros.clone(), slopes: zeros }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<S: Simd, V: Lanes<S, Element = Element>>(
        &mut self,
        slots: V,
        t: V,
        slopes: V,
        count: usize,
    ) {
        for ((&slot, &t), &slope) in
            slots.as_slice().iter().zip(t.as_slice()).zip(slopes.as_slice()).take(count)
        {
            let slot = V::widen_element(slot) as u32 as usize;
            (self.t[slot], self.slopes[slot]) = (t, slope);
        }
    }
}
