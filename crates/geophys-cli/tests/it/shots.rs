//! `forward shot`, and `invert site` on shots.

use std::fs;

use geophys::forward::dispersion::{Earth, Layer};
use geophys::io::records::write_su;
use geophys::process::waves::Record;
use geophys::synth::shots::{Errors, Survey};
use serde_json::Value;

use crate::{Desk, column, number};

/// A budget in which simple ground is found, and the chains do not converge.
const QUICK: &str = "--evaluations 90000";

/// A budget for the tests whose point is not the answer.
const TOKEN: &str = "--evaluations 3000";

fn soil() -> Earth {
    Earth::new([Layer::new(6.0, 380.0, 200.0, 1850.0), Layer::half_space(700.0, 350.0, 1900.0)])
        .unwrap()
}

fn stated() -> Vec<f64> {
    (0..16).map(|index| 3.0 * f64::from(index)).collect()
}

/// The traces of geophones that truly stand at `places`.
fn traces(earth: &Earth, places: Vec<f64>, source: f64) -> Vec<Vec<f32>> {
    let survey = Survey::new(places).unwrap().with_errors(Errors::usual(), 1);
    let traces = survey.with_sampling(2e-3, 500).unwrap().shot(earth, source, 2).unwrap();
    traces.iter().map(|trace| trace.iter().map(|&value| value as f32).collect()).collect()
}

impl Desk {
    fn shot(&self, name: &str, traces: Vec<Vec<f32>>, source: f64) {
        let record = Record::new(2e-3, stated(), traces).unwrap().with_source(source).unwrap();
        fs::write(self.path(name), write_su(&record).unwrap()).unwrap();
    }
}

fn warnings_of(result: &Value, code: &str) -> Vec<String> {
    let codes = result["warning_codes"].as_array().unwrap();
    let all = result["warnings"].as_array().unwrap().iter().zip(codes);
    all.filter(|(_, own)| *own == code).map(|(text, _)| text.as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_stiff_layer_between_softer_ones_comes_back_from_two_shots() {
    let desk = Desk::new();
    let model = "3,300,150,1800\n4,800,400,1900\n8,1500,180,1900\n0,1600,450,2000\n";
    desk.write("model.csv", &format!("thickness,vp,vs,density\n{model}"));
    desk.write("near.csv", &desk.run("forward shot model.csv --offsets 5:51:24 --errors 1"));
    desk.write("far.csv", &desk.run("forward shot model.csv --offsets=-20:-66:24 --errors 2"));
    let result = desk.json("invert site near.csv far.csv --evaluations 200000 --out out");
    let vs30 = 30.0 / (3.0 / 150.0 + 4.0 / 400.0 + 8.0 / 180.0 + 15.0 / 450.0);
    let vs10 = 10.0 / (3.0 / 150.0 + 4.0 / 400.0 + 3.0 / 180.0);
    assert!(
        (number(&result["model"]["vs30_m_s"]) / vs30 - 1.0).abs() < 0.05,
        "{}",
        result["model"]
    );
    assert!((number(&result["intervals"]["vs10_m_s"]["p50"]) / vs10 - 1.0).abs() < 0.03);
    assert!(number(&result["coherence"]) > 0.97);
    assert_eq!(warnings_of(&result, "poor_fit"), [""; 0]);
    desk.assert_figures("out", &["profile", "fit", "image", "traces"]);
    assert!(column(&desk.read("out/shots.csv"), "shot").contains(&2.0));
}

#[test]
fn a_made_shot_is_picked_at_its_fundamental() {
    let desk = Desk::new();
    // Where Vp = √3·Vs, a Rayleigh wave travels at 0.9194 Vs.
    desk.write("model.csv", "thickness,vp,vs,density\n0,346.41,200,1900\n");
    desk.write("shot.csv", &desk.run("forward shot model.csv --offsets 10:56:24"));
    let picks = column(&desk.run("process pick shot.csv --frequencies 20,30,40"), "velocity_m_s");
    assert_eq!(picks.len(), 3);
    assert!(picks.iter().all(|pick| (pick / 183.88 - 1.0).abs() < 0.01), "{picks:?}");
}

#[test]
fn binary_shots_and_a_curve_repeat_from_their_result_and_bad_traces_are_named() {
    let desk = Desk::new();
    let mut reversed = traces(&soil(), stated(), -5.0);
    reversed[7].iter_mut().for_each(|value| *value = -*value);
    desk.shot("a.su", reversed, -5.0);
    desk.shot("wrong-end.su", traces(&soil(), stated(), 60.0), -15.0);
    desk.write("model.csv", geophys::io::dispersion::write_model(&soil()).as_str());
    desk.write("curve.csv", &desk.run("forward dispersion model.csv --frequencies 4:10:6:log"));
    let first = desk.json(&format!("invert site a.su curve.csv wrong-end.su {TOKEN} --out out"));
    let doubts = warnings_of(&first, "data").concat();
    assert!(doubts.contains("at 21.0 m have their polarity reversed"), "{doubts}");
    assert!(
        doubts.contains("shot 2 had to be left out") && doubts.contains("shot 2 is wrong-end.su")
    );
    desk.assert_figures("out", &["profile", "fit", "image", "traces", "coherence"]);

    for name in ["a.su", "curve.csv", "wrong-end.su"] {
        fs::remove_file(desk.path(name)).unwrap();
    }
    let again = desk.json("invert site out/result.json");
    assert_eq!((&again["model"], &again["shots"]), (&first["model"], &first["shots"]));
}

#[test]
fn forward_and_reverse_shots_that_disagree_are_told() {
    let desk = Desk::new();
    let stiffer = soil()
        .layers()
        .iter()
        .map(|layer| {
            Layer::new(
                layer.thickness().unwrap_or(0.0),
                1.2 * layer.vp(),
                1.2 * layer.vs(),
                layer.density(),
            )
        })
        .collect::<Vec<_>>();
    desk.shot("forward.su", traces(&soil(), stated(), -5.0), -5.0);
    desk.shot("reverse.su", traces(&Earth::new(stiffer).unwrap(), stated(), 50.0), 50.0);
    let result = desk.json(&format!("invert site forward.su reverse.su {QUICK}"));
    let doubts = warnings_of(&result, "poor_fit").concat();
    assert!(doubts.contains("forward and reverse shots disagree"), "{doubts}");
}

#[test]
fn ground_that_changes_along_the_line_is_told() {
    let desk = Desk::new();
    // Beyond the middle the waves take a third longer from each geophone to the next.
    let places = stated().iter().map(|place| place + (place - 22.5).max(0.0) / 3.0).collect();
    desk.shot("shot.su", traces(&soil(), places, -5.0), -5.0);
    let doubts =
        warnings_of(&desk.json(&format!("invert site shot.su {QUICK}")), "poor_fit").concat();
    assert!(
        doubts.contains("not flat-layered") && doubts.contains("lower coordinates"),
        "{doubts}"
    );
}

#[test]
fn a_record_of_noise_is_refused_by_its_name() {
    let desk = Desk::new();
    let survey =
        Survey::new(stated()).unwrap().with_errors(Errors::default().with_noise(50.0).unwrap(), 0);
    let noise = survey.with_sampling(2e-3, 500).unwrap().shot(&soil(), -5.0, 3).unwrap();
    desk.shot(
        "noise.su",
        noise.iter().map(|trace| trace.iter().map(|&v| v as f32).collect()).collect(),
        -5.0,
    );
    let output = desk.attempt("invert site noise.su");
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && message.contains("noise.su: no wave"), "{message}");
}
