//! How many layers an inversion may have, and how many the data call for.

use metaheur::{DifferentialEvolution, Run};

use crate::{Error, Inversion, LeastSquares};

pub(crate) const MAX_LAYERS: usize = 100;

/// The most layers that are chosen unasked.
const MOST_BY_DEFAULT: usize = 6;

/// A trial uses no more data than this, so that its cost has a limit.
const MOST_DATA: usize = 200;

pub(crate) fn check(layers: usize) -> Result<(), Error> {
    Ok(metaheur::Error::unless_within("the number of layers", layers, 1, MAX_LAYERS)?)
}

/// An even share of the data, for the trials.
pub(crate) fn thinned<T: Copy>(data: &[T]) -> impl Iterator<Item = T> {
    data.iter().copied().step_by(data.len().div_ceil(MOST_DATA).max(1))
}

/// Fits 2 to 6 layers in short seeded searches, and returns the fewest on which more do not improve
/// by more than chance. A cost under `exact` counts as a perfect fit.
pub(crate) fn called_for<P: LeastSquares>(
    exact: f64,
    problem: impl Fn(usize) -> Result<P, Error>,
) -> Result<usize, Error> {
    // The layers, unknowns and cost of the choice so far.
    let mut chosen = (2, 0.0, f64::INFINITY);
    for layers in 2..=MOST_BY_DEFAULT {
        let problem = problem(layers)?;
        let (data, unknowns) = (problem.residual_count(), problem.space().dimensions());
        if data < unknowns + 2 || layers > chosen.0 + 2 || chosen.2 <= exact {
            break;
        }
        let run = Run::new().with_evaluations(1_500 * unknowns as u64).with_target(exact);
        let cost = Inversion::new(run).solve(&problem, &DifferentialEvolution::default())?.cost();
        // For two more unknowns this is Fisher's test, at a chance of 1 in 150.
        let evidence = 2.0 * (data - unknowns) as f64 * (chosen.2 / cost).ln();
        if layers == 2 || evidence > 5.0 * (unknowns as f64 - chosen.1) {
            chosen = (layers, unknowns as f64, cost);
        }
    }
    Ok(chosen.0)
}
