use approx::assert_abs_diff_eq;

use crate::{Desk, column, number};

#[test]
fn a_result_agrees_with_its_front_its_forward_model_and_its_repeat() {
    let desk = Desk::new();
    desk.run("synth basin --noise peak:1% --out case");
    desk.write("wells.csv", "x,depth\n8500,800\n");
    desk.write("run.toml", "contrast = -250\nwells = \"wells.csv\"\n[nsga2]\npopulation = 60\n");
    let result =
        desk.json("invert basin case/data.csv --config run.toml --evaluations 900 --out out");
    desk.assert_figures("out", &["section", "front"]);
    assert_eq!(result["model"]["depths_m"][8], 800.0);

    let front = desk.read("out/front.csv");
    let pick = number(&result["front"]["pick"]) as usize;
    assert_eq!((column(&front, "picked").len(), column(&front, "picked")[pick]), (60, 1.0));
    assert_eq!(column(&front, "depth35_m")[pick], result["model"]["depths_m"][34]);

    let forward = desk.run("forward basin out/model.csv --contrast -250 --stations 500:54500:55");
    assert_eq!(result["predicted"], serde_json::json!(column(&forward, "gravity_mgal")));
    assert_eq!(
        desk.json("invert basin case/data.csv --config out/result.json")["model"],
        result["model"]
    );
}

#[test]
fn the_published_method_and_a_single_objective_are_a_flag_away() {
    let desk = Desk::new();
    desk.run("synth basin --out case");
    let invert = "invert basin case/data.csv --config case/bounds.toml --evaluations 3000";
    assert!(desk.run(&format!("{invert} --published")).contains("plain TOPSIS"));
    let result = desk.json(&format!("{invert} --optimizer de --weight 1e-5"));
    assert_abs_diff_eq!(number(&result["model"]["depths_m"][34]), 1400.0, epsilon = 2.0);
}

#[test]
fn the_usual_mistakes_are_named_and_leave_no_output() {
    let desk = Desk::new();
    desk.run("synth basin --out case");
    desk.write("wells.csv", "x,depth\n8500,800\n70000,100\n");
    for (flags, cause) in [
        ("", "--contrast is missing"),
        ("--contrast -0.25", "g/cm³"),
        ("--contrast 250", "the anomaly is negative"),
        (
            "--contrast -250 --wells wells.csv",
            "line 3: the well's x is 70000.0, outside the profile",
        ),
        ("--contrast -250 --edges 0:55:56", "no station is over the prisms"),
    ] {
        let output = desk.attempt(&format!("invert basin case/data.csv {flags} --out out"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{message}");
        assert!(output.stdout.is_empty() && !desk.path("out").exists());
    }
}

#[test]
fn a_share_as_sigma_does_not_let_the_bare_ends_erase_the_basin() {
    let desk = Desk::new();
    let prism = |km: i32| {
        let [x, depth] = [1e3 * f64::from(km), 800.0 * (-f64::from(km * km) / 18.0).exp()];
        format!("{},{},{depth}\n", x - 500.0, x + 500.0)
    };
    desk.write("model.csv", &(-10..=10).map(prism).collect::<String>());
    let clean = desk.run("forward basin model.csv --contrast -300 --stations -20000:20000:41");
    let rows = (-20..).zip(crate::column(&clean, "gravity_mgal"));
    desk.write(
        "data.csv",
        &rows
            .map(|(km, g)| format!("{},{}\n", 1000 * km, g + 0.1 * f64::from(km % 2)))
            .collect::<String>(),
    );
    let result = desk.json("invert basin data.csv --contrast -300 --sigma 5% --evaluations 500");
    assert!(crate::number(&result["model"]["depths_m"][20]) > 700.0, "{}", result["model"]);
    assert!(result["warnings"][0].as_str().unwrap().contains("pass through 0"));
}
