//! Many sites: failures, kills and second runs.

use std::fs;
use std::time::SystemTime;

use serde_json::Value;

use crate::{Desk, wait_until};

pub const BATCH: &str = "batch dispersion sites --layers 3 --evaluations 3000 --no-figures";

pub fn survey(sites: usize) -> Desk {
    let desk = Desk::new();
    fs::create_dir(desk.path("sites")).unwrap();
    for site in 0..sites {
        let curve = desk.run(&format!("synth model-b --noise 2% --seed {site}"));
        desk.write(&format!("sites/{site}.csv"), &curve);
    }
    desk
}

pub fn model(desk: &Desk, folder: &str) -> Value {
    let result = desk.read(&format!("{folder}/result.json"));
    serde_json::from_str::<Value>(&result).unwrap()["model"].take()
}

/// When each site's result was written, if it was.
pub fn stamps(desk: &Desk, out: &str, sites: usize) -> Vec<Option<SystemTime>> {
    let stamp =
        |site| desk.path(&format!("{out}/{site}/result.json")).metadata().ok()?.modified().ok();
    (0..sites).map(stamp).collect()
}

/// Holds the batch in `out`, of which `before` was finished, to the unbroken one in `whole`.
pub fn assert_completed(desk: &Desk, before: &[Option<SystemTime>]) {
    assert!(before.contains(&None), "the kill came too late");
    for (site, (before, after)) in before.iter().zip(stamps(desk, "out", before.len())).enumerate()
    {
        assert!(before.is_none() || *before == after, "site {site} was done twice");
        assert_eq!(model(desk, &format!("out/{site}")), model(desk, &format!("whole/{site}")));
    }
    assert_eq!(desk.read("out/summary.csv"), desk.read("whole/summary.csv"));
}

fn redone(desk: &Desk, command: &str) -> Vec<String> {
    let result = desk.json(command);
    let sites = result["sites"].as_array().unwrap().iter().filter(|site| site["kept"] == false);
    sites.map(|site| site["folder"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_killed_batch_ends_as_an_unbroken_one_and_does_no_site_twice() {
    let desk = survey(60);
    desk.run(&format!("{BATCH} --out whole --threads 2"));
    let mut child = desk.start(&format!("{BATCH} --out out --threads 1"));
    wait_until(|| desk.path("out/10/result.json").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    let before = stamps(&desk, "out", 60);
    desk.run(&format!("{BATCH} --out out --threads 3"));
    assert_completed(&desk, &before);
    let alone = desk.json("invert dispersion sites/7.csv --layers 3 --evaluations 3000");
    assert_eq!(alone["model"], model(&desk, "out/7"));
}

#[test]
fn only_what_is_missing_or_changed_is_done_again() {
    let desk = survey(4);
    let bounds = "thickness_min,thickness_max,vs_min,vs_max\n1,9,100,400\n,,300,900\n";
    desk.write("bounds.csv", bounds);
    let command =
        "batch dispersion sites --bounds bounds.csv --evaluations 500 --no-figures --out out";
    assert_eq!(redone(&desk, command).len(), 4);
    assert_eq!(redone(&desk, &format!("{command} --threads 1 --seed 0")), [""; 0]);
    desk.write("sites/1.csv", &desk.read("sites/0.csv"));
    fs::remove_file(desk.path("out/2/fit.csv")).unwrap();
    desk.write("out/3/result.json", "{\"format\": 1, \"mod");
    assert_eq!(redone(&desk, command), ["1", "2", "3"]);
    desk.write("bounds.csv", &bounds.replace("900", "800"));
    assert_eq!(redone(&desk, command).len(), 4);
    assert_eq!(redone(&desk, &format!("{command} --seed 1")).len(), 4);
}

#[test]
fn a_bad_file_costs_only_itself_and_names_stay_apart_and_stay_text() {
    let desk = survey(2);
    fs::create_dir(desk.path("more")).unwrap();
    for name in ["more/0.csv", "=cmd.csv"] {
        desk.write(name, &desk.read("sites/1.csv"));
    }
    desk.write("bad.csv", "frequency,velocity\n5,300\n10,fast\n20,200\n");
    let output = desk.attempt(&format!(
        "{} --out out --json",
        BATCH.replace("sites", "sites more/0.csv =cmd.csv bad.csv absent.csv")
    ));
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("bad.csv, line 3"));
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    let sites = result["sites"].as_array().unwrap();
    let statuses: Vec<_> = sites.iter().map(|site| site["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, ["ok", "ok", "ok", "ok", "failed", "failed"]);
    let [first, second, twin] = [0, 1, 2]
        .map(|site| model(&desk, &format!("out/{}", sites[site]["folder"].as_str().unwrap())));
    assert!(first != twin && second == twin);
    let summary = desk.read("out/summary.csv");
    assert!(summary.contains("cmd.csv") && summary.contains("line 3"));
    assert!(summary.split([',', '\n']).all(|cell| !cell.trim_start_matches('"').starts_with('=')));
}

#[test]
fn a_mistyped_flag_and_a_summary_of_ones_own_lose_nothing() {
    let desk = survey(2);
    fs::create_dir(desk.path("out")).unwrap();
    desk.write("out/summary.csv", "my own notes");
    let command = "batch dispersion sites --evaluations 300 --out out";
    desk.run(&format!("{command} --layers 3"));
    assert_eq!(desk.read("out/earlier-summary.csv"), "my own notes");
    assert_eq!(desk.attempt(&format!("{command} --layers 0")).status.code(), Some(2));
    assert_eq!(redone(&desk, &format!("{command} --layers 3")), [""; 0]);
    desk.run(&format!("{command} --layers 2 --no-figures"));
    assert!(
        !desk.path("out/0/profile.png").exists()
            && desk.path("out/0/outdated-result.json").exists()
    );
}
