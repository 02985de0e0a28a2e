//! The order in which one mode's frequencies are solved.
//!
//! A few frequencies spread over the band go first, from no guess. Each later stage starts from a
//! cubic through the roots already found. The order depends only on the set of frequencies, and no
//! guess comes from an earlier model, so a result never depends on what was solved before it.

use super::medium::{CUT_OFF, Medium};
use super::roots::Start;
use crate::number::LANES;

/// How many times more frequencies each stage knows than the one before.
const REFINEMENT: usize = 8;

/// A frequency, and how to guess its root from four solved ones.
#[derive(Clone, Debug)]
pub(super) struct Step {
    slot: usize,
    /// The neighbours on either side, then the next nearest two.
    parents: [usize; 4],
    cubic: [f64; 4],
    /// The second neighbour's weight on a straight line.
    linear: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub(super) anchors: Vec<usize>,
    pub(super) stages: Vec<Vec<Step>>,
}

impl Schedule {
    /// `omegas` are distinct and sorted.
    pub(super) fn new(omegas: &[f64]) -> Self {
        let spread = |count: usize| {
            let (count, last) = (count.min(omegas.len()), omegas.len() as u64 - 1);
            let gaps = (count as u64 - 1).max(1);
            (0..count as u64).map(move |index| ((index * last + gaps / 2) / gaps) as usize)
        };
        let anchors: Vec<usize> = spread(LANES).collect();
        let mut solved = anchors.clone();
        let mut stages = Vec::new();
        while solved.len() < omegas.len() {
            let stage: Vec<Step> = spread(solved.len() * REFINEMENT)
                .filter_map(|slot| {
                    let next = solved.binary_search(&slot).err()?;
                    Some(Step::new(omegas, slot, &solved, next))
                })
                .collect();
            solved.extend(stage.iter().map(|step| step.slot));
            solved.sort_unstable();
            stages.push(stage);
        }
        Self { anchors, stages }
    }
}

/// A search with no neighbour to learn from starts midway between the extremes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn cold_start(medium: &Medium, slot: usize, omega: f64) -> Start {
    let slowest = medium.parameter(0.85 * medium.slowest);
    let guess = (slowest * 0.7).sqrt();
    Start { slot, omega, guess, reach: 0.4 * guess, above: None }
}

impl Step {
    /// `slot` lies between `solved[next - 1]` and `solved[next]`.
    fn new(omegas: &[f64], slot: usize, solved: &[usize], next: usize) -> Self {
        let outer = match next {
            1 => [2, 3],
            _ if next + 1 == solved.len() => [next - 2, next - 3],
            _ => [next - 2, next + 1],
        };
        let parents = [next - 1, next, outer[0], outer[1]].map(|index| solved[index]);
        let offsets = parents.map(|parent| (omegas[parent] / omegas[slot]).ln());
        let cubic = std::array::from_fn(|own| {
            let others = (0..4).filter(|&other| other != own);
            others.map(|other| offsets[other] / (offsets[other] - offsets[own])).product()
        });
        Self { slot, parents, cubic, linear: offsets[0] / (offsets[0] - offsets[1]) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn start(&self, omegas: &[f64], roots: &[f64]) -> Start {
        let [a, b, c, d] = self.parents;
        let [a, b, c, d] = [roots[a], roots[b], roots[c], roots[d]];
        let cubic =
            (self.cubic[0] * a + self.cubic[1] * b) + (self.cubic[2] * c + self.cubic[3] * d);
        let linear = a + self.linear * (b - a);
        // These comparisons also replace the NaN that frequencies a rounding error apart give.
        let (least, most) = if a < b { (a, b) } else { (b, a) };
        let guess = if cubic > least { cubic } else { least };
        let guess = if guess < most { guess } else { most };
        let doubt = 0.3 * (guess - linear).abs();
        let reach = if doubt > 1e-4 * guess { doubt } else { 1e-4 * guess };
        let guess = if guess < CUT_OFF { guess } else { CUT_OFF };
        Start { slot: self.slot, omega: omegas[self.slot], guess, reach, above: None }
    }
}
