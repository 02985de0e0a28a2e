//! Every curve's picks, beside what the representative profile predicts.

use std::collections::BTreeMap;
use std::path::Path;

use geophys_figure::{Axis, Figure, INK, PALETTE, Panel, Series, extent, rounded};
use geophys_invert::dispersion::Datum;
use geophys_invert::site::Posterior;
use geophys_io::Csv;
use serde_json::json;

use super::Study;
use crate::findings::{Findings, misfit};
use crate::keys::Keys;
use crate::methods::dispersion::figures::{branch_name, predicted_line};
use crate::methods::dispersion::findings::{FIT_COLUMNS, add_fit_cells};
use crate::text::Text;

struct Pick {
    /// From 0.
    curve: usize,
    datum: Datum,
    predicted: Option<f64>,
}

impl Pick {
    fn frequency(&self) -> f64 {
        self.datum.point().frequency()
    }

    /// Observed minus predicted, as a percentage of the observed.
    fn residual_percent(&self) -> Option<f64> {
        Some(100.0 * (1.0 - self.predicted? / self.datum.velocity()))
    }
}

pub struct Picks<'a> {
    study: &'a Study,
    posterior: &'a Posterior,
    picks: Vec<Pick>,
}

impl<'a> Picks<'a> {
    pub fn new(study: &'a Study, posterior: &'a Posterior) -> Self {
        let mut picks = Vec::new();
        for (curve, (data, fit)) in study.problem.curves().iter().zip(posterior.fits()).enumerate()
        {
            let data = fit.numbered(data);
            let pairs = data.data().iter().zip(fit.predicted());
            picks.extend(pairs.map(|(&datum, &predicted)| Pick { curve, datum, predicted }));
        }
        Self { study, posterior, picks }
    }

    /// Over all picks, in m/s.
    pub fn rms(&self) -> f64 {
        let fits = self.posterior.fits();
        root_mean_square(self.picks.iter().map(|pick| fits[pick.curve].rms()))
    }

    /// The same in sigmas, if every curve has them.
    pub fn chi(&self) -> Option<f64> {
        let fits = self.posterior.fits();
        let each: Option<Vec<f64>> = self.picks.iter().map(|pick| fits[pick.curve].chi()).collect();
        each.filter(|each| !each.is_empty()).map(root_mean_square)
    }

    fn rms_percent(&self) -> String {
        rounded(root_mean_square(self.picks.iter().filter_map(Pick::residual_percent)), 2)
    }

    /// Its keys; and if there are any picks, its line, its table and its figure.
    pub fn add_to(&self, findings: &mut Findings) {
        self.add_keys(&mut findings.keys);
        if !self.picks.is_empty() {
            findings.text.append(Text::default().fit("Misfit", self.phrase()));
            findings.files.insert(1, ("fit.csv", self.csv().into()));
            findings.figures.push(("fit", self.figure()));
        }
    }

    fn phrase(&self) -> String {
        format!(
            "{}; {}% of the velocities",
            misfit(self.rms(), "m/s", self.chi()),
            self.rms_percent()
        )
    }

    /// `curves` says how many of `predicted` and `data` belong to each file in turn.
    fn add_keys(&self, keys: &mut Keys) {
        let curves = self.study.files.iter().zip(self.posterior.fits()).map(|(file, fit)| {
            json!({
                "file": file.name,
                "reading": file.reading,
                "picks": fit.predicted().len(),
                "rms": fit.rms(),
                "chi": fit.chi(),
            })
        });
        keys.add("curves", curves.collect::<Vec<_>>());
        keys.add("predicted", self.picks.iter().map(|pick| pick.predicted).collect::<Vec<_>>());
        keys.add("data", self.picks.iter().map(|pick| pick.datum).collect::<Vec<_>>());
    }

    fn csv(&self) -> Csv {
        let mut csv = Csv::new(FIT_COLUMNS.into_iter().chain(["residual_percent", "curve"]));
        for pick in &self.picks {
            add_fit_cells(&mut csv, &pick.datum, pick.predicted);
            csv.number(pick.datum.sigma()).number(pick.residual_percent());
            csv.number(pick.curve as f64 + 1.0).end_row();
        }
        csv
    }

    fn figure(&self) -> Figure {
        let frequency = Axis::log("Frequency (Hz)");
        let mut velocities =
            Panel::new(frequency.clone(), Axis::linear("Velocity (m/s)")).with_share(2.6);
        let mut residuals = Panel::residuals(frequency, "%");
        for ((name, picks), colour) in self.series().into_iter().zip(PALETTE.into_iter().cycle()) {
            let observed = picks.iter().map(|pick| [pick.frequency(), pick.datum.velocity()]);
            let sigmas = picks.iter().map(|pick| pick.datum.sigma());
            velocities.add_beneath(Series::error_bars(observed.clone().zip(sigmas), colour));
            velocities.add(Series::dots(observed, colour).named(name));
            let left =
                picks.iter().filter_map(|pick| Some([pick.frequency(), pick.residual_percent()?]));
            residuals.add(Series::dots(left, colour));
        }
        let branches = self.grouped(|pick| branch_name(pick.datum.point()));
        let lines = branches.values().flat_map(|picks| {
            let frequencies = extent(picks.iter().map(|pick| pick.frequency()));
            predicted_line(self.posterior.earth(), picks[0].datum.point(), frequencies)
        });
        velocities.add(Series::line(lines, INK).named("Representative profile"));
        let title = format!("Dispersion and fit: {}% RMS", self.rms_percent());
        Figure::new(title, [900.0, 720.0]).with(velocities).with(residuals)
    }

    /// One for each branch of each curve, or for each branch if the colours would run out.
    fn series(&self) -> Vec<(String, Vec<&Pick>)> {
        let files = &self.study.files;
        let by_curve = self.grouped(|pick| (pick.curve, branch_name(pick.datum.point())));
        if files.len() == 1 || by_curve.len() > PALETTE.len() {
            return self.grouped(|pick| branch_name(pick.datum.point())).into_iter().collect();
        }
        let name = |(curve, branch): (usize, String)| {
            let file = Path::new(&files[curve].name).file_name().unwrap_or_default();
            format!("{}. {}: {branch}", curve + 1, file.to_string_lossy())
        };
        by_curve.into_iter().map(|(key, picks)| (name(key), picks)).collect()
    }

    fn grouped<K: Ord>(&self, key: impl Fn(&Pick) -> K) -> BTreeMap<K, Vec<&Pick>> {
        let mut groups = BTreeMap::<K, Vec<_>>::new();
        for pick in &self.picks {
            groups.entry(key(pick)).or_default().push(pick);
        }
        groups
    }
}

fn root_mean_square(values: impl IntoIterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = values.into_iter().map(|value| value * value).collect();
    (squares.iter().sum::<f64>() / squares.len().max(1) as f64).sqrt()
}
