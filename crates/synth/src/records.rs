//! Seismic records over a layered model, as sums of its Rayleigh modes.
//!
//! Each mode travels at its true phase velocity. Its strength is a setting, not the ground's
//! response to a force, and there are no body waves: [`shots`](crate::shots) has the whole wavefield.
//!
//! ```
//! use synth::records::Line;
//!
//! let case = synth::dispersion::Case::model_a();
//! let line = Line::new(24, 2.0)?.with_sampling(1e-3, 1000)?.with_higher_modes(1, 0.5)?;
//! let traces = line.shot(case.earth(), -10.0)?;
//! assert_eq!((traces.len(), traces[0].len()), (24, 1000));
//! # Ok::<(), synth::records::Error>(())
//! ```

use std::f64::consts::TAU;

use geophys_forward::dispersion::{Earth, Layer, Point, Solver};
use rand::RngExt;
use rand_distr::StandardNormal;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::{Stream, generator};

/// The ground's quality factor: a wave loses a share π/Q of its amplitude in each cycle.
const QUALITY: f64 = 30.0;

/// How many distant sources make the ambient noise.
const SOURCES: u32 = 120;

/// An impossible setting.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{quantity} is {value}, but must be from {} to {}", .range[0], .range[1])]
pub struct Error {
    quantity: &'static str,
    value: f64,
    range: [f64; 2],
}

impl Error {
    /// Which setting is wrong, with its unit.
    pub fn quantity(&self) -> &'static str {
        self.quantity
    }

    /// Its value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        "give a number in that range, in metres or seconds"
    }
}

pub(crate) fn within(quantity: &'static str, value: f64, range: [f64; 2]) -> Result<f64, Error> {
    (range[0]..=range[1]).contains(&value).then_some(value).ok_or(Error { quantity, value, range })
}

pub(crate) fn check_sampling(receivers: usize, interval: f64, samples: usize) -> Result<(), Error> {
    within("the interval (s)", interval, [1e-6, 0.1])?;
    let most = (20_000_000 / receivers).min(200_000);
    within("the number of samples", samples as f64, [32.0, most as f64]).map(drop)
}

/// Scales the traces so that the largest sample is 1.
pub(crate) fn normalise(traces: &mut [Vec<f64>]) {
    let peak = traces.iter().flatten().fold(f64::MIN_POSITIVE, |peak, v| peak.max(v.abs()));
    traces.iter_mut().flatten().for_each(|value| *value /= peak);
}

/// Evenly spaced receivers, the first at 0, and what they record.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | Interval | 0.001 s | 1e-6 to 0.1 s |
/// | Samples | 2000 | 32 to 200,000, and 20 million over all receivers |
/// | Higher modes | None | Up to 4 |
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Line {
    receivers: usize,
    spacing_m: f64,
    interval_s: f64,
    samples: usize,
    higher_modes: u32,
    strength: f64,
}

#[derive(Deserialize)]
struct Stored {
    receivers: usize,
    spacing_m: f64,
    interval_s: f64,
    samples: usize,
    higher_modes: u32,
    strength: f64,
}

impl TryFrom<Stored> for Line {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        Self::new(stored.receivers, stored.spacing_m)?
            .with_sampling(stored.interval_s, stored.samples)?
            .with_higher_modes(stored.higher_modes, stored.strength)
    }
}

impl Line {
    /// This many `receivers`, `spacing` metres apart.
    ///
    /// # Errors
    ///
    /// If there are none or over 1000, or the spacing is not positive.
    pub fn new(receivers: usize, spacing: f64) -> Result<Self, Error> {
        within("the number of receivers", receivers as f64, [1.0, 1000.0])?;
        within("the spacing (m)", spacing, [1e-3, 1e4])?;
        let (interval_s, samples) = (1e-3, 2000);
        Ok(Self {
            receivers,
            spacing_m: spacing,
            interval_s,
            samples,
            higher_modes: 0,
            strength: 0.0,
        })
    }

    /// Sets the `interval` in seconds, and the `samples` in each trace.
    ///
    /// # Errors
    ///
    /// If either is out of range.
    pub fn with_sampling(self, interval: f64, samples: usize) -> Result<Self, Error> {
        check_sampling(self.receivers, interval, samples)?;
        Ok(Self { interval_s: interval, samples, ..self })
    }

    /// Adds `count` higher modes. Well above its cut-off, mode n has `strength` / n times the
    /// fundamental's amplitude at the source.
    ///
    /// # Errors
    ///
    /// If there are over 4, or the strength is not from 0 to 100.
    pub fn with_higher_modes(self, count: u32, strength: f64) -> Result<Self, Error> {
        within("the number of higher modes", count.into(), [0.0, 4.0])?;
        within("the strength of the higher modes", strength, [0.0, 100.0])?;
        Ok(Self { higher_modes: count, strength, ..self })
    }

    /// Each receiver's place, in metres.
    pub fn receivers(&self) -> Vec<f64> {
        (0..self.receivers).map(|index| self.spacing_m * index as f64).collect()
    }

    /// The time between samples, in seconds.
    pub fn interval(&self) -> f64 {
        self.interval_s
    }

    /// The traces of a blow at the place `source` in metres, a twentieth of the way into the record.
    /// The largest sample is 1.
    ///
    /// # Errors
    ///
    /// If the place is not finite.
    pub fn shot(&self, earth: &Earth, source: f64) -> Result<Vec<Vec<f64>>, Error> {
        within("the source's place (m)", source, [-1e7, 1e7])?;
        let (places, start) = (self.receivers(), 0.05 * self.interval_s * self.samples as f64);
        // Room for late waves, which would otherwise wrap round to the start.
        Ok(self.traces(earth, 4 * self.samples, |frequency, wavenumber, amplitude, sums| {
            for (sum, place) in sums.iter_mut().zip(&places) {
                let distance = (place - source).abs();
                let phase = TAU * wavenumber * distance;
                let fading = (-0.5 * phase / QUALITY).exp() / distance.max(self.spacing_m).sqrt();
                *sum += Complex64::from_polar(amplitude * fading, -phase - TAU * frequency * start);
            }
        }))
    }

    /// The traces of ambient noise: plane waves from 120 sources in random directions, which the
    /// `seed` fixes. The largest sample is 1.
    pub fn ambient(&self, earth: &Earth, seed: u64) -> Vec<Vec<f64>> {
        let mut random = generator(seed, Stream::Sources);
        let cosines: Vec<f64> = (0..SOURCES).map(|_| random.random_range(0.0..TAU).cos()).collect();
        self.traces(earth, self.samples, |_, wavenumber, amplitude, sums| {
            for cosine in &cosines {
                let turn = Complex64::cis(-TAU * wavenumber * cosine * self.spacing_m);
                let mut wave = amplitude
                    * Complex64::new(random.sample(StandardNormal), random.sample(StandardNormal));
                for sum in &mut *sums {
                    *sum += wave;
                    wave *= turn;
                }
            }
        })
    }

    /// Sums the modes over a period of at least `samples`. `add` is given each one's frequency,
    /// wavenumber in cycles per metre and amplitude, and adds it to the receivers' spectra.
    fn traces(
        &self,
        earth: &Earth,
        samples: usize,
        mut add: impl FnMut(f64, f64, f64, &mut [Complex64]),
    ) -> Vec<Vec<f64>> {
        let size = samples.next_power_of_two();
        let (step, nyquist) = (1.0 / (size as f64 * self.interval_s), 0.5 / self.interval_s);
        // The source suits the line: its strongest waves are about four spacings long.
        let slowest = earth.solid_layers().iter().map(Layer::vs).fold(f64::INFINITY, f64::min);
        let centre = (0.25 * slowest / self.spacing_m).min(0.25 * nyquist);
        let bins = (size / 2).min((10.0 * centre / step) as usize + 2);
        let frequencies = (1..bins).map(|bin| step * bin as f64);
        let mut spectra = vec![vec![Complex64::ZERO; self.receivers]; bins];
        for mode in 0..=self.higher_modes {
            let points = frequencies.clone().map(|frequency| Point::new(frequency).with_mode(mode));
            let Ok(mut solver) = Solver::new(points) else { continue };
            let waves = frequencies.clone().zip(solver.velocities(earth)).zip(&mut spectra[1..]);
            let mut cut_off = None;
            for ((frequency, velocity), sums) in waves {
                let Some(velocity) = velocity else { continue };
                let onset = 1.0 - (*cut_off.get_or_insert(frequency) / frequency).powi(4);
                let share = if mode == 0 { 1.0 } else { onset * self.strength / f64::from(mode) };
                let (ratio, top) = (frequency / centre, frequency / (step * bins as f64));
                let source = (ratio / (1.0 + ratio * ratio) * (1.0 - top.powi(4))).powi(2);
                add(frequency, frequency / velocity, share * source, sums);
            }
        }
        let fft = FftPlanner::new().plan_fft_inverse(size);
        let trace = |receiver: usize| {
            let mut buffer: Vec<_> = spectra.iter().map(|sums| sums[receiver]).collect();
            buffer.resize(size, Complex64::ZERO);
            fft.process(&mut buffer);
            buffer[..self.samples].iter().map(|value| value.re).collect()
        };
        let mut traces: Vec<Vec<f64>> = (0..self.receivers).map(trace).collect();
        normalise(&mut traces);
        traces
    }
}
