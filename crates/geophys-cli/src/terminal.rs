//! What the user sees: results on stdout; warnings and progress on stderr.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use geophys::metaheur::Progress;
use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::{Failure, Result};

pub fn print(text: &str) -> Result {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(|error| {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => {
                Failure::system(format!("cannot write the output: {error}"), "check the free space")
            }
        }
    })
}

pub fn warn(warnings: &[impl Display]) {
    for warning in warnings {
        // A closed stderr is no reason to lose the result.
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
}

/// A progress bar that appears only on a terminal, and only once a run has proved to be long.
#[derive(Clone)]
pub struct Bar(ProgressBar);

impl Bar {
    const STEPS: u64 = 1000;

    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {msg}");
        Self(
            ProgressBar::new(Self::STEPS).with_style(style.unwrap_or(ProgressStyle::default_bar())),
        )
    }

    pub fn show(&self, progress: &Progress<'_>) {
        let position = (progress.spent() * Self::STEPS as f64) as u64;
        if progress.elapsed() > Duration::from_secs(1) && position != self.0.position() {
            let best = progress.best().map(|(_, cost)| format!("best {}, ", short(cost, 4)));
            let left = progress.elapsed().as_secs_f64() * (progress.spent().recip() - 1.0);
            self.0.set_message(format!("{}{left:.0} s left", best.unwrap_or_default()));
            self.0.set_position(position);
        }
    }

    pub fn clear(&self) {
        self.0.finish_and_clear();
    }
}

/// A number to about this many significant digits, for people to read.
pub fn short(value: f64, digits: usize) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size @ 1e-4..1e7 => {
            let decimals = digits as f64 - 1.0 - size.log10().floor();
            format!("{value:.*}", decimals as usize)
        }
        _ => format!("{value:.*e}", digits - 1),
    }
}

/// Rows in aligned columns: the first to the left, and the others to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let cell = |(column, text): (usize, &String)| match (column, width(column).unwrap_or(0)) {
        (0, width) => format!("{text:<width$}"),
        (_, width) => format!("  {text:>width$}"),
    };
    rows.iter()
        .map(|row| {
            row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned() + "\n"
        })
        .collect()
}

/// The least and the greatest of some values, as `2.5 to 80.0`.
pub fn span(values: impl IntoIterator<Item = f64>) -> String {
    let [low, high] = crate::figure::extent(values).map(|value| short(value, 3));
    if low == high { low } else { format!("{low} to {high}") }
}
