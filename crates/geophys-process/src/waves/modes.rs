//! Which of a site's ridges is the fundamental mode, and what the others are.
//!
//! The fundamental is the slowest wave in the ground. So the air wave and side lobes are set aside, the
//! slowest ridge of some length is taken, and it is cut where it climbs to a faster mode.

use super::climb::Evidence;
use super::curve::{bands, bandwidth};
use super::fk::{FkSpectrum, LN_FREQUENCY_STEP};
use super::peaks::{Peak, mostly};
use super::{BranchKind, air, climb};

/// A slower chain replaces the ridge if it can be picked over this much ln f, and over no less than
/// the ridge's own band divided by this. A ridge often splits for a while, which makes no mode.
const MIN_SLOWER_BAND: f64 = 0.35;
const SLOWER_BAND_DIVISOR: f64 = 3.0;

/// Two chains are different modes if they lie this many resolutions apart. They are compared row by
/// row if they share this many.
const MODE_SEPARATION: f64 = 0.8;
const MIN_SHARED_ROWS: usize = 5;

/// A slower chain that comes before the ridge needs only this much ln f, if it has this share of the power.
const MIN_EARLIER_BAND: f64 = 0.15;
const DOMINANT: f64 = 0.7;

/// An alias's wavenumber rises as at least this power of the frequency, and unfolded it has between
/// these shares of the velocity at which the fundamental was last seen.
const ALIAS_SLOPE: f64 = 2.0;
const ALIAS_VELOCITIES: [f64; 2] = [0.6, 1.1];

/// A ridge, or a stretch of one, that is not taken for the fundamental.
pub(super) struct Other {
    pub(super) kind: BranchKind,
    pub(super) peaks: Vec<Peak>,
    /// Whether it is a side lobe or the air wave that would have given picks, had it not been recognised.
    pub(super) was_rival: bool,
}

#[derive(Default)]
pub(super) struct Modes {
    /// In order of frequency. It is empty if the whole ridge has climbed away from the fundamental.
    pub(super) fundamental: Vec<Peak>,
    /// The rest of its ridge, from the first climb on.
    pub(super) climbed: Vec<Peak>,
    pub(super) others: Vec<Other>,
    /// Whether a stronger and faster ridge was passed over.
    pub(super) overshadowed: bool,
    /// The peaks of slower ridges that were too short to be taken for a mode.
    pub(super) slower: Vec<Peak>,
    /// For each row, a velocity in m/s above which longer waves cast doubt on a pick; or none.
    pub(super) ceilings: Vec<f64>,
    /// Whether the slowest ridge has the speed of sound, be it picked or not.
    pub(super) slowest_is_sound: bool,
}

impl Modes {
    /// From `chains`, the best first. `None` if none can be picked.
    pub(super) fn new(fk: &FkSpectrum, chains: Vec<Vec<Peak>>) -> Option<Self> {
        let mut modes = Self::default();
        let air::Sorted { mut ground, sound } = air::sort(fk, chains);
        let is_clear = |chain: &Vec<Peak>| !bands(fk, chain).is_empty();
        let in_the_open = ground.iter().position(|chain| !is_shadowed(chain) && is_clear(chain));
        let best = in_the_open.or_else(|| ground.iter().position(is_clear))?;
        modes.fundamental = ground.remove(best);
        for chain in ground {
            modes.weigh(fk, chain);
        }
        let heard = !sound.is_empty();
        for air::Sound { peaks, was_best } in sound {
            let is_slowest = is_slower(&peaks, &modes.fundamental, fk.axes.length);
            modes.slowest_is_sound |= is_slowest;
            let was_rival = was_best || is_slowest;
            modes.others.push(Other { kind: BranchKind::AirWave, peaks, was_rival });
        }
        modes.cut(fk, heard);
        modes.slowest_is_sound |= air::is_sound(fk, &modes.fundamental);
        Some(modes)
    }

    /// Sets a weaker chain against the one taken for the fundamental so far.
    fn weigh(&mut self, fk: &FkSpectrum, chain: Vec<Peak>) {
        let is_slower = is_slower(&chain, &self.fundamental, fk.axes.length);
        if is_shadowed(&chain) {
            let kind = BranchKind::SideLobe;
            return self.others.push(Other { kind, peaks: chain, was_rival: is_slower });
        }
        if !is_slower {
            // Noise that crosses the line obliquely makes faster ridges that are no modes.
            if fk.is_of_shots() && !is_alias(fk, &chain, &self.fundamental) {
                self.others.extend(branches(fk, &chain));
            }
            return;
        }
        let comes_first = chain[0].row < self.fundamental[0].row;
        let needed = match comes_first && mostly(&chain, |peak| peak.power > DOMINANT) {
            true => MIN_EARLIER_BAND,
            false => (bandwidth(fk, &self.fundamental) / SLOWER_BAND_DIVISOR).max(MIN_SLOWER_BAND),
        };
        if bandwidth(fk, &chain) < needed {
            self.slower.extend(&chain);
            self.others.extend(branches(fk, &chain));
        } else {
            let faster = std::mem::replace(&mut self.fundamental, chain);
            self.others.extend(branches(fk, &faster));
            self.overshadowed = true;
            self.slower.clear();
        }
    }

    /// Ends the fundamental where it climbs.
    fn cut(&mut self, fk: &FkSpectrum, heard_sound: bool) {
        // The longest waves may then be sound too.
        let ceilings = |evidence| match heard_sound {
            true => Vec::new(),
            false => climb::long_wave_ceilings(fk, evidence),
        };
        if let Some(step) = climb::first_step(fk, &self.fundamental, &ceilings(Evidence::FIRM)) {
            self.climbed = self.fundamental.split_off(step.start);
            for mut other in branches(fk, &self.climbed[step.len()..]) {
                if let (BranchKind::AirWave, Some(first)) = (other.kind, other.peaks.first()) {
                    self.climbed.retain(|peak| peak.row < first.row);
                    other.was_rival = true;
                }
                self.others.push(other);
            }
        }
        self.ceilings = ceilings(Evidence::WEAK);
    }
}

/// A chain as one branch for each stretch between its steps.
fn branches(fk: &FkSpectrum, chain: &[Peak]) -> Vec<Other> {
    let other = |peaks: Vec<Peak>| {
        let is_sound = air::is_sound(fk, &peaks);
        let kind = if is_sound { BranchKind::AirWave } else { BranchKind::UnknownMode };
        Other { kind, peaks, was_rival: false }
    };
    climb::stretches(fk, chain).into_iter().map(other).collect()
}

fn is_shadowed(chain: &[Peak]) -> bool {
    mostly(chain, |peak| peak.is_shadowed)
}

/// Whether `chain` is the `fundamental`, folded back where its waves are shorter than the spacing.
fn is_alias(fk: &FkSpectrum, chain: &[Peak], fundamental: &[Peak]) -> bool {
    let ([first, .., last], Some(end)) = (chain, fundamental.last()) else { return false };
    let span = (last.row - first.row) as f64 * LN_FREQUENCY_STEP;
    let [slowest, fastest] = ALIAS_VELOCITIES.map(|share| share * end.velocity(fk));
    let unfolds = |peak: &Peak| {
        let unfolded =
            |folds: f64| peak.frequency(fk) / (peak.wavenumber + folds / fk.axes.spacing);
        [1.0, 2.0].into_iter().any(|folds| (slowest..fastest).contains(&unfolded(folds)))
    };
    (last.wavenumber / first.wavenumber).ln() > ALIAS_SLOPE * span && mostly(chain, unfolds)
}

/// Whether `chain` is a slower mode than `other`, on a line of this `length` in metres.
fn is_slower(chain: &[Peak], other: &[Peak], length: f64) -> bool {
    let beside = |peak: &Peak| {
        let other = other.iter().find(|other| other.row == peak.row)?;
        Some((peak.wavenumber - other.wavenumber) * length)
    };
    let gaps: Vec<f64> = chain.iter().filter_map(beside).collect();
    if gaps.len() >= MIN_SHARED_ROWS {
        let slower = gaps.iter().filter(|&&gap| gap > MODE_SEPARATION).count();
        // In over three quarters of the rows.
        return 4 * slower > 3 * gaps.len();
    }
    // Where a higher mode takes over, the fundamental ends slower than its successor begins.
    let (Some(last), Some(next)) = (chain.last(), other.first()) else { return false };
    let rows = next.row as f64 - last.row as f64;
    let continued = last.wavenumber * (rows * LN_FREQUENCY_STEP).exp();
    chain[0].row < next.row && (continued - next.wavenumber) * length > MODE_SEPARATION
}
