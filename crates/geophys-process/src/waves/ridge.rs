//! Following ridges from peak to peak.
//!
//! Along one mode, d ln k / d ln f is the phase velocity over the group velocity: positive, and slow
//! to change. A jump to a much faster mode, an alias or a reflection breaks that rule, and so ends a chain
//! of peaks that keeps it.
//!
//! The best chain is found by dynamic programming, with an alpha–beta filter to predict each chain's
//! next peak. Distances in wavenumber are in resolutions: cycles over the length of the line.

use super::climb::stretches;
use super::fk::{FkSpectrum, LN_FREQUENCY_STEP};
use super::peaks::{Peak, candidates, noise_threshold};

/// The phase velocity over the group velocity, at the least and the most over a whole ridge. For a
/// while it may be twice as much.
const SLOPES: [f64; 2] = [0.75, 3.5];

/// The most rows from one peak of a chain to the next.
const LONGEST_STEP: usize = 14;

/// The most chains that are drawn from the peaks, the best first.
const MOST_CHAINS: usize = 8;

/// A chain scores the root of each peak's coherence, less this share of the root of that threshold.
const NOISE_PENALTY: f64 = 0.8;

/// It loses this much for each squared tolerance by which a peak misses its prediction, and this much
/// for each row that it skips.
const MISS_PENALTY: f64 = 0.1;
const SKIP_PENALTY: f64 = 0.04;

/// A peak that misses by this many tolerances cannot join the chain.
const MAX_MISS: f64 = 3.0;

/// The parts of the tolerance: in resolutions, in d ln k / d ln f, and as a share of the wavenumber.
const PEAK_TOLERANCE: f64 = 0.15;
const SLOPE_TOLERANCE: f64 = 0.2;
const RELATIVE_TOLERANCE: f64 = 0.005;

/// The d ln k / d ln f that a new chain starts with.
const FIRST_SLOPE: f64 = 1.3;

/// The spans of ln f over which the filter remembers the slope and the wavenumber.
const SLOPE_MEMORY: f64 = 0.12;
const WAVENUMBER_MEMORY: f64 = 0.02;

/// A mode spans at least this much ln f, and its peaks' excess over the noise threshold, in
/// thresholds, adds up to this much. The tests find no mode in white noise on 6 to 48 receivers.
const MIN_SPAN: f64 = 0.25;
const MIN_EVIDENCE: f64 = 5.0;

/// A row counts as at most this share of an independent one, since neighbouring rows share bins.
const MAX_INDEPENDENCE: f64 = 0.5;

/// So few peaks together are strays, if this many rows part them from the rest of their chain.
const MOST_STRAYS: usize = 3;
const STRAY_GAP: usize = 4;

/// The chains of waves with these `velocities` in m/s that noise could not have made, the best first.
/// Each is in order of frequency.
pub(super) fn chains(fk: &FkSpectrum, velocities: [f64; 2]) -> Vec<Vec<Peak>> {
    let mut candidates = candidates(fk, velocities);
    let mut chains = Vec::new();
    for _ in 0..MOST_CHAINS {
        let chain = best_chain(fk, &candidates);
        candidates.retain(|peak| {
            !chain.iter().any(|own| own.row == peak.row && own.wavenumber == peak.wavenumber)
        });
        // A chain that climbs far is no mode as a whole, though a stretch of it may be.
        let is_in_part = || stretches(fk, &chain).iter().any(|own| is_significant(fk, own));
        if is_significant(fk, &chain) || is_in_part() {
            chains.push(if fk.is_of_shots() { without_strays(&chain) } else { chain });
        }
    }
    chains.retain(|chain| !chain.is_empty());
    chains
}

/// A chain less its lone peaks, which it has gathered on its way through noise.
fn without_strays(chain: &[Peak]) -> Vec<Peak> {
    let runs = chain.chunk_by(|before, after| after.row - before.row < STRAY_GAP);
    runs.filter(|run| run.len() > MOST_STRAYS).flatten().copied().collect()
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

fn best_chain(fk: &FkSpectrum, peaks: &[Peak]) -> Vec<Peak> {
    let resolution = 1.0 / fk.axes.length;
    let noise = noise_threshold(fk);
    let mut links: Vec<Link> = Vec::with_capacity(peaks.len());
    for peak in peaks {
        // Without noise even a side lobe is coherent, and must not outscore its wave.
        let strength = if peak.is_shadowed { peak.power } else { peak.coherence };
        let gain = strength.sqrt() - NOISE_PENALTY * noise.sqrt();
        let mut best =
            Link { score: gain, previous: None, wavenumber: peak.wavenumber, slope: FIRST_SLOPE };
        let earlier = peaks.iter().zip(&links).enumerate().rev();
        for (index, (from, link)) in earlier.skip_while(|(_, (from, _))| from.row == peak.row) {
            let rows = peak.row - from.row;
            if rows > LONGEST_STEP {
                break;
            }
            let span = rows as f64 * LN_FREQUENCY_STEP;
            let expected = link.wavenumber * (link.slope * span).exp();
            let tolerance = (PEAK_TOLERANCE * resolution)
                .hypot(SLOPE_TOLERANCE * span * expected)
                .hypot(RELATIVE_TOLERANCE * expected);
            let miss = (peak.wavenumber - expected) / tolerance;
            let score =
                link.score + gain - MISS_PENALTY * miss * miss - SKIP_PENALTY * (rows - 1) as f64;
            if miss.abs() < MAX_MISS && score > best.score {
                let innovation = (peak.wavenumber / expected).ln();
                let slope = (link.slope + innovation / (span + SLOPE_MEMORY))
                    .clamp(SLOPES[0], 2.0 * SLOPES[1]);
                let wavenumber = expected * (innovation * span / (span + WAVENUMBER_MEMORY)).exp();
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
fn is_significant(fk: &FkSpectrum, chain: &[Peak]) -> bool {
    // Where waves are too long to resolve, a chain may drift along anything.
    let [_, longest] = fk.wavelengths();
    let unresolved = chain.iter().take_while(|peak| peak.wavenumber * longest < 1.0).count();
    let chain = &chain[unresolved..];
    let [first, .., last] = chain else { return false };
    let span = (last.row - first.row) as f64 * LN_FREQUENCY_STEP;
    let slope = (last.wavenumber / first.wavenumber).ln() / span;
    let evidence = chain.iter().map(|peak| {
        let independent =
            (fk.axes.frequencies[peak.row] * LN_FREQUENCY_STEP * fk.duration).min(MAX_INDEPENDENCE);
        independent * (peak.coherence / noise_threshold(fk) - 1.0)
    });
    span > MIN_SPAN
        && (SLOPES[0]..SLOPES[1]).contains(&slope)
        && evidence.sum::<f64>() > MIN_EVIDENCE
}
