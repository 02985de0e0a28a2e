use std::sync::Arc;

use metaheur::Space;

/// What is to be minimised, in several ways at once. A reference, a `Box` or an `Arc` of one is one too.
pub trait MultiObjective: Sync {
    /// Where to search.
    fn space(&self) -> &Space;

    /// How many costs a point has.
    fn objectives(&self) -> usize;

    /// Writes one cost for each objective to `out`. Lower is better. NaN in any of them, which is
    /// what `out` holds at first, marks a point that cannot be evaluated.
    fn costs(&self, point: &[f64], out: &mut [f64]);

    /// Writes the costs of `points`, which lie one after another, as their rows of costs do in `out`.
    ///
    /// Override it to set up scratch space once for many points. How points are grouped depends on
    /// the threads, so each row must be what [`MultiObjective::costs`] gives.
    fn costs_of_batch(&self, points: &[f64], out: &mut [f64]) {
        let points = points.chunks_exact(self.space().variables().len());
        for (point, out) in points.zip(out.chunks_exact_mut(self.objectives().max(1))) {
            self.costs(point, out);
        }
    }

    /// One cost that sums up a point's `costs`, if the problem has such a thing. A search stops once
    /// that meets its run's [target](metaheur::Run::with_target), which is otherwise not used.
    fn overall_cost(&self, _costs: &[f64]) -> Option<f64> {
        None
    }
}

/// A [`MultiObjective`] from a space and a function that returns an array of costs.
pub fn from_fn<const N: usize, F: Fn(&[f64]) -> [f64; N] + Sync>(
    space: Space,
    costs: F,
) -> impl MultiObjective {
    Function { space, costs }
}

struct Function<F> {
    space: Space,
    costs: F,
}

impl<const N: usize, F: Fn(&[f64]) -> [f64; N] + Sync> MultiObjective for Function<F> {
    fn space(&self) -> &Space {
        &self.space
    }

    fn objectives(&self) -> usize {
        N
    }

    fn costs(&self, point: &[f64], out: &mut [f64]) {
        for (out, cost) in out.iter_mut().zip((self.costs)(point)) {
            *out = cost;
        }
    }
}

macro_rules! forward_multi_objective {
    ($($pointer:ty),*) => {$(
        impl<T: MultiObjective + ?Sized> MultiObjective for $pointer
        where
            Self: Sync,
        {
            fn space(&self) -> &Space {
                (**self).space()
            }

            fn objectives(&self) -> usize {
                (**self).objectives()
            }

            fn costs(&self, point: &[f64], out: &mut [f64]) {
                (**self).costs(point, out);
            }

            fn costs_of_batch(&self, points: &[f64], out: &mut [f64]) {
                (**self).costs_of_batch(points, out);
            }

            fn overall_cost(&self, costs: &[f64]) -> Option<f64> {
                (**self).overall_cost(costs)
            }
        }
    )*};
}

forward_multi_objective!(&T, Box<T>, Arc<T>);
