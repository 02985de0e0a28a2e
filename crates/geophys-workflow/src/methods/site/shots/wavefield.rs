//! A gather's recorded and predicted spectra, as dispersion images and as traces.

use std::f64::consts::{PI, TAU};

use geophys_forward::dispersion::Earth;
use geophys_forward::shot::Solver;
use geophys_process::gathers::Gather;
use num_complex::Complex64;

use crate::error::Result;

/// Of the kernel, which only has to please the eye here.
const TOLERANCE: f64 = 0.01;

/// A row for each frequency, with a value for each receiver.
type Spectra = Vec<Vec<Complex64>>;

pub struct Wavefield {
    frequencies: Vec<f64>,
    offsets: Vec<f64>,
    /// Recorded, and then predicted.
    spectra: [Spectra; 2],
}

impl Wavefield {
    pub fn new(
        gather: &Gather,
        earth: &Earth,
        qualities: &[f64],
        frequencies: Vec<f64>,
    ) -> Result<Self> {
        let offsets: Vec<f64> =
            gather.receivers().iter().map(|place| (place - gather.source()).abs()).collect();
        let complex =
            |row: &[[f64; 2]]| row.iter().map(|&[re, im]| Complex64::new(re, im)).collect();
        let recorded = frequencies.iter().map(|&frequency| complex(&gather.spectrum(frequency)));
        let predicted = frequencies.iter().map(|&frequency| {
            let solver = Solver::new([frequency], offsets.iter().copied(), gather.damping())?;
            Ok(complex(solver.with_tolerance(TOLERANCE)?.displacements(earth, qualities)?))
        });
        let predicted: Result<Spectra, geophys_invert::Error> = predicted.collect();
        Ok(Self { spectra: [recorded.collect(), predicted?], frequencies, offsets })
    }

    /// The phase-shift images (Park, 1998), each frequency against its greatest power.
    pub fn images(&self, velocities: &[f64]) -> [Vec<Vec<Option<f64>>>; 2] {
        let row = |(frequency, values): (&f64, &Vec<Complex64>)| {
            let power = |velocity: &f64| {
                let shifted = |(value, offset): (&Complex64, &f64)| {
                    Complex64::cis(value.arg() + TAU * frequency * offset / velocity)
                };
                values.iter().zip(&self.offsets).map(shifted).sum::<Complex64>().norm_sqr()
            };
            let powers: Vec<f64> = velocities.iter().map(power).collect();
            let greatest = powers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            powers.iter().map(|power| Some(power / greatest)).collect()
        };
        self.spectra
            .each_ref()
            .map(|spectra| self.frequencies.iter().zip(spectra).map(row).collect())
    }

    /// The traces under the gather's window, within a `band` in Hz, at these `times` after its onset.
    /// The frequencies must be evenly spaced. The predicted traces are given the source that best
    /// explains the recorded ones.
    pub fn traces(&self, band: [f64; 2], times: &[f64]) -> [Vec<Vec<f32>>; 2] {
        let passed: Vec<f64> =
            self.frequencies.iter().map(|&frequency| passed(frequency, band)).collect();
        let [recorded, mut predicted] = self.spectra.clone();
        for (predicted, recorded) in predicted.iter_mut().zip(&recorded) {
            // Each trace counts alike in the source's phase and size, however far it is.
            let ratios = recorded.iter().zip(&*predicted).map(|(seen, model)| seen / model);
            let ratios: Vec<Complex64> = ratios.filter(|ratio| ratio.is_normal()).collect();
            let phase = ratios.iter().map(|ratio| ratio / ratio.norm()).sum::<Complex64>().arg();
            let [size] = metaheur::quantiles(ratios.iter().map(|ratio| ratio.norm()), [0.5])
                .unwrap_or_default();
            predicted.iter_mut().for_each(|value| *value *= Complex64::from_polar(size, phase));
        }
        [recorded, predicted].map(|spectra| {
            let mut traces = vec![vec![0.0; times.len()]; self.offsets.len()];
            for ((frequency, row), share) in self.frequencies.iter().zip(&spectra).zip(&passed) {
                let turns: Vec<_> =
                    times.iter().map(|time| Complex64::cis(TAU * frequency * time)).collect();
                for (trace, value) in traces.iter_mut().zip(row) {
                    trace
                        .iter_mut()
                        .zip(&turns)
                        .for_each(|(sum, turn)| *sum += share * (value * turn).re);
                }
            }
            traces.iter().map(|trace| against_its_peak(trace)).collect()
        })
    }
}

/// A band-pass whose flanks are half of an octave wide, outside the band.
pub const FLANK: f64 = std::f64::consts::SQRT_2;

fn passed(frequency: f64, [low, high]: [f64; 2]) -> f64 {
    let outside = (low / frequency).max(frequency / high).ln() / FLANK.ln();
    (0.5 * PI * outside.clamp(0.0, 1.0)).cos().powi(2)
}

fn against_its_peak(trace: &[f64]) -> Vec<f32> {
    let peak = trace.iter().fold(f64::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
    trace.iter().map(|value| (value / peak) as f32).collect()
}
