//! The model that the prior prefers among those that fit the data to their noise.
//!
//! It minimises the penalty within the bounds, subject to `‖A·x − d‖ ≤ √N·σ`, by the primal–dual method of
//! Chambolle and Pock. An iteration is one product with the compressed operator and one with its
//! transpose, and leaves a model within the bounds.

mod cells;
mod iteration;
mod penalty;
mod weights;
mod whitening;

use metaheur::Budget;

use self::iteration::Iteration;
use self::weights::Weights;
use super::operator::Operator;
use super::{Kernel, Prior, System};

/// The iterations in a round, which is what counts as an evaluation.
const ROUND: usize = 20;

/// The convex problem is solved once a round changes under this share of the model, or after so many.
const SETTLED: f64 = 0.04;
const MOST_ROUNDS: usize = 16;

/// A compact model is then reweighted so often, with so many rounds after each time.
const REWEIGHTINGS: usize = 4;
const ROUNDS_PER_REWEIGHTING: usize = 2;

/// Long primal steps move the bodies, and short ones close the misfit. The last are halved until it is
/// within this share of its aim.
const STRIDE: f64 = 0.1;
const LAST_STRIDE: f64 = 0.02;
const CLOSE_ENOUGH: f64 = 0.004;
const MOST_HALVINGS: i32 = 6;

/// An unfinished model is worth reporting if its misfit is within this factor of the least so far.
const PRESENTABLE: f64 = 1.2;

/// Finds a value for each unknown. Before each round `proceed` may end the search, and it also ends at
/// a χ² that `is_enough`. Then, or if the run is interrupted, the result is the latest good model.
pub(super) fn minimize<K: Kernel>(
    system: &System,
    (kernel, operator): (&K, &Operator),
    threads: &Budget,
    proceed: &mut dyn FnMut() -> bool,
    is_enough: &dyn Fn(f64) -> bool,
) -> Vec<f64> {
    let weights = Weights::new(system, operator, threads);
    if threads.watch().is_interrupted() {
        return system.start();
    }
    let iteration = Iteration::new(system, (kernel, operator), &weights, threads);
    let presentable = iteration.cells.values.clone();
    let mut search = Search {
        system,
        kernel,
        operator,
        threads,
        proceed,
        is_enough,
        iteration,
        presentable,
        least_misfit: f64::INFINITY,
    };
    match search.run() {
        Some(()) => search.point(&search.iteration.cells.values),
        None => search.point(&search.presentable),
    }
}

/// Each method gives `None` once the search must end.
struct Search<'a, K> {
    system: &'a System,
    kernel: &'a K,
    operator: &'a Operator,
    threads: &'a Budget,
    proceed: &'a mut dyn FnMut() -> bool,
    is_enough: &'a dyn Fn(f64) -> bool,
    iteration: Iteration<'a>,
    presentable: Vec<f32>,
    least_misfit: f64,
}

impl<K: Kernel> Search<'_, K> {
    fn run(&mut self) -> Option<()> {
        if self.system.options.reference.is_some() {
            self.correct()?;
        }
        self.note()?;
        if self.iteration.misfit() <= 1.0 {
            return Some(());
        }
        for count in 0..MOST_ROUNDS {
            let before = self.iteration.cells.values.clone();
            self.round(STRIDE, count == 0)?;
            if self.iteration.cells.change_from(&before) < SETTLED {
                break;
            }
        }
        if self.system.options.prior == Prior::Compact {
            self.correct()?;
            for _ in 0..REWEIGHTINGS {
                self.iteration.cells.reweight();
                for _ in 0..ROUNDS_PER_REWEIGHTING {
                    self.round(STRIDE / 2.0, false)?;
                }
            }
        }
        self.close_the_misfit()
    }

    fn close_the_misfit(&mut self) -> Option<()> {
        for halvings in 0..=MOST_HALVINGS {
            let stride = LAST_STRIDE / 2_f64.powi(halvings);
            if halvings % 2 == 0 {
                self.correct()?;
            }
            for _ in 0..2 {
                self.round(stride, false)?;
                if (self.iteration.misfit() / self.iteration.aim() - 1.0).abs() < CLOSE_ENOUGH {
                    return Some(());
                }
            }
        }
        Some(())
    }

    fn round(&mut self, stride: f64, is_first: bool) -> Option<()> {
        // In the first round the model grows from nothing, and the steps must keep up.
        let tuned_every = if is_first { ROUND / 4 } else { ROUND };
        (self.proceed)().then_some(())?;
        for count in 0..ROUND {
            if count % tuned_every == 0 {
                self.iteration.tune(stride);
            }
            self.go_on()?;
            self.iteration.advance();
            self.note()?;
        }
        Some(())
    }

    /// Keeps the model if it is presentable, and ends the search if it fits well enough.
    fn note(&mut self) -> Option<()> {
        let misfit = self.iteration.misfit();
        self.least_misfit = self.least_misfit.min(misfit);
        if misfit <= PRESENTABLE * self.least_misfit.max(1.0) {
            self.presentable.copy_from_slice(&self.iteration.cells.values);
        }
        if self.fits_well_enough() {
            self.correct()?;
            if self.fits_well_enough() {
                self.presentable.copy_from_slice(&self.iteration.cells.values);
                return None;
            }
        }
        Some(())
    }

    fn fits_well_enough(&self) -> bool {
        // The exact kernel has the last word, and must agree.
        const MARGIN: f64 = 1.002;
        let residual = MARGIN * self.iteration.misfit() * self.system.noise;
        (self.is_enough)(residual * residual * self.system.stations.len() as f64)
    }

    /// Takes the operator's error at the present model out of the data.
    fn correct(&mut self) -> Option<()> {
        let cells = self.system.on_mesh(&self.point(&self.iteration.cells.values));
        let watch = self.threads.watch();
        let physics = (self.kernel, &self.system.mesh);
        let field =
            self.operator.groups().field(physics, &cells, self.threads, || watch.is_interrupted());
        self.go_on()?;
        self.iteration.correct(&field);
        Some(())
    }

    fn go_on(&self) -> Option<()> {
        (!self.threads.watch().is_interrupted()).then_some(())
    }

    /// The unknowns, from the `changes` to the reference model.
    fn point(&self, changes: &[f32]) -> Vec<f64> {
        let value = |cell| self.system.options.reference_of(cell) + f64::from(changes[cell]);
        self.system.grid.cells().map(value).collect()
    }
}
