//! A spread in the summary, in `result.json` and in files.

use geophys_figure::rounded;
use geophys_io::{Csv, Unit};
use serde_json::{Map, Value, json};

use super::figures;
use super::spread::{Kind, Spread, moments};
use crate::answer::Answer;
use crate::findings::{Findings, value_of};
use crate::text::Text;

/// With more quantities than this, the summary leaves out those of single layers and prisms.
const MOST_ROWS: usize = 30;

pub fn add_to(findings: &mut Findings, spread: &Spread) {
    let (label, key, file, meaning) = match spread.kind {
        Kind::Posterior => (
            "Sampled",
            "sampling",
            "samples.csv",
            "90% intervals, if the model is of the right kind and its bounds and prior hold the truth",
        ),
        Kind::Profiles if matches!(findings.answer, Answer::Resistivity(_)) => (
            "Sampled",
            "sampling",
            "samples.csv",
            "The band holds if the ground is in flat layers.",
        ),
        Kind::Profiles => (
            "Sampled",
            "sampling",
            "samples.csv",
            "The intervals hold if the ground is in flat layers, and each pick's wave and mode are right.",
        ),
        Kind::Bootstrap => (
            "Sampled",
            "sampling",
            "samples.csv",
            "90% intervals by bootstrap, if the regional is a polynomial of this degree",
        ),
        Kind::Runs if findings.posterior.is_some() => (
            "Runs",
            "runs",
            "runs.csv",
            "This spread measures how well the sampling repeats. It is no confidence interval",
        ),
        Kind::Runs => (
            "Runs",
            "runs",
            "runs.csv",
            "This spread measures the search. It is no confidence interval: see --sample",
        ),
        Kind::NoisyRuns => (
            "Noise",
            "noisy_runs",
            "samples.csv",
            "This spread over runs shows what noise does. It is no confidence interval: the prior hides far more",
        ),
    };
    let (names, mut keys) = (spread.ensemble.names(), spread.keys.clone());
    let column = |name: &str| spread.ensemble.column(name).unwrap_or_default();
    if spread.is_of_runs() {
        let entry = |name: &String| {
            let [mean, deviation] = moments(&column(name));
            (name.clone(), json!({ "mean": mean, "standard_deviation": deviation }))
        };
        keys["spread"] = Value::Object(names.iter().map(entry).collect());
        if !spread.cells.is_empty() {
            let part = |index: usize| {
                spread.cells.iter().map(|cell| cell.map(|cell| cell[index])).collect::<Vec<_>>()
            };
            let [mean, deviation] = match findings.answer {
                Answer::Susceptibility(_) => ["mean_si", "spread_si"],
                _ => ["mean_kg_m3", "spread_kg_m3"],
            };
            keys["cells"] = json!({ mean: part(0), deviation: part(1) });
        }
    } else {
        let intervals =
            spread.ensemble.intervals().map(|(name, range)| (name.to_owned(), json!(range)));
        findings.keys.add("intervals", intervals.collect::<Map<_, _>>());
        keys["samples"] = spread.ensemble.rows().len().into();
        if spread.kind != Kind::Profiles {
            findings.figures.extend(figures::of(spread, &findings.model.parameters));
        }
    }
    findings.keys.add(key, keys);
    findings.files.push((file, csv(spread, findings.unit.as_ref()).into()));
    findings.warnings.extend_from_slice(&spread.warnings);
    if !spread.is_of_runs() {
        findings.warnings.append(&mut findings.caveats);
    }
    let rows = match spread.kind {
        Kind::Profiles => Vec::new(),
        _ => rows(spread, &findings.model.parameters),
    };
    let heading = if spread.is_of_runs() { "Spread of the runs" } else { "Intervals" };
    findings.text.append(
        Text::default()
            .fit(label, &spread.line)
            .timed(spread.elapsed)
            .table(heading, rows)
            .note(meaning),
    );
}

fn rows(spread: &Spread, best: &[(String, f64)]) -> Vec<Vec<String>> {
    let head: &[&str] =
        if spread.is_of_runs() { &["Mean", "Deviation"] } else { &["5%", "Median", "95%"] };
    let mut rows = vec![
        ["Quantity", "Best"].iter().chain(head).map(|&cell| cell.to_owned()).collect::<Vec<_>>(),
    ];
    let names = spread.ensemble.names();
    let numbered = |name: &str| {
        name.split('_').next().is_some_and(|stem| stem.ends_with(|c: char| c.is_ascii_digit()))
    };
    for name in names
        .iter()
        .filter(|name| names.len() <= MOST_ROWS || !numbered(name) || name.starts_with("vs30"))
    {
        let values = spread.ensemble.column(name).unwrap_or_default();
        let [low, middle, high] = spread.range(values);
        // Enough digits to tell the ends apart.
        let digits = if high > low {
            (2.0 + (middle.abs() / (high - low)).log10().ceil()).clamp(3.0, 7.0) as usize
        } else {
            4
        };
        let best = value_of(best, name).map(|value| rounded(value, digits));
        let mut row = vec![name.clone(), best.unwrap_or_default()];
        if spread.is_of_runs() {
            row.extend([rounded(middle, digits), rounded(high - middle, 2)]);
        } else {
            row.extend([low, middle, high].map(|value| rounded(value, digits)));
        }
        rows.push(row);
    }
    rows
}

fn csv(spread: &Spread, unit: Option<&Unit>) -> Csv {
    let names = spread.ensemble.names().iter().map(String::as_str);
    if !spread.is_of_runs() {
        let mut csv = Csv::new(names);
        for row in spread.ensemble.rows() {
            row.iter().copied().fold(&mut csv, Csv::number).end_row();
        }
        return csv;
    }
    let body = spread.runs.iter().any(|run| run.shape.is_some()).then_some("body");
    let rms = unit.map(|unit| unit.heading("rms"));
    let mut csv = Csv::new(
        ["seed", "cost", "rms"].into_iter().chain(names).chain(rms.as_deref()).chain(body),
    );
    for run in &spread.runs {
        csv.text(&run.seed.to_string()).number(run.cost).number(run.rms);
        run.values.iter().copied().chain(unit.map(|_| run.rms)).fold(&mut csv, Csv::number);
        if let Some(shape) = run.shape {
            csv.text(&shape.to_string());
        }
        csv.end_row();
    }
    csv
}
