//! Runs, sessions and settings.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use metaheur::{Ga, Inertia, Objective, Pso, Run, Space, Stop, Tally, Variable};

fn bowl() -> impl Objective {
    let space = Space::new([Variable::linear(-5.0, 5.0); 2]).unwrap();
    metaheur::from_fn(space, |x| x[0] * x[0] + x[1] * x[1])
}

#[test]
fn driving_by_hand_gives_what_minimize_gives() {
    let (run, bowl) = (Run::new().with_evaluations(1001).with_start([1.0, 2.0]), bowl());
    let mut session = run.start(bowl.space(), &Ga::default()).unwrap();
    while let Some(points) = session.ask() {
        let costs: Vec<f64> = points.map(|point| bowl.cost(point)).collect();
        assert!(session.tell(&costs[1..]).is_err());
        assert_eq!(session.ask().unwrap().len(), costs.len());
        session.tell(&costs).unwrap();
    }
    assert_eq!(session.finish(), run.minimize(&bowl, &Ga::default()));
}

#[test]
fn an_observer_sees_each_batch_and_can_cancel() {
    let (flag, seen) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(Vec::new())));
    let log = seen.clone();
    let run = Run::new().with_cancel(flag.clone()).with_observer(move |progress| {
        log.lock().unwrap().push(progress.evaluations());
        flag.store(progress.evaluations() >= 25, Ordering::Relaxed);
    });
    let outcome = run.minimize(&bowl(), &Pso::default().with_population(10)).unwrap();
    assert_eq!(outcome.stop(), Stop::Cancelled);
    assert_eq!(*seen.lock().unwrap(), [10, 20, 30]);
}

#[test]
fn a_tally_refuses_to_overspend() {
    let mut tally = Tally::new(&Run::new().with_evaluations(2), bowl().space()).unwrap();
    tally.record(&[1.0, 1.0], &[2.0]).unwrap();
    assert!(tally.evaluate(&bowl(), &[0.0; 4], &mut [0.0; 2]).is_err());
    assert_eq!((tally.remaining(), tally.finish().unwrap().cost()), (1, 2.0));
}

#[test]
fn a_bad_run_or_start_is_named() {
    for (run, message) in [
        (Run::new().with_evaluations(0), "evaluations is 0"),
        (Run::new().with_target(f64::NAN), "target is NaN"),
        (Run::new().with_threads(usize::MAX), "threads is"),
        (Run::new().with_start([0.0, 7.0]), "variable 1 is given as 7.0"),
        (Run::new().with_start([f64::NAN, 0.0]), "variable 0 is given as NaN"),
        (Run::new().with_start([0.0]), "1 values of a point were given where 2"),
    ] {
        let error = run.minimize(&bowl(), &Pso::default()).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn settings_are_checked_at_the_start_and_as_they_are_read() {
    let error = Run::new().minimize(&bowl(), &Ga::default().with_mutation(f64::NAN)).unwrap_err();
    assert_eq!(error.to_string(), "mutation is NaN, but must be from 0 to 1");
    assert!(Run::new().minimize(&bowl(), &Pso::default().with_population(usize::MAX)).is_err());

    let read = |text: &str| serde_json::from_str::<Pso>(text);
    let swarm = Pso::default().with_inertia(Inertia::falling(0.9, 0.4));
    assert_eq!(read(r#"{"inertia": {"falling": {"from": 0.9, "to": 0.4}}}"#).unwrap(), swarm);
    assert_eq!(read(&serde_json::to_string(&swarm).unwrap()).unwrap(), swarm);
    assert!(read(r#"{"population": 1}"#).is_err());
    assert!(read(r#"{"particles": 10}"#).is_err());
}
