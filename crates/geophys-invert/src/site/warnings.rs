//! Reasons to doubt a site's answer.

use geophys_forward::dispersion::Point;

use super::modes;
use super::picks::{PicksTerm, relative_sigma};
use super::posterior::Posterior;
use super::problem::Problem;
use super::shots;
use crate::dispersion::visibility::MOST_DECAY;
use crate::dispersion::{Curve, Datum, Fit};
use crate::vector::{extent, rms};
use crate::{Concern, Warning};

/// Errors this many times the sigmas are no chance, in ten picks or more.
const POOR: f64 = 1.6;

/// Nor is a curve that is missed by this many sigmas, RMS.
const FAR: f64 = 2.5;

/// Two curves disagree where they differ by this many of their joint sigmas, on the whole.
const DISAGREEING: f64 = 3.0;

/// Vs30 is the average down to this depth, in metres.
const AVERAGED: f64 = 30.0;

/// Soil whose top is unseen for more than this many metres has a Vs30 that the prior shapes.
const UNSEEN_TOP: f64 = 10.0;

/// The gravest first. A search that is not `finished` says nothing of how well the data can be fitted.
pub(super) fn of(problem: &Problem, posterior: &Posterior, finished: bool) -> Vec<Warning> {
    let warnings = [
        disagreement(&modes::numbered(problem, posterior))
            .or_else(|| misfit(problem, posterior).filter(|_| finished))
            .map(|message| (Concern::PoorFit, message)),
        missing_modes(posterior.fits()).map(|message| (Concern::PoorFit, message)),
        modes::ambiguity(problem, posterior).map(|message| (Concern::Unresolved, message)),
        unconverged(posterior).map(|message| (Concern::Unconverged, message)),
        reach(problem, posterior).map(|message| (Concern::Unresolved, message)),
        hidden(problem, posterior).map(|message| (Concern::Implausible, message)),
    ];
    let of_shots = shots::warnings::of(problem.shots(), posterior.shot_fits(), finished);
    let mut warnings: Vec<_> = warnings.into_iter().flatten().chain(of_shots).collect();
    warnings.sort_by_key(|&(concern, _)| concern != Concern::PoorFit);
    warnings.into_iter().map(|(concern, message)| Warning::new(concern, message)).collect()
}

fn disagreement(curves: &[Curve]) -> Option<String> {
    let pairs = (0..curves.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let gaps =
        pairs.filter_map(|pair| Some((pair, Gap::between(&curves[pair[0]], &curves[pair[1]])?)));
    let widest = gaps.max_by(|a, b| a.1.sigmas.total_cmp(&b.1.sigmas));
    let ([first, second], gap) = widest.filter(|(_, gap)| gap.sigmas > DISAGREEING)?;
    let [low, high] = gap.frequencies;
    Some(format!(
        "no one profile fits curves {} and {}: they disagree by {:.0}% where both have picks, at {low:.3} \
         to {high:.3} Hz, so the answer is a compromise that may suit neither; check that they are of one \
         site, and each one's wave and mode",
        first + 1,
        second + 1,
        100.0 * gap.share
    ))
}

fn misfit(problem: &Problem, posterior: &Posterior) -> Option<String> {
    let curves = problem.curves();
    // Smooth misses pass for shared errors, so each curve is also judged pick by pick.
    let misses = curves.iter().zip(posterior.fits()).map(|(curve, fit)| Miss::of(curve, fit));
    let (number, worst) = (1..).zip(misses).max_by(|a, b| a.1.sigmas.total_cmp(&b.1.sigmas))?;
    let factor = posterior.noise_factor();
    if factor <= POOR && worst.sigmas <= FAR {
        return None;
    }
    let what = match curves.len() {
        1 => "no profile fits the curve to its errors: it".to_owned(),
        _ => format!("no one profile fits all of the curves to their errors: curve {number}"),
    };
    Some(format!(
        "{what} is missed by {:.1}% RMS, the most near {:.3} Hz. The band takes the errors as {factor:.1} times \
         their sigmas, but is wrong if picks are of another mode or another site",
        100.0 * worst.share,
        worst.frequency
    ))
}

/// How far a profile is from a curve.
struct Miss {
    share: f64,
    sigmas: f64,
    /// Of the pick that is missed by the most sigmas.
    frequency: f64,
}

impl Miss {
    fn of(curve: &Curve, fit: &Fit) -> Self {
        let pairs = curve.data().iter().zip(fit.predicted());
        let misses = pairs
            .filter_map(|(datum, &fitted)| Some((datum, (datum.velocity() / fitted?).ln().abs())));
        let in_sigmas = |&(datum, miss): &(&Datum, f64)| miss / relative_sigma(datum);
        let worst = misses.clone().max_by(|a, b| in_sigmas(a).total_cmp(&in_sigmas(b)));
        Self {
            share: rms(misses.clone().map(|(_, miss)| miss)),
            sigmas: rms(misses.map(|pair| in_sigmas(&pair))),
            frequency: worst.map_or(f64::NAN, |(datum, _)| datum.point().frequency()),
        }
    }
}

/// How far apart two curves are, where they have picks of one branch at about one frequency.
struct Gap {
    share: f64,
    sigmas: f64,
    frequencies: [f64; 2],
}

impl Gap {
    fn between(first: &Curve, second: &Curve) -> Option<Self> {
        const MOST_COMPARED: usize = 200;
        let compared = first.data().iter().step_by(first.data().len().div_ceil(MOST_COMPARED));
        let gap_at = |datum: &Datum| {
            let [velocity, sigma] = interpolated(second, datum.point())?;
            let share = (datum.velocity() / velocity).ln();
            Some([datum.point().frequency(), share, share / relative_sigma(datum).hypot(sigma)])
        };
        let gaps: Vec<[f64; 3]> = compared.filter_map(gap_at).collect();
        let column = |index: usize| gaps.iter().map(move |gap| gap[index]);
        (!gaps.is_empty()).then(|| Self {
            frequencies: extent(column(0)),
            share: rms(column(1)),
            sigmas: rms(column(2)),
        })
    }
}

/// A curve's velocity and its relative sigma at a point that lies between two of its picks.
fn interpolated(curve: &Curve, point: Point) -> Option<[f64; 2]> {
    let frequency = |datum: &Datum| datum.point().frequency();
    let order = |a: &&Datum, b: &&Datum| frequency(a).total_cmp(&frequency(b));
    let branch = curve
        .data()
        .iter()
        .filter(|datum| datum.point().with_frequency(point.frequency()) == point);
    let below =
        branch.clone().filter(|datum| frequency(datum) <= point.frequency()).max_by(order)?;
    let above = branch.filter(|datum| frequency(datum) >= point.frequency()).min_by(order)?;
    let width = frequency(above) - frequency(below);
    let share = if width > 0.0 { (point.frequency() - frequency(below)) / width } else { 0.0 };
    Some([below.velocity() + share * (above.velocity() - below.velocity()), relative_sigma(below)])
}

fn missing_modes(fits: &[Fit]) -> Option<String> {
    let missing =
        fits.iter().flat_map(Fit::predicted).filter(|velocity| velocity.is_none()).count();
    (missing > 0).then(|| {
        format!("the profile lacks the mode of {missing} pick(s); check their mode numbers")
    })
}

fn unconverged(posterior: &Posterior) -> Option<String> {
    let doubt = crate::uncertainty::unconverged(
        posterior.stop(),
        posterior.r_hat(),
        posterior.effective_size(),
    );
    (!posterior.is_converged()).then(|| format!("{doubt}; give a larger budget"))
}

fn reach(problem: &Problem, posterior: &Posterior) -> Option<String> {
    let resolved = posterior.depth_resolved();
    let thinnest = problem.thinnest_resolved();
    if resolved < AVERAGED {
        Some(format!(
            "the data reach only {resolved:.1} m, so Vs30 and the classes rest on how ground usually stiffens \
             below that; lower frequencies would reach further"
        ))
    } else if thinnest > AVERAGED {
        Some(format!(
            "the data see nothing thinner than {thinnest:.0} m, so they give no Vs30 and no class"
        ))
    } else if thinnest > UNSEEN_TOP {
        Some(format!(
            "the data see the top {thinnest:.0} m only as a whole, so a soft cover could lower Vs30; higher \
             frequencies would show it"
        ))
    } else {
        None
    }
}

fn hidden(problem: &Problem, posterior: &Posterior) -> Option<String> {
    let decay_of =
        |term: &PicksTerm| term.evaluate(posterior.earth(), &mut vec![0.0; term.count()]);
    let decay = problem.terms.iter().map(decay_of).fold(0.0, f64::max);
    (decay > 2.0 * MOST_DECAY).then(|| {
        "in this profile some picked waves run in a buried soft layer, where no geophone would feel them; if \
         they were measured, they may be of a higher mode"
            .to_owned()
    })
}
