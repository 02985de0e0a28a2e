//! A dispersion curve with the errors that picks really have.

use std::collections::BTreeMap;

use geophys_forward::dispersion::Earth;

use crate::dispersion::predictor::{Prediction, Predictor};
use crate::dispersion::term::{ASSUMED_NOISE, NOISE_FLOOR, missing_mode};
use crate::dispersion::visibility::decay;
use crate::dispersion::{BranchMode, Curve, Datum};
use crate::scratch::Scratch;
use crate::{DataTerm, Error, NoiseModel};

/// The share of a pick's variance that it has in common with its neighbours, and the distance in
/// ln(frequency) over which that falls to 1/e. Near-field effects, lateral changes and the image's
/// own smoothing all move neighbouring picks together. Both are judgements.
const SHARED: f64 = 0.6;
const CORRELATION_LENGTH: f64 = 0.6;

/// Picks nearer than this in ln(frequency) are averaged. A curve hardly bends in 4%.
const BIN: f64 = 0.04;

/// A dispersion [`Curve`] as a [`DataTerm`] whose errors are relative, and shared between neighbours.
///
/// The residuals are in the logarithm of the velocity. Along each branch, 60% of a pick's variance is
/// correlated as exp(−|Δ ln f| / 0.6). A Kalman filter makes them independent, so they are in sigmas.
/// A curve with no sigmas gets 2%, and none is taken as under 0.5%. In each model, a branch of
/// [unknown mode](Datum::with_unknown_mode) is the mode that fits it best.
#[derive(Clone, Debug)]
pub struct PicksTerm {
    filter: Vec<Stage>,
    /// Of the picks, averaged in bins, branch after branch by rising frequency.
    predictor: Scratch<Predictor>,
}

/// The filter's constants at one pick.
#[derive(Clone, Copy, Debug)]
struct Stage {
    /// The correlation of the shared error with that at the pick before.
    memory: f64,
    /// The standard deviation of the shared error.
    shared: f64,
    gain: f64,
    /// The standard deviation of what the picks before leave unforeseen.
    surprise: f64,
}

/// A pick in logarithms, with the variances of its own error and of the shared one.
#[derive(Clone, Copy)]
struct Pick {
    datum: Datum,
    ln_frequency: f64,
    ln_velocity: f64,
    own: f64,
    shared: f64,
}

impl Pick {
    fn new(datum: &Datum) -> Self {
        let variance = relative_sigma(datum).powi(2);
        Self {
            datum: *datum,
            ln_frequency: datum.point().frequency().ln(),
            ln_velocity: datum.velocity().ln(),
            own: (1.0 - SHARED) * variance,
            shared: SHARED * variance,
        }
    }

    /// Their own errors average out, and the shared one does not.
    fn mean(picks: &[Self]) -> Self {
        let weight: f64 = picks.iter().map(|pick| pick.own.recip()).sum();
        let mean = |of: fn(&Self) -> f64| {
            picks.iter().map(|pick| of(pick) / pick.own).sum::<f64>() / weight
        };
        let ln_frequency = mean(|pick| pick.ln_frequency);
        Self {
            datum: picks[0].datum.moved(ln_frequency.exp(), picks[0].datum.velocity()),
            ln_frequency,
            ln_velocity: mean(|pick| pick.ln_velocity),
            own: weight.recip(),
            shared: mean(|pick| pick.shared),
        }
    }
}

/// A pick's standard deviation as a share of its velocity.
pub(super) fn relative_sigma(datum: &Datum) -> f64 {
    datum.sigma().map_or(ASSUMED_NOISE, |sigma| (sigma / datum.velocity()).max(NOISE_FLOOR))
}

fn binned(mut branch: Vec<Pick>) -> Vec<Pick> {
    branch.sort_by(|a, b| a.ln_frequency.total_cmp(&b.ln_frequency));
    let mut bins = Vec::new();
    let mut rest = &branch[..];
    while let Some(first) = rest.first() {
        let near = rest.partition_point(|pick| pick.ln_frequency < first.ln_frequency + BIN);
        bins.push(if near == 1 { *first } else { Pick::mean(&rest[..near]) });
        rest = &rest[near..];
    }
    bins
}

fn stages(branch: &[Pick]) -> impl Iterator<Item = Stage> {
    // The variance of the shared error, in its own units, given the picks so far.
    let mut doubt = 1.0;
    let mut previous = f64::NEG_INFINITY;
    branch.iter().map(move |pick| {
        let memory = (-(pick.ln_frequency - previous) / CORRELATION_LENGTH).exp();
        previous = pick.ln_frequency;
        doubt = memory * memory * doubt + 1.0 - memory * memory;
        let variance = pick.shared * doubt + pick.own;
        let gain = doubt * pick.shared.sqrt() / variance;
        doubt *= pick.own / variance;
        Stage { memory, shared: pick.shared.sqrt(), gain, surprise: variance.sqrt() }
    })
}

impl PicksTerm {
    /// Sets up the forward model for the curve's points. Picks within 4% in frequency count as one.
    ///
    /// # Errors
    ///
    /// As [`CurveTerm::new`](crate::dispersion::CurveTerm::new).
    pub fn new(curve: &Curve) -> Result<Self, Error> {
        let mut branches = BTreeMap::<_, Vec<Pick>>::new();
        for datum in curve.data() {
            branches.entry(datum.branch()).or_default().push(Pick::new(datum));
        }
        let branches: Vec<Vec<Pick>> = branches.into_values().map(binned).collect();
        let datum =
            |pick: &Pick| pick.datum.moved(pick.datum.point().frequency(), pick.ln_velocity.exp());
        let binned = Curve::new(branches.iter().flatten().map(datum))?;
        Ok(Self {
            filter: branches.iter().flat_map(|branch| stages(branch)).collect(),
            predictor: Scratch::new(Predictor::new(&binned)?),
        })
    }

    pub(super) fn count(&self) -> usize {
        self.filter.len()
    }

    pub(super) fn branch_modes(&self, earth: &Earth) -> Vec<BranchMode> {
        self.predictor.with(|predictor| BranchMode::all(predictor.predict(earth).curve))
    }

    /// Writes the residuals, and returns how deeply the profile hides any of the waves from a
    /// geophone: the logarithm of the amplitude that is lost on the way up.
    pub(super) fn evaluate(&self, earth: &Earth, residuals: &mut [f64]) -> f64 {
        self.predictor.with(|predictor| {
            let Prediction { curve, velocities, factors } = predictor.predict(earth);
            let picks = curve.data().iter().zip(velocities).zip(self.filter.iter().zip(factors));
            let mut shared = 0.0;
            for (slot, ((datum, velocity), (stage, factor))) in residuals.iter_mut().zip(picks) {
                let error = match velocity {
                    Some(velocity) => (datum.velocity() / velocity).ln(),
                    None => missing_mode(datum, earth) / datum.velocity(),
                };
                shared *= stage.memory;
                let unforeseen = error - stage.shared * shared;
                shared += stage.gain * unforeseen;
                *slot = factor * unforeseen / stage.surprise;
            }
            decay(curve, earth, velocities)
        })
    }
}

impl<M: AsRef<Earth>> DataTerm<M> for PicksTerm {
    fn noise(&self) -> NoiseModel {
        NoiseModel::known(self.count())
    }

    fn residuals(&self, model: &M, residuals: &mut [f64]) {
        self.evaluate(model.as_ref(), residuals);
    }
}
