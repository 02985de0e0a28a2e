//! The order in which one mode's frequencies are solved.
//!
//! A few frequencies spread over the band go first, from no guess. Each later stage starts from a
//! cubic through the roots already found. The order depends only on the set of frequencies, and no
//! guess comes from an earlier model, so a result never depends on what was solved before it.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;

use super::medium::{CUT_OFF, Medium};
use super::number::{Lanes, WIDEST};
use super::roots::Searches;

/// How many times more frequencies each stage knows than the one before.
const REFINEMENT: usize = 8;

/// A surface wave feels the ground that a shear wave crosses in this share of its period.
const REACHED: f64 = 0.8;

/// A slow layer traps a wave that makes about this share of a cycle across it.
const CHANNEL: f64 = 0.42;

/// Up to a vector of frequencies. Spare lanes repeat the last.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub(super) count: usize,
    slots: [f64; WIDEST],
    omegas: [f64; WIDEST],
}

/// Frequencies, and how to guess the root at each from four solved ones.
#[derive(Clone, Debug)]
pub(super) struct Steps {
    pub(super) group: Group,
    /// The neighbours on either side, then the next nearest two.
    parents: [[u32; WIDEST]; 4],
    cubic: [[f64; WIDEST]; 4],
    /// The second neighbour's weight on a straight line.
    linear: [f64; WIDEST],
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub(super) anchors: Group,
    pub(super) stages: Vec<Vec<Steps>>,
}

impl Schedule {
    /// `omegas` are distinct and sorted.
    pub(super) fn new(omegas: &[f64], lanes: usize) -> Self {
        let spread = |count: usize| {
            let (count, last) = (count.min(omegas.len()), omegas.len() as u64 - 1);
            let gaps = (count as u64 - 1).max(1);
            (0..count as u64).map(move |index| ((index * last + gaps / 2) / gaps) as usize)
        };
        let mut solved: Vec<usize> = spread(lanes).collect();
        let (anchors, mut stages) = (Group::new(omegas, &solved), Vec::new());
        while solved.len() < omegas.len() {
            let slots = spread(solved.len() * REFINEMENT);
            let slots: Vec<_> = slots.filter(|slot| solved.binary_search(slot).is_err()).collect();
            stages.push(
                slots.chunks(lanes).map(|slots| Steps::new(omegas, slots, &solved)).collect(),
            );
            solved.extend(slots);
            solved.sort_unstable();
        }
        Self { anchors, stages }
    }
}

fn padded(slots: &[usize]) -> [usize; WIDEST] {
    std::array::from_fn(|lane| slots[lane.min(slots.len() - 1)])
}

impl Group {
    fn new(omegas: &[f64], slots: &[usize]) -> Self {
        let (count, slots) = (slots.len(), padded(slots));
        Self { count, slots: slots.map(|slot| slot as f64), omegas: slots.map(|slot| omegas[slot]) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn searches<S: Simd, V: Lanes<S>>(
        &self,
        simd: S,
        medium: &Medium,
        guess: V,
        reach: V,
    ) -> Searches<V> {
        let (slots, omegas) =
            (V::from_doubles(simd, &self.slots), V::from_doubles(simd, &self.omegas));
        let mut searches = Searches::new(slots, omegas, guess.at_most(CUT_OFF), reach);
        if V::SINGLE {
            searches.low = V::constant(simd, medium.floor);
        }
        searches
    }

    /// Searches with no neighbour to learn from. The fundamental starts near the mean shear velocity
    /// of the ground that it feels, or at a buried layer's own wave if that is slower. A higher mode
    /// starts midway between the extremes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn cold_start<S: Simd, V: Lanes<S>>(
        &self,
        simd: S,
        medium: &Medium,
        mode: u32,
    ) -> Searches<V> {
        if mode > 0 {
            let guess = V::constant(simd, (0.7 * medium.parameter(0.85 * medium.slowest)).sqrt());
            return self.searches(simd, medium, guess, guess.times(0.4));
        }
        let period = V::constant(simd, TAU) / V::from_doubles(simd, &self.omegas);
        let (time, zero) = (period.times(REACHED), V::constant(simd, 0.0));
        let (mut left, mut depth, mut channel) = (time, zero, zero);
        for slab in medium.slabs.iter().rev() {
            let (thickness, slowness) = (slab.thickness.double(), slab.slowness);
            let spent = left.at_most(thickness * slowness);
            (left, depth) = (left - spent, depth + spent.times(slowness.recip()));
            let across = period.times(CHANNEL / thickness);
            channel = (-across).horner(across, slowness * slowness).max(channel);
        }
        let surface = ((depth.times(medium.half_space_vs.recip()) + left) / time).times(0.95);
        let sine = surface.min(channel.sqrt().times(medium.half_space_vs).inverse()).at_most(0.93);
        let guess = sine / (-sine).horner(sine, 1.0).sqrt().plus(1.0);
        self.searches(simd, medium, guess, guess.times(0.05))
    }
}

impl Steps {
    /// Each of `slots` lies between two of `solved`.
    fn new(omegas: &[f64], slots: &[usize], solved: &[usize]) -> Self {
        let group = Group::new(omegas, slots);
        let mut steps = Self {
            group,
            parents: [[0; WIDEST]; 4],
            cubic: [[0.0; WIDEST]; 4],
            linear: [0.0; WIDEST],
        };
        for (lane, slot) in padded(slots).into_iter().enumerate() {
            let next = solved.partition_point(|&known| known < slot);
            let outer = match next {
                1 => [2, 3],
                _ if next + 1 == solved.len() => [next - 2, next - 3],
                _ => [next - 2, next + 1],
            };
            let parents = [next - 1, next, outer[0], outer[1]].map(|index| solved[index]);
            let offsets = parents.map(|parent| (omegas[parent] / omegas[slot]).ln());
            for (own, parent) in parents.into_iter().enumerate() {
                let others = (0..4).filter(|&other| other != own);
                let weights = others.map(|other| offsets[other] / (offsets[other] - offsets[own]));
                (steps.parents[own][lane], steps.cubic[own][lane]) =
                    (parent as u32, weights.product::<f64>());
            }
            steps.linear[lane] = offsets[0] / (offsets[0] - offsets[1]);
        }
        steps
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn start<S: Simd, V: Lanes<S>>(
        &self,
        simd: S,
        medium: &Medium,
        roots: &[V::Element],
    ) -> Searches<V> {
        let mut known = [V::constant(simd, 0.0); 4];
        let mut cubic = known[0];
        for (index, known) in known.iter_mut().enumerate() {
            let mut lanes = [V::element(0.0); WIDEST];
            for (lane, parent) in lanes[..V::LEN].iter_mut().zip(self.parents[index]) {
                *lane = roots[parent as usize];
            }
            *known = V::from_slice(simd, &lanes[..V::LEN]);
            cubic = known.mul_add(V::from_doubles(simd, &self.cubic[index]), cubic);
        }
        let [a, b, ..] = known;
        let linear = (b - a).mul_add(V::from_doubles(simd, &self.linear), a);
        // These comparisons also replace the NaN that frequencies a rounding error apart give.
        let guess = cubic.simd_gt(a.min(b)).select(cubic, a.min(b)).min(a.max(b));
        let (doubt, least) = ((guess - linear).abs().times(0.6), guess.times(3e-4));
        self.group.searches(simd, medium, guess, doubt.simd_gt(least).select(doubt, least))
    }
}
