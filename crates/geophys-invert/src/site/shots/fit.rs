//! How one profile explains one shot.

use num_complex::Complex64;

use super::band::Band;
use super::shot::Shot;
use super::term::Spread;
use crate::vector::upper_median;

/// An excess of velocity is sought in these steps, this many each way.
const EXCESS_STEP: f64 = 0.005;
const EXCESS_STEPS: i32 = 100;

/// It is measured on a stretch of at least so many radians, whose misses it aligns to this coherence;
/// and at so many frequencies.
const LEAST_PHASE: f64 = std::f64::consts::TAU;
const ALIGNED: f64 = 0.8;
const LEAST_FREQUENCIES: usize = 5;

/// How a profile explains a [`Shot`].
#[derive(Clone, Debug, PartialEq)]
pub struct ShotFit {
    frequencies: Vec<f64>,
    coherences: Vec<f64>,
    /// Over the whole line, its nearer half and its further half.
    excesses: [Option<f64>; 3],
    reversed: Vec<f64>,
}

/// A trace that holds signal.
struct Miss {
    offset: f64,
    /// Its phase less the predicted one, with the share of its power that is signal for a modulus.
    phasor: Complex64,
}

/// That of these misses, once their phases are turned back by `slope` radians to the metre.
fn coherence<'a>(misses: impl Iterator<Item = &'a Miss> + Clone, slope: f64) -> f64 {
    let turned = misses.clone().map(|miss| miss.phasor * Complex64::cis(-slope * miss.offset));
    let weight: f64 = misses.map(|miss| miss.phasor.norm()).sum();
    turned.sum::<Complex64>().norm() / weight.max(f64::MIN_POSITIVE)
}

impl ShotFit {
    /// From each of its spreads, with the predicted phases.
    pub(super) fn new(shot: &Shot, band: &Band, predictions: &[(Spread, Vec<f64>)]) -> Self {
        let misses: Vec<Vec<Miss>> =
            predictions.iter().map(|(spread, phases)| misses(shot, spread, phases)).collect();
        let count = shot.receivers().len();
        let middle = shot.offset((count - 1) / 2).midpoint(shot.offset(count / 2));
        let excess_within = |offsets: [f64; 2]| {
            let each = predictions.iter().zip(&misses);
            let measured: Vec<f64> =
                each.filter_map(|((spread, _), own)| excess(spread, own, offsets)).collect();
            upper_median(measured.iter().copied()).filter(|_| measured.len() >= LEAST_FREQUENCIES)
        };
        Self {
            frequencies: predictions.iter().map(|(spread, _)| spread.wave.frequency).collect(),
            coherences: misses.iter().map(|own| coherence(own.iter(), 0.0)).collect(),
            excesses: [[0.0, f64::INFINITY], [0.0, middle], [middle, f64::INFINITY]]
                .map(excess_within),
            reversed: band.reversed.iter().map(|&index| shot.receivers()[index]).collect(),
        }
    }

    /// The frequencies that hold a wave and were fitted, in Hz. There are none for a shot that was
    /// left out.
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// At each of them, how alike the recorded and the predicted phases are along the line: 1 for a
    /// perfect fit, and about 1/√traces by chance.
    pub fn coherences(&self) -> &[f64] {
        &self.coherences
    }

    /// Their mean.
    pub fn coherence(&self) -> Option<f64> {
        let count = self.coherences.len();
        (count > 0).then(|| self.coherences.iter().sum::<f64>() / count as f64)
    }

    /// The share by which the recorded waves are faster than the predicted ones, in the median over
    /// the frequencies. It is `None` if too few of them measure it.
    pub fn velocity_excess(&self) -> Option<f64> {
        self.excesses[0]
    }

    /// The places of the receivers that were left out for their reversed polarity, in metres.
    pub fn reversed(&self) -> &[f64] {
        &self.reversed
    }

    /// How much greater the excess is under the further half of the line than under the nearer.
    pub(super) fn excess_outward(&self) -> Option<f64> {
        Some(self.excesses[2]? - self.excesses[1]?)
    }
}

fn misses(shot: &Shot, spread: &Spread, phases: &[f64]) -> Vec<Miss> {
    let miss = |(index, phasor): (usize, Complex64)| {
        let at = spread.receivers.binary_search_by_key(&index, |&(own, _)| own).ok()?;
        let phasor = phasor * Complex64::from_polar(phasor.norm(), -phases[spread.receivers[at].1]);
        Some(Miss { offset: shot.offset(index), phasor })
    };
    shot.spectra[spread.wave.spectrum].phasors().filter_map(miss).collect()
}

/// From the slope against offset that best aligns the misses; `None` if none aligns them.
fn excess(spread: &Spread, misses: &[Miss], [near, far]: [f64; 2]) -> Option<f64> {
    let within: Vec<_> = misses.iter().filter(|miss| (near..=far).contains(&miss.offset)).collect();
    let wavenumber = spread.wave.wavenumber();
    let phase_across = wavenumber * (within.last()?.offset - within[0].offset);
    if within.len() < Shot::MIN_RECEIVERS || phase_across < LEAST_PHASE {
        return None;
    }
    let aligned = |excess: f64| coherence(within.iter().copied(), excess * wavenumber);
    let trials = (-EXCESS_STEPS..=EXCESS_STEPS).map(|step| EXCESS_STEP * f64::from(step));
    let (best, greatest) =
        trials.map(|excess| (excess, aligned(excess))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    (greatest >= ALIGNED).then_some(best)
}
