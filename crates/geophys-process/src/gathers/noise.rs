//! The noise in a gather's spectra, from the parts of its traces that hold no wave.
//!
//! Noise is there at all times and at all geophones, and a wave is not. So the record is cut into cells
//! of one trace and one stretch of time, and the quiet cells give the noise, wherever they are.
//!
//! Soft ground rings to the record's end, and leaves no cell quiet. The far traces before the waves
//! reach them then set a limit.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use rustfft::num_complex::Complex64;

use super::side::Side;
use crate::ordering::quantile;

/// A stretch is one part in this many of the record, and overlaps the next by half.
const PARTS: usize = 4;

/// The search for the noise's power starts from this quantile of the cells, and takes at most so many steps.
const QUIET: f64 = 0.08;
const MOST_STEPS: usize = 30;

/// A cell within this many times the noise's power is taken for noise.
const NOISE_LIKE: f64 = 3.0;

/// The fewest samples before the waves that are worth measuring.
const SHORTEST_LEAD: usize = 24;

/// The noise in a gather's spectrum at one frequency.
#[derive(Clone, Debug, PartialEq)]
pub struct Noise {
    pub(super) frequency: f64,
    pub(super) sizes: Vec<f64>,
    pub(super) coherence: f64,
}

impl Noise {
    /// In Hz.
    pub fn frequency(&self) -> f64 {
        self.frequency
    }

    /// Its RMS modulus at each receiver. Waves that the record's end cuts off count as noise.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// How alike it is at neighbouring receivers: 0 for an instrument's own, and nearly 1 for traffic.
    pub fn coherence(&self) -> f64 {
        self.coherence
    }
}

/// `Σ x·exp(−s·t)` over the samples, with `t` from 0.
pub(super) fn laplace(samples: impl DoubleEndedIterator<Item = f64>, step: Complex64) -> Complex64 {
    let turn = (-step).exp();
    samples.rfold(Complex64::ZERO, |sum, sample| sum * turn + sample)
}

/// One stretch of time at one frequency: each trace's Fourier transform, scaled so that its square is
/// the variance that one sample of noise adds to a sum.
type Stretch = Vec<Complex64>;

pub(super) struct Cells {
    /// For each frequency, the stretches in order.
    transforms: Vec<Vec<Stretch>>,
    /// For each frequency, the further half of the traces before their waves, if there is time for that.
    leads: Vec<Option<Stretch>>,
    /// The samples of a stretch, and of the lead.
    lengths: [usize; 2],
}

/// Under a Hann taper, whose squares sum to three eighths of its length.
fn stretch(traces: &[Vec<f32>], samples: Range<usize>, step: Complex64) -> Stretch {
    let length = samples.len() as f64;
    let taper =
        |at: usize| (PI * (at as f64 + 0.5) / length).sin().powi(2) / (0.375 * length).sqrt();
    let hann: Vec<f64> = (0..samples.len()).map(taper).collect();
    let of_one = |trace: &Vec<f32>| {
        laplace(hann.iter().zip(&trace[samples.clone()]).map(|(w, &v)| w * f64::from(v)), step)
    };
    traces.iter().map(of_one).collect()
}

/// The mean of those `powers` that are noise, among any number that hold waves. A periodogram of noise
/// is exponentially distributed. This is the least mean that the powers under [`NOISE_LIKE`] times
/// itself bear out.
fn mean_of_the_quiet(powers: impl Iterator<Item = f64>) -> f64 {
    let powers: Vec<f64> = powers.collect();
    let kept_share = 1.0 - NOISE_LIKE / NOISE_LIKE.exp_m1();
    let mut mean = quantile(powers.iter().copied(), QUIET);
    for _ in 0..MOST_STEPS {
        let quiet = powers.iter().filter(|&&power| power <= NOISE_LIKE * mean);
        let next = quiet.clone().sum::<f64>() / (kept_share * quiet.count().max(1) as f64);
        if next <= mean {
            break;
        }
        mean = next;
    }
    mean.max(f64::MIN_POSITIVE.sqrt())
}

impl Cells {
    /// The further traces hold no wave before the time `quiet_until`.
    pub(super) fn new(side: &Side, frequencies: &[f64], quiet_until: f64) -> Self {
        let length = side.samples() / PARTS;
        let lead_end = ((quiet_until / side.interval) as usize).min(side.samples());
        let lead = lead_end.saturating_sub(length)..lead_end;
        let step = |frequency: f64| Complex64::new(0.0, TAU * frequency * side.interval);
        let stretches = |&frequency: &f64| {
            let firsts =
                (0..2 * PARTS - 1).map(|at| at * (side.samples() - length) / (2 * PARTS - 2));
            firsts
                .map(|first| stretch(&side.traces, first..first + length, step(frequency)))
                .collect()
        };
        let further = &side.traces[side.traces.len() / 2..];
        let of_lead = |&frequency: &f64| {
            (lead.len() >= SHORTEST_LEAD).then(|| stretch(further, lead.clone(), step(frequency)))
        };
        Self {
            transforms: frequencies.iter().map(stretches).collect(),
            leads: frequencies.iter().map(of_lead).collect(),
            lengths: [length, lead.len()],
        }
    }

    /// For each frequency: the variance that one sample of noise adds to each trace's sum, and the
    /// noise's coherence. It is one spectrum for all traces, times a level for each.
    pub(super) fn noise(&self) -> Vec<(Vec<f64>, f64)> {
        let spectrum: Vec<f64> = self.transforms.iter().map(|cells| usual_power(cells)).collect();
        let level = |trace: usize| {
            let each = self.transforms.iter().zip(&spectrum);
            mean_of_the_quiet(each.flat_map(|(cells, usual)| {
                cells.iter().map(move |stretch| stretch[trace].norm_sqr() / usual)
            }))
        };
        let traces = self.transforms.first().map_or(0, |cells| cells[0].len());
        let levels: Vec<f64> = (0..traces).map(level).collect();
        let limited = |(at, &usual): (usize, &f64)| match self.limit(at, &levels) {
            Some([power, coherence]) if power < usual => [power, coherence],
            _ => [usual, coherence(&self.transforms[at], NOISE_LIKE * usual)],
        };
        let limited: Vec<[f64; 2]> = spectrum.iter().enumerate().map(limited).collect();
        let row = |at: usize| {
            let near = &limited[at.saturating_sub(1)..(at + 2).min(limited.len())];
            let smooth = near.iter().map(|[power, _]| power.ln()).sum::<f64>() / near.len() as f64;
            (levels.iter().map(|level| level * smooth.exp()).collect(), limited[at][1])
        };
        (0..limited.len()).map(row).collect()
    }

    /// The most power that the lead allows at a frequency, and its coherence there. Traffic's noise is
    /// narrow in frequency and comes in bursts, so a short lead may show only a part of it.
    fn limit(&self, frequency: usize, levels: &[f64]) -> Option<[f64; 2]> {
        let lead = self.leads[frequency].as_ref()?;
        let powers = lead
            .iter()
            .zip(&levels[levels.len() / 2..])
            .map(|(cell, level)| cell.norm_sqr() / level);
        let coherence = coherence(std::slice::from_ref(lead), f64::INFINITY);
        let [stretch, own] = self.lengths.map(|length| length as f64);
        let margin = 1.0 + 2.0 * coherence * stretch / own;
        let power = margin * powers.sum::<f64>() / lead.len() as f64;
        Some([power.max(f64::MIN_POSITIVE), coherence])
    }

    /// For each frequency and trace, the squared sum of the waves that the record's end may have cut
    /// off: as much as is then passing any geophone that is no further from the source.
    pub(super) fn cut_off(&self) -> impl Iterator<Item = Vec<f64>> {
        let energy = 0.375 * self.lengths[0] as f64;
        let greatest_so_far = move |greatest: &mut f64, cell: &Complex64| {
            *greatest = greatest.max(energy * cell.norm_sqr());
            Some(*greatest)
        };
        self.transforms
            .iter()
            .map(move |cells| cells[cells.len() - 1].iter().scan(0.0, greatest_so_far).collect())
    }
}

fn usual_power(cells: &[Stretch]) -> f64 {
    mean_of_the_quiet(cells.iter().flatten().map(Complex64::norm_sqr))
}

/// That of neighbouring cells whose power is under `loudest`.
fn coherence(cells: &[Stretch], loudest: f64) -> f64 {
    let is_noise = |pair: &&[Complex64]| pair.iter().all(|cell| cell.norm_sqr() < loudest);
    let mut sum = 0.0;
    let mut pairs = 0.0;
    for stretch in cells {
        let steps =
            stretch.windows(2).filter(is_noise).map(|pair| (pair[1] * pair[0].conj()).arg());
        let steps: Vec<Complex64> = steps.map(Complex64::cis).collect();
        let count = steps.len() as f64;
        // Noise may come from another side in each stretch. What chance adds is taken away.
        sum += steps.iter().sum::<Complex64>().norm_sqr() - count;
        pairs += count * (count - 1.0);
    }
    (sum / f64::max(pairs, 1.0)).clamp(0.0, 1.0).sqrt()
}
