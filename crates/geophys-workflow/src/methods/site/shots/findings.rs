//! How the representative profile explains the shots, in words, keys and a table.

use geophys_figure::{Axis, Figure, PALETTE, Panel, Series, extent, rounded};
use geophys_invert::site::{Posterior, ShotFit};
use geophys_io::{Csv, Unit};
use serde_json::json;

use super::figures::{self, Shown};
use super::{Shots, metres};
use crate::error::Result;
use crate::findings::Findings;
use crate::keys::Keys;
use crate::text::Text;

/// The most shots that are drawn beside their predictions.
const MOST_SHOWN: usize = 4;

pub struct ShotFits<'a> {
    shots: &'a Shots,
    posterior: &'a Posterior,
}

impl<'a> ShotFits<'a> {
    /// `None` if the site has no shots.
    pub fn new(shots: &'a Shots, posterior: &'a Posterior) -> Option<Self> {
        (!shots.is_empty()).then_some(Self { shots, posterior })
    }

    /// Without curves, the shots' fit is the site's.
    pub fn add_to(&self, findings: &mut Findings, has_curves: bool) -> Result {
        self.add_keys(&mut findings.keys);
        findings
            .text
            .append(Text::default().table("The shots", self.table()).fit("Fit", self.phrase()));
        findings.figures.extend(self.figures()?);
        findings.files.push(("shots.csv", self.csv().into()));
        if has_curves {
            findings.figures.push(("coherence", self.coherence_figure()));
        } else {
            findings.figures.push(("fit", self.coherence_figure()));
            findings.files.push(("fit.csv", self.csv().into()));
            findings.rms = self.rms();
            findings.unit = Some(Unit::new("rad"));
        }
        Ok(())
    }

    fn all(&self) -> impl Iterator<Item = Shown<'a>> {
        let pairs = self.shots.gathers.iter().zip(self.posterior.shot_fits());
        (1..).zip(pairs).map(|(number, (gather, fit))| Shown { number, gather, fit })
    }

    fn fitted(&self) -> impl Iterator<Item = Shown<'a>> {
        self.all().filter(|shot| shot.fit.coherence().is_some())
    }

    /// The mean over all shots and frequencies.
    fn coherence(&self) -> f64 {
        let all: Vec<f64> = self.fitted().flat_map(|shot| shot.fit.coherences()).copied().collect();
        all.iter().sum::<f64>() / all.len() as f64
    }

    /// The circular standard deviation of the phases' misfit, in radians.
    fn rms(&self) -> f64 {
        (-2.0 * self.coherence().ln()).max(0.0).sqrt()
    }

    fn phrase(&self) -> String {
        let band = extent(self.fitted().flat_map(|shot| shot.fit.frequencies()).copied());
        let [low, high] = band.map(|frequency| rounded(frequency, 2));
        format!(
            "a coherence of {:.3} with the shots, at {low} to {high} Hz; 1 is a perfect fit",
            self.coherence()
        )
    }

    fn table(&self) -> Vec<Vec<String>> {
        let header = ["Shot", "Records", "Source (m)", "Traces", "Band (Hz)", "Coherence"];
        let row = |Shown { number, gather, fit }: Shown<'_>| {
            let band = match fit.frequencies() {
                [low, .., high] => format!("{} to {}", rounded(*low, 2), rounded(*high, 2)),
                _ => "none".to_owned(),
            };
            vec![
                number.to_string(),
                gather.records().len().to_string(),
                metres(gather.source()),
                (gather.receivers().len() - fit.reversed().len()).to_string(),
                band,
                fit.coherence()
                    .map_or("left out".to_owned(), |coherence| format!("{coherence:.3}")),
            ]
        };
        std::iter::once(header.map(str::to_owned).into()).chain(self.all().map(row)).collect()
    }

    fn add_keys(&self, keys: &mut Keys) {
        let files = self
            .shots
            .files
            .iter()
            .map(|file| json!({ "file": file.name, "reading": file.reading }));
        let shot = |Shown { gather, fit, .. }: Shown<'_>| {
            json!({
                "records": self.shots.records(gather),
                "source_m": gather.source(),
                "receivers_m": gather.receivers(),
                "frequencies_hz": fit.frequencies(),
                "coherences": fit.coherences(),
                "coherence": fit.coherence(),
                "velocity_excess": fit.velocity_excess(),
            })
        };
        keys.add("coherence", self.coherence());
        keys.add("records", files.collect::<Vec<_>>());
        keys.add("shots", self.all().map(shot).collect::<Vec<_>>());
        keys.add("quality_factors", self.posterior.qualities().to_vec());
    }

    fn csv(&self) -> Csv {
        let mut csv = Csv::new(["shot", "source_m", "frequency_hz", "coherence"]);
        for Shown { number, gather, fit } in self.all() {
            for [frequency, coherence] in points(fit) {
                csv.number(number as f64).number(gather.source());
                csv.number(frequency).number(coherence).end_row();
            }
        }
        csv
    }

    fn coherence_figure(&self) -> Figure {
        let mut panel = Panel::new(
            Axis::log("Frequency (Hz)"),
            Axis::linear("Coherence of the recorded and predicted phases").spanning([0.0, 1.02]),
        );
        let is_named = self.fitted().count() <= 2 * PALETTE.len();
        for (shot, colour) in self.fitted().zip(PALETTE.into_iter().cycle()) {
            let line = Series::line(points(shot.fit), colour);
            let name = format!("Shot {}, from {} m", shot.number, metres(shot.gather.source()));
            panel.add(if is_named { line.named(name) } else { line });
            panel.add(Series::dots(points(shot.fit), colour));
        }
        let title = format!("Fit to the shots: a mean coherence of {:.3}", self.coherence());
        Figure::new(title, [900.0, 520.0]).with(panel)
    }

    /// The images and the traces. Of many shots they show the best fitted, the worst, and some between.
    fn figures(&self) -> Result<[(&'static str, Figure); 2]> {
        let mut shown: Vec<Shown<'_>> = self.fitted().collect();
        let count = shown.len();
        let mut which = String::new();
        if count > MOST_SHOWN {
            let coherence = |shot: &Shown<'_>| shot.fit.coherence().unwrap_or(0.0);
            shown.sort_by(|a, b| coherence(b).total_cmp(&coherence(a)));
            let ranks: Vec<_> =
                (0..MOST_SHOWN).map(|at| at * (count - 1) / (MOST_SHOWN - 1)).collect();
            shown = (0..)
                .zip(shown)
                .filter(|(rank, _)| ranks.contains(rank))
                .map(|(_, shot)| shot)
                .collect();
            which =
                format!(" of {MOST_SHOWN} of the {count} shots, from the best fitted to the worst");
        }
        Ok([
            ("image", figures::images(&shown, self.posterior, &which)?),
            ("traces", figures::traces(&shown, self.posterior, &which)?),
        ])
    }
}

fn points(fit: &ShotFit) -> impl Iterator<Item = [f64; 2]> {
    fit.frequencies()
        .iter()
        .zip(fit.coherences())
        .map(|(&frequency, &coherence)| [frequency, coherence])
}
