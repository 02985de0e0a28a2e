use std::f64::consts::{PI, TAU};

use rustfft::num_complex::Complex64;

use super::noise::{Cells, Noise, laplace};
use super::side::Side;
use super::stack::stacked;
use super::timing::Timing;
use crate::ordering::quantile;
use crate::waves::{Error, Record};

/// The window falls by e to this power while the waves cross the line. More would lose the far
/// traces, and less would let in late noise and need more wavenumbers.
const CROSSING_DECAY: f64 = 1.2;

/// It has fallen by e to the first of these powers at the record's end, so that cutting the waves off
/// there does little harm; and it ends at the second.
const DECAYS: [f64; 2] = [3.0, 9.0];

/// The window rises before the onset over this share of the crossing, and falls at its end over the
/// second share of its length.
const RAMPS: [f64; 2] = [0.2, 0.1];

/// The frequencies are the same in every gather: this many to an octave, through 1 Hz. They run from
/// so many periods in the window to this share of the sampling rate.
const PER_OCTAVE: f64 = 5.0;
const LEAST_PERIODS: f64 = 1.0;
const HIGHEST_SHARE: f64 = 0.35;

/// A spectrum is noise under this share of its trace's peak, even in a computed record.
const DYNAMIC_RANGE: f64 = 2e-3;

/// The traces on one side of one source, with any repeats stacked.
#[derive(Clone, Debug, PartialEq)]
pub struct Gather {
    side: Side,
    timing: Timing,
    damping: f64,
}

impl Gather {
    /// The gathers of one site's shots, which share one [damping](Self::damping).
    ///
    /// Traces that are dead, clipped or at the source are left out, and so is a side with fewer than
    /// [`Record::MIN_TRACES`] of the others. Repeats are aligned, and weighted by their noise.
    ///
    /// # Errors
    ///
    /// If a record has no source, or no side with enough traces.
    pub fn all(records: &[Record]) -> Result<Vec<Self>, Error> {
        let mut sides = Vec::new();
        for (index, record) in records.iter().enumerate() {
            let name = || record.name().map(str::to_owned);
            let source =
                record.source().ok_or_else(|| Error::NoSource { record: index, name: name() })?;
            let before = sides.len();
            sides.extend(Side::both(record, index, source));
            if sides.len() == before {
                return Err(Error::OneSided { record: index, name: name() });
            }
        }
        let timed: Vec<_> =
            stacked(sides.into_iter()).into_iter().map(|side| (Timing::of(&side), side)).collect();
        let crossing = quantile(timed.iter().map(|(timing, _)| timing.crossing), 0.5);
        let after_onset =
            |(timing, side): &(Timing, Side)| side.samples() as f64 * side.interval - timing.onset;
        let shortest = quantile(timed.iter().map(after_onset), 0.25);
        let damping = (CROSSING_DECAY / crossing).max(DECAYS[0] / shortest);
        Ok(timed.into_iter().map(|(timing, side)| Self { side, timing, damping }).collect())
    }

    /// The indices of the records that were stacked.
    pub fn records(&self) -> &[usize] {
        &self.side.records
    }

    /// The source's place along the line, in metres.
    pub fn source(&self) -> f64 {
        self.side.source
    }

    /// The receivers' places, from the source outward.
    pub fn receivers(&self) -> &[f64] {
        &self.side.receivers
    }

    /// The places of the receivers that were left out as clipped.
    pub fn clipped(&self) -> &[f64] {
        &self.side.clipped
    }

    /// The σ of the window `exp(−σt)`, per second.
    pub fn damping(&self) -> f64 {
        self.damping
    }

    /// The origin of the window's time, in seconds after the trigger. It is a little before the blow.
    pub fn onset(&self) -> f64 {
        self.side.start + self.onset_sample() as f64 * self.side.interval
    }

    /// What the strongest waves take from the source to the furthest receiver, in seconds.
    pub fn crossing_time(&self) -> f64 {
        self.timing.crossing
    }

    fn frequencies(&self) -> Vec<f64> {
        let after_onset = (self.side.samples() - self.onset_sample()) as f64 * self.side.interval;
        let lowest = LEAST_PERIODS / after_onset.min(DECAYS[1] / self.damping);
        let [low, high] = [lowest, HIGHEST_SHARE / self.side.interval]
            .map(|frequency| (PER_OCTAVE * frequency.log2()).ceil() as i32);
        (low..high).map(|step| (f64::from(step) / PER_OCTAVE).exp2()).collect()
    }

    /// For each receiver, the real and imaginary parts of `∫ u(t)·exp(−σt)·exp(−iωt) dt`.
    pub fn spectrum(&self, frequency: f64) -> Vec<[f64; 2]> {
        let (first, window) = self.window();
        let step = Complex64::new(0.0, TAU * frequency * self.side.interval);
        let origin = (step * (self.onset_sample() - first) as f64).exp() * self.side.interval;
        let of_one = |trace: &Vec<f32>| {
            let windowed = window.iter().zip(&trace[first..]).map(|(w, &v)| w * f64::from(v));
            let value = origin * laplace(windowed, step);
            [value.re, value.im]
        };
        self.side.traces.iter().map(of_one).collect()
    }

    /// The noise in the [spectrum](Self::spectrum) at the frequencies that are worth fitting: five to
    /// an octave, over all that the record can hold.
    pub fn noise(&self) -> Vec<Noise> {
        let frequencies = self.frequencies();
        let mut peaks = vec![0.0_f64; self.side.traces.len()];
        for &frequency in &frequencies {
            for (peak, [re, im]) in peaks.iter_mut().zip(self.spectrum(frequency)) {
                *peak = peak.max(re.hypot(im));
            }
        }
        let energy: f64 = self.window().1.iter().map(|weight| weight * weight).sum();
        let after_onset = (self.side.samples() - self.onset_sample()) as f64 * self.side.interval;
        let at_the_end = (-2.0 * self.damping * after_onset).exp();
        let cells = Cells::new(&self.side, &frequencies, self.timing.quiet_until);
        let each = frequencies.iter().zip(cells.noise()).zip(cells.cut_off());
        let at_one =
            |((&frequency, (powers, coherence)), cut_off): ((_, (Vec<f64>, _)), Vec<f64>)| {
                let sums = powers
                    .iter()
                    .zip(cut_off)
                    .map(|(power, cut_off)| power * energy + at_the_end * cut_off);
                let size = |(sum, peak): (f64, &f64)| {
                    (self.side.interval * sum.sqrt()).max(DYNAMIC_RANGE * peak)
                };
                Noise { frequency, sizes: sums.zip(&peaks).map(size).collect(), coherence }
            };
        each.map(at_one).collect()
    }

    fn onset_sample(&self) -> usize {
        ((self.timing.onset / self.side.interval) as usize).min(self.side.samples() - 2)
    }

    /// Its first sample, and its weights.
    fn window(&self) -> (usize, Vec<f64>) {
        let interval = self.side.interval;
        let onset = self.onset_sample();
        let first = onset.saturating_sub((RAMPS[0] * self.timing.crossing / interval) as usize);
        let length = (DECAYS[1] / (self.damping * interval)) as usize;
        let end = (onset + length.max(2)).min(self.side.samples());
        let ramp = |along: f64| (0.5 * PI * along.min(1.0)).sin().powi(2);
        let weight = |sample: usize| {
            let time = (sample as f64 - onset as f64) * interval;
            let rise = ramp((sample + 1 - first) as f64 / (onset + 1 - first) as f64);
            let fall = ramp((end - sample) as f64 / (RAMPS[1] * (end - onset) as f64));
            rise * fall * (-self.damping * time).exp()
        };
        (first, (first..end).map(weight).collect())
    }
}
