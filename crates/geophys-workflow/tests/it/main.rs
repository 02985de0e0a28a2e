//! The workflow, as a program uses it.

mod resuming;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use geophys_io::Source;
use geophys_workflow::{
    Answer, Code, Comparison, ErrorKind, Monitor, Output, Request, Resistivity, Settings, Sigma,
    Trend, Unit, Warning,
};

/// A Wenner sounding over 5 m of 100 Ω·m on 10 Ω·m, by the method of images.
fn sounding() -> Source {
    let reflection: f64 = (10.0 - 100.0) / (10.0 + 100.0);
    let row = |step: i32| {
        let a = 1.5_f64.powi(step);
        let image = |n: i32| {
            let depth = (2.0 * f64::from(n) * 5.0 / a).powi(2);
            reflection.powi(n) * ((1.0 + depth).powf(-0.5) - (4.0 + depth).powf(-0.5))
        };
        format!("{a},{}\n", 100.0 * (1.0 + 4.0 * (1..300).map(image).sum::<f64>()))
    };
    let rows: String = (0..12).map(row).collect();
    Source::new("wenner.csv", format!("a (m),rhoa (ohm-m)\n{rows}")).unwrap()
}

fn two_layers(settings: Settings) -> Request {
    Request::new(Resistivity::default().with_layers(2)).with_settings(settings)
}

#[test]
fn quantities_come_with_their_units_and_intervals_that_hold_the_truth() {
    let settings = Settings::default().with_sigma(Sigma::Percent(2.0)).with_sample(true);
    let report = two_layers(settings).load([sounding()]).unwrap().invert().unwrap();
    assert_eq!(report.is_converged(), Some(true));
    for (name, truth, unit) in [
        ("thickness1_m", 5.0, Unit::Metres),
        ("resistivity1_ohm_m", 100.0, Unit::OhmMetres),
        ("resistivity2_ohm_m", 10.0, Unit::OhmMetres),
    ] {
        let quantity = report.quantity(name).unwrap();
        let interval = quantity.interval().unwrap();
        assert_eq!(quantity.unit(), unit);
        assert!((quantity.value() / truth - 1.0).abs() < 1e-3, "{quantity:?}");
        assert!(interval.p05() < truth && truth < interval.p95(), "{quantity:?}");
    }
    assert!(matches!(report.answer(), Answer::Resistivity(earth) if earth.layers().len() == 2));
}

#[test]
fn a_written_report_repeats_its_run() {
    let desk = tempfile::tempdir().unwrap();
    let report =
        two_layers(Settings::default().with_seed(7)).load([sounding()]).unwrap().invert().unwrap();
    report.write(desk.path()).unwrap();
    for (name, _) in report.figures() {
        assert!(desk.path().join(format!("{name}.png")).is_file());
    }
    let stored = [desk.path().join("result.json")];
    let again = Request::new(Resistivity::default()).read(stored).unwrap().invert().unwrap();
    assert_eq!(again.json().unwrap(), report.json().unwrap());
}

/// Cancels at the first news of progress.
#[derive(Default)]
struct Impatient {
    cancel: Arc<AtomicBool>,
    warnings: Mutex<Vec<Code>>,
}

impl Monitor for Impatient {
    fn warn(&self, warning: &Warning) {
        self.warnings.lock().unwrap().push(warning.code());
    }

    fn progress(&self, _: f64, _: &dyn Fn() -> String) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

#[test]
fn a_cancelled_job_gives_its_best_so_far_and_says_so() {
    let monitor = Arc::new(Impatient::default());
    let request = two_layers(Settings::default().with_seconds(86_400.0));
    let request = request.with_cancel(monitor.cancel.clone()).with_monitor(monitor);
    let report = request.load([sounding()]).unwrap().invert().unwrap();
    assert!(report.is_interrupted() && report.rms().is_finite());
    assert!(report.warnings().iter().any(|warning| warning.code() == Code::Interrupted));
}

#[test]
fn a_monitor_hears_of_an_unused_setting() {
    let plane = Source::new("plane.csv", "x (m),value\n0,1\n10,3\n20,5\n30,7\n").unwrap();
    let monitor = Arc::new(Impatient::default());
    let request = Request::new(Trend::default().with_degree(1))
        .with_settings(Settings::default().with_population(50))
        .with_monitor(monitor.clone());
    assert!(request.load([plane]).unwrap().invert().unwrap().rms() < 1e-9);
    assert_eq!(*monitor.warnings.lock().unwrap(), [Code::Unused]);
}

#[test]
fn a_batch_and_a_comparison_need_no_command_line() {
    let desk = tempfile::tempdir().unwrap();
    std::fs::write(desk.path().join("good.csv"), sounding().text()).unwrap();
    std::fs::write(desk.path().join("bad.csv"), "a,rhoa\n").unwrap();
    let request = two_layers(Settings::default().with_evaluations(500).with_runs(2));
    let output = Output::default().with_folder(desk.path().join("out"));
    let batch = request.clone().with_output(output).batch([desk.path()]).unwrap();
    let report = batch.with_figures(false).run().unwrap();
    let failures: Vec<_> = report.failures().collect();
    assert_eq!((report.site_count(), failures.len()), (2, 1));
    assert!(failures[0].kind() == ErrorKind::Input && failures[0].to_string().contains("bad.csv"));

    let comparison = Comparison::default().with_optimizers(["de", "cma-es"]);
    let summary = request.load([sounding()]).unwrap().compare(&comparison).unwrap().summary();
    assert!(summary.contains("cma-es") && !summary.contains("pso"));
}
