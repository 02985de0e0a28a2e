use crate::Space;

/// What is to be minimised.
pub trait Objective: Sync {
    /// Where to search.
    fn space(&self) -> &Space;

    /// Lower is better. NaN marks a point that cannot be evaluated: it ranks last.
    fn cost(&self, point: &[f64]) -> f64;

    /// The costs of `points`, which lie one after another.
    ///
    /// Override it to set up scratch space once for many points. How points are grouped depends on
    /// the threads, so each cost must be what [`Objective::cost`] gives.
    fn batch_costs(&self, points: &[f64], costs: &mut [f64]) {
        for (point, cost) in points.chunks_exact(self.space().variables().len()).zip(costs) {
            *cost = self.cost(point);
        }
    }
}

/// An [`Objective`] from a space and a function.
pub fn from_fn<F: Fn(&[f64]) -> f64 + Sync>(space: Space, cost: F) -> impl Objective {
    Function { space, cost }
}

struct Function<F> {
    space: Space,
    cost: F,
}

impl<F: Fn(&[f64]) -> f64 + Sync> Objective for Function<F> {
    fn space(&self) -> &Space {
        &self.space
    }

    fn cost(&self, point: &[f64]) -> f64 {
        (self.cost)(point)
    }
}
