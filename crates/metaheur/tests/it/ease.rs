//! Pointers, closures and batches are taken as they are.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use metaheur::{Error, Failure, Objective, Optimizer, Pso, Run, Sampler, from_fn, from_fn_with};

use crate::contract::cube;

fn bowl(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

#[test]
fn every_way_to_give_an_objective_makes_the_same_search() {
    let space = cube(2, -5.0, 5.0);
    let run = Run::new().with_evaluations(500);
    let plain = run.minimize(&from_fn(space.clone(), bowl), &Pso::default()).unwrap();
    let boxed: Box<dyn Optimizer> = Box::new(Pso::default());
    let shared: Arc<dyn Objective + Send> = Arc::new(from_fn(space.clone(), bowl));
    assert_eq!(run.minimize(&shared, &boxed).unwrap(), plain);
    assert_eq!(run.minimize_fn(&space, bowl, &boxed).unwrap(), plain);
    assert_eq!(run.try_minimize_fn(&space, |x| Ok::<_, ()>(bowl(x)), &boxed).unwrap(), plain);
    assert_eq!(run.minimize(&from_fn_with(space, || (), |(), x| bowl(x)), &boxed).unwrap(), plain);
}

#[test]
fn the_first_error_ends_a_search_and_keeps_what_was_found() {
    let mut calls = 0;
    let cost = |x: &[f64]| {
        calls += 1;
        if calls == 100 { Err("no licence") } else { Ok(bowl(x)) }
    };
    let space = cube(2, -5.0, 5.0);
    let failure = Run::new().try_minimize_fn(&space, cost, &Pso::default()).unwrap_err();
    assert!(failure.to_string().ends_with("]: no licence"));
    let Failure::Objective { best: Some(best), .. } = failure else { panic!("{failure:?}") };
    // Three whole batches of 30.
    assert_eq!((calls, best.evaluations()), (100, 90));
    let refused =
        Run::new().with_evaluations(0).try_minimize_fn(&space, |_| Err(()), &Pso::default());
    assert!(matches!(refused, Err(Failure::Search(Error::Setting { .. }))));
}

#[test]
fn the_sampler_evaluates_in_batches() {
    let batches = AtomicU64::new(0);
    let scratch = || batches.fetch_add(1, Ordering::Relaxed);
    let batched = from_fn_with(cube(2, -9.0, 9.0), scratch, |_, x| bowl(x));
    let samples = Sampler::default().sample(&batched, &Run::new()).unwrap();
    assert!(samples.evaluations() > 8 * batches.load(Ordering::Relaxed));
    let single = from_fn(cube(2, -9.0, 9.0), bowl);
    assert_eq!(samples, Sampler::default().sample(&single, &Run::new().with_threads(3)).unwrap());
}
