use std::sync::Arc;

use geophys_forward::dispersion::{Earth, Layer};

use super::predictor::{Prediction, Predictor};
use super::visibility::Visibility;
use super::{BranchMode, Curve, Datum};
use crate::composite::Part;
use crate::misfit::Weights;
use crate::scratch::Scratch;
use crate::vector::{norm, rms};
use crate::{DataTerm, Error, NoiseModel};

/// The sigma of a curve that has none, and the least that is believed of one, as shares of its RMS
/// velocity. Both are rules of thumb for picks.
pub(crate) const ASSUMED_NOISE: f64 = 0.02;
pub(crate) const NOISE_FLOOR: f64 = 5e-3;

/// A missing mode costs at least this share of its datum's velocity, so that no model gains by losing one.
const MISSING_MODE_PENALTY: f64 = 0.1;

/// A dispersion [`Curve`] as a [`DataTerm`] of any model that holds elastic layers.
///
/// The residuals are in sigmas, or else in m/s with the level `noise_m_s`. In a search, a model that
/// lacks a datum's mode gets a finite residual, which grows with how far it is from having the mode and
/// so leads the search back. A posterior rules such models out, and also those that hide a mode under
/// a stiff lid far more than the best one does.
///
/// In each model, a branch of [unknown mode](Datum::with_unknown_mode) is the mode that fits it best.
#[derive(Clone, Debug)]
pub struct CurveTerm {
    pub(super) curve: Curve,
    pub(super) weights: Weights,
    /// Only in a posterior.
    visibility: Option<Visibility>,
    predictor: Scratch<Predictor>,
}

impl CurveTerm {
    /// Sets up the forward model for the curve's points.
    ///
    /// # Errors
    ///
    /// As [`Solver::new`](geophys_forward::dispersion::Solver::new), or if there are too many branches
    /// of unknown mode, or no mode is left for one.
    pub fn new(curve: Curve) -> Result<Self, Error> {
        let predictor = Scratch::new(Predictor::new(&curve)?);
        let weights = Weights::new(curve.data().iter().map(Datum::sigma));
        Ok(Self { curve, weights, visibility: None, predictor })
    }

    /// The data.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// A profile's velocity for each datum, in m/s; `None` where it lacks the mode.
    pub fn predict(&self, earth: &Earth) -> Vec<Option<f64>> {
        self.predictor.with(|predictor| predictor.predict(earth).velocities.to_vec())
    }

    pub(super) fn branch_modes(&self, earth: &Earth) -> Vec<BranchMode> {
        self.predictor.with(|predictor| BranchMode::all(predictor.predict(earth).curve))
    }

    pub(crate) fn part<M: AsRef<Earth>>(self: &Arc<Self>) -> Part<M> {
        Part::new(self.clone())
            .with_rms(|residuals| norm(residuals) / (residuals.len() as f64).sqrt())
    }
}

impl<M: AsRef<Earth>> DataTerm<M> for CurveTerm {
    fn noise(&self) -> NoiseModel {
        let data = self.curve.data();
        let mut order: Vec<usize> = (0..data.len()).collect();
        order.sort_by_key(|&at| (data[at].branch(), data[at].point().frequency().to_bits()));
        let velocity = rms(data.iter().map(Datum::velocity));
        NoiseModel::of(self.weights.weighted, data.len(), "noise_m_s", ASSUMED_NOISE * velocity)
            .with_floor(NOISE_FLOOR * velocity)
            .with_order(order)
    }

    fn residuals(&self, model: &M, residuals: &mut [f64]) {
        let earth = model.as_ref();
        self.predictor.with(|predictor| {
            let Prediction { curve, velocities, factors } = predictor.predict(earth);
            if self.visibility.is_some_and(|rule| !rule.admits(curve, earth, velocities)) {
                return residuals.fill(f64::NAN);
            }
            let weights =
                self.weights.factors.iter().zip(factors).map(|(own, factor)| own * factor);
            let data = curve.data().iter().zip(weights).zip(velocities);
            for (slot, ((datum, weight), velocity)) in residuals.iter_mut().zip(data) {
                let residual = match velocity {
                    Some(velocity) => datum.velocity() - velocity,
                    None => missing_mode(datum, earth),
                };
                *slot = weight * residual;
            }
        });
    }

    fn for_posterior(&self, best: &M) -> Option<Box<dyn DataTerm<M>>> {
        let best = best.as_ref();
        let visibility = self.predictor.with(|predictor| {
            let Prediction { curve, velocities, .. } = predictor.predict(best);
            Visibility::like(curve, best, velocities)
        });
        Some(Box::new(Self { visibility: Some(visibility), ..self.clone() }))
    }
}

/// The residual of a datum whose mode the model lacks, in m/s.
pub(crate) fn missing_mode(datum: &Datum, earth: &Earth) -> f64 {
    let point = datum.point();
    let cut_off = earth.half_space().vs();
    let shortfall = if point.mode() == 0 {
        // The fundamental leaks away when the cover is faster than the half-space.
        earth.layers().iter().map(Layer::vs).fold(0.0, f64::max) / cut_off - 1.0
    } else {
        // Mode n needs about n vertical half-wavelengths in the layers that trap it.
        let delay = |layer: &Layer| {
            let slowness = (layer.vs().powi(-2) - cut_off.powi(-2)).max(0.0).sqrt();
            slowness * layer.thickness().unwrap_or(0.0)
        };
        let half_cycles =
            2.0 * point.frequency() * earth.solid_layers().iter().map(delay).sum::<f64>();
        (1.0 - half_cycles / (f64::from(point.mode()) + 0.5)).max(0.0)
    };
    (datum.velocity() - cut_off).abs() + datum.velocity() * (MISSING_MODE_PENALTY + shortfall)
}
