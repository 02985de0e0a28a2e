//! One optimizer that shares its budget among several methods.

mod accounts;
mod lines;
mod portfolio;

use serde::{Deserialize, Serialize};

use crate::{Error, Optimizer, Search, Setup};
use portfolio::Portfolio;

/// The optimizer to take when in doubt. It runs several methods in turn, and gives most of the
/// budget to the one that has done best on the problem so far.
///
/// ```
/// use metaheur::{Auto, Run, Space, Variable};
/// use std::f64::consts::TAU;
///
/// // Rastrigin's function has 11⁵ local minima here.
/// let space = Space::new([Variable::linear(-4.0, 6.0); 5])?;
/// let ripple = |x: &f64| x * x + 10.0 - 10.0 * (TAU * x).cos();
/// let rastrigin = metaheur::from_fn(space, |x| x.iter().map(ripple).sum());
/// assert!(Run::new().minimize(&rastrigin, &Auto::default())?.cost() < 1e-9);
/// # Ok::<(), metaheur::Error>(())
/// ```
///
/// | Method | What it is for |
/// |---|---|
/// | [`QuasiNewton`](crate::QuasiNewton) from scattered points | Smooth valleys, smooth constraints, and minima that lie anywhere |
/// | The same from beside the best point | Minima that differ in a few variables |
/// | A global search along each variable | Variables that act apart |
/// | [`CmaEs`](crate::CmaEs), with a population that suits what is left | Rugged or noisy funnels, and kinks |
/// | [`DifferentialEvolution`](crate::DifferentialEvolution) | Stepped variables, and rugged constraints |
/// | [`NelderMead`](crate::NelderMead) | Kinks, in a few variables |
///
/// Each new best point is refined by a quasi-Newton descent. It plans by the budget, so give it
/// the one that you mean to spend. It has no settings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an empty table, since auto has no settings")]
#[non_exhaustive]
pub struct Auto {}

impl Optimizer for Auto {
    fn name(&self) -> &str {
        "auto"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        Ok(Box::new(Portfolio::new(setup)?))
    }

    fn start_subject_to(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.start(setup)
    }
}
