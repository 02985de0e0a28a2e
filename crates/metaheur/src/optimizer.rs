use std::sync::Arc;

use crate::penalty::Penalty;
use crate::{Error, Random, Space};

/// The settings of a search method. It holds no state, so one value can start many searches.
/// A reference, a `Box` or an `Arc` of one is one too.
pub trait Optimizer: Send + Sync {
    /// A short name for reports, such as `pso`.
    fn name(&self) -> &str;

    /// Begins a search.
    ///
    /// # Errors
    ///
    /// If a setting is outside its range.
    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error>;

    /// Begins a search under constraints. For each position it is [told](Search::tell) the cost and
    /// then [`Setup::constraints`] values, which must all be at most 0.
    ///
    /// Only a method that uses those values itself need override this. By default the search of
    /// [`Optimizer::start`] is told costs that include a penalty: see [`Search::revise`].
    ///
    /// # Errors
    ///
    /// As [`Optimizer::start`].
    fn start_subject_to(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        Ok(Penalty::around(self.start(&Setup { constraints: 0, ..*setup })?, setup))
    }
}

macro_rules! forward_optimizer {
    ($($pointer:ty),*) => {$(
        impl<T: Optimizer + ?Sized> Optimizer for $pointer {
            fn name(&self) -> &str {
                (**self).name()
            }

            fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
                (**self).start(setup)
            }

            fn start_subject_to(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
                (**self).start_subject_to(setup)
            }
        }
    )*};
}

forward_optimizer!(&T, Box<T>, Arc<T>);

/// A search under way. [`Run`](crate::Run) calls `ask` and `tell` in turn, and decides when to stop.
pub trait Search: Send + Sync {
    /// The next positions to evaluate, one after another, each of [`Setup::dimensions`] numbers in
    /// 0…1. Numbers beyond that range are read as its ends. An empty slice ends the run.
    ///
    /// `spent` is the share of the budget used so far, from 0 to 1.
    fn ask(&mut self, spent: f64) -> &[f64];

    /// The cost of each position just asked for, with infinity in place of NaN.
    fn tell(&mut self, costs: &[f64]);

    /// Replaces each cost that the search remembers with its `revised` value, and returns true.
    ///
    /// Under constraints, that lets the penalty adapt as the search goes on, so that it can close
    /// in on an optimum from both sides of a constraint. A search that returns false, as by default,
    /// is told fixed costs by which any feasible point beats any other. That is slower, and seldom
    /// meets an equality.
    fn revise(&mut self, _revised: &mut dyn FnMut(f64) -> f64) -> bool {
        false
    }
}

/// What an [`Optimizer`] is told before it starts.
#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    pub(crate) space: &'a Space,
    pub(crate) seed: u64,
    pub(crate) evaluations: Option<u64>,
    pub(crate) starts: &'a [Vec<f64>],
    pub(crate) constraints: usize,
}

impl Setup<'_> {
    /// The space, for a method that treats stepped variables in its own way.
    pub fn space(&self) -> &Space {
        self.space
    }

    /// The length of a position: at least 1.
    pub fn dimensions(&self) -> usize {
        self.space.dimensions()
    }

    /// How many values of constraints follow each cost; 0 but in [`Optimizer::start_subject_to`].
    pub fn constraints(&self) -> usize {
        self.constraints
    }

    /// The run's seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// A fresh generator from the run's seed.
    pub fn random(&self) -> Random {
        Random::new(self.seed)
    }

    /// The most evaluations that the run allows; `None` if only time limits it.
    pub fn evaluations(&self) -> Option<u64> {
        self.evaluations
    }

    /// The positions of the user's starting points.
    pub fn starts(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.starts.iter().map(Vec::as_slice)
    }
}
