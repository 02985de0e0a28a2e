//! Layers whose thickness and resistivity the data fix only together, or not at all.

use metaheur::Objective;
use nalgebra::{DMatrix, DVector};

use super::problem::layers;
use super::{Fit, Problem};
use crate::LeastSquares;

/// A logarithm with this standard deviation is known to a factor of 2, at two sigma.
const LOOSE: f64 = 0.35;

/// Data without sigmas are taken to be no better than this, in `ln ρ`.
const LEAST_NOISE: f64 = 0.01;

pub(super) fn of(problem: &Problem, point: &[f64], fit: &Fit) -> Vec<String> {
    let Some(covariance) = covariance(problem, point, fit) else { return Vec::new() };
    let messages = fit.earth().layers().iter().enumerate().filter_map(|(index, layer)| {
        let (number, h, rho) = (index + 1, 2 * index, 2 * index + 1);
        let [thickness, resistivity] = [h, rho].map(|i| covariance[(i, i)].sqrt());
        let shared = covariance[(h, rho)];
        let together = (thickness.powi(2) + resistivity.powi(2) - 2.0 * shared.abs()).sqrt();
        if thickness.min(resistivity) > LOOSE && together < 0.5 * thickness.min(resistivity) {
            let (what, value, unit) = if shared > 0.0 {
                ("conductance, thickness / resistivity", layer.conductance()?, "S")
            } else {
                let value = layer.transverse_resistance()?;
                ("transverse resistance, thickness × resistivity", value, "Ω·m²")
            };
            let decimals = (2.0 - value.log10().floor()) as usize;
            return Some(format!(
                "the sounding fixes layer {number} only as a {what} = {value:.decimals$} {unit}; \
                 other thicknesses fit about as well"
            ));
        }
        let what = match [thickness, resistivity].map(|spread| spread > 2.0 * LOOSE) {
            [true, true] => "thickness and resistivity; fewer layers may do",
            [true, false] => "thickness",
            [false, true] => "resistivity",
            [false, false] => return None,
        };
        Some(format!("the sounding barely fixes layer {number}'s {what}"))
    });
    messages.collect()
}

/// The linearised covariance of the logarithms of a point's values.
fn covariance(problem: &Problem, point: &[f64], fit: &Fit) -> Option<DMatrix<f64>> {
    const STEP: f64 = 1e-4;
    let noise = fit.chi().map_or(fit.log_rms().max(LEAST_NOISE), |chi| chi.max(1.0));
    let residuals = |point: &[f64]| {
        let mut residuals = DVector::zeros(problem.residual_count());
        problem.evaluate(layers(point), residuals.as_mut_slice());
        residuals / noise
    };
    let (centre, variables) = (residuals(point), problem.space().variables());
    let mut jacobian = DMatrix::zeros(centre.len(), point.len());
    let mut prior = DVector::repeat(point.len(), 1e12);
    for (index, variable) in variables.iter().enumerate().filter(|(_, v)| !v.is_fixed()) {
        let mut shifted = point.to_vec();
        shifted[index] *= STEP.exp();
        jacobian.set_column(index, &((residuals(&shifted) - &centre) / STEP));
        // The bounds count too, with the variance of a uniform distribution.
        prior[index] = (12.0 / (variable.upper() / variable.lower()).ln().powi(2)).min(1e12);
    }
    Some((jacobian.tr_mul(&jacobian) + DMatrix::from_diagonal(&prior)).cholesky()?.inverse())
}
