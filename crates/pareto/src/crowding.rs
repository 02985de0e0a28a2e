//! Crowding distances, and thinning a front by them.

use std::{cmp::Reverse, collections::BinaryHeap};

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::table::Table;

/// The scale on which a search spreads its front evenly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Spacing {
    /// Equal differences of a cost count the same.
    Linear,
    /// Equal ratios count the same, for costs that span decades. A cost of 0 or less counts as the
    /// front's lowest positive one.
    Log,
}

impl Spacing {
    /// The costs on this scale, with each objective mapped onto 0…1.
    pub(crate) fn places(self, costs: &Table) -> Table {
        let mut places = costs.clone();
        if self == Self::Log {
            places.values.iter_mut().for_each(|cost| *cost = cost.max(0.0).ln());
        }
        places.rescale();
        places
    }
}

/// The crowding distance of each row of one front: higher where it has more room.
///
/// Each objective adds the gap between the row's two neighbours in that objective, divided by the
/// objective's range, or infinity if the row is at either end. Ties stay in the order given. A flat
/// objective adds nothing, an infinite value counts as the nearest finite one, a row with a NaN
/// gets 0, and a lone row gets infinity.
///
/// ```
/// let distances = pareto::crowding([[0.0, 4.0], [1.0, 2.0], [2.0, 1.0], [4.0, 0.0]])?;
/// assert_eq!(distances, [f64::INFINITY, 1.25, 1.25, f64::INFINITY]);
/// # Ok::<(), pareto::Error>(())
/// ```
///
/// # Errors
///
/// If the rows differ in length, or have no values.
pub fn crowding(rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Vec<f64>, Error> {
    let costs = Table::read(rows, None)?;
    let evaluated = costs.evaluated();
    let crowd = Crowd::new(&costs.select(&evaluated), Spacing::Linear);
    let mut distances = vec![0.0; costs.len()];
    for (member, &row) in evaluated.iter().enumerate() {
        distances[row] = crowd.distance(member);
    }
    Ok(distances)
}

/// A front whose members know their neighbours in each objective, so that removing one is cheap.
pub(crate) struct Crowd {
    places: Table,
    /// For each objective that is not flat, its column and each member's neighbours in it.
    chains: Vec<(usize, Vec<Neighbours>)>,
}

#[derive(Clone, Copy, Default)]
struct Neighbours {
    below: Option<usize>,
    above: Option<usize>,
}

impl Crowd {
    /// `costs` holds no NaN.
    pub(crate) fn new(costs: &Table, spacing: Spacing) -> Self {
        let chain = |column: usize| {
            // Adding 0 turns -0 into 0, which `total_cmp` would otherwise tell apart.
            let mut order: Vec<_> = costs.column(column).map(|cost| cost + 0.0).zip(0..).collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut links = vec![Neighbours::default(); order.len()];
            for (&(_, lower), &(_, upper)) in order.iter().zip(order.iter().skip(1)) {
                links[lower].above = Some(upper);
                links[upper].below = Some(lower);
            }
            (order.first()?.0 < order.last()?.0).then_some((column, links))
        };
        Self { places: spacing.places(costs), chains: (0..costs.width).filter_map(chain).collect() }
    }

    pub(crate) fn distance(&self, member: usize) -> f64 {
        let gap = |(column, links): &(usize, Vec<Neighbours>)| match links[member] {
            Neighbours { below: Some(below), above: Some(above) } => {
                self.places.row(above)[*column] - self.places.row(below)[*column]
            }
            _ => f64::INFINITY,
        };
        let alone = self.places.values.len() == self.places.width;
        self.chains.iter().map(gap).fold(if alone { f64::INFINITY } else { 0.0 }, |a, b| a + b)
    }

    /// Removes the most crowded members until `keep` are left, and returns those with their
    /// distances. With `remeasure`, each removal widens its neighbours' distances before the next.
    pub(crate) fn thin(
        mut self,
        keep: usize,
        remeasure: bool,
    ) -> impl Iterator<Item = (usize, f64)> {
        // Distances are never negative, so their bits are in the same order.
        let entry = |crowd: &Self, member| Reverse((crowd.distance(member).to_bits(), member));
        let mut queue: BinaryHeap<_> = (0..self.places.len()).map(|at| entry(&self, at)).collect();
        while queue.len() > keep
            && let Some(queued @ Reverse((_, member))) = queue.pop()
        {
            // Distances only grow, so a stale entry can wait until it comes up.
            let current = entry(&self, member);
            if current != queued {
                queue.push(current);
            } else if remeasure {
                self.remove(member);
            }
        }
        queue.into_iter().map(move |Reverse((_, member))| (member, self.distance(member)))
    }

    fn remove(&mut self, member: usize) {
        for (_, links) in &mut self.chains {
            let Neighbours { below, above } = links[member];
            if let Some(below) = below {
                links[below].above = above;
            }
            if let Some(above) = above {
                links[above].below = below;
            }
        }
    }
}
