//! Following the fundamental mode from peak to peak.
//!
//! Along one mode, d ln k / d ln f is the phase velocity over the group velocity: positive, and slow
//! to change. A step to a faster mode, an alias or a reflection breaks that rule, so the best chain
//! of peaks that keeps it is one mode. The fundamental is the slowest of the chains.

use super::plane::{Plane, SHORTEST, STEP, peaks};

/// The phase velocity over the group velocity, at the least and the most over a whole ridge. For a
/// while it may be twice as much.
const SLOPES: [f64; 2] = [0.75, 3.5];

/// The most rows from one peak of a chain to the next.
const LONGEST_STEP: usize = 14;

/// The most peaks of one row that are tried.
const PEAKS_PER_ROW: usize = 6;

/// The highest side lobe of a line, as a share of its main lobe, with a margin.
const SIDE_LOBE: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub(super) row: usize,
    /// In cycles per metre.
    pub(super) wavenumber: f64,
    pub(super) power: f64,
    /// Its power as a share of that and the noise, with any stronger wave set aside.
    pub(super) share: f64,
}

pub(super) struct Ridge {
    /// In order of frequency.
    pub(super) peaks: Vec<Peak>,
    /// Whether a stronger and faster ridge was passed over.
    pub(super) overshadowed: bool,
    /// The peaks of slower ridges that were too short to be taken for a mode.
    pub(super) slower: Vec<Peak>,
}

/// The fundamental mode among waves of these `velocities` in m/s, if there is any wave. `reach`
/// tells how much of a chain can be picked, in natural logarithm of frequency.
pub(super) fn fundamental(
    plane: &Plane,
    velocities: [f64; 2],
    reach: impl Fn(&[Peak]) -> f64,
) -> Option<Ridge> {
    let mut candidates = candidates(plane, velocities);
    let mut ridge: Option<Ridge> = None;
    for _ in 0..8 {
        let chain = best_chain(plane, &candidates);
        candidates.retain(|peak| {
            !chain.iter().any(|own| own.row == peak.row && own.wavenumber == peak.wavenumber)
        });
        if !is_significant(plane, &chain) {
            continue;
        }
        match &mut ridge {
            None => ridge = Some(Ridge { peaks: chain, overshadowed: false, slower: Vec::new() }),
            Some(best) if !is_slower(&chain, &best.peaks, plane.axes.length) => {}
            // A ridge often splits for a while, which makes no mode.
            Some(best) if reach(&chain) < (reach(&best.peaks) / 3.0).max(0.35) => {
                best.slower.extend(chain)
            }
            Some(_) => ridge = Some(Ridge { peaks: chain, overshadowed: true, slower: Vec::new() }),
        }
    }
    ridge
}

/// The power that noise seldom reaches at a given point.
fn noise(plane: &Plane) -> f64 {
    ((1.0 + 2.0 / plane.stacked.sqrt()) / plane.traces).min(0.45)
}

fn candidates(plane: &Plane, [slowest, fastest]: [f64; 2]) -> Vec<Peak> {
    let axes = &plane.axes;
    let mut all = Vec::new();
    for (row, (powers, frequency)) in plane.power.iter().zip(&axes.frequencies).enumerate() {
        let strongest = powers.iter().copied().fold(0.0, f64::max);
        // A second wave has only to stand out from what the strongest leaves unexplained.
        let share = |power: f64| power / (1.0 - strongest + power).min(1.0);
        let wavenumbers = (frequency / fastest).max(1.0 / axes.length)
            ..=(frequency / slowest).min(SHORTEST / axes.spacing);
        let tops: Vec<_> = peaks(powers, axes.step).collect();
        let mut found: Vec<_> = tops
            .iter()
            .copied()
            .filter(|(wavenumber, power)| {
                *power > SIDE_LOBE * strongest && wavenumbers.contains(wavenumber)
            })
            .filter(|&top| !is_echo(top, &tops, axes.length))
            .map(|(wavenumber, power)| Peak { row, wavenumber, power, share: share(power) })
            .filter(|peak| peak.share > noise(plane))
            .collect();
        found.sort_by(|a, b| b.power.total_cmp(&a.power));
        all.extend(found.into_iter().take(PEAKS_PER_ROW));
    }
    all
}

/// Whether a peak, as wavenumber and power, is the side lobe of a stronger one among `tops`, or a
/// third one's mirror image in it.
fn is_echo((wavenumber, power): (f64, f64), tops: &[(f64, f64)], length: f64) -> bool {
    tops.iter().filter(|top| top.1 > 4.0 * power).any(|&(stronger, _)| {
        let mirrored =
            |top: &(f64, f64)| (top.0 + wavenumber - 2.0 * stronger).abs() * length < 0.5;
        (wavenumber - stronger).abs() * length < 1.8
            || tops.iter().any(|top| top.1 > 3.0 * power && mirrored(top))
    })
}

/// The best chain that ends at a peak.
#[derive(Clone, Copy)]
struct Link {
    score: f64,
    previous: Option<usize>,
    /// Running estimates of the wavenumber and of d ln k / d ln f, which one bad peak barely moves.
    wavenumber: f64,
    slope: f64,
}

fn best_chain(plane: &Plane, peaks: &[Peak]) -> Vec<Peak> {
    let (resolution, noise) = (1.0 / plane.axes.length, noise(plane));
    let mut links: Vec<Link> = Vec::with_capacity(peaks.len());
    for peak in peaks {
        let gain = peak.share.sqrt() - 0.8 * noise.sqrt();
        let mut best =
            Link { score: gain, previous: None, wavenumber: peak.wavenumber, slope: 1.3 };
        let earlier = peaks.iter().zip(&links).enumerate().rev();
        for (index, (from, link)) in earlier.skip_while(|(_, (from, _))| from.row == peak.row) {
            let rows = peak.row - from.row;
            if rows > LONGEST_STEP {
                break;
            }
            let span = rows as f64 * STEP;
            let expected = link.wavenumber * (link.slope * span).exp();
            let tolerance =
                (0.15 * resolution).hypot(0.2 * span * expected).hypot(0.005 * expected);
            let miss = (peak.wavenumber - expected) / tolerance;
            let score = link.score + gain - 0.1 * miss * miss - 0.04 * (rows - 1) as f64;
            if miss.abs() < 3.0 && score > best.score {
                let surprise = (peak.wavenumber / expected).ln();
                let slope =
                    (link.slope + surprise / (span + 0.12)).clamp(SLOPES[0], 2.0 * SLOPES[1]);
                let wavenumber = expected * (surprise * span / (span + 0.02)).exp();
                best = Link { score, previous: Some(index), wavenumber, slope };
            }
        }
        links.push(best);
    }
    let last = (0..links.len()).max_by(|&a, &b| links[a].score.total_cmp(&links[b].score));
    let indices = std::iter::successors(last, |&index| links[index].previous);
    let mut chain: Vec<_> = indices.map(|index| peaks[index]).collect();
    chain.reverse();
    chain
}

/// Whether a chain is too long and too strong for noise, and rises as a mode must.
fn is_significant(plane: &Plane, chain: &[Peak]) -> bool {
    // Where waves are too long to resolve, a chain may drift along anything.
    let longest = plane.wavelengths()[1];
    let chain = &chain[chain.iter().take_while(|peak| peak.wavenumber * longest < 1.0).count()..];
    let [first, .., last] = chain else { return false };
    let span = (last.row - first.row) as f64 * STEP;
    let slope = (last.wavenumber / first.wavenumber).ln() / span;
    let evidence = chain.iter().map(|peak| {
        let independent = (plane.axes.frequencies[peak.row] * STEP * plane.duration).min(0.5);
        independent * (peak.share / noise(plane) - 1.0)
    });
    span > 0.25 && (SLOPES[0]..SLOPES[1]).contains(&slope) && evidence.sum::<f64>() > 5.0
}

/// Whether `chain` is a slower mode than `other`, on a line of this `length` in metres.
fn is_slower(chain: &[Peak], other: &[Peak], length: f64) -> bool {
    let beside = |peak: &Peak| {
        let other = other.iter().find(|other| other.row == peak.row)?;
        Some((peak.wavenumber - other.wavenumber) * length)
    };
    let gaps: Vec<f64> = chain.iter().filter_map(beside).collect();
    if gaps.len() >= 5 {
        return 4 * gaps.iter().filter(|&&gap| gap > 0.8).count() > 3 * gaps.len();
    }
    // Where a higher mode takes over, the fundamental ends slower than its successor begins.
    let (Some(last), Some(next)) = (chain.last(), other.first()) else { return false };
    let rows = next.row as f64 - last.row as f64;
    let continued = last.wavenumber * (rows * STEP).exp();
    chain[0].row < next.row && (continued - next.wavenumber) * length > 0.8
}
