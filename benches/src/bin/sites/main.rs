//! The blind test of `invert site` on measured profiles: the table in docs/site.md.
//!
//! The arguments are a table of profiles, which half of them to take, and the draws of water table and
//! errors for each. The half `fitted` set the prior's constants, and the half `blind` set none.
//! `prior` in place of a half fits the constants anew. A last argument of `shots` inverts two shots in
//! place of a curve, and `rough-shots` adds errors to them that the model cannot make.

mod boreholes;
mod picks;
mod prior;
mod shots;
mod survey;

use std::time::Instant;

use geophys_forward::dispersion::Earth;
use geophys_invert::site::{Posterior, Problem};
use geophys_invert::{Concern, Interval};
use metaheur::{Random, Run, quantiles};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: sites PROFILES.csv blind|fitted|prior [DRAWS] [shots|rough-shots]";

/// One inversion, against its truth. Widths and errors are in ln Vs.
struct Score {
    /// Whether the truth is under the interval, inside it or over it: −1, 0 or 1.
    vs30_side: f64,
    vs30_width: f64,
    vs30_error: f64,
    vs10_error: f64,
    depths_held: f64,
    band_width: f64,
    profile_error: f64,
    profile_rms: f64,
    headline_inside: bool,
    converged: bool,
    warned: bool,
    called_unfit: bool,
    seconds: f64,
}

fn width(interval: Interval) -> f64 {
    (interval.p95() / interval.p05()).ln()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

impl Score {
    fn new(truth: &Earth, posterior: &Posterior, seconds: f64) -> Option<Self> {
        let vs30 = posterior.average_vs(30.0)?;
        let at = |index: u32| {
            let depth = 0.25 + 0.5 * f64::from(index);
            let (layer, _) =
                truth.layers().iter().zip(truth.tops()).filter(|&(_, top)| top <= depth).last()?;
            Some((layer.vs(), posterior.vs_at(depth)?))
        };
        let band: Vec<(f64, Interval)> = (0..60).map(at).collect::<Option<_>>()?;
        Some(Self {
            vs30_side: f64::from(truth.vs30() > vs30.p95()) - f64::from(truth.vs30() < vs30.p05()),
            vs30_width: width(vs30),
            vs30_error: (vs30.p50() / truth.vs30()).ln(),
            vs10_error: (posterior.average_vs(10.0)?.p50() / truth.average_vs(10.0)).ln(),
            depths_held: mean(band.iter().map(|(vs, band)| f64::from(band.contains(*vs)))),
            band_width: mean(band.iter().map(|&(_, band)| width(band))),
            profile_error: mean(band.iter().map(|(vs, band)| (band.p50() / vs).ln().abs())),
            profile_rms: mean(band.iter().map(|(vs, band)| (band.p50() / vs).ln().powi(2))).sqrt(),
            headline_inside: vs30.contains(posterior.earth().vs30()),
            converged: posterior.is_converged(),
            warned: !posterior.warnings().is_empty(),
            called_unfit: posterior.warnings().iter().any(|own| own.concern() == Concern::PoorFit),
            seconds,
        })
    }
}

/// This thread's, where Linux gives it; and otherwise the time since `started`.
fn processor_seconds(started: Instant) -> f64 {
    let status = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = status.split(' ').next().and_then(|text| text.parse::<f64>().ok());
    nanoseconds.map_or_else(|| started.elapsed().as_secs_f64(), |nanoseconds| 1e-9 * nanoseconds)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments.first().is_some_and(|mode| mode == "picks") {
        return picks::run(&arguments[1..]);
    }
    let [path, half, rest @ ..] = &arguments[..] else { return Err(USAGE.into()) };
    let draws: u64 = rest.first().map_or(Ok(4), |draws| draws.parse())?;
    let spread = match rest.get(1).map(String::as_str) {
        None => None,
        Some("shots") => Some(shots::Spread::Careful),
        Some("rough-shots") => Some(shots::Spread::Rough),
        Some(_) => return Err(USAGE.into()),
    };
    let all = boreholes::read(path.as_ref())?;
    let first = match half.as_str() {
        "prior" => {
            prior::print(all.iter().step_by(2));
            return Ok(());
        }
        "fitted" => 0,
        "blind" => 1,
        _ => return Err(USAGE.into()),
    };
    let started = Instant::now();
    let mut scores = Vec::new();
    for draw in 0..draws {
        for (index, hole) in (0_u64..).zip(&all).skip(first).step_by(2) {
            let mut random = Random::new(1000 * draw + index);
            let truth = survey::ground(hole, &mut random)?;
            let problem = match spread {
                Some(spread) => shots::problem(&shots::records(&truth, spread, &mut random)?)?,
                None => {
                    let Some(curve) = survey::curve(&truth, &mut random)? else { continue };
                    Problem::new([curve])?
                }
            };
            let run = Run::new().with_seed(random.seed()).with_threads(1);
            let before = processor_seconds(started);
            let posterior = problem.sample(&problem.usual_sampler(), &run)?;
            let seconds = processor_seconds(started) - before;
            let score = Score::new(&truth, &posterior, seconds).ok_or("a posterior is empty")?;
            eprintln!(
                "{index:2} {:24} Vs30 {:4.0} {:+.3} in {:.3}; 10 m {:+.3}; band {:.2} holds {:.2}, off {:.3}; noise {:.2}, R-hat {:.2}, {} evaluations, {seconds:.1} s",
                hole.name,
                truth.vs30(),
                score.vs30_error,
                score.vs30_width,
                score.vs10_error,
                score.band_width,
                score.depths_held,
                score.profile_error,
                posterior.noise_factor(),
                posterior.r_hat().min(9.0),
                posterior.evaluations()
            );
            scores.push(score);
        }
    }
    print(&scores);
    Ok(())
}

fn print(scores: &[Score]) {
    let share = |of: &dyn Fn(&Score) -> f64| format!("{:.1}%", 100.0 * mean(scores.iter().map(of)));
    let spread = |of: fn(&Score) -> f64| {
        let [median, high, most] =
            quantiles(scores.iter().map(of), [0.5, 0.9, 1.0]).unwrap_or_default();
        format!("{median:.3}; {high:.3} at the 90th percentile, {most:.3} at most")
    };
    let rows = [
        ("Inversions", scores.len().to_string()),
        ("Vs30 inside its interval", share(&|score| f64::from(score.vs30_side == 0.0))),
        ("True Vs30 under the interval", share(&|score| f64::from(score.vs30_side < 0.0))),
        ("Width of that interval", spread(|score| score.vs30_width)),
        ("Error of the median Vs30", spread(|score| score.vs30_error.abs())),
        ("Error of the average over 10 m", spread(|score| score.vs10_error.abs())),
        ("Vs inside the band", share(&|score| score.depths_held)),
        ("Mean width of the band", spread(|score| score.band_width)),
        ("Mean error of the median profile", spread(|score| score.profile_error)),
        ("Its RMS error", spread(|score| score.profile_rms)),
        ("Headline inside its interval", share(&|score| f64::from(score.headline_inside))),
        ("Converged", share(&|score| f64::from(score.converged))),
        ("With a warning", share(&|score| f64::from(score.warned))),
        ("Said to be fitted poorly", share(&|score| f64::from(score.called_unfit))),
        ("Processor seconds", spread(|score| score.seconds)),
    ];
    println!("| Measure | Value, or median |\n|---|---|");
    rows.iter().for_each(|(measure, value)| println!("| {measure} | {value} |"));
}
