//! The picks along a site's ridges at the frequencies asked for, and what to say of those left out.

use super::fk::FkSpectrum;
use super::modes::Modes;
use super::peaks::Peak;
use super::{Branch, BranchKind, Error, Pick, Warning, curve};
use crate::ordering::{extent, quantile};

/// How many frequencies are picked on the fundamental when none are asked for.
const PICKS: u32 = 30;

/// On other branches they then lie this much ln f apart, and each has at least this many.
const BRANCH_STEP: f64 = 0.07;
const MIN_BRANCH_PICKS: u32 = 3;

/// A ridge's last few peaks often stray, and are dropped like those in noise. The loss is worth a
/// warning from this much ln f, or from half of what is kept.
const MIN_LOSS: f64 = 0.35;

/// A step up by this share of the velocity is worth one however little is lost.
const MIN_JUMP: f64 = 0.1;

/// This share of the picks may stray above the longer waves.
const STRAY_SHARE: f64 = 0.05;

pub(super) struct Found<'a> {
    fk: &'a FkSpectrum,
    modes: &'a Modes,
    asked: Option<&'a [f64]>,
    /// The ends of what can be picked on the fundamental, in Hz.
    band: Option<[f64; 2]>,
    pub(super) picks: Vec<Pick>,
    /// The frequencies at which the fundamental has no pick.
    missed: Vec<f64>,
    /// The part of its ridge that was left out as another mode.
    stepped: Vec<Peak>,
    pub(super) branches: Vec<Branch>,
}

impl<'a> Found<'a> {
    pub(super) fn new(fk: &'a FkSpectrum, modes: &'a Modes, asked: Option<&'a [f64]>) -> Self {
        let ridge = Pickable::new(fk, &modes.fundamental);
        let band = ridge.band();
        let mut picks = Vec::new();
        let mut missed = Vec::new();
        // Toward its high end a ridge may pass to a higher mode with no step. So the default picks stop
        // where a slower ridge begins, if that is in the upper half of the band.
        let [slower, _] = extent(modes.slower.iter().map(|peak| peak.frequency(fk)));
        let doubted = band.filter(|&[low, high]| {
            asked.is_none() && ((low * high).sqrt()..high).contains(&slower)
        });
        let trusted = doubted.map(|[low, _]| [low, slower]).or(band);
        for frequency in frequencies(asked, trusted, |_| PICKS) {
            match ridge.pick(frequency) {
                Some(pick) => picks.push(pick),
                None => missed.push(frequency),
            }
        }
        let is_doubted = |peak: &&Peak| doubted.is_some() && peak.frequency(fk) > slower;
        let doubted: Vec<Peak> = modes.fundamental.iter().filter(is_doubted).copied().collect();
        let others = modes.others.iter().map(|other| (other.kind, &other.peaks));
        let mut others: Vec<_> = others.chain([(BranchKind::UnknownMode, &doubted)]).collect();
        others.sort_by_key(|(_, peaks)| peaks.first().map(|peak| peak.row));
        let branches =
            others.into_iter().filter_map(|(kind, peaks)| branch(fk, kind, peaks, asked)).collect();
        let stepped = [&doubted[..], &modes.climbed].concat();
        Self { fk, modes, asked, band, picks, missed, stepped, branches }
    }

    pub(super) fn has_other_modes(&self) -> bool {
        self.branches.iter().any(|branch| branch.kind() == BranchKind::UnknownMode)
    }

    /// Why the fundamental has no pick.
    pub(super) fn failure(&self) -> Error {
        match (self.band, Pickable::new(self.fk, &self.stepped).band()) {
            (Some(band), _) => Error::Unresolved { band },
            (None, Some(band)) => Error::NoFundamental { band },
            (None, None) => Error::NoRidge,
        }
    }

    pub(super) fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.of_missed();
        let lost_to = |kind| self.lost_to(kind).filter(|&band| self.is_a_loss(band));
        warnings.extend(self.of_step());
        warnings.extend(lost_to(BranchKind::SideLobe).map(|band_hz| Warning::SideLobe { band_hz }));
        warnings.extend(lost_to(BranchKind::AirWave).map(|band_hz| Warning::Sound { band_hz }));
        if self.modes.overshadowed {
            warnings.push(Warning::StrongerMode);
        }
        let slower = extent(self.modes.slower.iter().map(|peak| peak.frequency(self.fk)));
        if self.picks.iter().any(|pick| pick.frequency() > slower[0]) {
            warnings.push(Warning::SlowerRidge { band_hz: slower });
        }
        warnings.extend(self.of_long_waves());
        if self.modes.slowest_is_sound {
            warnings.push(Warning::AirWave);
        }
        warnings
    }

    fn of_step(&self) -> Option<Warning> {
        // A part too rough to pick counts too, if it is longer than what is kept.
        let whole = extent(self.stepped.iter().map(|peak| peak.frequency(self.fk)));
        let is_most = self.band.is_some_and(|kept| span(whole) > span(kept));
        let band_hz = Pickable::new(self.fk, &self.stepped).band().or(is_most.then_some(whole))?;
        let beyond = quantile(self.stepped.iter().map(|peak| peak.velocity(self.fk)), 0.5);
        let [slowest, _] = extent(self.picks.iter().map(Pick::velocity));
        let is_jump = beyond > (1.0 + MIN_JUMP) * slowest && self.is_wanted(band_hz);
        (is_jump || self.is_a_loss(band_hz)).then_some(Warning::ModeStep { band_hz })
    }

    fn of_long_waves(&self) -> Option<Warning> {
        let is_above = |pick: &&Pick| {
            let row = self.fk.axes.frequencies.partition_point(|&own| own < pick.frequency());
            self.modes.ceilings.get(row).is_some_and(|&ceiling| pick.velocity() > ceiling)
        };
        let above = self.picks.iter().filter(is_above).map(Pick::frequency);
        let is_many = above.clone().count() as f64 > STRAY_SHARE * self.picks.len() as f64;
        is_many.then(|| Warning::SlowerLongWaves { band_hz: extent(above) })
    }

    /// The ends in Hz of the ridges of one `kind` that would have given picks.
    fn lost_to(&self, kind: BranchKind) -> Option<[f64; 2]> {
        let rivals = self.modes.others.iter().filter(|other| other.was_rival && other.kind == kind);
        let bands = rivals.filter_map(|other| Pickable::new(self.fk, &other.peaks).band());
        let [low, high] = extent(bands.flatten());
        (low <= high).then_some([low, high])
    }

    /// Whether a band is more than a ridge's frayed end, and picks were wanted in it.
    fn is_a_loss(&self, band: [f64; 2]) -> bool {
        let least = self.band.map_or(0.0, |kept| MIN_LOSS.min(span(kept) / 2.0));
        self.is_wanted(band) && span(band) >= least
    }

    fn is_wanted(&self, [low, _]: [f64; 2]) -> bool {
        self.asked.is_none_or(|asked| asked.iter().any(|&frequency| frequency >= low))
    }

    /// The warnings for the frequencies that have no pick, outside the ridge's band and inside it.
    fn of_missed(&self) -> Vec<Warning> {
        let Some(band) = self.band else { return Vec::new() };
        let (inside, outside): (Vec<f64>, Vec<f64>) =
            self.missed.iter().partition(|frequency| (band[0]..=band[1]).contains(*frequency));
        let mut warnings = Vec::new();
        if !outside.is_empty() {
            let wavelengths_m = self.fk.wavelengths();
            warnings.push(Warning::OutOfBand {
                count: outside.len(),
                band_hz: band,
                wavelengths_m,
            });
        }
        if !inside.is_empty() {
            warnings.push(Warning::Gap { count: inside.len(), band_hz: extent(inside) });
        }
        warnings
    }
}

/// A band's width in ln f.
fn span([low, high]: [f64; 2]) -> f64 {
    (high / low).ln()
}

/// A ridge, with the bands in which it is clear.
struct Pickable<'a> {
    fk: &'a FkSpectrum,
    peaks: &'a [Peak],
    bands: Vec<[f64; 2]>,
}

impl<'a> Pickable<'a> {
    fn new(fk: &'a FkSpectrum, peaks: &'a [Peak]) -> Self {
        Self { fk, peaks, bands: curve::bands(fk, peaks) }
    }

    fn band(&self) -> Option<[f64; 2]> {
        Some([self.bands.first()?[0], self.bands.last()?[1]])
    }

    fn pick(&self, frequency: f64) -> Option<Pick> {
        self.bands.iter().find(|[low, high]| (*low..=*high).contains(&frequency))?;
        curve::pick(self.fk, self.peaks, frequency)
    }
}

/// `None` if it has no pick.
fn branch(
    fk: &FkSpectrum,
    kind: BranchKind,
    peaks: &[Peak],
    asked: Option<&[f64]>,
) -> Option<Branch> {
    let ridge = Pickable::new(fk, peaks);
    let count = |span: f64| ((span / BRANCH_STEP) as u32 + 1).clamp(MIN_BRANCH_PICKS, PICKS);
    let frequencies = frequencies(asked, ridge.band(), count);
    let picks: Vec<Pick> = frequencies.into_iter().filter_map(|f| ridge.pick(f)).collect();
    (!picks.is_empty()).then(|| Branch::new(kind, picks))
}

/// Those `asked` for; or else, to three digits and at equal ratios across the `band`, as many as `count`
/// gives for its span in ln f.
fn frequencies(
    asked: Option<&[f64]>,
    band: Option<[f64; 2]>,
    count: impl Fn(f64) -> u32,
) -> Vec<f64> {
    let (None, Some([low, high])) = (asked, band) else {
        return asked.unwrap_or_default().to_vec();
    };
    let count = count(span([low, high]));
    // Just inside the ends, so that rounding does not pass them.
    let low = 1.005 * low;
    let high = 0.995 * high;
    let rounded = |step: u32| {
        let frequency = low * (high / low).powf(f64::from(step) / f64::from(count - 1));
        format!("{frequency:.2e}").parse().unwrap_or(frequency)
    };
    let mut frequencies: Vec<f64> = (0..count).map(rounded).collect();
    frequencies.dedup();
    frequencies
}
