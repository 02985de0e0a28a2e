use std::sync::Arc;

use crate::Space;

/// What is to be minimised. A reference, a `Box` or an `Arc` of one is one too.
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

    /// Whether the cost may be read as minus a log-probability, as a [`Sampler`](crate::Sampler)
    /// reads it. Return false from a cost that is anything else, such as an RMS misfit: the sampler
    /// then refuses it, where it would otherwise converge on intervals of the wrong width.
    fn is_log_probability(&self) -> bool {
        true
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

/// An [`Objective`] from a function that needs scratch space, such as a solver with its buffers.
///
/// Each thread calls `scratch` once for its share of a batch. A cost must not depend on what
/// earlier points left there.
///
/// ```
/// use metaheur::{Auto, Run, Space, Variable};
///
/// let space = Space::new([Variable::linear(0.0, 9.0); 3])?;
/// let gaps = metaheur::from_fn_with(space, Vec::new, |sorted, x| {
///     x.clone_into(sorted);
///     sorted.sort_by(f64::total_cmp);
///     sorted.windows(2).map(|pair| (pair[1] - pair[0] - 4.0).powi(2)).sum()
/// });
/// assert!(Run::new().with_threads(0).minimize(&gaps, &Auto::default())?.cost() < 1e-12);
/// # Ok::<(), metaheur::Error>(())
/// ```
pub fn from_fn_with<S>(
    space: Space,
    scratch: impl Fn() -> S + Sync,
    cost: impl Fn(&mut S, &[f64]) -> f64 + Sync,
) -> impl Objective {
    WithScratch { space, scratch, cost }
}

struct WithScratch<M, F> {
    space: Space,
    scratch: M,
    cost: F,
}

impl<S, M: Fn() -> S + Sync, F: Fn(&mut S, &[f64]) -> f64 + Sync> Objective for WithScratch<M, F> {
    fn space(&self) -> &Space {
        &self.space
    }

    fn cost(&self, point: &[f64]) -> f64 {
        (self.cost)(&mut (self.scratch)(), point)
    }

    fn batch_costs(&self, points: &[f64], costs: &mut [f64]) {
        let mut scratch = (self.scratch)();
        for (point, cost) in points.chunks_exact(self.space.variables().len()).zip(costs) {
            *cost = (self.cost)(&mut scratch, point);
        }
    }
}

macro_rules! forward_objective {
    ($($pointer:ty),*) => {$(
        impl<T: Objective + ?Sized> Objective for $pointer
        where
            Self: Sync,
        {
            fn space(&self) -> &Space {
                (**self).space()
            }

            fn cost(&self, point: &[f64]) -> f64 {
                (**self).cost(point)
            }

            fn batch_costs(&self, points: &[f64], costs: &mut [f64]) {
                (**self).batch_costs(points, costs);
            }

            fn is_log_probability(&self) -> bool {
                (**self).is_log_probability()
            }
        }
    )*};
}

forward_objective!(&T, Box<T>, Arc<T>);
