//! `--sample`, `--runs` and Ctrl-C.

use approx::assert_relative_eq;
use serde_json::Value;

use crate::{Desk, column, number};

#[track_caller]
fn assert_holds(result: &Value, name: &str, truth: f64) {
    let [low, middle, high] =
        ["p05", "p50", "p95"].map(|end| number(&result["intervals"][name][end]));
    // Twice the 90% interval is over three standard deviations.
    assert!(low < middle && middle < high, "{name}");
    assert!((truth - middle).abs() < high - low, "{name}: {truth} against {low} to {high}");
}

#[test]
fn a_curve_gets_intervals_that_are_those_of_its_samples() {
    let desk = Desk::new();
    desk.run("synth model-b --noise 2% --out case");
    let result =
        desk.json("invert dispersion case/data.csv --bounds case/bounds.csv --sample --out out");
    assert_eq!(result["sampling"]["converged"], true);
    assert_holds(&result, "vs30_m_s", synth_vs30(&desk));
    let samples = column(&desk.read("out/samples.csv"), "vs30_m_s");
    let high = number(&result["intervals"]["vs30_m_s"]["p95"]);
    let below = samples.iter().filter(|&&vs30| vs30 <= high).count() as f64;
    assert_relative_eq!(below / samples.len() as f64, 0.95, epsilon = 0.005);
    desk.assert_figures("out", &["intervals", "trade-offs"]);
}

/// 30 m over the time that a shear wave takes through them.
fn synth_vs30(desk: &Desk) -> f64 {
    let (model, mut left) = (desk.read("case/model.csv"), 30.0_f64);
    let time = model.lines().skip(1).zip(column(&model, "vs_m_s")).map(|(row, vs)| {
        let thickness = row.split(',').next().unwrap().parse().ok().filter(|&h: &f64| h > 0.0);
        let within = thickness.unwrap_or(left).min(left);
        left -= within;
        within / vs
    });
    30.0 / time.sum::<f64>()
}

#[test]
fn with_no_sigma_the_noise_is_found_with_the_body() {
    let desk = Desk::new();
    desk.run("synth dike --noise 2 --out case");
    let result = desk.json("invert magnetic case/data.csv --body dike --unweighted --sample");
    assert_holds(&result, "noise_nt", 2.0);
    assert_holds(&result, "depth_m", column(&desk.read("case/model.csv"), "depth_m")[0]);
}

#[test]
fn soundings_alone_and_with_a_curve_hold_their_top_layer() {
    let desk = Desk::new();
    for (case, data) in [
        ("aquifer", "resistivity aquifer/data.csv"),
        ("valley", "joint valley/data.csv valley/sounding.csv"),
    ] {
        desk.run(&format!("synth {case} --noise 2% --out {case}"));
        let result = desk.json(&format!("invert {data} --layers 3 --sample"));
        let truth = column(&desk.read(&format!("{case}/model.csv")), "resistivity_ohm_m")[0];
        assert_holds(&result, "resistivity1_ohm_m", truth);
    }
}

#[test]
fn a_level_trend_has_the_standard_error_of_a_mean() {
    let desk = Desk::new();
    let rows: String = (0..400).map(|x| format!("{x},{}\n", 7 + 2 * (x % 2) - 1)).collect();
    desk.write("line.csv", &format!("x,value\n{rows}"));
    let result = desk.json("invert trend line.csv --degree 0 --norm l2 --sample");
    let interval = result["intervals"].as_object().unwrap().values().next().unwrap();
    let width = number(&interval["p95"]) - number(&interval["p05"]);
    assert_relative_eq!(width, 2.0 * 1.645 / 20.0, max_relative = 0.2);
}

#[test]
fn a_budget_that_ends_first_is_said_to() {
    let desk = Desk::new();
    desk.run("synth model-b --noise 2% --out case");
    let result = desk.json("invert dispersion case/data.csv --sample --evaluations 5000");
    assert!(number(&result["evaluations"]) <= 5000.0);
    assert_eq!(result["sampling"]["converged"], false);
    assert!(result["warnings"].to_string().contains("had not converged"));
}

#[test]
fn runs_are_the_searches_of_successive_seeds_and_are_called_no_interval() {
    let desk = Desk::new();
    desk.run("synth model-b --noise 2% --out case");
    let command = "invert dispersion case/data.csv --layers 4 --evaluations 600";
    let singles = [3, 4, 5].map(|seed| desk.json(&format!("{command} --seed {seed}")));
    let result = desk.json(&format!("{command} --seed 3 --runs 3"));
    let best = singles.iter().min_by(|a, b| number(&a["cost"]).total_cmp(&number(&b["cost"])));
    assert_eq!(result["model"], best.unwrap()["model"]);
    let vs30 = singles.each_ref().map(|single| number(&single["model"]["vs30_m_s"]));
    let mean = vs30.iter().sum::<f64>() / 3.0;
    let deviation = (vs30.iter().map(|vs30| (vs30 - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
    let spread = &result["runs"]["spread"]["vs30_m_s"];
    assert_relative_eq!(number(&spread["mean"]), mean, max_relative = 1e-12);
    assert_relative_eq!(number(&spread["standard_deviation"]), deviation, max_relative = 1e-9);
    assert!(result.get("intervals").is_none());
    assert!(desk.run(&format!("{command} --runs 3")).contains("no confidence interval"));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_keeps_the_best_model_so_far() {
    let desk = Desk::new();
    desk.run("synth model-b --out case");
    let mut child = desk.start("invert dispersion case/data.csv --seconds 3000 --out out");
    // The handler's thread appears once the search is about to begin.
    let threads = format!("/proc/{}/task", child.id());
    crate::wait_until(|| {
        let name = |task: std::fs::DirEntry| std::fs::read_to_string(task.path().join("comm"));
        std::fs::read_dir(&threads).unwrap().flatten().flat_map(name).any(|name| name == "ctrl-c\n")
    });
    crate::signal(child.id(), "INT");
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let result: Value = serde_json::from_str(&desk.read("out/result.json")).unwrap();
    assert_eq!((&result["interrupted"], &result["stop"]), (&true.into(), &"cancelled".into()));
    assert!(number(&result["model"]["vs30_m_s"]) > 0.0);
}

#[test]
fn a_result_can_be_sampled_later_as_its_data_would_have_been() {
    let desk = Desk::new();
    desk.run("synth aquifer --noise 3% --out case");
    desk.run("invert resistivity case/data.csv --out out");
    let later = desk.json("invert resistivity out/result.json --sample");
    assert_eq!(later, desk.json("invert resistivity case/data.csv --sample"));
}
