use approx::assert_relative_eq;

use crate::{Desk, column, number};

const MODEL: &str = "thickness,vp,vs,density\n8,400,200,1900\n0,600,400,1900\n";

#[test]
fn forward_prints_a_row_for_each_mode_that_exists_in_the_order_given() {
    let desk = Desk::new();
    desk.write("model.csv", MODEL);
    let table = desk.run("forward dispersion model.csv --frequencies 500,3 --modes 0,1");
    assert!(
        table
            .starts_with("model,wave,kind,mode,frequency_hz,velocity_m_s\n0,rayleigh,phase,0,500,")
    );
    assert_eq!(column(&table, "frequency_hz"), [500.0, 3.0, 500.0]);
    // Rayleigh's speed in the top layer, where Vp/Vs = 2.
    assert_relative_eq!(
        column(&table, "velocity_m_s")[0],
        200.0 * 0.932_525_905_9,
        max_relative = 1e-8
    );

    desk.write("many.txt", &"2\n8 400 200 1900\n0 600 400 1900\n".repeat(300));
    let run = |threads| {
        desk.run(&format!(
            "forward dispersion many.txt --frequencies 5:80:40:log --group --threads {threads}"
        ))
    };
    assert_eq!(run(1), run(2));
    assert_eq!(column(&run(2), "model")[40 * 299..], [299.0; 40]);
}

#[test]
fn what_forward_prints_invert_reads_and_what_invert_writes_forward_reads() {
    let desk = Desk::new();
    desk.write("model.csv", MODEL);
    desk.write(
        "a<b>&.csv",
        &desk.run("forward dispersion model.csv --frequencies 5:80:20:log --wave love --modes 0,1"),
    );
    let result = desk.json(
        "invert dispersion a<b>&.csv --layers 2 --density 1900 --evaluations 4000 --out site --svg",
    );
    assert_relative_eq!(
        number(&result["model"]["layers"][0]["thickness_m"]),
        8.0,
        max_relative = 1e-4
    );
    assert_relative_eq!(
        number(&result["model"]["vs30_m_s"]),
        30.0 / (8.0 / 200.0 + 22.0 / 400.0),
        max_relative = 1e-4
    );
    assert!(
        result["model"]["layers"][1]["thickness_m"].is_null()
            && result["format"] == 1
            && result["evaluations"] == 4000
    );
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&desk.read("site/result.json")).unwrap(),
        result
    );

    let again = desk
        .run("forward dispersion site/model.csv --frequencies 5:80:20:log --wave love --modes 0,1");
    assert_relative_eq!(
        column(&again, "velocity_m_s")[..],
        column(&desk.read("site/fit.csv"), "predicted_m_s")[..],
        max_relative = 1e-7
    );
    desk.assert_figures("site", &["fit", "profile", "convergence"]);
    assert!(desk.read("site/fit.svg").contains(">a&lt;b&gt;&amp;.csv<"));
}

#[test]
fn a_result_repeats_from_its_own_settings_on_any_threads_and_flags_win() {
    let desk = Desk::new();
    desk.run("synth model-b --noise 1% --out case");
    desk.write("case/run.toml", "bounds = 'bounds.csv'\noptimizer = 'ga'\nseed = 4\nevaluations = 900\nsigma = '2%'\n[ga]\nelite = 0.2\n");
    let first = desk.json("invert dispersion case/data.csv --config case/run.toml --seed 5 --population 200 --threads 1 --out first");
    let (settings, ga) = (&first["settings"], &first["settings"]["ga"]);
    assert!(
        settings["seed"] == 5
            && settings["sigma"] == "2%"
            && ga["elite"] == 0.2
            && ga["population"] == 200
    );
    std::fs::remove_file(desk.path("case/bounds.csv")).unwrap();
    let again = desk.json("invert dispersion case/data.csv --config first/result.json --threads 2");
    for (key, value) in first.as_object().unwrap().iter().filter(|(key, _)| *key != "inputs") {
        assert_eq!(&again[key], value, "{key}");
    }
}

#[test]
fn the_sample_gives_the_vs30_of_the_model_that_made_it() {
    let desk = Desk::new();
    desk.write("site.csv", include_str!("../../../../docs/samples/site.csv"));
    let summary = desk.run("invert dispersion site.csv --out site");
    assert!(summary.contains("site class D"), "{summary}");
    let vs30 = 30.0 / (3.0 / 160.0 + 7.0 / 240.0 + 14.0 / 350.0 + 6.0 / 620.0);
    let result: serde_json::Value = serde_json::from_str(&desk.read("site/result.json")).unwrap();
    assert_relative_eq!(number(&result["model"]["vs30_m_s"]), vs30, max_relative = 0.04);
}

#[test]
fn a_model_that_no_inversion_wrote_is_not_lost() {
    let desk = Desk::new();
    desk.run("synth model-a --out case");
    let truth = desk.read("case/model.csv");
    for _ in 0..2 {
        desk.run("invert dispersion case/data.csv --evaluations 100 --out case");
        assert_eq!(desk.read("case/earlier-model.csv"), truth);
    }
}
