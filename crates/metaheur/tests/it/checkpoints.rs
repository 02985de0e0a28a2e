//! Searches that are stopped, stored and resumed.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use metaheur::{
    Auto, Checkpoint, Error, Ga, Objective, Optimizer, Pso, Run, Session, Stop, from_fn,
    inequalities,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::contract::{cube, variants};

fn rugged(x: &[f64]) -> f64 {
    match x[0] {
        ..-4.0 => f64::NAN,
        4.0.. => f64::INFINITY,
        _ => x.iter().map(|x| x * x / 3.0 - (4.0 * x).sin()).sum(),
    }
}

fn through_json(session: &Session) -> Checkpoint {
    serde_json::from_str(&serde_json::to_string(&session.checkpoint()).unwrap()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_search_that_is_stopped_anywhere_resumes_to_the_bits_of_an_unbroken_one(
        seed: u64,
        evaluations in 100..2000_u64,
        stops in prop::array::uniform2(0.0..1.1_f64),
        is_constrained: bool,
        has_start: bool,
    ) {
        let calls = AtomicU64::new(0);
        let objective = from_fn(cube(3, -5.0, 5.0), |x| {
            calls.fetch_add(1, Ordering::Relaxed);
            rugged(x)
        });
        let limits: Box<dyn metaheur::Constraints> = match is_constrained {
            true => Box::new(inequalities(|x| [1.0 - x[1] - x[2], x[0] * x[1]])),
            false => Box::new(inequalities(|_| [])),
        };
        let run = Run::new().with_seed(seed).with_evaluations(evaluations);
        let run = if has_start { run.with_start([0.1, 0.2, 0.3]) } else { run };
        for optimizer in variants() {
            let unbroken = run.minimize_subject_to(&objective, &limits, &optimizer).unwrap();
            calls.store(0, Ordering::Relaxed);
            let start = || run.start_subject_to(objective.space(), limits.count(), &optimizer);
            let mut session = start().unwrap();
            for share in stops {
                while session.progress().spent() < share
                    && session.step_subject_to(&objective, &limits).unwrap()
                {}
                // Points that were asked for and never told are asked for again.
                session.ask();
                session = start().unwrap().resume(&through_json(&session)).unwrap();
            }
            while session.step_subject_to(&objective, &limits).unwrap() {}
            prop_assert_eq!(calls.load(Ordering::Relaxed), unbroken.evaluations());
            prop_assert_eq!(session.finish().unwrap(), unbroken, "{}", optimizer.name());
        }
    }
}

#[test]
fn a_search_that_the_clock_steered_is_retraced_and_keeps_its_time() {
    let objective = from_fn(cube(3, -5.0, 5.0), rugged);
    let run = Run::new().with_time(Duration::from_millis(5));
    let mut session = run.start(objective.space(), &Pso::default()).unwrap();
    while session.step(&objective).unwrap() {}
    let fresh = run.start(objective.space(), &Pso::default()).unwrap();
    let resumed = fresh.resume(&through_json(&session)).unwrap().finish().unwrap();
    assert_eq!(resumed.stop(), Stop::Time);
    assert_eq!(resumed, session.finish().unwrap());
}

#[test]
fn the_checkpoint_of_another_search_is_refused_with_the_difference() {
    let objective = from_fn(cube(3, -5.0, 5.0), rugged);
    let run = Run::new().with_evaluations(900);
    let mut session = run.start(objective.space(), &Pso::default()).unwrap();
    for _ in 0..5 {
        session.step(&objective).unwrap();
    }
    let saved = session.checkpoint();
    let refusal = |run: &Run, upper: f64, optimizer: &dyn Optimizer| {
        let error =
            run.start(&cube(3, -5.0, upper), optimizer).unwrap().resume(&saved).unwrap_err();
        assert!(matches!(error, Error::Checkpoint { .. }));
        error.to_string()
    };
    let pso = Pso::default();
    for (message, expected) in [
        (refusal(&run, 5.0, &Ga::default()), "its optimizer was pso, and this one is ga"),
        (refusal(&run.clone().with_seed(3), 5.0, &pso), "its seed was 0"),
        (refusal(&Run::new(), 5.0, &pso), "evaluations was 900"),
        (refusal(&run, 6.0, &pso), "other points"),
        (refusal(&run, 5.0, &pso.clone().with_social(1.0)), "other points"),
        (refusal(&run, 5.0, &pso.clone().with_population(7)), "other points"),
        (session.resume(&saved).unwrap_err().to_string(), "already"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_damaged_checkpoint_is_not_read() {
    let objective = from_fn(cube(3, -5.0, 5.0), rugged);
    let mut session = Run::new().start(objective.space(), &Auto::default()).unwrap();
    session.step(&objective).unwrap();
    let mut stored = serde_json::to_value(session.checkpoint()).unwrap();
    let words = stored["words"].as_str().unwrap().to_owned();
    let flipped = format!("{}{}", &words[..16], words[16..].replacen('4', "5", 1));
    for damaged in ["", "é", &words[16..], &words[..words.len() - 1], &flipped] {
        stored["words"] = damaged.into();
        assert!(serde_json::from_value::<Checkpoint>(stored.clone()).is_err(), "{damaged}");
    }
}
