//! How much a surface owes to the stations that happened to be measured.

use metaheur::{Budget, Random, Run};

use super::{Problem, Surface};
use crate::{Ensemble, Error};

/// The resamplings of a run that sets no budget, at the most.
const RESAMPLINGS: u64 = 400;

impl Problem {
    /// Fits the surface exactly to resamplings of the stations, one for each of the run's
    /// evaluations: 400 by default, falling to 50 on the largest surveys, and never above 100,000.
    ///
    /// Where neighbouring residuals are alike, whole patches of stations are resampled together, as
    /// wide as that likeness reaches, for they are not independent evidence. Each patch gets a random
    /// weight (the Bayesian bootstrap), so no resampling leaves the surface unfixed.
    /// The columns are those of [`quantities`].
    ///
    /// # Errors
    ///
    /// If a setting of the run is out of range.
    pub fn bootstrap(&self, run: &Run) -> Result<Ensemble, Error> {
        let fit = self.fit(&self.exact())?;
        let (count, terms) = (fit.predicted().len(), fit.surface().terms().len());
        let affordable =
            (2_000_000_000 / (count * terms * (terms + 10)) as u64).clamp(50, RESAMPLINGS);
        let mut budget = Budget::new(&run.clone().with_default_evaluations(affordable))?;
        let data = self.survey().stations().iter().zip(fit.predicted()).zip(&self.weights.factors);
        let residuals: Vec<f64> = data
            .map(|((station, regional), weight)| weight * (station.value() - regional))
            .collect();
        let places = self
            .survey()
            .stations()
            .iter()
            .map(|station| fit.surface().scaled(super::problem::place(station)));
        let patches =
            patches(&places.collect::<Vec<_>>(), &residuals, self.survey().is_map(), terms);
        let patch_count = patches.iter().max().map_or(0, |last| last + 1);

        let (mut random, mut values) = (Random::new(run.seed()), Vec::new());
        while budget.stop().is_none() && budget.evaluations() < 100_000 {
            let seeds: Vec<f64> =
                (0..budget.remaining().min(16)).map(|_| (random.seed() >> 11) as f64).collect();
            let mut rows = vec![0.0; seeds.len() * terms];
            budget.share(seeds.len(), &seeds, &mut rows, |seeds, rows| {
                for (&seed, row) in seeds.iter().zip(rows.chunks_exact_mut(terms)) {
                    let mut random = Random::new(seed as u64);
                    let weights: Vec<f64> =
                        (0..patch_count).map(|_| -random.uniform().ln()).collect();
                    row.copy_from_slice(
                        self.coefficients(&self.reweighted(|station| weights[patches[station]]))
                            .as_slice(),
                    );
                }
            })?;
            budget.spend(seeds.len() as u64, None);
            values.extend(rows);
        }
        Ensemble::new(quantities(fit.surface()).into_iter().map(|(name, _)| name), values)
    }
}

/// A surface's coefficients with their names: `coefficient_u2_v1` multiplies u²v.
pub fn quantities(surface: &Surface) -> Vec<(String, f64)> {
    let name = |[u, v]: [u8; 2]| format!("coefficient_u{u}_v{v}");
    surface.terms().iter().map(|term| (name(term.powers()), term.coefficient())).collect()
}

/// Each station's patch, for `places` within ±1. Patches widen for as long as their sums scatter
/// clearly more than those of narrower ones, and while enough of them are left for the terms.
fn patches(places: &[[f64; 2]], residuals: &[f64], map: bool, terms: usize) -> Vec<usize> {
    let mean = residuals.iter().sum::<f64>() / residuals.len() as f64;
    let mut chosen: Vec<usize> = (0..places.len()).collect();
    let mut scatter: f64 = residuals.iter().map(|residual| (residual - mean).powi(2)).sum();
    let finest = if map { (places.len() as f64).sqrt() } else { places.len() as f64 };
    for across in std::iter::successors(Some(finest), |across| Some(across / 1.5))
        .map(|across| across as usize)
    {
        let cell = |at: f64| ((0.5 * (at + 1.0) * across as f64) as usize).min(across.max(1) - 1);
        let cells: Vec<usize> =
            places.iter().map(|&[u, v]| cell(u) + if map { across * cell(v) } else { 0 }).collect();
        let mut sums = vec![0.0; cells.iter().max().map_or(0, |last| last + 1)];
        cells.iter().zip(residuals).for_each(|(&cell, residual)| sums[cell] += residual - mean);
        let count = sums.iter().filter(|&&sum| sum != 0.0).count();
        if count < 3 * terms + 3 {
            break;
        }
        let own: f64 = sums.iter().map(|sum| sum * sum).sum();
        if own > scatter * (1.0 + 2.0 / (count as f64).sqrt()) {
            (chosen, scatter) = (cells, own);
        }
    }
    chosen
}
