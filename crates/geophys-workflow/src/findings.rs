//! What a method has to say of its answer.

use geophys_figure::{Axis, Figure, Panel, rounded};
use geophys_forward::magnetic::Shape;
use geophys_invert::{Station, Survey};
use geophys_io::{Csv, Unit};
use metaheur::{Outcome, Stop};
use serde_json::Value;

use crate::answer::Answer;
use crate::error::{Error, Result};
use crate::keys::Keys;
use crate::text::Text;
use crate::uncertainty::Spread;
use crate::warning::Warning;

pub struct Findings {
    pub answer: Answer,
    pub model: Model,
    pub trace: Trace,
    pub rms: f64,
    /// Of the data, and so of `rms`. A trend's data may name none.
    pub unit: Option<Unit>,
    pub chi: Option<f64>,
    /// The keys of `result.json` after `rms`.
    pub keys: Keys,
    /// The cells of a batch's summary between the misfits and the quantities.
    pub cells: Vec<(&'static str, Value)>,
    /// Labelled lines that say what was searched.
    pub setup: Vec<(&'static str, String)>,
    /// What comes before `text`, and may be written anew once there are samples.
    pub headline: Text,
    /// The model and its fit, for the summary and the page.
    pub text: Text,
    /// What every figure's title must add, such as that the data do not reach the answer's depth.
    pub proviso: Option<String>,
    pub warnings: Vec<Warning>,
    /// What the intervals must come with, if the model is sampled.
    pub caveats: Vec<Warning>,
    /// Whole files by name: `model.csv`, `fit.csv` and any others.
    pub files: Vec<(&'static str, Vec<u8>)>,
    /// Further files, whose names the answer or the settings decide.
    pub named_files: Vec<(String, Vec<u8>)>,
    pub figures: Vec<(&'static str, Figure)>,
    /// The samples, if the model is one of them.
    pub posterior: Option<Spread>,
}

impl Findings {
    /// With nothing yet to say or to show.
    pub fn new(answer: Answer, model: Model, trace: Trace, rms: f64, chi: Option<f64>) -> Self {
        Self {
            answer,
            model,
            trace,
            rms,
            unit: None,
            chi,
            keys: Keys::default(),
            cells: Vec::new(),
            setup: Vec::new(),
            headline: Text::default(),
            text: Text::default(),
            proviso: None,
            warnings: Vec::new(),
            caveats: Vec::new(),
            files: Vec::new(),
            named_files: Vec::new(),
            figures: Vec::new(),
            posterior: None,
        }
    }

    /// A panel of one of the method's own figures.
    pub fn panel(&mut self, figure: &str, index: usize) -> Result<&mut Panel> {
        let found = self.figures.iter_mut().find(|(name, _)| *name == figure);
        let missing = || Error::system(format!("there is no figure {figure}"), "report this fault");
        found.and_then(|(_, figure)| figure.panel(index)).ok_or_else(missing)
    }

    /// Gives one of the method's own figures another title.
    pub fn retitle(&mut self, name: &str, title: String) {
        if let Some((_, figure)) = self.figures.iter_mut().find(|(own, _)| *own == name) {
            *figure = figure.clone().titled(title);
        }
    }
}

/// How the search went.
pub struct Trace {
    /// The answer, as a point of the problem's space.
    pub point: Vec<f64>,
    pub evaluations: u64,
    pub stop: Stop,
    pub cost: f64,
    /// What the cost measures.
    pub measure: String,
    /// The searches for one objective, the winner first. Each has a name if there are several.
    pub searches: Vec<(String, Outcome)>,
}

impl Trace {
    pub fn of(outcome: Outcome, measure: String) -> Self {
        let point = outcome.point().to_vec();
        let trace =
            Self::direct(point, outcome.evaluations(), outcome.stop(), outcome.cost(), measure);
        Self { searches: vec![(String::new(), outcome)], ..trace }
    }

    /// Of a solver that leaves no history of one falling cost.
    pub fn direct(
        point: Vec<f64>,
        evaluations: u64,
        stop: Stop,
        cost: f64,
        measure: String,
    ) -> Self {
        Self { point, evaluations, stop, cost, measure, searches: Vec::new() }
    }
}

/// A model in a form in which any two of one problem can be compared.
#[derive(Clone)]
pub struct Model {
    /// Names with their units, as `depth_m`.
    pub parameters: Vec<(String, f64)>,
    pub outline: Outline,
    pub axes: [Axis; 2],
    /// A body's, if it is one.
    pub shape: Option<Shape>,
    /// A parameter that is an angle, by its index, and the turn that leaves the model the same.
    pub period: Option<(usize, f64)>,
    /// The parameters that are the depths of one surface, by their indices.
    pub depths: Vec<usize>,
}

/// What pictures a model.
#[derive(Clone)]
pub enum Outline {
    Line(Vec<[f64; 2]>),
    /// A dot at two of its parameters, by their indices.
    Dot([usize; 2]),
}

impl FromIterator<[f64; 2]> for Outline {
    fn from_iter<I: IntoIterator<Item = [f64; 2]>>(points: I) -> Self {
        Self::Line(points.into_iter().collect())
    }
}

impl Model {
    pub fn new(parameters: Vec<(String, f64)>, outline: Outline, axes: [Axis; 2]) -> Self {
        Self { parameters, outline, axes, shape: None, period: None, depths: Vec::new() }
    }

    pub fn value(&self, name: &str) -> Option<f64> {
        value_of(&self.parameters, name)
    }

    /// Of the equivalent forms of another model of this kind, takes the nearest to this one.
    pub fn align(&self, other: &mut [(String, f64)]) {
        if let Some((index, turn)) = self.period {
            let angle = &mut other[index].1;
            *angle += turn * ((self.parameters[index].1 - *angle) / turn).round();
        }
    }

    pub fn points(&self) -> Vec<[f64; 2]> {
        match &self.outline {
            Outline::Line(points) => points.clone(),
            Outline::Dot(indices) => vec![indices.map(|index| self.parameters[index].1)],
        }
    }
}

pub fn value_of(parameters: &[(String, f64)], name: &str) -> Option<f64> {
    parameters.iter().find(|(own, _)| own == name).map(|&(_, value)| value)
}

/// The size of the residuals, as a phrase.
pub fn misfit(rms: f64, unit: &str, chi: Option<f64>) -> String {
    let sigmas = chi.map(|chi| format!(", or {} sigma", rounded(chi, 3))).unwrap_or_default();
    format!("{} {unit} RMS{sigmas}", rounded(rms, 4))
}

/// `fit.csv` for stations: the place, then the observed, predicted and residual under these `names`.
pub fn station_csv(survey: &Survey, predicted: &[f64], names: [&str; 4]) -> Vec<u8> {
    station_csv_with(survey, predicted, names, None)
}

/// As [`station_csv`], perhaps with a `last` column: its name, and a value for each station.
pub fn station_csv_with(
    survey: &Survey,
    predicted: &[f64],
    names: [&str; 4],
    last: Option<(String, Vec<f64>)>,
) -> Vec<u8> {
    let (last_name, last_values) = last.unwrap_or_default();
    let [observed, fitted, residual, sigma] = names;
    let cells = |index: usize| {
        let station: &Station = &survey.stations()[index];
        let predicted = predicted[index];
        [
            (if survey.is_map() { "easting_m" } else { "x_m" }, Some(station.x())),
            ("northing_m", station.northing()),
            ("elevation_m", station.elevation()),
            (observed, Some(station.value())),
            (fitted, Some(predicted)),
            (residual, Some(station.value() - predicted)),
            (sigma, station.sigma()),
            (&last_name, last_values.get(index).copied()),
        ]
        .into_iter()
        .filter(|(_, value)| value.is_some())
    };
    let mut csv = Csv::new(cells(0).map(|(name, _)| name));
    for index in 0..predicted.len() {
        cells(index).fold(&mut csv, |csv, (_, value)| csv.number(value)).end_row();
    }
    csv.into()
}
