//! Searches and fronts through JSON, and problems that take batches.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use metaheur::{Run, Space, inequalities};
use pareto::{Front, MultiObjective, Nsga2, Nsga3, from_fn};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::search::{cube, zdt1};

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_search_that_is_stopped_anywhere_resumes_to_the_bits_of_an_unbroken_one(
        seed: u64,
        evaluations in 1..1500_u64,
        generations in 0..80_usize,
        floor in 0.0..1.9_f64,
    ) {
        let problem = zdt1(4);
        let limits = inequalities(|x| [floor - x[0] - x[1]]);
        let run = Run::new().with_seed(seed).with_evaluations(evaluations);
        let second = Nsga2::default().with_population(20);
        let third = Nsga3::default().with_population(20);
        let unbroken = [
            second.minimize_subject_to(&problem, &limits, &run),
            third.minimize_subject_to(&problem, &limits, &run),
        ];
        let start = || [
            second.start_subject_to(problem.space(), 2, 1, &run).unwrap(),
            third.start_subject_to(problem.space(), 2, 1, &run).unwrap(),
        ];
        for ((mut stopped, fresh), unbroken) in start().into_iter().zip(start()).zip(unbroken) {
            for _ in 0..generations {
                stopped.step_subject_to(&problem, &limits).unwrap();
            }
            let text = serde_json::to_string(&stopped.checkpoint()).unwrap();
            let mut resumed = fresh.resume(&serde_json::from_str(&text).unwrap()).unwrap();
            prop_assert_eq!(resumed.front(), stopped.front());
            resumed.ask();
            while resumed.step_subject_to(&problem, &limits).unwrap() {}
            prop_assert_eq!(resumed.finish(), unbroken);
        }
    }
}

#[test]
fn the_checkpoint_of_other_settings_is_refused() {
    let problem = zdt1(4);
    let start = |search: Nsga2| search.start(problem.space(), 2, &Run::new()).unwrap();
    let mut session = start(Nsga2::default());
    for _ in 0..3 {
        session.step(&problem).unwrap();
    }
    let other = start(Nsga2::default().with_crossover_chance(0.1));
    assert!(other.resume(&session.checkpoint()).is_err());
}

#[test]
fn a_front_with_infinite_costs_comes_back_from_json() {
    let problem = from_fn(cube(1), |x| [x[0], f64::INFINITY, f64::NEG_INFINITY]);
    let front = Nsga2::default().minimize(&problem, &Run::new().with_evaluations(200)).unwrap();
    let text = serde_json::to_string(&front).unwrap();
    assert_eq!(serde_json::from_str::<Front>(&text).unwrap(), front);
}

struct Batched<P>(P, AtomicU64);

impl<P: MultiObjective> MultiObjective for Batched<P> {
    fn space(&self) -> &Space {
        self.0.space()
    }

    fn objectives(&self) -> usize {
        self.0.objectives()
    }

    fn costs(&self, _point: &[f64], _out: &mut [f64]) {
        panic!("a point was evaluated alone");
    }

    fn costs_of_batch(&self, points: &[f64], out: &mut [f64]) {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.costs_of_batch(points, out);
    }
}

#[test]
fn a_shared_problem_is_given_each_generation_as_one_batch() {
    let run = Run::new().with_evaluations(1000);
    let batched = Arc::new(Batched(zdt1(4), AtomicU64::new(0)));
    assert_eq!(
        Nsga2::default().minimize(&batched, &run),
        Nsga2::default().minimize(&zdt1(4), &run)
    );
    assert_eq!(batched.1.load(Ordering::Relaxed), 10);
}
