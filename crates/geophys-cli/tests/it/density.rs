use crate::{Desk, column, number};

#[test]
fn the_letters_come_back_cell_for_cell_in_files_that_forward_reads() {
    let desk = Desk::new();
    let data = desk.run("synth t-and-l --out case");
    let summary = desk.run(
        "invert density case/data.csv --mesh case/mesh.msh --range 0:1000 --step 50 --evaluations 200 --out result",
    );
    // 128 cells of 800 kg/m³ and 88 of 400, each of 16,000 m³.
    assert!(summary.contains("2.202e9 kg") && summary.contains("rests on the prior"), "{summary}");
    assert_eq!(desk.read("result/model.den"), desk.read("case/model.den"));
    let figures =
        ["observed", "predicted", "residual", "slices", "sections-east", "sections-north"];
    desk.assert_figures("result", &figures);
    for model in ["result/model.csv", "result/model.den --mesh result/mesh.msh"] {
        let table = desk.run(&format!("forward prisms {model} --stations result/predicted.grv"));
        for (found, known) in
            column(&table, "gravity_mgal").iter().zip(column(&data, "gravity_mgal"))
        {
            assert!((found / known - 1.0).abs() < 1e-7);
        }
    }
}

#[test]
fn a_range_is_all_that_a_survey_needs_and_its_result_repeats_the_run() {
    let desk = Desk::new();
    desk.write("cave.csv", "west,east,south,north,bottom,top,density\n50,90,40,90,-40,-20,-900\n");
    let row = |i: i32| format!("{},{},{}\n", i % 8 * 20, i / 8 * 20, -(i % 8));
    desk.write("stations.csv", &(0..64).map(row).collect::<String>());
    desk.write("data.csv", &desk.run("forward prisms cave.csv --stations stations.csv"));
    for (flags, optimizer) in [("", "direct"), ("--step 100 --evaluations 200", "aco")] {
        let result = desk.json(&format!(
            "invert density data.csv --range -1000:0 --sigma 0.002 {flags} --out a"
        ));
        let densities = result["model"]["densities_kg_m3"].as_array().unwrap();
        assert!(result["optimizer"] == optimizer && densities.iter().any(|cell| cell.is_null()));
        assert!((number(&result["model"]["excess_mass_kg"]) / -3.6e7 - 1.0).abs() < 0.2);
        let again = desk.json("invert density data.csv --config a/result.json --threads 1");
        assert_eq!(again["model"], result["model"]);
    }
}

#[test]
fn the_rule_as_printed_is_one_setting_away_and_fits_worse_than_nothing() {
    let desk = Desk::new();
    let data = column(&desk.run("synth t-and-l --out case"), "gravity_mgal");
    desk.write(
        "case/printed.toml",
        &(desk.read("case/bounds.toml") + "[aco]\ntrail = \"published\"\n"),
    );
    let result = desk.json("invert density case/data.csv --config case/printed.toml");
    assert!(number(&result["cost"]) > data.iter().sum());
}
