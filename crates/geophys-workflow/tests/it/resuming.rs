//! A job that is cancelled, and then run again.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use geophys_workflow::{Monitor, Output, Report, Settings, Warning};

use crate::{sounding, two_layers};

/// Cancels once a share of the work is done.
#[derive(Default)]
struct Witness {
    cancel_at: f64,
    cancel: Arc<AtomicBool>,
    warnings: Mutex<String>,
    first_share: Mutex<Option<f64>>,
}

impl Monitor for Witness {
    fn warn(&self, warning: &Warning) {
        *self.warnings.lock().unwrap() += &warning.to_string();
    }

    fn progress(&self, share: f64, _words: &dyn Fn() -> String) {
        self.first_share.lock().unwrap().get_or_insert(share);
        self.cancel.fetch_or(share >= self.cancel_at, Ordering::Relaxed);
    }
}

fn invert(settings: &Settings, folder: &Path, cancel_at: f64) -> (Report, Arc<Witness>) {
    let witness = Arc::new(Witness { cancel_at, ..Witness::default() });
    let request = two_layers(settings.clone())
        .with_output(Output::default().with_folder(folder.to_owned()))
        .with_monitor(witness.clone())
        .with_cancel(witness.cancel.clone());
    (request.load([sounding()]).unwrap().with_checkpoints().invert().unwrap(), witness)
}

fn searching() -> Settings {
    Settings::default().with_evaluations(9000).with_threads(1)
}

const NEVER: f64 = 2.0;

#[test]
fn a_cancelled_job_goes_on_to_the_result_of_an_unbroken_one() {
    for (settings, is_in_rounds, is_one_search) in [
        (searching(), true, true),
        (searching().with_optimizer("auto".to_owned()), true, true),
        (searching().with_no_polish(true), false, true),
        (searching().with_runs(3), false, false),
    ] {
        let desk = tempfile::tempdir().unwrap();
        let (unbroken, _) = invert(&settings, desk.path(), NEVER);
        for share in [0.3, 0.6] {
            assert!(invert(&settings, desk.path(), share).0.is_interrupted());
        }
        // Runs that end in a job's first seconds are not worth saving, and are made again.
        let has_saved = fs::read_dir(desk.path()).unwrap().count() > 0;
        assert!(has_saved || !is_one_search);
        let (resumed, witness) = invert(&settings.with_threads(2), desk.path(), NEVER);
        assert_eq!(resumed.json().unwrap(), unbroken.json().unwrap());
        let warnings = witness.warnings.lock().unwrap();
        assert_eq!(warnings.contains("going on from"), has_saved, "{warnings}");
        assert!(!warnings.contains("starts again"), "{warnings}");
        assert!(!is_in_rounds || witness.first_share.lock().unwrap().unwrap() > 0.3);
        assert_eq!(fs::read_dir(desk.path()).unwrap().count(), 0);
    }
}

#[test]
fn a_checkpoint_of_other_settings_is_left_alone_and_a_damaged_one_is_not_used() {
    let desk = tempfile::tempdir().unwrap();
    let (unbroken, _) = invert(&searching(), desk.path(), NEVER);
    invert(&searching(), desk.path(), 0.6);
    let (_, witness) = invert(&searching().with_seed(1), desk.path(), NEVER);
    assert!(!witness.warnings.lock().unwrap().contains("checkpoint"));

    let mut files = fs::read_dir(desk.path().join(".geophys-checkpoints")).unwrap();
    let file = files.next().unwrap().unwrap().path();
    let mut stored: serde_json::Value = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
    stored["rounds"]["outcome"]["cost"] = 0.0.into();
    for damaged in [stored.to_string(), "{".to_owned()] {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(&file, damaged).unwrap();
        let (again, witness) = invert(&searching(), desk.path(), NEVER);
        assert!(witness.warnings.lock().unwrap().contains("starts again"));
        assert_eq!(again.json().unwrap(), unbroken.json().unwrap());
    }
}
