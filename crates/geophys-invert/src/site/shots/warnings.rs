//! Reasons to doubt what a site's shots say. They are numbered from 1.

use super::fit::ShotFit;
use super::shot::Shot;
use crate::Concern;
use crate::vector::upper_median;

/// A shot is not explained if its coherence is under this at most of its frequencies. Noise gives
/// about 0.2, and real shots on nearly flat ground 0.7 to 0.95.
const UNEXPLAINED: f64 = 0.6;

/// Two shots disagree where their waves differ by this share in velocity. It is as much as moves a
/// Vs30 out of its usual interval.
const DISAGREEING: f64 = 0.08;

/// The two halves of the line differ where their waves do by this share. Each half measures less well.
const UNEVEN: f64 = 0.12;

/// A search that is not `finished` says nothing of how well the shots can be fitted.
pub(in crate::site) fn of(
    shots: &[Shot],
    fits: &[ShotFit],
    finished: bool,
) -> Vec<(Concern, String)> {
    let poor = [disagreement(shots, fits).or_else(|| unexplained(fits)), unevenness(shots, fits)];
    let poor = poor.into_iter().flatten().filter(|_| finished);
    let unused = left_out(fits).into_iter().chain(reversed(fits));
    let poor = poor.map(|message| (Concern::PoorFit, message));
    poor.chain(unused.map(|message| (Concern::Data, message))).collect()
}

/// "shot 2", or "shots 2, 3 and 5"; `None` of none.
fn named(numbers: impl Iterator<Item = usize>) -> Option<String> {
    let numbers: Vec<String> = numbers.map(|number| number.to_string()).collect();
    match numbers.split_last()? {
        (only, []) => Some(format!("shot {only}")),
        (last, others) => Some(format!("shots {} and {last}", others.join(", "))),
    }
}

fn direction(shot: &Shot) -> f64 {
    (shot.receivers()[0] - shot.source()).signum()
}

fn disagreement(shots: &[Shot], fits: &[ShotFit]) -> Option<String> {
    let excesses =
        fits.iter().enumerate().filter_map(|(at, fit)| Some((at, fit.velocity_excess()?)));
    let (slow, least) = excesses.clone().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let (fast, most) = excesses.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let which = match direction(&shots[slow]) == direction(&shots[fast]) {
        true => "the shots",
        false => "the forward and reverse shots",
    };
    (most - least > DISAGREEING).then(|| {
        format!(
            "{which} disagree: the waves of shot {} are {:.0}% faster than those of shot {}, so no one \
             flat-layered ground explains both, and the answer may suit neither; check their geometry, or \
             invert them apart",
            fast + 1,
            100.0 * (most - least),
            slow + 1
        )
    })
}

fn unexplained(fits: &[ShotFit]) -> Option<String> {
    let usual = |fit: &ShotFit| upper_median(fit.coherences().iter().copied());
    let poor = (1..).zip(fits).filter(|(_, fit)| usual(fit).is_some_and(|own| own < UNEXPLAINED));
    let which = named(poor.map(|(number, _)| number))?;
    let worst = fits.iter().filter_map(usual).fold(1.0, f64::min);
    Some(format!(
        "no flat-layered ground explains {which}: the coherence is as low as {worst:.2} at most \
         frequencies, where 1 is a perfect fit; check the geometry, and that the ground is level and \
         alike along the line"
    ))
}

fn unevenness(shots: &[Shot], fits: &[ShotFit]) -> Option<String> {
    let changes = shots
        .iter()
        .zip(fits)
        .filter_map(|(shot, fit)| Some(direction(shot) * fit.excess_outward()?));
    let changes: Vec<f64> = changes.collect();
    let change = changes.iter().sum::<f64>() / changes.len().max(1) as f64;
    let end = if change > 0.0 { "higher" } else { "lower" };
    (change.abs() > UNEVEN).then(|| {
        format!(
            "the ground is not flat-layered: waves are about {:.0}% faster under the half of the line with \
             the {end} coordinates, so the profile is an average; invert each half's traces apart",
            100.0 * change.abs()
        )
    })
}

fn left_out(fits: &[ShotFit]) -> Option<String> {
    let silent = (1..).zip(fits).filter(|(_, fit)| fit.frequencies().is_empty());
    let which = named(silent.map(|(number, _)| number))?;
    Some(format!(
        "{which} had to be left out: no wave from the source stands out from the noise; check the \
         source's end of the line"
    ))
}

fn reversed(fits: &[ShotFit]) -> Option<String> {
    let which = named(
        (1..).zip(fits).filter(|(_, fit)| !fit.reversed().is_empty()).map(|(number, _)| number),
    )?;
    let mut places: Vec<f64> = fits.iter().flat_map(ShotFit::reversed).copied().collect();
    places.sort_by(f64::total_cmp);
    places.dedup();
    let places: Vec<String> = places.iter().map(|place| format!("{place:.1}")).collect();
    Some(format!(
        "in {which}, traces at {} m have their polarity reversed against their neighbours, and are left out",
        places.join(", ")
    ))
}
