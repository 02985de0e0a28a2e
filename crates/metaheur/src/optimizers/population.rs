//! A set of positions with their costs, and keeping positions inside the unit cube.

use crate::{Error, Random, Setup};

pub(super) const MAX_POPULATION: usize = 1_000_000;

/// The most numbers in one population: 800 MB.
pub(super) const MAX_VALUES: usize = 100_000_000;

/// The arrays as long as a batch that a driver holds: the points asked for, and one copy of them.
const DRIVER_ARRAYS: f64 = 2.0;

/// Refuses a population of `size` whose search holds so many `arrays` of its positions, if they
/// would not fit into memory.
pub(super) fn check_memory(setup: &Setup<'_>, size: usize, arrays: f64) -> Result<(), Error> {
    let dimensions = setup.dimensions();
    Error::unless_within("population", size, 1, MAX_VALUES / dimensions)?;
    let batch = setup.evaluations().unwrap_or(u64::MAX).min(size as u64);
    // Each member also has a cost and a rank.
    let own = arrays * size as f64 * (dimensions + 2) as f64;
    let drivers = DRIVER_ARRAYS * batch as f64 * setup.space().variables().len() as f64;
    let work = format_args!("a population of {size} with {dimensions} unknowns");
    Error::unless_memory_for(work, own + drivers, "use a smaller population, or fewer unknowns")
}

#[derive(Clone, Debug)]
pub(super) struct Population {
    pub(super) dimensions: usize,
    pub(super) positions: Vec<f64>,
    /// Infinite until evaluated.
    pub(super) costs: Vec<f64>,
}

impl Population {
    /// Room for `size` members.
    pub(super) fn blank(size: usize, dimensions: usize) -> Self {
        let (positions, costs) = (vec![0.0; size * dimensions], vec![f64::INFINITY; size]);
        Self { dimensions, positions, costs }
    }

    /// The user's starts, then a Latin hypercube: each variable's range is covered evenly.
    pub(super) fn spread(
        setup: &Setup<'_>,
        size: usize,
        random: &mut Random,
    ) -> Result<Self, Error> {
        let dimensions = setup.dimensions();
        Error::unless_within("population", size, 1, MAX_VALUES / dimensions)?;
        let mut positions: Vec<f64> = setup.starts().take(size).flatten().copied().collect();
        let given = positions.len() / dimensions;
        positions.resize(size * dimensions, 0.0);
        let mut strata: Vec<usize> = (0..size - given).collect();
        for dimension in 0..dimensions {
            random.shuffle(&mut strata);
            for (member, &stratum) in (given..).zip(&strata) {
                positions[member * dimensions + dimension] =
                    (stratum as f64 + random.uniform()) / strata.len() as f64;
            }
        }
        Ok(Self { dimensions, positions, costs: vec![f64::INFINITY; size] })
    }

    pub(super) fn len(&self) -> usize {
        self.costs.len()
    }

    pub(super) fn position(&self, member: usize) -> &[f64] {
        &self.positions[member * self.dimensions..][..self.dimensions]
    }

    pub(super) fn set(&mut self, member: usize, position: &[f64], cost: f64) {
        self.positions[member * self.dimensions..][..self.dimensions].copy_from_slice(position);
        self.costs[member] = cost;
    }

    /// As [`Search::revise`](crate::Search::revise).
    pub(super) fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) {
        self.costs.iter_mut().for_each(|cost| *cost = revised(*cost));
    }

    /// The cheapest of `members`; of equals, the first.
    pub(super) fn best_of(&self, members: impl IntoIterator<Item = usize>) -> usize {
        let members = members.into_iter().map(|member| (member, self.costs[member]));
        members.reduce(|a, b| if b.1 < a.1 { b } else { a }).map_or(0, |(member, _)| member)
    }

    /// Fills `order` with the members from best to worst; equals keep their order.
    pub(super) fn rank(&self, order: &mut Vec<usize>) {
        order.clear();
        order.extend(0..self.len());
        self.sort(order);
    }

    /// Sorts some of the members from best to worst.
    pub(super) fn sort(&self, order: &mut [usize]) {
        order.sort_unstable_by(|&a, &b| self.costs[a].total_cmp(&self.costs[b]).then(a.cmp(&b)));
    }
}

/// Brings a coordinate that moved from `origin` to beyond a wall back to a random place between the
/// two. Members then cannot pile up on the wall, yet close in on an optimum that lies on it.
#[inline]
pub(super) fn confine(origin: f64, moved: f64, random: &mut Random) -> f64 {
    if (0.0..=1.0).contains(&moved) {
        return moved;
    }
    random.between(origin, if moved > 1.0 { 1.0 } else { 0.0 })
}
