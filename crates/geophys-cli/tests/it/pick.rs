use std::fs::File;
use std::process::{Command, Stdio};

use crate::{Desk, column, number};

#[test]
fn records_piped_through_pick_and_invert_give_the_models_vs30() {
    // Model B has 4, 2 and 6 m at 200, 300 and 400 m/s, over 500 m/s.
    let vs30 = 30.0 / (4.0 / 200.0 + 2.0 / 300.0 + 6.0 / 400.0 + 18.0 / 500.0);
    let desk = Desk::new();
    for (kind, flag) in [("shot --spacing 3 --reversed", "--offset=10"), ("passive", "--passive")] {
        desk.run(&format!("synth {kind} --noise peak:0.3% --out site"));
        let geophys = || Command::new(env!("CARGO_BIN_EXE_geophys"));
        let record = File::open(desk.path("site/record.csv")).unwrap();
        let mut pick = geophys();
        pick.args(["process", "pick", "-", flag]).stdin(record).stderr(Stdio::null());
        let mut pick = pick.stdout(Stdio::piped()).spawn().unwrap();
        let arguments = "invert dispersion - --layers 4 --increasing --evaluations 4000 --json";
        let output =
            geophys().args(arguments.split(' ')).stdin(pick.stdout.take().unwrap()).output();
        assert!(pick.wait().unwrap().success());
        let result: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        approx::assert_relative_eq!(
            number(&result["model"]["vs30_m_s"]),
            vs30,
            max_relative = 0.06
        );
    }
}

#[test]
fn all_modes_adds_the_other_branches_under_labels() {
    let desk = Desk::new();
    desk.run("synth shot --higher-modes 1 --strength 0.8 --duration 1 --out site");
    let plain = desk.run("process pick site/record.csv");
    let all = desk.run("process pick site/record.csv --modes all --out picked");
    assert_eq!(all.lines().next(), Some("frequency_hz,velocity_m_s,sigma_m_s,mode"));
    let of_mode = |label: &'static str| all.lines().filter_map(move |row| row.strip_suffix(label));
    assert!(of_mode(",0").eq(plain.lines().skip(1)));
    assert!(of_mode(",?1").count() >= 3);
    desk.assert_figures("picked", &["image", "traces"]);
}

#[test]
fn flags_override_the_file_and_unresolved_frequencies_are_left_out() {
    let desk = Desk::new();
    desk.run("synth shot --duration 1 --out site");
    let output = desk.attempt("process pick site/record.csv --frequencies 40,2,25 --out picked");
    assert!(String::from_utf8_lossy(&output.stderr).contains("no pick at 1 of the frequencies"));
    let picks = desk.read("picked/picks.csv");
    assert!(picks.as_bytes() == output.stdout && column(&picks, "frequency_hz") == [40.0, 25.0]);
    desk.assert_figures("picked", &["image", "traces"]);
    // Three times the distance in twice the time.
    let scaled =
        desk.run("process pick site/record.csv --spacing 6 --interval 0.002 --frequencies 20");
    let [before, after] = [picks, scaled].map(|table| column(&table, "velocity_m_s")[0]);
    approx::assert_relative_eq!(after, 1.5 * before, max_relative = 2e-3);

    desk.run("synth passive --duration 5 --out noise");
    for (arguments, cause) in [
        ("site/record.csv --frequencies 1,2", "the records cover"),
        ("site/record.csv --frequencies 0,20", "--frequencies: a frequency"),
        ("site/record.csv noise/record.csv", "noise/record.csv: the place of the source"),
        ("site/curve.csv", "curve.csv: the number of traces is 2"),
    ] {
        let output = desk.attempt(&format!("process pick {arguments} --out failed"));
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && error.contains(cause), "{error}");
        assert!(output.stdout.is_empty() && !desk.path("failed").exists());
    }
}

#[test]
fn a_branch_of_unknown_mode_is_numbered_in_the_results() {
    let desk = Desk::new();
    desk.write("model.csv", "thickness,vp,vs,density\n8,360,180,1900\n0,1000,500,1900\n");
    let table = desk.run("forward dispersion model.csv --frequencies 6:50:12 --modes 0,1");
    desk.write("curve.csv", &table.replace("phase,1,", "phase,?4,"));
    for (command, share) in [
        ("dispersion --layers 2 --evaluations 2000", None),
        ("site --evaluations 20000", Some(1.0)),
    ] {
        let result = desk.json(&format!("invert {command} curve.csv"));
        let branch = &result["branches"][0];
        assert!(branch["label"] == 4 && branch["mode"] == 1, "{branch}");
        assert_eq!(branch["probabilities"][1].as_f64().map(f64::round), share);
        assert!(result["data"][22]["mode"] == 1 && result["data"][22]["unknown_branch"] == 4);
    }
}
