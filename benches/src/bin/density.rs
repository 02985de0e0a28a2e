//! How well each way of inverting recovers known density models: the table in docs/density.md.
//!
//! The arguments are the number of draws, and then any words that a row must contain.

use geophys_invert::density::{Bounds, Colony, Problem};
use geophys_invert::{Error, Station, Survey};
use metaheur::{AntColony, Outcome, Run, Trail};
use synth::Noise;
use synth::density::Case;

type Method = fn(&Problem, Run) -> Result<Outcome, Error>;

const METHODS: [(&str, Method); 5] = [
    ("The study's rule", |problem, run| {
        let colony = AntColony::default().with_trail(Trail::Published);
        Ok(run
            .with_evaluations(Colony::DEFAULT_EVALUATIONS)
            .minimize(&problem.as_published(), &colony)?)
    }),
    ("The best start alone", |problem, run| problem.solve(&run)),
    ("Colony without pheromone", |problem, run| Colony::default().solve(problem, &run)),
    ("Colony with pheromone", |problem, run| {
        Colony::default().with_pheromone(1.0).solve(problem, &run)
    }),
    ("Colony without local search", |problem, run| {
        Colony::default().with_polish(false).solve(problem, &run)
    }),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let draws: u64 = arguments.next().map_or(Ok(40), |count| count.parse())?;
    let words: Vec<String> = arguments.collect();
    println!("| Model | Noise | Method | Median RMS error (kg/m³) | Exact |");
    println!("|---|---|---|---|---|");
    for (model, noise) in
        [("T and L", "none"), ("Boxes", "none"), ("T and L", "uniform:5%"), ("Boxes", "uniform:5%")]
    {
        for (name, method) in METHODS {
            let row = format!("| {model} | {noise} | {name} |");
            if !words.iter().all(|word| row.contains(word)) {
                continue;
            }
            let draws = if (model, noise) == ("T and L", "none") { 1 } else { draws.max(1) };
            let mut errors = Vec::new();
            for seed in 0..draws {
                let case = if model == "Boxes" { Case::random(seed) } else { Case::letters() };
                errors.push(error(&case, &noise.parse()?, seed, method)?);
            }
            errors.sort_by(f64::total_cmp);
            let median = errors[errors.len() / 2].midpoint(errors[(errors.len() - 1) / 2]);
            let exact = errors.iter().filter(|&&error| error == 0.0).count();
            println!("{row} {median:.0} | {exact} of {draws} |");
        }
    }
    Ok(())
}

/// The RMS error of the densities that `method` finds from one draw of the noise.
fn error(case: &Case, noise: &Noise, seed: u64, method: Method) -> Result<f64, Error> {
    let (truth, mut values) = (case.model(), case.gravity());
    let sigmas = noise.sigmas(&values);
    noise.add_to(&mut values, seed);
    let stations = case.stations().iter().enumerate().map(|(at, &[east, north, up])| {
        let sigma = sigmas.as_ref().map(|sigmas| sigmas[at]);
        Station::new(east, north, values[at]).with_elevation(up).with_sigma(sigma)
    });
    let bounds = Bounds::new(case.density_bounds())?.with_step(Case::STEP)?;
    let problem = Problem::new(Survey::new(stations)?, bounds, truth.mesh().clone())?;
    let outcome = method(&problem, Run::new().with_seed(seed))?;
    let fit = problem.fit(outcome.point())?;
    let pairs = fit.model().densities().iter().flatten().zip(truth.densities().iter().flatten());
    let squares: f64 = pairs.map(|(found, truth)| (found - truth).powi(2)).sum();
    Ok((squares / truth.densities().len() as f64).sqrt())
}
