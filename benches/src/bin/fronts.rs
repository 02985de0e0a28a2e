//! Our side of `peers/fronts.py`: NSGA-II with its default settings on the standard problems, and
//! NSGA-III on `DTLZ2-5`, which has five objectives.
//!
//! `fronts ZDT1 7` makes one run with seed 7, and prints the costs of its front as JSON.

use std::f64::consts::{FRAC_PI_2, PI};
use std::{env, error::Error};

use metaheur::{Run, Space, Variable};
use pareto::{Front, MultiObjective, Nsga2, Nsga3, from_fn};

const POPULATION: usize = 100;
const EVALUATIONS: u64 = 25_000;

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn problem(name: &str) -> Result<Box<dyn MultiObjective>, Box<dyn Error>> {
    let unit = Variable::linear(0.0, 1.0);
    let cube = |count| Space::new(vec![unit; count]);
    let wide = Space::new([unit].into_iter().chain([Variable::linear(-5.0, 5.0); 9]))?;
    let tail = |x: &[f64]| mean(x[1..].iter().copied());
    let convex = |f: f64, g: f64| [f, g * (1.0 - (f / g).sqrt())];
    let concave = |f: f64, g: f64| [f, g * (1.0 - (f / g).powi(2))];

    let zdt1 = move |x: &[f64]| convex(x[0], 1.0 + 9.0 * tail(x));
    let zdt2 = move |x: &[f64]| concave(x[0], 1.0 + 9.0 * tail(x));
    let zdt3 = move |x: &[f64]| [x[0], zdt1(x)[1] - x[0] * (10.0 * PI * x[0]).sin()];
    let zdt4 = move |x: &[f64]| {
        let ripples = x[1..].iter().map(|x| x * x - 10.0 * (4.0 * PI * x).cos());
        convex(x[0], 91.0 + ripples.sum::<f64>())
    };
    let zdt6 = move |x: &[f64]| {
        let first = 1.0 - (-4.0 * x[0]).exp() * (6.0 * PI * x[0]).sin().powi(6);
        concave(first, 1.0 + 9.0 * tail(x).powf(0.25))
    };
    // Four of the ZDT optima lie on a bound, which flatters operators that stop there.
    let shifted =
        move |x: &[f64]| convex(x[0], 1.0 + 9.0 * mean(x[1..].iter().map(|x| (x - 0.35).abs())));
    let dtlz2 = |x: &[f64]| {
        let radius = 1.0 + x[2..].iter().map(|x| (x - 0.5).powi(2)).sum::<f64>();
        let [(up, flat), (north, east)] = [x[0], x[1]].map(|x| (x * FRAC_PI_2).sin_cos());
        [radius * flat * east, radius * flat * north, radius * up]
    };
    Ok(match name {
        "ZDT1" => Box::new(from_fn(cube(30)?, zdt1)),
        "ZDT2" => Box::new(from_fn(cube(30)?, zdt2)),
        "ZDT3" => Box::new(from_fn(cube(30)?, zdt3)),
        "ZDT4" => Box::new(from_fn(wide, zdt4)),
        "ZDT6" => Box::new(from_fn(cube(10)?, zdt6)),
        "ZDT1 shifted" => Box::new(from_fn(cube(30)?, shifted)),
        "DTLZ2" => Box::new(from_fn(cube(12)?, dtlz2)),
        _ => return Err(format!("no problem is called {name}").into()),
    })
}

fn five_objectives(run: Run) -> Result<Front, Box<dyn Error>> {
    let dtlz2 = from_fn(Space::new([Variable::linear(0.0, 1.0); 14])?, |x| {
        let mut costs = [1.0 + x[4..].iter().map(|x| (x - 0.5).powi(2)).sum::<f64>(); 5];
        for (angle, last) in x.iter().zip((1..5).rev()) {
            let (sine, cosine) = (angle * FRAC_PI_2).sin_cos();
            costs[last] *= sine;
            costs[..last].iter_mut().for_each(|cost| *cost *= cosine);
        }
        costs
    });
    Ok(Nsga3::default().with_population(126).minimize(&dtlz2, &run.with_evaluations(25_200))?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [name, seed] = &arguments[..] else { return Err("usage: fronts PROBLEM SEED".into()) };
    let run = Run::new().with_seed(seed.parse()?).with_evaluations(EVALUATIONS).with_threads(1);
    let search = Nsga2::default().with_population(POPULATION);
    let front = match name.as_str() {
        "DTLZ2-5" => five_objectives(run)?,
        _ => search.minimize(&problem(name)?, &run)?,
    };
    println!("{}", serde_json::to_string(&front.costs().collect::<Vec<_>>())?);
    Ok(())
}
