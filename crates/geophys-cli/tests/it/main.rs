//! The command, run as a user runs it.

mod basin;
mod batch;
mod chains;
#[cfg(feature = "mpi")]
mod cluster;
mod compatibility;
mod controls;
mod density;
mod dispersion;
mod forms;
mod grids;
mod help;
#[cfg(unix)]
mod limits;
mod meshes;
#[cfg(unix)]
mod outputs;
mod pages;
mod pick;
mod pitfalls;
mod potential;
mod refusals;
mod release;
mod resistivity;
mod settings;
mod shots;
#[cfg(target_os = "linux")]
mod signals;
mod site;
mod sites;
mod uncertainty;

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;

/// An empty folder to work in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: &str) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_geophys"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    fn attempt(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    fn start(&self, arguments: &str) -> Child {
        self.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    /// What a successful command prints.
    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        let output = self.attempt(arguments);
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// What a successful command says on stderr.
    #[track_caller]
    fn warnings(&self, arguments: &str) -> String {
        let output = self.attempt(arguments);
        let warnings = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{arguments}: {warnings}");
        warnings
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    fn assert_figures(&self, folder: &str, names: &[&str]) {
        for name in names {
            let ink = release::ink(&self.path(&format!("{folder}/{name}.png")));
            let inked = ink.iter().filter(|&&ink| ink > 0.5).count();
            assert!(2 * inked > ink.len(), "{name} is blank: {ink:?}");
        }
    }
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// A CSV table's column of numbers.
#[track_caller]
fn column(table: &str, name: &str) -> Vec<f64> {
    let index = table.lines().next().unwrap().split(',').position(|own| own == name).unwrap();
    table.lines().skip(1).map(|row| row.split(',').nth(index).unwrap().parse().unwrap()).collect()
}

/// Gives up after some minutes, so that a fault is no hang.
#[track_caller]
fn wait_until(ready: impl Fn() -> bool) {
    let poll = |_| {
        std::thread::sleep(Duration::from_millis(2));
        ready()
    };
    assert!((0..100_000).any(poll));
}

#[cfg(any(target_os = "linux", feature = "mpi"))]
fn signal(process: u32, name: &str) {
    let status = Command::new("sh").args(["-c", &format!("kill -s {name} {process}")]).status();
    assert!(status.unwrap().success());
}
