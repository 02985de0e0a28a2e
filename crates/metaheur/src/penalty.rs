//! Constraints for a search that knows only costs: an exact penalty whose weights adapt.
//!
//! A weight above a constraint's Lagrange multiplier makes the constrained optimum a minimum of the
//! penalised cost. The nearer it is to the multiplier, the less that minimum is like a cliff's edge,
//! along which a search can only creep. So each weight rises while the best recent points break its
//! constraint, and falls while they keep it.

use crate::linear::dot;
use crate::ranking::sort_keyed;
use crate::{Search, Setup};

/// The first weights make a typical violation cost this many times the spread of the costs.
const FIRST_WEIGHT: f64 = 10.0;

/// The share of the recent points that steer the weights.
const LEADERS: f64 = 0.25;

/// The share of those that should break an active constraint, at the start of the budget and at its
/// end.
const BREAKING: [f64; 2] = [0.5, 0.3];

/// The most by which the logarithm of a weight changes at once.
const PACE: f64 = 0.2;

/// The fewest points between two changes of the weights.
const FEWEST_RECENT: usize = 12;

/// Weights stay within this factor of their first values.
const WEIGHT_RANGE: f64 = 1e12;

/// Where costs are fixed, a feasible one is cut to the first of these, and a violation of one unit
/// counts as the second.
const MAX_FEASIBLE: f64 = 1e150;
const INFEASIBLE: f64 = 1e225;

pub(crate) struct Penalty {
    search: Box<dyn Search>,
    /// Whether the search can revise its costs.
    adapts: bool,
    width: usize,
    /// The cost of a unit of each violation; empty before the first batch.
    weights: Vec<f64>,
    first_weights: Vec<f64>,
    /// The spread of the first batch's costs.
    unit: f64,
    spent: f64,
    /// The points that the search may remember: each one's penalised cost, cost and violations.
    records: Vec<f64>,
    /// How many of them, at the end, came since the weights last changed.
    recent: usize,
    /// Buffers: for penalised costs, for the records in their order, and for those that are kept.
    told: Vec<f64>,
    order: Vec<(f64, usize)>,
    kept: Vec<f64>,
}

impl Penalty {
    /// `search` as one that is told the values of the setup's constraints, if there are any.
    pub(crate) fn around(mut search: Box<dyn Search>, setup: &Setup<'_>) -> Box<dyn Search> {
        if setup.constraints == 0 {
            return search;
        }
        Box::new(Self {
            adapts: search.revise(&mut |cost| cost),
            search,
            width: 1 + setup.constraints,
            weights: Vec::new(),
            first_weights: Vec::new(),
            unit: 1.0,
            spent: 0.0,
            records: Vec::new(),
            recent: 0,
            told: Vec::new(),
            order: Vec::new(),
            kept: Vec::new(),
        })
    }

    /// Sets the weights from the spreads in a first batch, which frees them of units.
    fn calibrate(&mut self, rows: &[f64]) {
        let spread_of = |column: usize| spread(rows.iter().skip(column).step_by(self.width));
        self.unit = spread_of(0);
        self.weights = (1..self.width).map(|at| FIRST_WEIGHT * self.unit / spread_of(at)).collect();
        self.first_weights.clone_from(&self.weights);
    }

    /// Of a cost followed by violations.
    fn penalised(&self, row: &[f64]) -> f64 {
        let penalty = dot(&self.weights, &row[1..]);
        // Where the cost is undefined, the violations alone lead the way.
        let cost = if penalty > 0.0 && (!self.adapts || !row[0].is_finite()) {
            INFEASIBLE * (penalty / self.unit).max(MAX_FEASIBLE / INFEASIBLE * 2.0)
        } else if self.adapts || row[0] == f64::INFINITY {
            row[0] + penalty
        } else {
            row[0].min(MAX_FEASIBLE)
        };
        cost.min(f64::INFINITY)
    }

    /// Lists the records from this one on, by their penalised costs.
    fn rank(&mut self, first: usize) {
        let costs = self.records.iter().copied().step_by(1 + self.width);
        self.order.clear();
        self.order.extend(costs.zip(0..).skip(first));
        sort_keyed(&mut self.order);
    }

    fn adapt(&mut self) {
        let length = 1 + self.width;
        self.rank(self.records.len() / length - self.recent);
        let leaders = (LEADERS * self.recent as f64).ceil();
        let wanted = BREAKING[0] + self.spent * (BREAKING[1] - BREAKING[0]);
        for (index, (weight, first)) in self.weights.iter_mut().zip(&self.first_weights).enumerate()
        {
            let breaks = |&&(_, at): &&(f64, usize)| self.records[at * length + 2 + index] > 0.0;
            // Points that all keep a constraint say nothing of its multiplier.
            if self.order.iter().any(|entry| breaks(&entry)) {
                let share = self.order[..leaders as usize].iter().filter(breaks).count() as f64;
                *weight *= (2.0 * PACE * (share / leaders - wanted)).exp();
                *weight = weight.min(first * WEIGHT_RANGE).max(first / WEIGHT_RANGE);
            }
        }
        self.recent = 0;
    }

    /// Gives the search's costs the new weights, and forgets the points that it has forgotten.
    fn reweigh(&mut self) {
        self.rank(0);
        let length = 1 + self.width;
        for at in (0..self.records.len()).step_by(length) {
            self.records[at] = self.penalised(&self.records[at + 1..at + length]);
        }
        let Self { search, records, order, kept, .. } = self;
        kept.clear();
        search.revise(&mut |cost| {
            let Ok(found) = order.binary_search_by(|entry| entry.0.total_cmp(&cost)) else {
                return cost;
            };
            let record = &records[order[found].1 * length..][..length];
            kept.extend_from_slice(record);
            record[0]
        });
        std::mem::swap(records, kept);
    }
}

impl Search for Penalty {
    fn ask(&mut self, spent: f64) -> &[f64] {
        self.spent = spent;
        self.search.ask(spent)
    }

    fn tell(&mut self, rows: &[f64]) {
        if self.weights.is_empty() {
            self.calibrate(rows);
        }
        self.told.clear();
        for row in rows.chunks_exact(self.width) {
            let start = self.records.len();
            self.records.extend([0.0, row[0]]);
            self.records.extend(row[1..].iter().map(|value| value.max(0.0)));
            self.records[start] = self.penalised(&self.records[start + 1..]);
            self.told.push(self.records[start]);
        }
        self.search.tell(&self.told);
        self.recent += self.told.len();
        if !self.adapts {
            self.records.clear();
        } else if self.recent >= FEWEST_RECENT {
            self.adapt();
            self.reweigh();
        }
    }
}

/// The interquartile range of the finite `values`; failing that their range, or else 1.
fn spread<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    let mut values: Vec<_> = values.filter(|v| v.is_finite()).map(|&value| (value, 0)).collect();
    sort_keyed(&mut values);
    let Some(last) = values.len().checked_sub(1) else { return 1.0 };
    let ranges = [last / 4, 0].map(|skipped| values[last - skipped].0 - values[skipped].0);
    ranges.into_iter().find(|range| range.is_normal()).unwrap_or(1.0)
}
