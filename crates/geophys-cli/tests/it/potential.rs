use approx::assert_relative_eq;

use crate::{Desk, column, number};

#[test]
fn a_body_comes_back_by_every_optimizer_and_auto_names_it() {
    let desk = Desk::new();
    desk.write("line.csv", &desk.run("forward magnetic --body cylinder --amplitude 5e3 --depth 14 --angle -42 --position=-7 --stations -60:60:61"));
    for optimizer in [
        "pso",
        "ga",
        "pso-ga",
        "aco",
        "de",
        "cma-es",
        "annealing",
        "auto",
        "nelder-mead",
        "quasi-newton",
    ] {
        let result = desk.json(&format!(
            "invert magnetic line.csv --optimizer {optimizer} --evaluations 10000 --region -50:50"
        ));
        let found = ["amplitude", "depth_m", "angle_deg", "position_m"]
            .map(|key| number(&result["model"][key]));
        assert_relative_eq!(found[..], [5e3, 14.0, -42.0, -7.0], max_relative = 1e-6);
        assert!(result["model"]["body"] == "cylinder" && result["evaluations"] == 10_000);
        assert_eq!(result["predicted"].as_array().unwrap().len(), 51);
    }
    desk.run("invert magnetic line.csv --body dike --out line");
    desk.assert_figures("line", &["fit", "section", "convergence"]);
}

#[test]
fn a_trend_leaves_the_anomaly_in_the_residual() {
    let desk = Desk::new();
    desk.run("synth trend --out case");
    desk.run("invert trend case/data.csv --out trend");
    desk.assert_figures("trend", &["data", "regional", "residual"]);
    let peak = |table: &str| column(&desk.read(table), "residual").into_iter().fold(0.0, f64::max);
    assert_relative_eq!(peak("trend/fit.csv"), 5.0, max_relative = 0.03);
    desk.run("invert trend case/data.csv --norm 2 --out squares");
    assert!(peak("squares/fit.csv") < 4.5);

    desk.write("line.txt", "0 1\n10 3\n20 50\n30 7\n40 9\n");
    let result = desk.json("invert trend line.txt --degree 1 --out line");
    assert_relative_eq!(number(&result["predicted"][2]), 5.0, epsilon = 1e-8);
    desk.assert_figures("line", &["fit"]);
}

#[test]
fn a_population_that_the_solver_lacks_gets_a_warning() {
    let desk = Desk::new();
    desk.write("line.txt", "0 1\n10 3\n20 50\n30 7\n40 9\n");
    for (optimizer, warned) in [("exact", true), ("de", false)] {
        let flags = format!("--degree 1 --population 20 --optimizer {optimizer}");
        let warnings = desk.json(&format!("invert trend line.txt {flags}"))["warnings"].to_string();
        assert_eq!(warnings.contains("--population"), warned, "{warnings}");
    }
}

#[test]
fn compare_gives_each_parameters_error_at_each_noise_for_any_problem() {
    let desk = Desk::new();
    for (case, flags, parameter) in [
        ("dike", "magnetic --config case/bounds.toml --noise none,10dB", 0),
        ("model-a", "dispersion --bounds case/bounds.csv --noise none,2%", 1),
        ("trend", "trend --noise none,3", 0),
    ] {
        desk.run(&format!("synth {case} --out case"));
        let command = format!(
            "compare {flags} case/data.csv --optimizers pso-ga,de --runs 3 --evaluations 3000 --truth case/model.csv"
        );
        let result = desk.json(&format!("{command} --out study"));
        let error = |level: usize| {
            number(
                &result["levels"][level]["optimizers"][1]["parameters"][parameter]["error_percent"],
            )
        };
        assert!(
            error(0) < 0.05 && (error(0)..10.0).contains(&error(1)),
            "{case}: {} {}",
            error(0),
            error(1)
        );
        assert_eq!(column(&desk.read("study/runs.csv"), "seed"), [0.0, 1.0, 2.0].repeat(4));
        desk.assert_figures("study", &["models-1", "convergence-2"]);
    }
}

#[test]
fn compare_keeps_to_one_body_and_averages_angles_across_the_wrap() {
    let desk = Desk::new();
    desk.write("line.csv", &desk.run("forward magnetic --body dike --amplitude 2000 --depth 10 --angle 180 --stations -60:60:61"));
    let result = desk.json(
        "compare magnetic line.csv --noise peak:1% --optimizers pso --runs 8 --evaluations 3000",
    );
    let record = &result["levels"][0]["optimizers"][0];
    assert!(result["model"] == "as a dike" && record["success_rate"].is_null());
    assert!(number(&record["parameters"][2]["standard_deviation"]) < 1.0, "{record}");
}
