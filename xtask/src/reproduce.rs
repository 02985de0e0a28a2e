//! Each published study's table, made anew and printed beside the study's own figures.

use std::process::Command;

use serde_json::Value;

use crate::Result;
use crate::shell::{Desk, binary, build_release, items, number, run};

type Study = fn(&Desk) -> Result;

const STUDIES: [(&str, Study); 5] = [
    ("dispersion", dispersion),
    ("magnetic", magnetic),
    ("trend", trend),
    ("basin", basin),
    ("density", density),
];

pub fn print(names: &[&str]) -> Result {
    let studies = crate::chosen(&STUDIES, |study| study.0, names)?;
    build_release()?;
    for (name, study) in studies {
        println!("\n## {name}\n");
        study(&Desk::new("reproduce")?)?;
    }
    Ok(())
}

fn row(label: &str, values: impl IntoIterator<Item = f64>, decimals: usize) {
    let cells: String = values.into_iter().map(|value| format!(" {value:.decimals$} |")).collect();
    println!("| {label} |{cells}");
}

/// Each case's true values, and those that the study found by its swarm and its genetic algorithm.
const PROFILES: [(&str, [&[f64]; 3]); 2] = [
    ("model-a", [&[200.0, 400.0, 8.0], &[199.0, 408.0, 7.9], &[197.0, 399.0, 7.8]]),
    (
        "model-b",
        [
            &[200.0, 300.0, 400.0, 500.0, 4.0, 2.0, 6.0],
            &[204.0, 289.0, 386.0, 492.0, 3.8, 2.2, 6.1],
            &[207.0, 335.0, 388.0, 512.0, 3.8, 1.8, 6.3],
        ],
    ),
];

fn dispersion(desk: &Desk) -> Result {
    println!("| Mean error of Vs and thickness (%) | `pso` | `ga` |\n|---|---|---|");
    for (case, [truth, swarm, genetic]) in PROFILES {
        desk.run(&format!("synth {case} --out {case}"))?;
        for (label, flag) in [("with the polish", ""), ("`--no-polish`", "--no-polish")] {
            let result = desk.json(&format!(
                "compare dispersion {case}/data.csv --bounds {case}/bounds.csv --optimizers pso,ga \
                 --runs 20 --evaluations 3000 --truth {case}/model.csv {flag}"
            ))?;
            let is_searched = |parameter: &&Value| {
                let name = parameter["name"].as_str().unwrap_or_default();
                name.starts_with("thickness") || (name.starts_with("vs") && name != "vs30_m_s")
            };
            let error = |record: &Value| {
                let errors = items(&record["parameters"]).filter(is_searched);
                errors.map(|p| number(&p["error_percent"])).sum::<f64>() / truth.len() as f64
            };
            row(
                &format!("{case}, {label}"),
                items(&result["levels"][0]["optimizers"]).map(error),
                2,
            );
        }
        let error = |found: &[f64]| {
            let errors = found.iter().zip(truth).map(|(found, truth)| (found / truth - 1.0).abs());
            100.0 * errors.sum::<f64>() / truth.len() as f64
        };
        row(&format!("{case}, published"), [swarm, genetic].map(error), 2);
    }
    Ok(())
}

/// The study's RMS misfits in nT, for `pso-ga`, `pso` and `ga` at each level of noise.
const BODIES: [(&str, [[f64; 7]; 3]); 3] = [
    (
        "dike",
        [
            [0.00, 0.96, 1.65, 3.06, 5.78, 9.59, 17.47],
            [1.37, 2.65, 3.55, 6.02, 9.58, 17.81, 18.93],
            [3.82, 4.79, 5.06, 6.63, 11.40, 17.02, 18.38],
        ],
    ),
    (
        "cylinder",
        [
            [0.00, 0.98, 1.75, 3.07, 6.29, 9.81, 18.48],
            [0.01, 1.05, 3.12, 5.83, 10.59, 19.09, 19.88],
            [0.18, 1.05, 3.19, 5.58, 9.37, 17.60, 18.77],
        ],
    ),
    (
        "sphere",
        [
            [0.00, 0.93, 1.88, 3.30, 6.07, 8.48, 17.33],
            [0.94, 1.92, 3.24, 5.49, 10.38, 17.61, 19.03],
            [1.02, 2.05, 3.09, 5.02, 9.59, 16.57, 18.84],
        ],
    ),
];

fn magnetic(desk: &Desk) -> Result {
    println!("| RMS (nT) | No noise | 0 dB | 5 | 10 | 15 | 20 | 25 |\n{}|", "|---".repeat(8));
    for (case, published) in BODIES {
        desk.run(&format!("synth {case} --out {case}"))?;
        let result = desk.json(&format!(
            "compare magnetic {case}/data.csv --config {case}/bounds.toml --optimizers pso-ga,pso,ga \
             --runs 20 --population 270 --evaluations 24300 --no-polish \
             --noise none,0dB,5dB,10dB,15dB,20dB,25dB --truth {case}/model.csv"
        ))?;
        for (index, optimizer) in ["pso-ga", "pso", "ga"].into_iter().enumerate() {
            let median = |level: &Value| number(&level["optimizers"][index]["rms"]["median"]);
            row(&format!("{case}, `{optimizer}`"), items(&result["levels"]).map(median), 2);
            row(&format!("{case}, `{optimizer}`, published"), published[index], 2);
        }
    }
    Ok(())
}

/// The study's 2,006 stations are not public, so only the ratio can be set beside ours.
fn trend(desk: &Desk) -> Result {
    desk.run("synth trend --out case")?;
    let mut sums = Vec::new();
    for flags in ["--norm l2", "--norm l1 --optimizer pso", "--norm l1"] {
        desk.run(&format!("invert trend case/data.csv --degree 2 {flags} --out fit"))?;
        let table = std::fs::read_to_string(desk.path("fit/fit.csv"))?;
        let mut rows = table.lines().map(|row| row.split(','));
        let column =
            rows.next().and_then(|mut names| names.position(|name| name.starts_with("residual")));
        let residuals = rows.map(|mut cells| Some(cells.nth(column?)?.parse::<f64>().ok()?.abs()));
        sums.push(residuals.sum::<Option<f64>>().ok_or("fit.csv has no residuals")?);
    }
    println!(
        "| Sum of absolute residuals | Least squares | L1 by a swarm | Their ratio | L1, exact |\n{}|",
        "|---".repeat(5)
    );
    row("The synthetic case", [sums[0], sums[1], sums[1] / sums[0], sums[2]], 3);
    println!("| Published, on its field data | 8778 | 8632 | {:.3} | |", 8632.0 / 8778.0);
    Ok(())
}

fn basin(_: &Desk) -> Result {
    println!(
        "| RMS depth error (m) at noise | 0 | 1% | 2% | 4% | 6% | 8% | 10% |\n{}|",
        "|---".repeat(8)
    );
    run(Command::new(binary("release", "basins")).args(["noise", "published"]))?;
    row("Published, on its own model", [27.8, 39.8, 42.9, 46.7, 61.5, 64.7, 72.6], 1);
    Ok(())
}

fn density(_: &Desk) -> Result {
    run(Command::new(binary("release", "density")).args(["40", "T and L"]))?;
    println!("| T and L | none | Published | 0 | 1 of 1 |");
    Ok(())
}
