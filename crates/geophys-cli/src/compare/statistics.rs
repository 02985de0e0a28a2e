//! What many runs come to. These types are also the form of `compare.json`.

use geophys::synth::Noise;
use serde::Serialize;

use super::Trial;
use crate::figure::extent;
use crate::invert::Model;
use crate::invert::uncertainty::moments;

/// A run has reached the lowest cost if it is within this share of it.
pub const NEAR: f64 = 1e-3;

/// The comparison at one level of noise.
#[derive(Serialize)]
pub struct Level {
    pub noise: Noise,
    pub optimizers: Vec<Record>,
}

/// One optimizer's runs.
#[derive(Serialize)]
pub struct Record {
    pub optimizer: String,
    pub rms: Spread,
    pub cost: Spread,
    /// The share of the runs that came near the lowest cost that any run found on the same data.
    /// `None` where each run has its data to itself, with no rival.
    pub success_rate: Option<f64>,
    /// The evaluations by which half of the runs had.
    pub evaluations_to_success: Option<u64>,
    /// The median of a run.
    pub seconds: f64,
    pub parameters: Vec<Parameter>,
    #[serde(skip)]
    pub trials: Vec<Trial>,
}

#[derive(Serialize)]
pub struct Spread {
    pub best: f64,
    pub median: f64,
    pub worst: f64,
}

#[derive(Serialize)]
pub struct Parameter {
    pub name: String,
    pub mean: f64,
    pub standard_deviation: f64,
    pub truth: Option<f64>,
    /// The mean absolute error, and that as a percentage of a truth that is not 0.
    pub error: Option<f64>,
    pub error_percent: Option<f64>,
}

impl Spread {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        let last = values.len() - 1;
        Self {
            best: values[0],
            median: 0.5 * (values[last / 2] + values[last.div_ceil(2)]),
            worst: values[last],
        }
    }
}

impl Level {
    /// `trials` holds each optimizer's runs, in the order of their seeds.
    pub fn new(
        noise: &Noise,
        names: &[String],
        trials: Vec<Vec<Trial>>,
        truth: Option<&Model>,
    ) -> Self {
        let mut probe = [1.0; 1000];
        noise.add_to(&mut probe, 0);
        let target = |run: usize| {
            // With no noise every run sees the same data.
            let rivals = trials
                .iter()
                .flat_map(|runs| if probe == [1.0; 1000] { &runs[..] } else { &runs[run..=run] });
            let starts =
                rivals.clone().flat_map(|trial| trial.trace.searches.first()?.1.history().first());
            let start = extent(starts.map(|first| first.cost()))[1].max(0.0);
            // An exact fit's cost is rounding, which no share of itself measures.
            extent(rivals.map(|trial| trial.trace.cost))[0] * (1.0 + NEAR) + 1e-7 * start
        };
        let rivalled = trials.len() > 1 || (probe == [1.0; 1000] && trials[0].len() > 1);
        let targets: Vec<f64> = (0..trials[0].len()).filter(|_| rivalled).map(target).collect();
        let records = names
            .iter()
            .zip(trials)
            .map(|(name, trials)| Record::new(name, trials, &targets, truth));
        Self { noise: noise.clone(), optimizers: records.collect() }
    }
}

impl Record {
    fn new(name: &str, trials: Vec<Trial>, targets: &[f64], truth: Option<&Model>) -> Self {
        let reached = |(trial, &target): (&Trial, &f64)| {
            let mut history =
                trial.trace.searches.iter().take(1).flat_map(|(_, outcome)| outcome.history());
            let first = history.find(|best| best.cost() <= target).map(|best| best.evaluations());
            (trial.trace.cost <= target).then(|| first.unwrap_or(trial.trace.evaluations))
        };
        let mut efforts: Vec<u64> = trials.iter().zip(targets).filter_map(reached).collect();
        efforts.sort_unstable();
        let parameters =
            trials[0].model.parameters.iter().map(|(name, _)| Parameter::new(name, &trials, truth));
        Self {
            optimizer: name.to_owned(),
            rms: Spread::of(trials.iter().map(|trial| trial.rms)),
            cost: Spread::of(trials.iter().map(|trial| trial.trace.cost)),
            success_rate: (!targets.is_empty()).then(|| efforts.len() as f64 / trials.len() as f64),
            evaluations_to_success: efforts.get((trials.len() - 1) / 2).copied(),
            seconds: Spread::of(trials.iter().map(|trial| trial.time.as_secs_f64())).median,
            parameters: parameters.collect(),
            trials,
        }
    }
}

impl Parameter {
    fn new(name: &str, trials: &[Trial], truth: Option<&Model>) -> Self {
        let of = |model: &Model| {
            model.parameters.iter().find(|(own, _)| own == name).map(|&(_, value)| value)
        };
        let values: Vec<f64> = trials.iter().filter_map(|trial| of(&trial.model)).collect();
        let count = values.len() as f64;
        let [mean, standard_deviation] = moments(&values);
        let truth = truth.and_then(of);
        let error = truth
            .map(|truth| values.iter().map(|value| (value - truth).abs()).sum::<f64>() / count);
        let error_percent = error
            .zip(truth)
            .map(|(error, truth)| 100.0 * error / truth.abs())
            .filter(|e| e.is_finite());
        Self { name: name.to_owned(), mean, standard_deviation, truth, error, error_percent }
    }
}
