//! A velocity and its uncertainty at any frequency along a ridge.
//!
//! The velocity is a local linear regression of ln c on ln f through the ridge's peaks, under a
//! Gaussian kernel. Its sigma is an error budget: the root sum of squares of seven relative errors.
//! The factors in it are judgements, apart from [`SLOPE_ERROR`]. The tests hold the whole to this: on
//! synthetic shots and noise, 95% of the picks lie within two sigmas of the true curve.

use super::Pick;
use super::fk::{FkSpectrum, LN_FREQUENCY_STEP, maxima};
use super::peaks::Peak;
use crate::ordering::quantile;

/// The standard deviation of the kernel, in ln f. It is cut off at three of these.
const SMOOTHING: f64 = 0.06;

/// A pick needs this many peaks under the kernel, and one within this much of ln f on each side.
const MIN_PEAKS: usize = 5;
const MAX_GAP: f64 = 0.12;

/// A band that can be picked counts from 25 rows; or from 5, if it is the longest. A ridge trails off
/// into noise, where a few rows may pass by chance.
const MIN_BAND_ROWS: [usize; 2] = [5, 25];

/// The greatest sigma of a pick from shots, as a share of its velocity.
const MAX_ERROR: f64 = 0.1;

/// The same from ambient noise, where nearly all of the error is random. It was set on synthetic
/// noise, so that a curve of dozens of picks seldom has one that is 5% off.
const MAX_PASSIVE_ERROR: f64 = 0.035;

/// The greatest error from the noise in the phases alone.
const MAX_PHASE_ERROR: f64 = 0.05;

/// Noise in the ground is itself waves, so traces within half a wavelength share it: a line averages
/// over only this many samples of it for each wavelength.
const SAMPLES_PER_WAVELENGTH: f64 = 2.0;

/// Where ambient noise is over this share of a shot's power, the phases' error with so few samples may
/// be at most this. Both were set on field shots from three sites.
pub(super) const NOISY_SHARE: f64 = 0.25;
const MAX_SHARED_ERROR: f64 = 0.05;

/// The most that the velocity may fall for each unit of ln f, in reciprocal resolutions. A ridge that
/// is steeper than that at long waves has run into the next mode's.
const STEEPEST: f64 = 0.9;

/// The least error of any pick.
const ERROR_FLOOR: f64 = 0.01;

/// √6 / 2π: the standard error, in resolutions, of the slope of a line fitted to the phases of evenly
/// spaced traces, for each unit of √(noise power / (signal power · traces)).
const SLOPE_ERROR: f64 = 0.39;

/// One shot's peak is on the ridge if it lies within this many resolutions of the stack's.
const SAME_PEAK: f64 = 0.6;

/// The allowances, in resolutions, for modes that the line cannot separate, and for noise that does
/// not come evenly from all sides.
const MODE_MIXING_BIAS: f64 = 0.06;
const DIRECTIONAL_BIAS: f64 = 0.08;

/// The allowance for the source's near field, for each wavelength over the mean offset.
const NEAR_FIELD_BIAS: f64 = 0.02;

/// A second peak interferes if it has this share of the ridge's power, and lies within both this many
/// resolutions and this share of the ridge's wavenumber.
const INTERFERING_POWER: f64 = 0.3;
const INTERFERING_RESOLUTIONS: f64 = 2.5;
const INTERFERING_SHARE: f64 = 0.3;

/// A pick is compared with this quantile of the ridge's velocities over this much ln f above it,
/// which is an octave.
const REFERENCE_QUANTILE: f64 = 0.8;
const REFERENCE_BAND: f64 = 0.7;

/// The bands of a ridge that can be picked, each as its ends in Hz, in order.
pub(super) fn bands(fk: &FkSpectrum, ridge: &[Peak]) -> Vec<[f64; 2]> {
    let rows = fk.axes.frequencies.iter();
    let rows: Vec<Option<f64>> = rows.map(|&f| pick(fk, ridge, f).map(|_| f)).collect();
    let runs = rows.split(Option::is_none);
    let longest = runs.clone().map(<[_]>::len).max().unwrap_or(0);
    let least = longest.clamp(MIN_BAND_ROWS[0], MIN_BAND_ROWS[1]);
    let long_enough = runs.filter(|run| run.len() >= least);
    long_enough.filter_map(|run| Some([run[0]?, run[run.len() - 1]?])).collect()
}

/// How much of a ridge can be picked, in natural logarithm of frequency.
pub(super) fn bandwidth(fk: &FkSpectrum, ridge: &[Peak]) -> f64 {
    bands(fk, ridge).iter().map(|[low, high]| (high / low).ln()).sum()
}

/// The pick at a frequency in Hz, unless the ridge is too broken, too faint, too broad or too steep there.
pub(super) fn pick(fk: &FkSpectrum, ridge: &[Peak], frequency: f64) -> Option<Pick> {
    let Estimate { velocity, error, is_clear, .. } = estimate(fk, ridge, frequency)?;
    is_clear.then(|| Pick::new(frequency, velocity, error * velocity))
}

/// A ridge at one frequency. Errors are shares of the velocity.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    /// In m/s.
    pub(super) velocity: f64,
    /// d ln c / d ln f.
    pub(super) slope: f64,
    /// The wavelength over the length of the line.
    pub(super) resolution: f64,
    /// What noise may have moved it by, at the worst.
    pub(super) noise: f64,
    /// The whole budget.
    error: f64,
    /// Whether it is good enough for a pick.
    pub(super) is_clear: bool,
}

/// `None` where the ridge is broken.
pub(super) fn estimate(fk: &FkSpectrum, ridge: &[Peak], frequency: f64) -> Option<Estimate> {
    let kernel = Kernel::new(fk, ridge, frequency)?;
    let points: Vec<_> =
        kernel.peaks.iter().map(|peak| kernel.point(peak, peak.wavenumber)).collect();
    let Regression { intercept: ln_velocity, slope, scatter } = regression(&points);
    let velocity = ln_velocity.exp();
    // The line's resolution, as a share of the velocity.
    let resolution = velocity / frequency / fk.axes.length;

    let between_shots = kernel.spread_between_shots(ln_velocity);
    let noise_over_signal = (1.0 / kernel.mean(|peak| peak.coherence) - 1.0).max(0.0);
    let phase_noise =
        SLOPE_ERROR * resolution * (noise_over_signal / fk.traces / fk.stacked).sqrt();
    let samples = (SAMPLES_PER_WAVELENGTH / resolution).min(fk.traces);
    let noise = match fk.is_of_shots() {
        true => SLOPE_ERROR * resolution * (noise_over_signal / samples / fk.stacked).sqrt(),
        false => phase_noise,
    };
    let ambient_share = kernel.mean(|peak| fk.noise_shares.get(peak.row).copied().unwrap_or(0.0));
    let is_drowned = ambient_share > NOISY_SHARE && noise > MAX_SHARED_ERROR;
    let interference = kernel.mean(|peak| interference(fk, peak));
    // Where the velocity falls toward long waves, noise is more often the cause than a stiff crust.
    let reference = kernel.velocity_above(ridge).max(velocity);
    let inverse_dispersion = (reference / velocity - 1.0) * (2.0 * resolution).min(1.0);
    // What no scatter shows.
    let bias = match fk.mean_offset {
        Some(offset) => {
            let near_field = NEAR_FIELD_BIAS * velocity / frequency / offset;
            (MODE_MIXING_BIAS * resolution).hypot(near_field)
        }
        None => DIRECTIONAL_BIAS * resolution,
    };
    let budget =
        [scatter, between_shots, phase_noise, interference, inverse_dispersion, bias, ERROR_FLOOR];
    let error = budget.into_iter().fold(0.0, f64::hypot);

    let [_, longest_wave] = fk.wavelengths();
    let resolved = reference / frequency <= longest_wave;
    let max_error = if fk.is_of_shots() { MAX_ERROR } else { MAX_PASSIVE_ERROR };
    let is_quiet = phase_noise <= MAX_PHASE_ERROR && !is_drowned;
    let is_clear = resolved && is_quiet && error <= max_error && -slope * resolution < STEEPEST;
    Some(Estimate { velocity, slope, resolution, noise, error, is_clear })
}

/// The peaks of a ridge around one frequency.
struct Kernel<'a> {
    fk: &'a FkSpectrum,
    frequency: f64,
    peaks: Vec<&'a Peak>,
}

impl<'a> Kernel<'a> {
    /// `None` if the peaks are too few, or all on one side.
    fn new(fk: &'a FkSpectrum, ridge: &'a [Peak], frequency: f64) -> Option<Self> {
        let mut kernel = Self { fk, frequency, peaks: Vec::new() };
        kernel.peaks =
            ridge.iter().filter(|peak| kernel.ln_ratio(peak).abs() < 3.0 * SMOOTHING).collect();
        let has_peak = |side: f64| {
            let beside = -LN_FREQUENCY_STEP..MAX_GAP;
            kernel.peaks.iter().any(|peak| beside.contains(&(side * kernel.ln_ratio(peak))))
        };
        (has_peak(1.0) && has_peak(-1.0) && kernel.peaks.len() >= MIN_PEAKS).then_some(kernel)
    }

    /// The logarithm of a peak's frequency over the kernel's.
    fn ln_ratio(&self, peak: &Peak) -> f64 {
        (peak.frequency(self.fk) / self.frequency).ln()
    }

    fn weight(&self, peak: &Peak) -> f64 {
        peak.power * (-0.5 * (self.ln_ratio(peak) / SMOOTHING).powi(2)).exp()
    }

    fn mean(&self, of: impl Fn(&Peak) -> f64) -> f64 {
        let total: f64 = self.peaks.iter().map(|peak| self.weight(peak)).sum();
        self.peaks.iter().map(|peak| self.weight(peak) * of(peak)).sum::<f64>() / total
    }

    /// The x, y and weight for the regression, of this `wavenumber` in a peak's row.
    fn point(&self, peak: &Peak, wavenumber: f64) -> [f64; 3] {
        [self.ln_ratio(peak), (peak.frequency(self.fk) / wavenumber).ln(), self.weight(peak)]
    }

    /// The standard deviation of single shots' ln c about that of their stack. A shot counts if it
    /// shows over half of the peaks.
    fn spread_between_shots(&self, ln_velocity: f64) -> f64 {
        let mut squares = 0.0;
        let mut count = 0_usize;
        for shot in &self.fk.shots {
            let in_shot = |peak: &&Peak| {
                let is_same =
                    |own: &&f64| (*own - peak.wavenumber).abs() * self.fk.axes.length < SAME_PEAK;
                shot[peak.row].iter().find(is_same).map(|&own| self.point(peak, own))
            };
            let points: Vec<_> = self.peaks.iter().filter_map(in_shot).collect();
            if 2 * points.len() > self.peaks.len() {
                squares += (regression(&points).intercept - ln_velocity).powi(2);
                count += 1;
            }
        }
        (squares / (count.max(2) - 1) as f64).sqrt()
    }

    /// A high velocity of the ridge over the octave above, in m/s.
    fn velocity_above(&self, ridge: &[Peak]) -> f64 {
        let above =
            ridge.iter().filter(|peak| (0.0..REFERENCE_BAND).contains(&self.ln_ratio(peak)));
        quantile(above.map(|peak| peak.velocity(self.fk)), REFERENCE_QUANTILE)
    }
}

/// How far a second peak beside this one would draw it, as a share of its wavenumber. A ridge splits
/// where modes meet, and where the ground changes along the line.
fn interference(fk: &FkSpectrum, peak: &Peak) -> f64 {
    let reach = (INTERFERING_RESOLUTIONS / fk.axes.length).min(INTERFERING_SHARE * peak.wavenumber);
    let mut greatest = 0.0_f64;
    for other in maxima(&fk.power[peak.row], fk.axes.step) {
        let gap = (other.wavenumber - peak.wavenumber).abs();
        // Noise that crosses the line obliquely makes faster peaks as a matter of course.
        let oblique = !fk.is_of_shots() && other.wavenumber < peak.wavenumber;
        if other.power > INTERFERING_POWER * peak.power && gap < reach && !oblique {
            greatest =
                greatest.max(gap / peak.wavenumber * other.power / (other.power + peak.power));
        }
    }
    greatest
}

struct Regression {
    /// The line's value at x = 0.
    intercept: f64,
    slope: f64,
    /// The weighted RMS of the points about it.
    scatter: f64,
}

/// The weighted least-squares line through points of x, y and weight.
fn regression(points: &[[f64; 3]]) -> Regression {
    let total: f64 = points.iter().map(|[.., weight]| weight).sum();
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&[x, y, weight]| weight * of(x, y)).sum::<f64>() / total
    };
    let x0 = mean(&|x, _| x);
    let y0 = mean(&|_, y| y);
    let variance = mean(&|x, _| (x - x0).powi(2)).max(LN_FREQUENCY_STEP * LN_FREQUENCY_STEP);
    let slope = mean(&|x, y| (x - x0) * (y - y0)) / variance;
    let scatter = mean(&|x, y| (y - y0 - slope * (x - x0)).powi(2)).sqrt();
    Regression { intercept: y0 - slope * x0, slope, scatter }
}
