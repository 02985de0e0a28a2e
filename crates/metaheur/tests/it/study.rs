//! Studies and their statistics.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use metaheur::{Ga, Objective, Optimizer, Pso, Run, Space, Study, Summary, Tally, Variable};

fn bowl() -> impl Objective {
    metaheur::from_fn(Space::new([Variable::linear(-5.0, 5.0)]).unwrap(), |x| x[0] * x[0])
}

/// A run for each list of costs, the first taking one second, the second two, and so on.
fn summary(runs: &[&[f64]]) -> Summary {
    let runs = runs.iter().zip(1..).map(|(costs, seconds)| {
        let mut tally = Tally::new(&Run::new(), bowl().space()).unwrap();
        tally.record(&vec![0.0; costs.len()], costs).unwrap();
        (tally.finish().unwrap(), Duration::from_secs(seconds))
    });
    Summary::new("made up", runs).unwrap()
}

#[test]
fn statistics_match_those_worked_out_on_paper() {
    let summary =
        summary(&[&[9.0, 8.0], &[7.0, 9.0, 1.0], &[f64::NAN, 2.0], &[5.0, 5.0, 5.0, 4.0]]);
    assert_eq!((summary.best().cost(), summary.median(), summary.quantile(1.0)), (1.0, 3.0, 8.0));
    assert_eq!(summary.spread(), 5.0 - 1.75);
    assert_eq!([0.5, 2.0, 8.0].map(|target| summary.success_rate(target)), [0.0, 0.5, 1.0]);
    assert_eq!([1.0, 2.0, 7.0].map(|cost| summary.evaluations_to(cost)), [None, Some(3), Some(1)]);
    assert_eq!(summary.time(), Duration::from_millis(2500));
    let curve = summary.convergence(0.5);
    let curve: Vec<_> = curve.iter().map(|fall| (fall.evaluations(), fall.cost())).collect();
    assert_eq!(curve, [(1, 8.0), (2, 6.0), (3, 3.5), (4, 3.0)]);
    assert_eq!(serde_json::from_value::<Summary>(serde_json::json!(summary)).unwrap(), summary);
}

#[test]
fn infinite_costs_give_no_nan_and_no_runs_give_an_error() {
    let summary = summary(&[&[f64::INFINITY], &[f64::INFINITY]]);
    assert_eq!((summary.median(), summary.spread()), (f64::INFINITY, 0.0));
    assert!(summary.convergence(f64::NAN).is_empty());
    assert!(Summary::new("none", []).is_err());
    assert!(serde_json::from_str::<Summary>(r#"{"name": "none", "runs": []}"#).is_err());
    assert!(Study::new(Run::new()).with_seeds(0).compare(&bowl(), &[&Pso::default()]).is_err());
}

#[test]
fn a_study_makes_the_runs_that_minimize_would() {
    let optimizers: Vec<Box<dyn Optimizer>> =
        vec![Box::new(Pso::default()), Box::new(Ga::default())];
    let run = Run::new().with_seed(5).with_evaluations(200);
    let summaries = Study::new(run.clone()).with_seeds(3).compare(&bowl(), &optimizers).unwrap();
    assert_eq!(summaries.iter().map(Summary::name).collect::<Vec<_>>(), ["pso", "ga"]);
    for (summary, optimizer) in summaries.iter().zip(&optimizers) {
        let alone = [5, 6, 7]
            .map(|seed| run.clone().with_seed(seed).minimize(&bowl(), optimizer.as_ref()).unwrap());
        assert!(summary.runs().iter().map(|(outcome, _)| outcome).eq(&alone));
    }
}

#[test]
fn a_cancelled_study_keeps_its_complete_runs() {
    let (flag, batches) = (Arc::new(AtomicBool::new(false)), AtomicU64::new(0));
    let run = Run::new().with_evaluations(100).with_cancel(flag.clone()).with_observer(move |_| {
        flag.store(batches.fetch_add(1, Ordering::Relaxed) >= 25, Ordering::Relaxed);
    });
    let summaries = Study::new(run).compare(&bowl(), &[&Pso::default().with_population(10)]);
    assert_eq!(summaries.unwrap()[0].runs().len(), 2);
}
