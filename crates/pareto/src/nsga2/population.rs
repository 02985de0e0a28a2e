//! The members of a search, and which of them survive.

use std::{hint, mem};

use metaheur::Random;
use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::crowding::Crowd;
use crate::dominance::rank_sorted;
use crate::table::{Table, has_nan, lexical};

/// How a front that does not fit into the population is thinned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Pruning {
    /// The most crowded member goes, and its neighbours are measured again before the next does.
    OneByOne,
    /// Crowding is measured once, as in the original method. A close pair then goes together, and
    /// leaves a gap.
    AtOnce,
}

/// Distinct members without NaN, in lexical order of their costs.
#[derive(Debug)]
pub(super) struct Population {
    pub(super) points: Table,
    pub(super) costs: Table,
    pub(super) ranks: Vec<usize>,
    distances: Vec<f64>,
    /// The buffer that the next generation's points are copied to.
    spare: Table,
}

impl Population {
    pub(super) fn new(variables: usize, objectives: usize) -> Self {
        Self {
            points: Table::new(variables),
            costs: Table::new(objectives),
            ranks: Vec::new(),
            distances: Vec::new(),
            spare: Table::new(variables),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.ranks.len()
    }

    /// The members that no other dominates.
    pub(super) fn front(&self) -> Vec<usize> {
        (0..self.len()).filter(|&member| self.ranks[member] == 0).collect()
    }

    /// Of two members, the one of lower rank, or else with more room.
    pub(super) fn tournament(&self, random: &mut Random) -> usize {
        let [a, b] = [(); 2].map(|()| random.index(self.len()));
        let (ranks, distances) = (&self.ranks, &self.distances);
        // Which wins is a coin toss to the processor, so it is worked out without a branch.
        let upset =
            (ranks[b] < ranks[a]) | ((ranks[b] == ranks[a]) & (distances[b] > distances[a]));
        hint::select_unpredictable(upset, b, a)
    }

    /// Keeps the best of the members and the `children`, whose rows are a point and then its costs.
    pub(super) fn admit(&mut self, children: &Table, settings: &Settings) {
        let mut pool = Vec::with_capacity(self.len() + children.len());
        pool.extend(self.points.rows().zip(self.costs.rows()));
        let children = children.rows().map(|row| row.split_at(self.points.width));
        pool.extend(children.filter(|(_, costs)| !has_nan(costs)));
        pool.sort_by(|a, b| lexical(a.1, b.1).then_with(|| scrambled(a.0).cmp(scrambled(b.0))));
        pool.dedup_by(|a, b| a.1 == b.1 && a.0 == b.0);

        let mut costs = Table::new(self.costs.width);
        costs.values.reserve(pool.len() * costs.width);
        pool.iter().for_each(|candidate| costs.push(candidate.1));
        let ranks = rank_sorted(&costs);
        let distances = survive(&costs, &ranks, settings);
        let kept: Vec<usize> = (0..pool.len()).filter(|&at| distances[at].is_some()).collect();

        self.spare.values.clear();
        kept.iter().for_each(|&at| self.spare.push(pool[at].0));
        mem::swap(&mut self.points, &mut self.spare);
        self.costs = costs.select(&kept);
        self.ranks = kept.iter().map(|&at| ranks[at]).collect();
        self.distances = distances.into_iter().flatten().collect();
    }
}

/// The crowding distance of each candidate that survives.
fn survive(costs: &Table, ranks: &[usize], settings: &Settings) -> Vec<Option<f64>> {
    let mut order: Vec<usize> = (0..ranks.len()).collect();
    order.sort_by_key(|&at| ranks[at]);
    let mut distances = vec![None; ranks.len()];
    let mut room = settings.population;
    for front in order.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
        if room == 0 {
            break;
        }
        let crowd = Crowd::new(&costs.select(front), settings.spacing);
        for (member, distance) in crowd.thin(room, settings.pruning == Pruning::OneByOne) {
            distances[front[member]] = Some(distance);
            room -= 1;
        }
    }
    distances
}

/// A key that sorts equal points together. Their values would too, but among tied costs would
/// favour one corner of the space.
fn scrambled(point: &[f64]) -> impl Iterator<Item = u64> {
    point.iter().map(|value| (value + 0.0).to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15))
}
