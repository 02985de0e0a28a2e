//! The peaks of the f–k spectrum that may be waves, and not noise or the line's own side lobes.

use super::fk::{FkSpectrum, MAX_CYCLES_PER_SPACING, Maximum, maxima};

/// The most peaks of one row that are tried.
const PEAKS_PER_ROW: usize = 6;

/// A peak needs this share of the power of its row's strongest. It is twice the highest side lobe of
/// an evenly spaced line, which is 4.7%.
const SIDE_LOBE: f64 = 0.1;

/// A peak is a side lobe of one that has this many times its power and lies within this many
/// resolutions. The first side lobe lies at 1.43.
const SIDE_LOBE_RATIO: f64 = 4.0;
const SIDE_LOBE_REACH: f64 = 1.8;

/// It is a ghost if it mirrors, in that stronger peak and to within this many resolutions, a third
/// with this many times its power.
const GHOST_TOLERANCE: f64 = 0.5;
const GHOST_RATIO: f64 = 3.0;

/// On any line, it is a side lobe if it has under this many times the power that the array response
/// puts within this many resolutions of it. Ground that changes along the line raises the lobes so.
const RESPONSE_FACTOR: f64 = 5.0;
const RESPONSE_TOLERANCE: f64 = 0.5;

/// A peak with more than this share of another's power is never that one's side lobe.
const HIGHEST_LOBE: f64 = 0.7;

/// A peak within [`SIDE_LOBE_REACH`] of one with this many times its power may be either a wave or a lobe.
const SHADOW_RATIO: f64 = 2.0;

/// The noise threshold lies this many standard deviations above the mean power of incoherent noise.
/// It is capped, so that lines of few receivers can still show a wave.
const NOISE_DEVIATIONS: f64 = 2.0;
const MAX_NOISE_THRESHOLD: f64 = 0.45;

#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub(super) row: usize,
    /// In cycles per metre.
    pub(super) wavenumber: f64,
    pub(super) power: f64,
    /// Its power as a share of that and the noise, with any stronger wave set aside.
    pub(super) coherence: f64,
    /// Whether it lies where a stronger peak has its first side lobe.
    pub(super) is_shadowed: bool,
}

impl Peak {
    /// In Hz.
    pub(super) fn frequency(&self, fk: &FkSpectrum) -> f64 {
        fk.axes.frequencies[self.row]
    }

    /// In m/s.
    pub(super) fn velocity(&self, fk: &FkSpectrum) -> f64 {
        self.frequency(fk) / self.wavenumber
    }
}

/// Whether over half of the `peaks` pass a test.
pub(super) fn mostly(peaks: &[Peak], test: impl Fn(&Peak) -> bool) -> bool {
    2 * peaks.iter().filter(|peak| test(peak)).count() > peaks.len()
}

/// The power that incoherent noise seldom reaches at a given point.
pub(super) fn noise_threshold(fk: &FkSpectrum) -> f64 {
    ((1.0 + NOISE_DEVIATIONS / fk.stacked.sqrt()) / fk.traces).min(MAX_NOISE_THRESHOLD)
}

/// The peaks that may be waves, row by row.
pub(super) fn candidates(fk: &FkSpectrum, [slowest, fastest]: [f64; 2]) -> Vec<Peak> {
    let axes = &fk.axes;
    let mut all = Vec::new();
    for (row, (powers, frequency)) in fk.power.iter().zip(&axes.frequencies).enumerate() {
        let strongest = powers.iter().copied().fold(0.0, f64::max);
        let wavenumbers = (frequency / fastest).max(1.0 / axes.length)
            ..=(frequency / slowest).min(MAX_CYCLES_PER_SPACING / axes.spacing);
        let maxima: Vec<_> = maxima(powers, axes.step).collect();
        let mut found = Vec::new();
        for &maximum @ Maximum { wavenumber, power } in &maxima {
            // A second wave has only to stand out from what the strongest leaves unexplained.
            let coherence = power / (1.0 - strongest + power).min(1.0);
            if power > SIDE_LOBE * strongest
                && wavenumbers.contains(&wavenumber)
                && coherence > noise_threshold(fk)
                && !is_artefact(maximum, &maxima, axes.length)
                && !is_in_response(fk, maximum, &maxima)
            {
                let is_shadowed = maxima.iter().any(|other| {
                    let distance = (other.wavenumber - wavenumber).abs() * axes.length;
                    other.power > SHADOW_RATIO * power && distance < SIDE_LOBE_REACH
                });
                found.push(Peak { row, wavenumber, power, coherence, is_shadowed });
            }
        }
        found.sort_by(|a, b| b.power.total_cmp(&a.power));
        all.extend(found.into_iter().take(PEAKS_PER_ROW));
    }
    all
}

/// Whether a peak is a side lobe or a ghost of others in its `row`, on a line of this `length`.
fn is_artefact(peak: Maximum, row: &[Maximum], length: f64) -> bool {
    let mut stronger = row.iter().filter(|other| other.power > SIDE_LOBE_RATIO * peak.power);
    stronger.any(|main| {
        let is_side_lobe = (peak.wavenumber - main.wavenumber).abs() * length < SIDE_LOBE_REACH;
        let is_mirrored = |third: &Maximum| {
            let asymmetry = third.wavenumber + peak.wavenumber - 2.0 * main.wavenumber;
            third.power > GHOST_RATIO * peak.power && asymmetry.abs() * length < GHOST_TOLERANCE
        };
        is_side_lobe || row.iter().any(is_mirrored)
    })
}

/// Whether the array response about a stronger peak of its `row` accounts for a peak.
fn is_in_response(fk: &FkSpectrum, peak: Maximum, row: &[Maximum]) -> bool {
    let tolerance = RESPONSE_TOLERANCE / fk.axes.length / fk.axes.step;
    let mut stronger = row.iter().filter(|other| HIGHEST_LOBE * other.power > peak.power);
    stronger.any(|main| {
        let columns = (peak.wavenumber - main.wavenumber).abs() / fk.axes.step;
        let near = fk.side_lobes.iter().skip((columns - tolerance).round() as usize);
        let lobe = near.take((2.0 * tolerance).round() as usize + 1).copied().fold(0.0, f64::max);
        peak.power < RESPONSE_FACTOR * lobe * main.power
    })
}
