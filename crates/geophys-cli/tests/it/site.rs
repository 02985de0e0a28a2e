//! `invert site`: one answer from any number of curves.

use approx::assert_relative_eq;
use serde_json::Value;

use crate::{Desk, column, number};

const SOIL_ON_ROCK: &str = "thickness,vp,vs,density\n20,450,250,1850\n0,2000,1000,2100\n";
const VS30: f64 = 30.0 / (20.0 / 250.0 + 10.0 / 1000.0);

/// A budget for the tests whose point is not convergence.
const QUICK: &str = "--evaluations 40000";

impl Desk {
    fn curve(&self, name: &str, model: &str, frequencies: &str) {
        self.write("model.csv", model);
        self.write(
            name,
            &self.run(&format!("forward dispersion model.csv --frequencies {frequencies}")),
        );
    }

    /// What a command says as it refuses bad input.
    #[track_caller]
    fn refused_site(&self, arguments: &str) -> String {
        let output = self.attempt(arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && message.contains("help:"),
            "{arguments}: {message}"
        );
        message
    }

    fn result(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/result.json"))).unwrap()
    }
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.curve("curve.csv", SOIL_ON_ROCK, "2.5:50:24:log");
    desk
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(number).collect()
}

#[track_caller]
fn assert_holds(interval: &Value, value: f64) {
    let range = number(&interval["p05"])..=number(&interval["p95"]);
    assert!(range.contains(&value), "{value} is outside {interval}");
}

#[track_caller]
fn line<'a>(summary: &'a str, label: &str) -> &'a str {
    summary.lines().find(|line| line.starts_with(label)).unwrap_or_else(|| panic!("{summary}"))
}

#[test]
fn soil_on_rock_gives_its_vs30_its_bedrock_and_its_period() {
    let desk = desk();
    let summary = desk.run(
        "invert site curve.csv --water-table 20 --average-to 5,25 --bedrock-vs 500,4500 --out site",
    );
    let result = desk.result("site");
    assert_eq!(result["sampling"]["converged"], true);
    assert_eq!(result["evaluations"], result["sampling"]["evaluations"]);
    // The data also allow a weathered top on the rock, so the truth is at the upper end of the samples.
    assert_relative_eq!(number(&result["model"]["vs30_m_s"]), VS30, max_relative = 0.08);
    assert_holds(&result["intervals"]["vs30_m_s"], number(&result["model"]["vs30_m_s"]));
    assert_holds(&result["intervals"]["vs5_m_s"], 250.0);
    let to_25_m = 25.0 / (20.0 / 250.0 + 5.0 / 1000.0);
    assert_relative_eq!(number(&result["averages"][1]["vs_m_s"]), to_25_m, max_relative = 0.08);
    assert_holds(&result["bedrock"][0]["depth_m"], 20.0);
    assert_holds(&result["bedrock"][0]["period_s"], 4.0 * 20.0 / 250.0);
    assert!(result["bedrock"][1]["depth_m"]["p50"].is_null());
    assert!(summary.contains("4500 m/s is deeper than the data resolve"), "{summary}");
    // 333 m/s is 1,094 ft/s.
    assert_eq!(result["site_classes"]["asce7-16"]["class"], "D");
    assert!(number(&result["site_classes"]["asce7-16"]["probabilities"]["D"]) > 0.5);

    let depths = numbers(&result["profile"]["depth_m"]);
    assert!(depths[0] == 0.0 && depths.is_sorted() && depths.contains(&30.0));
    assert!(depths[depths.len() - 1] > number(&result["depth_resolved_m"]));
    let table = desk.read("site/profile.csv");
    assert_eq!(column(&table, "depth_m"), depths);
    assert_eq!(column(&table, "vs_p95_m_s"), numbers(&result["profile"]["p95"]));
    let at_ten = depths.iter().position(|&depth| depth == 10.0).unwrap();
    assert_relative_eq!(column(&table, "vs_p50_m_s")[at_ten], 250.0, max_relative = 0.1);
    assert!(column(&desk.read("site/samples.csv"), "vs25_m_s").len() >= 400);
    desk.assert_figures("site", &["fit"]);
    assert!(desk.path("site/profile.png").is_file());
}

#[test]
fn several_curves_repeat_from_their_result_alone() {
    let desk = Desk::new();
    desk.curve("passive.csv", SOIL_ON_ROCK, "2.5:8:8:log");
    desk.curve("active.csv", SOIL_ON_ROCK, "7:50:12:log");
    desk.write("log.csv", SOIL_ON_ROCK);
    desk.write("depths.txt", "12\n6\n");
    let flags = format!("--borehole log.csv --average-to depths.txt --seed 3 {QUICK}");
    let first =
        desk.json(&format!("invert site passive.csv active.csv {flags} --threads 1 --out site"));
    assert!(first["curves"][0]["picks"] == 8 && first["curves"][1]["file"] == "active.csv");
    assert_eq!(numbers(&first["predicted"]).len(), 20);
    assert_eq!(
        column(&desk.read("site/fit.csv"), "curve"),
        [[1.0; 8].as_slice(), &[2.0; 12]].concat()
    );
    assert_relative_eq!(number(&first["borehole"]["vs30_m_s"]), VS30, max_relative = 1e-12);

    for name in ["passive.csv", "active.csv", "log.csv", "depths.txt"] {
        std::fs::remove_file(desk.path(name)).unwrap();
    }
    let again = desk.json("invert site site/result.json --threads 2 --sample");
    for key in ["model", "profile", "intervals", "curves", "borehole", "settings", "warnings"] {
        assert_eq!(again[key], first[key], "{key}");
    }
}

#[test]
fn shallow_data_say_so_in_the_headline_the_classes_and_every_title() {
    let desk = Desk::new();
    desk.curve("curve.csv", SOIL_ON_ROCK, "15:60:12:log");
    let summary = desk.run(&format!("invert site curve.csv {QUICK} --out site"));
    assert!(line(&summary, "Vs30").contains("EXTRAPOLATED: the data reach only"), "{summary}");
    assert_eq!(summary.matches("(extrapolated)").count(), 3);
    let page = desk.read("site/report.html");
    let titles: Vec<_> = page.lines().filter(|line| line.starts_with("<figure")).collect();
    assert!(titles.len() == 2 && titles.iter().all(|title| title.contains("not 30 m")));
    assert_eq!(numbers(&desk.result("site")["profile"]["depth_m"]).pop(), Some(30.0));
}

#[test]
fn a_crust_gets_no_vs30_and_no_class_in_words() {
    let desk = Desk::new();
    let crust = "thickness,vp,vs,density\n35000,6200,3600,2750\n0,8000,4500,3300\n";
    desk.curve("curve.csv", crust, "0.015:0.2:16:log");
    let summary = desk.run(&format!("invert site curve.csv {QUICK} --out site --svg"));
    assert!(line(&summary, "Vs30").contains("none") && !summary.contains("ASCE"), "{summary}");
    assert!(!desk.read("site/profile.svg").contains("Vs30"));
    let depths = numbers(&desk.result("site")["profile"]["depth_m"]);
    assert!(depths.len() < 500 && depths[depths.len() - 1] > 35_000.0);
}

#[test]
fn curves_that_no_one_profile_fits_are_named_by_their_files() {
    let desk = desk();
    desk.curve("other.csv", &SOIL_ON_ROCK.replace("450,250", "720,400"), "10:50:12:log");
    let output = desk.attempt(&format!("invert site curve.csv other.csv {QUICK}"));
    let warnings = String::from_utf8(output.stderr).unwrap();
    assert!(warnings.contains("no one profile fits"), "{warnings}");
    assert!(warnings.contains("curve 1 is curve.csv, curve 2 is other.csv"), "{warnings}");
    assert!(line(&String::from_utf8(output.stdout).unwrap(), "Caution").contains("not fitted"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let desk = desk();
    desk.write("empty.csv", "");
    desk.write("header.csv", "frequency_hz,velocity_m_s\n");
    desk.write("ratio.csv", "frequency_hz,hv,sigma_ln\n1,1.2,0.2\n2,4.5,0.3\n4,0.9,0.2\n");
    let seg2 = [[0x55, 0x3a, 1, 0].as_slice(), &[0, 1, 2, 3, 0, 0, 0, 0].repeat(50)].concat();
    std::fs::write(desk.path("shot.dat"), seg2).unwrap();
    for (arguments, cause) in [
        ("empty.csv", "empty.csv: the file is empty"),
        ("header.csv", "header.csv"),
        ("ratio.csv", "ratio.csv: this is an H/V curve"),
        ("shot.dat", "shot.dat: the file is cut short"),
        ("curve.csv", "the same curve as curve.csv"),
        (
            "--water-table -3",
            "--water-table: the water table is at -3 m, which is above the ground",
        ),
        ("--depth 0", "--depth: 0 m is out of range"),
        ("--average-to 10,-5", "--average-to: -5 m is out of range"),
        ("--bedrock-vs 0.76", "--bedrock-vs: 0.76 m/s is out of range"),
        ("--region 0:10", "--region"),
    ] {
        let message = desk.refused_site(&format!("invert site curve.csv {arguments}"));
        assert!(message.contains(cause), "{arguments}: {message}");
    }
    assert!(desk.refused_site("compare site curve.csv").contains("compare dispersion"));
}

#[test]
fn a_short_log_is_compared_over_its_own_depth() {
    let desk = desk();
    desk.write("log.csv", "top (ft),bottom (ft),Vs (ft/s)\n0,10,300\n10,50,600\n");
    let summary =
        desk.run(&format!("invert site curve.csv --borehole log.csv --depth 100 {QUICK}"));
    // 50 ft in 0.1 s is 152 m/s, where the ground has 250.
    let line = line(&summary, "Borehole");
    assert!(
        ["15.2 m", "no Vs30", "152 m/s", "OUTSIDE"].iter().all(|part| line.contains(part)),
        "{line}"
    );
}

#[test]
fn an_optimizers_flags_change_nothing_and_say_so() {
    let desk = desk();
    let plain = desk.json(&format!("invert site curve.csv {QUICK}"));
    let flags = "--optimizer ga --population 9 --target 5 --no-polish --sample";
    let flagged = desk.json(&format!("invert site curve.csv {QUICK} {flags}"));
    assert_eq!(flagged["profile"], plain["profile"]);
    let warnings = flagged["warnings"].to_string();
    let help = desk.run("invert site --help");
    for flag in ["--optimizer", "--population", "--target", "--no-polish"] {
        assert!(
            warnings.contains(&format!("{flag} is not used")) && !help.contains(flag),
            "{flag}"
        );
    }
    assert!(!warnings.contains("--sample"));
}

#[test]
fn a_batch_takes_a_file_for_each_site_with_settings_and_runs() {
    let desk = desk();
    desk.curve("stiff.csv", &SOIL_ON_ROCK.replace("450,250", "720,400"), "4:60:16:log");
    std::fs::create_dir(desk.path("job")).unwrap();
    desk.write("job/log.csv", SOIL_ON_ROCK);
    let settings = "borehole = \"log.csv\"\nwater-table = 20\naverage-to = [15]\nsigma = \"3%\"\n";
    desk.write("job/site.toml", settings);
    desk.run(&format!(
        "batch site curve.csv stiff.csv --config job/site.toml --runs 2 {QUICK} --no-figures --out survey"
    ));
    let summary = desk.read("survey/summary.csv");
    let averages = column(&summary, "vs15_m_s_p50");
    assert_relative_eq!(averages[0], 250.0, max_relative = 0.1);
    assert_relative_eq!(averages[1], 400.0, max_relative = 0.1);
    let result = desk.result("survey/curve");
    assert!(result["runs"]["count"] == 2 && result["intervals"]["water_table_m"]["p95"] == 20.0);
    assert!(result["borehole"].is_object());
}
