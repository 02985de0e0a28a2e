//! How often the 90% interval holds the truth: the table in docs/uncertainty.md.
//!
//! Each true model is drawn from the prior. The arguments are the number of cases for each row, and
//! the one quantity to try.

use std::time::Instant;

use geophys_forward::dispersion::Point;
use geophys_forward::magnetic::{Body, Shape};
use geophys_forward::resistivity::Spacing;
use geophys_invert::{Inversion, LeastSquares, Posterior, Station, Survey};
use geophys_invert::{dispersion, magnetic, resistivity};
use metaheur::{DifferentialEvolution, Objective, Random, Run, Sampler, Space};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Draws a case, with or without its sigmas, and gives the true value and the posterior.
type Trial = fn(&mut Random, bool) -> Result<(f64, Posterior)>;

const TRIALS: [(&str, Trial); 3] =
    [("depth_m", body), ("vs30_m_s", profile), ("resistivity1_ohm_m", sounding)];

fn main() -> Result<()> {
    let cases: u64 = std::env::args().nth(1).map_or(Ok(200), |cases| cases.parse())?;
    println!(
        "| Quantity | Noise level | Held | Truth below | Truth above | Converged | Seconds each |"
    );
    println!("|---|---|---|---|---|---|---|");
    let only = std::env::args().nth(2);
    for (name, trial) in
        TRIALS.into_iter().filter(|(name, _)| only.as_ref().is_none_or(|only| only == name))
    {
        for (sigmas, level) in [(true, "given"), (false, "sampled")] {
            let (start, mut below, mut above, mut converged) = (Instant::now(), 0, 0, 0);
            for seed in 0..cases {
                let mut random = Random::new(2 * seed + u64::from(sigmas));
                let (truth, posterior) = trial(&mut random, sigmas)?;
                let interval = posterior.ensemble().interval(name).ok_or("no such quantity")?;
                below += u64::from(truth < interval.p05());
                above += u64::from(truth > interval.p95());
                converged += u64::from(posterior.is_converged());
            }
            let held = 100.0 * (cases - below - above) as f64 / cases as f64;
            let seconds = start.elapsed().as_secs_f64() / cases as f64;
            println!(
                "| `{name}` | {level} | {held:.1}% | {below} | {above} | {converged} of {cases} | {seconds:.2} |"
            );
        }
    }
    Ok(())
}

fn draw(space: &Space, random: &mut Random) -> Vec<f64> {
    space.variables().iter().map(|variable| variable.value(random.uniform())).collect()
}

fn best(problem: &impl LeastSquares, run: &Run) -> Result<Vec<f64>> {
    let outcome = Inversion::new(run.clone()).solve(problem, &DifferentialEvolution::default())?;
    Ok(outcome.point().to_vec())
}

/// A cylinder with a free shape factor under 61 stations, with a peak of 50 to 200 nT and 5 nT of noise.
fn body(random: &mut Random, sigmas: bool) -> Result<(f64, Posterior)> {
    const NOISE: f64 = 5.0;
    let stations: Vec<f64> = (-30..=30).map(|step| 5.0 * f64::from(step)).collect();
    let depth = 10.0 * 6.0_f64.powf(random.uniform());
    let body = Body::new(Shape::Cylinder, 1.0, depth, random.between(-90.0, 90.0))?
        .with_shape_factor(random.between(1.5, 2.5))?
        .with_position(random.between(-40.0, 40.0))?;
    let field = body.anomalies(&stations);
    let scale = random.between(50.0, 200.0) / field.iter().fold(0.0, |peak, f| f.abs().max(peak));
    let survey = Survey::new(stations.iter().zip(field).map(|(&x, field)| {
        Station::on_line(x, scale * field + NOISE * random.normal())
            .with_sigma(sigmas.then_some(NOISE))
    }))?;
    let bounds = magnetic::Bounds::default()
        .with_depth([10.0, 60.0])?
        .with_shape_factor([1.5, 2.5])?
        .with_position([-40.0, 40.0])?;
    let problem = magnetic::Problem::new(survey, Shape::Cylinder, bounds)?;
    let run = Run::new().with_seed(random.seed());
    Ok((depth, problem.sample(&best(&problem, &run)?, &Sampler::default(), &run)?))
}

/// Four layers whose ranges overlap, and 30 picks from 4 to 60 Hz with 6 m/s of noise.
fn profile(random: &mut Random, sigmas: bool) -> Result<(f64, Posterior)> {
    use dispersion::{Bounds, Curve, Datum, LayerBounds, Problem};
    const NOISE: f64 = 6.0;
    let bounds = Bounds::new([
        LayerBounds::new([2.0, 6.0], [120.0, 250.0]),
        LayerBounds::new([3.0, 10.0], [180.0, 400.0]),
        LayerBounds::new([5.0, 20.0], [250.0, 550.0]),
        LayerBounds::half_space([500.0, 900.0]),
    ])?;
    let points = (0..30).map(|step| Point::new(4.0 * 15.0_f64.powf(f64::from(step) / 29.0)));
    let blank = Curve::new(points.clone().map(|point| Datum::new(point, 300.0)))?;
    let prior = Problem::new(blank, bounds.clone())?;
    let (vs30, velocities) = loop {
        let truth = prior.fit(&draw(prior.space(), random))?;
        if let Some(velocities) = truth.predicted().iter().copied().collect::<Option<Vec<_>>>() {
            break (truth.earth().vs30(), velocities);
        }
    };
    let curve = Curve::new(points.zip(velocities).map(|(point, velocity)| {
        Datum::new(point, velocity + NOISE * random.normal()).with_sigma(sigmas.then_some(NOISE))
    }))?;
    let (problem, run) = (Problem::new(curve, bounds)?, Run::new().with_seed(random.seed()));
    Ok((vs30, problem.sample(&best(&problem, &run)?, &Sampler::default(), &run)?))
}

/// Three layers of any order, and 21 Schlumberger readings from 1 to 300 m with 3% of noise.
fn sounding(random: &mut Random, sigmas: bool) -> Result<(f64, Posterior)> {
    use resistivity::{Bounds, Datum, LayerBounds, Problem, Sounding};
    const NOISE: f64 = 0.03;
    let bounds = Bounds::new([
        LayerBounds::new([0.5, 10.0], [5.0, 2000.0]),
        LayerBounds::new([2.0, 50.0], [5.0, 2000.0]),
        LayerBounds::half_space([5.0, 2000.0]),
    ])?;
    let ab2 = (0..21).map(|step| 300.0_f64.powf(f64::from(step) / 20.0));
    let spacings = ab2.map(|ab2| Spacing::new(ab2, 0.1 * ab2));
    let blank = Sounding::new(spacings.clone().map(|spacing| Datum::new(spacing, 100.0)))?;
    let prior = Problem::new(blank, bounds.clone())?;
    let truth = prior.fit(&draw(prior.space(), random))?;
    let sounding = Sounding::new(spacings.zip(truth.predicted()).map(|(spacing, apparent)| {
        let observed = apparent * (NOISE * random.normal()).exp();
        Datum::new(spacing, observed).with_sigma(sigmas.then_some(NOISE * observed))
    }))?;
    let (problem, run) = (Problem::new(sounding, bounds)?, Run::new().with_seed(random.seed()));
    let posterior = problem.sample(&best(&problem, &run)?, &Sampler::default(), &run)?;
    Ok((truth.earth().layers()[0].resistivity(), posterior))
}
