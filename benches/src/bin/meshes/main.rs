//! Time, memory, fit and recovery of the direct solver on meshes: the table in docs/density.md.
//!
//! The arguments are any cases, by default all but `million`, and any of these:
//!
//! | Argument | Meaning |
//! |---|---|
//! | `smooth`, `compact`, `blocky` | The prior |
//! | `--rounds=N` | Stops after so many rounds of iterations |
//! | `--until-fitted` | Stops at the first model that fits to the noise |
//! | `--json` | Prints the survey and the model too, for `benches/peers/meshes.py` |

mod cases;

use std::time::Instant;

use cases::{Case, NAMES};
use geophys_forward::prisms::{Mesh, Prism};
use geophys_invert::density::{self, Options, Prior};
use geophys_invert::susceptibility;
use metaheur::Run;
use serde_json::json;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Found {
    mesh: Mesh,
    cells: Vec<Option<f64>>,
    chi: Option<f64>,
    rms: f64,
    /// The greatest body's centre, and its mass or its susceptibility times its volume.
    body: Option<([f64; 3], f64)>,
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let prior: Prior = arguments.iter().find_map(|word| word.parse().ok()).unwrap_or_default();
    let rounds = arguments.iter().find_map(|word| word.strip_prefix("--rounds="));
    let is_case = |word: &&str| !word.starts_with("--") && word.parse::<Prior>().is_err();
    let mut names: Vec<&str> = arguments.iter().map(String::as_str).filter(is_case).collect();
    if names.is_empty() {
        names.extend(NAMES.into_iter().filter(|&name| name != "million"));
    }
    if !has("--json") {
        println!(
            "| Case | Stations | Cells | Seconds | Peak MB | χ | Variance explained | Mass, depth over the true | Off on the map (m) | Inside |"
        );
        println!("|---|---|---|---|---|---|---|---|---|---|");
    }
    for name in names {
        let case = Case::named(name)?;
        let stations = case.survey.stations();
        let mut run = Run::new().with_evaluations(rounds.map_or(Ok(100), str::parse::<u64>)? + 1);
        if has("--until-fitted") {
            run = run.with_target(stations.len() as f64 / 2.0);
        }
        let clock = Instant::now();
        let before = processor_seconds();
        let found = invert(&case, Options::default().with_prior(prior), &run)?;
        let used = processor_seconds().zip(before).map(|(after, before)| after - before);
        let seconds = used.unwrap_or_else(|| clock.elapsed().as_secs_f64());
        let megabytes = peak_megabytes().unwrap_or(f64::NAN);
        let inside: Vec<bool> =
            found.mesh.cells().map(|(at, _)| contains(&case.body, at)).collect();
        if has("--json") {
            let Found { mesh, cells, chi, .. } = found;
            let given = json!({ "stations": stations, "range": case.range, "mesh": mesh, "inside": inside });
            let ours =
                json!({ "cells": cells, "chi": chi, "seconds": seconds, "megabytes": megabytes });
            println!("{}", json!({ "given": given, "ours": ours }));
            continue;
        }
        let count = stations.len() as f64;
        let mean = stations.iter().map(|at| at.value()).sum::<f64>() / count;
        let variance = stations.iter().map(|at| (at.value() - mean).powi(2)).sum::<f64>() / count;
        println!(
            "| {name} | {count} | {} | {seconds:.1} | {megabytes:.0} | {:.3} | {:.1}% | {} |",
            found.mesh.cell_count(),
            found.chi.unwrap_or(f64::NAN),
            100.0 * (1.0 - found.rms.powi(2) / variance),
            recovery(&case.body, &found, &inside).unwrap_or_else(|| "| |".to_owned()),
        );
    }
    Ok(())
}

fn invert(case: &Case, options: Options, run: &Run) -> Result<Found> {
    let survey = case.survey.clone();
    let options = options.with_regional(case.regional);
    let Some(field) = case.field else {
        let bounds = density::Bounds::new(case.range)?;
        let mesh = case.mesh.clone().map_or_else(|| bounds.default_mesh(&survey), Ok)?;
        let problem = density::Problem::with_options(survey, bounds, mesh.clone(), options)?;
        let fit = problem.fit(problem.solve(run)?.point())?;
        let body = fit.bodies().first().map(|body| (body.centre(), body.mass()));
        let cells = fit.model().densities().to_vec();
        return Ok(Found { mesh, cells, chi: fit.chi(), rms: fit.rms(), body });
    };
    let bounds = susceptibility::Bounds::new(case.range)?;
    let mesh = case.mesh.clone().map_or_else(|| bounds.default_mesh(&survey), Ok)?;
    let problem =
        susceptibility::Problem::with_options(survey, field, bounds, mesh.clone(), options)?;
    let fit = problem.fit(problem.solve(run)?.point())?;
    let body =
        fit.bodies().first().map(|body| (body.centre(), body.susceptibility() * body.volume()));
    let cells = fit.model().susceptibilities().to_vec();
    Ok(Found { mesh, cells, chi: fit.chi(), rms: fit.rms(), body })
}

fn sides(prism: &Prism) -> [[f64; 2]; 3] {
    [prism.easting(), prism.northing(), prism.elevation()]
}

fn contains(body: &[Prism], point: [f64; 3]) -> bool {
    let holds =
        |prism| sides(prism).iter().zip(point).all(|(&[low, high], at)| (low..=high).contains(&at));
    body.iter().any(holds)
}

/// The table's last three columns, if the `truth` is one body.
fn recovery(truth: &[Prism], found: &Found, inside: &[bool]) -> Option<String> {
    let (centre, amount) = found.body.filter(|_| !truth.is_empty())?;
    let mass: f64 = truth.iter().map(Prism::mass).sum();
    let true_centre = [0, 1, 2].map(|axis| {
        let moment = |prism: &Prism| prism.mass() * sides(prism)[axis].iter().sum::<f64>() / 2.0;
        truth.iter().map(moment).sum::<f64>() / mass
    });
    let mut sums = [0.0; 2];
    for (((_, size), value), &is_inside) in found.mesh.cells().zip(&found.cells).zip(inside) {
        sums[usize::from(is_inside)] += value.unwrap_or(0.0).abs() * size.iter().product::<f64>();
    }
    Some(format!(
        "{:.2}, {:.2} | {:.0} | {:.0}%",
        amount / mass,
        centre[2] / true_centre[2],
        (centre[0] - true_centre[0]).hypot(centre[1] - true_centre[1]),
        100.0 * sums[1] / (sums[0] + sums[1]),
    ))
}

/// This thread's, on Linux.
fn processor_seconds() -> Option<f64> {
    let text = std::fs::read_to_string("/proc/self/schedstat").ok()?;
    Some(text.split_whitespace().next()?.parse::<f64>().ok()? / 1e9)
}

/// The most that the process has held so far, on Linux.
fn peak_megabytes() -> Option<f64> {
    let text = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = text.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}
