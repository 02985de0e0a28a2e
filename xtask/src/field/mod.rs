//! The known answers of the field data, which are other people's and so lie outside the repository.

mod basin;
mod density;
mod dispersion;
mod grids;
mod picking;
mod potential;
mod records;
mod remaining;
mod resistivity;
mod shots;
mod site;

use std::ops::RangeBounds;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::Result;
use crate::shell::{self, number};

pub fn check(folder: &Path) -> Result {
    let folder = folder.canonicalize().map_err(|error| format!("{}: {error}", folder.display()))?;
    shell::build()?;
    let mut field = Field { folder, passed: 0, failed: 0 };
    dispersion::check(&mut field)?;
    site::check(&mut field)?;
    shots::check(&mut field)?;
    potential::check(&mut field)?;
    grids::check(&mut field)?;
    basin::check(&mut field)?;
    density::check(&mut field)?;
    resistivity::check(&mut field)?;
    records::check(&mut field)?;
    picking::check(&mut field)?;
    remaining::check(&mut field)?;
    println!("field: {} passed, {} failed", field.passed, field.failed);
    if field.failed == 0 { Ok(()) } else { Err("some known answers were missed".into()) }
}

fn run_in(folder: &Path, arguments: &str) -> Result<String> {
    let mut command = Command::new(shell::binary("debug", "geophys"));
    shell::printed(command.args(arguments.split(' ')).current_dir(folder))
}

fn invert_in(folder: &Path, arguments: &str) -> Result<Value> {
    Ok(serde_json::from_str(&run_in(folder, &format!("invert {arguments} --json"))?)?)
}

struct Field {
    folder: PathBuf,
    passed: usize,
    failed: usize,
}

impl Field {
    /// Runs `geophys` in the data's folder, and returns what it prints.
    fn run(&self, arguments: &str) -> Result<String> {
        run_in(&self.folder, arguments)
    }

    fn invert(&self, arguments: &str) -> Result<Value> {
        invert_in(&self.folder, arguments)
    }

    fn expect(&mut self, what: &str, found: f64, wanted: impl RangeBounds<f64> + std::fmt::Debug) {
        let met = wanted.contains(&found);
        *(if met { &mut self.passed } else { &mut self.failed }) += 1;
        println!(
            "{} {what}: {found:?}, wanted in {wanted:?}",
            if met { "ok    " } else { "FAILED" }
        );
    }

    /// Expects a number to be within a relative `tolerance` of a known one.
    fn expect_near(&mut self, what: &str, found: &Value, known: f64, tolerance: f64) {
        self.expect(what, number(found), known * (1.0 - tolerance)..=known * (1.0 + tolerance));
    }
}
