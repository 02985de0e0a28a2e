//! The members of a search, and which of them survive.

use std::{cmp::Ordering, hint, mem};

use metaheur::Random;
use serde::{Deserialize, Serialize};

use super::feasibility::{Feasibility, Violation};
use super::niches::Niches;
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

/// Distinct members without NaN, in lexical order of their costs. Those that do not count as feasible
/// follow, in order of their violations, each with a rank of its own.
#[derive(Debug)]
pub(super) struct Population {
    pub(super) points: Table,
    pub(super) costs: Table,
    pub(super) ranks: Vec<usize>,
    distances: Vec<f64>,
    pub(super) violations: Vec<Violation>,
    pub(super) feasibility: Feasibility,
    /// For NSGA-III.
    niches: Option<Niches>,
    /// The buffer that the next generation's points are copied to.
    spare: Table,
}

impl Population {
    pub(super) fn new(variables: usize, objectives: usize, niches: Option<Niches>) -> Self {
        Self {
            points: Table::new(variables),
            costs: Table::new(objectives),
            ranks: Vec::new(),
            distances: Vec::new(),
            violations: Vec::new(),
            feasibility: Feasibility::default(),
            niches,
            spare: Table::new(variables),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.ranks.len()
    }

    /// Of the members with the least violation, those that no other of them dominates.
    pub(super) fn front(&self) -> Vec<usize> {
        let least = self.violations.iter().map(|own| own.sum).fold(f64::INFINITY, f64::min);
        let mut nearest: Vec<_> =
            (0..self.len()).filter(|&member| self.violations[member].sum == least).collect();
        nearest.sort_by(|&a, &b| lexical(self.costs.row(a), self.costs.row(b)));
        let ranks = rank_sorted(&self.costs.select(&nearest));
        nearest.into_iter().zip(ranks).filter(|&(_, rank)| rank == 0).map(|(at, _)| at).collect()
    }

    /// The costs of the members that meet every constraint.
    pub(super) fn feasible_costs(&self) -> impl Iterator<Item = &[f64]> {
        self.costs
            .rows()
            .zip(&self.violations)
            .filter(|(_, own)| own.sum == 0.0)
            .map(|(row, _)| row)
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

    /// Keeps the best of the members and the `children`, whose rows are a point, its costs, and the
    /// values of the constraints. This share of the budget is `spent`.
    pub(super) fn admit(&mut self, children: &Table, settings: &Settings, spent: f64) {
        let variables = self.points.width;
        let values_from = variables + self.costs.width;
        let earlier_tolerance = self.feasibility.tolerance;
        self.feasibility.update(children.rows().map(|row| &row[values_from..]), spent);
        let tolerance = self.feasibility.tolerance;
        if let Some(niches) = self.niches.as_mut().filter(|_| tolerance != earlier_tolerance) {
            niches.forget();
        }

        let mut pool = Vec::with_capacity(self.len() + children.len());
        for (member, &violation) in self.violations.iter().enumerate() {
            let (point, costs) = (self.points.row(member), self.costs.row(member));
            pool.push(Candidate { point, costs, violation });
        }
        for row in children.rows().filter(|row| !has_nan(&row[variables..])) {
            let (point, costs) = row[..values_from].split_at(variables);
            let violation = self.feasibility.measure(&row[values_from..]);
            pool.push(Candidate { point, costs, violation });
        }
        let excess = |candidate: &Candidate<'_>| candidate.violation.scaled.max(tolerance);
        pool.sort_by(|a, b| {
            (excess(a).partial_cmp(&excess(b)).unwrap_or(Ordering::Equal))
                .then_with(|| lexical(a.costs, b.costs))
                .then_with(|| scrambled(a.point).cmp(scrambled(b.point)))
        });
        pool.dedup_by(|a, b| a.costs == b.costs && a.point == b.point);

        let mut costs = Table::new(self.costs.width);
        costs.values.reserve(pool.len() * costs.width);
        let feasible = pool.partition_point(|candidate| excess(candidate) <= tolerance);
        pool[..feasible].iter().for_each(|candidate| costs.push(candidate.costs));
        let mut ranks = rank_sorted(&costs);
        let mut distances = survive(&costs, &ranks, settings, self.niches.as_mut());
        let after = ranks.iter().max().map_or(0, |worst| worst + 1);
        for (rank, candidate) in (after..).zip(pool.iter().take(settings.population).skip(feasible))
        {
            costs.push(candidate.costs);
            ranks.push(rank);
            distances.push(Some(0.0));
        }
        let kept: Vec<usize> = (0..ranks.len()).filter(|&at| distances[at].is_some()).collect();

        self.spare.values.clear();
        kept.iter().for_each(|&at| self.spare.push(pool[at].point));
        self.violations = kept.iter().map(|&at| pool[at].violation).collect();
        mem::swap(&mut self.points, &mut self.spare);
        self.costs = costs.select(&kept);
        self.ranks = kept.iter().map(|&at| ranks[at]).collect();
        self.distances = distances.into_iter().flatten().collect();
    }
}

struct Candidate<'a> {
    point: &'a [f64],
    costs: &'a [f64],
    violation: Violation,
}

/// The crowding distance of each candidate that survives; 0 where `niches` choose instead.
fn survive(
    costs: &Table,
    ranks: &[usize],
    settings: &Settings,
    mut niches: Option<&mut Niches>,
) -> Vec<Option<f64>> {
    let mut order: Vec<usize> = (0..ranks.len()).collect();
    order.sort_by_key(|&at| ranks[at]);
    let mut distances = vec![None; ranks.len()];
    let mut room = settings.population;
    for front in order.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
        if room == 0 {
            break;
        }
        if let Some(niches) = &mut niches {
            let settled = &order[..settings.population - room];
            if settled.is_empty() {
                niches.normalise(costs, front);
            }
            let chosen = match front.len() <= room {
                true => front,
                false => &niches.choose(costs, settled, front, room),
            };
            chosen.iter().for_each(|&member| distances[member] = Some(0.0));
            room -= chosen.len();
        } else {
            let crowd = Crowd::new(&costs.select(front), settings.spacing);
            for (member, distance) in crowd.thin(room, settings.pruning == Pruning::OneByOne) {
                distances[front[member]] = Some(distance);
                room -= 1;
            }
        }
    }
    distances
}

/// A key that sorts equal points together. Their values would too, but among tied costs would
/// favour one corner of the space.
fn scrambled(point: &[f64]) -> impl Iterator<Item = u64> {
    point.iter().map(|value| (value + 0.0).to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15))
}
