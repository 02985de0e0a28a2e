use crate::table::Table;

/// The costs of the points tried, thinned evenly so that they never exceed a limit.
#[derive(Debug)]
pub(super) struct Record {
    pub(super) costs: Table,
    limit: usize,
    seen: u64,
    /// One point in this many is kept.
    stride: u64,
}

impl Record {
    pub(super) fn new(limit: usize, objectives: usize) -> Self {
        Self { costs: Table::new(objectives), limit, seen: 0, stride: 1 }
    }

    pub(super) fn note(&mut self, costs: &[f64]) {
        if self.limit == 0 || !costs.iter().all(|cost| cost.is_finite()) {
            return;
        }
        if self.seen.is_multiple_of(self.stride) && self.costs.len() == self.limit {
            self.costs = self.costs.select(&(0..self.limit).step_by(2).collect::<Vec<_>>());
            self.stride *= 2;
        }
        if self.seen.is_multiple_of(self.stride) {
            self.costs.push(costs);
        }
        self.seen += 1;
    }
}
