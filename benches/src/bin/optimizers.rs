//! Our side of the comparison with pagmo and pycma, as JSON: `optimizers speed` or `optimizers quality`.

use std::f64::consts::{E, PI, TAU};
use std::{hint::black_box, process::ExitCode, time::Instant};

use metaheur::{
    Annealing, AntColony, CmaEs, DifferentialEvolution, Error, Ga, Objective, Optimizer, Pso,
    PsoGa, Run, Space, Study, Variable,
};
use serde_json::{Map, Value, json};

const DIMENSIONS: usize = 10;
const EVALUATIONS: u64 = 20_000;
const SEEDS: u64 = 21;

fn optimizers() -> [Box<dyn Optimizer>; 7] {
    [
        Box::new(Pso::default()),
        Box::new(Ga::default()),
        Box::new(PsoGa::default()),
        Box::new(AntColony::default()),
        Box::new(DifferentialEvolution::default()),
        Box::new(CmaEs::default()),
        Box::new(Annealing::default()),
    ]
}

fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum()
}

fn rastrigin(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x + 10.0 - 10.0 * (TAU * x).cos()).sum()
}

fn ackley(x: &[f64]) -> f64 {
    let mean = |term: fn(&f64) -> f64| x.iter().map(term).sum::<f64>() / x.len() as f64;
    20.0 + E - 20.0 * (-0.2 * mean(|x| x * x).sqrt()).exp() - mean(|x| (TAU * x).cos()).exp()
}

/// Condition number 10⁶, centred on (1, …, 1), and turned by the orthogonal DCT-IV matrix.
fn ellipsoid() -> impl Fn(&[f64]) -> f64 + Sync {
    let n = DIMENSIONS as f64;
    let entry = |i: f64, j: f64| {
        1e3_f64.powf(i / (n - 1.0)) * (2.0 / n).sqrt() * (PI * (i + 0.5) * (j + 0.5) / n).cos()
    };
    let axes: [[f64; DIMENSIONS]; DIMENSIONS] =
        std::array::from_fn(|i| std::array::from_fn(|j| entry(i as f64, j as f64)));
    move |x| {
        let along = |axis: &[f64]| axis.iter().zip(x).map(|(a, x)| a * (x - 1.0)).sum::<f64>();
        axes.iter().map(|axis| along(axis).powi(2)).sum()
    }
}

fn problem(
    lower: f64,
    upper: f64,
    cost: impl Fn(&[f64]) -> f64 + Sync + 'static,
) -> Result<Box<dyn Objective>, Error> {
    let space = Space::new([Variable::linear(lower, upper); DIMENSIONS])?;
    Ok(Box::new(metaheur::from_fn(space, cost)))
}

/// Each optimizer's nanoseconds per evaluation on Rosenbrock: the least of five runs.
fn speed() -> Result<Value, Error> {
    let (objective, mut times) = (problem(-5.0, 10.0, rosenbrock)?, Map::new());
    for optimizer in optimizers() {
        let mut least = f64::INFINITY;
        for seed in 0..5 {
            let run = Run::new().with_seed(seed).with_evaluations(EVALUATIONS);
            let started = Instant::now();
            let outcome = black_box(run.minimize(objective.as_ref(), optimizer.as_ref())?);
            least = least.min(started.elapsed().as_nanos() as f64 / outcome.evaluations() as f64);
        }
        times.insert(optimizer.name().into(), least.into());
    }
    Ok(times.into())
}

/// Each optimizer's median on each problem, and one cost by which the peers check their problem.
fn quality() -> Result<Value, Error> {
    let study = Study::new(Run::new().with_evaluations(EVALUATIONS)).with_seeds(SEEDS);
    let probe: Vec<f64> = (0..DIMENSIONS).map(|index| 0.3 * index as f64).collect();
    let mut problems = Map::new();
    // The first three have the bounds of pagmo's own.
    for (name, objective) in [
        ("Rosenbrock", problem(-5.0, 10.0, rosenbrock)?),
        ("Rastrigin", problem(-5.12, 5.12, rastrigin)?),
        ("Ackley", problem(-15.0, 30.0, ackley)?),
        ("Ellipsoid", problem(-5.0, 5.0, ellipsoid())?),
    ] {
        let summaries = study.compare(objective.as_ref(), &optimizers())?;
        let medians: Map<_, _> =
            summaries.iter().map(|runs| (runs.name().into(), runs.median().into())).collect();
        problems.insert(name.into(), json!({ "cost": objective.cost(&probe), "medians": medians }));
    }
    Ok(json!({ "evaluations": EVALUATIONS, "seeds": SEEDS, "probe": probe, "problems": problems }))
}

fn main() -> Result<ExitCode, Error> {
    match std::env::args().nth(1).as_deref() {
        Some("speed") => println!("{}", speed()?),
        Some("quality") => println!("{}", quality()?),
        _ => {
            eprintln!("usage: optimizers speed|quality");
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}
