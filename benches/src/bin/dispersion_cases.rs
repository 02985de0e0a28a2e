//! Prints the dispersion benchmarks' models as JSON, so that the peers solve the same ones.

use serde_json::{Value, json};

fn main() {
    let case = |case: &geophys_benches::DispersionCase| json!({ "name": case.name, "frequencies_hz": case.frequencies, "models": case.models });
    println!("{}", geophys_benches::dispersion_cases(6000).iter().map(case).collect::<Value>());
}
