//! One suite for every optimizer.

use std::sync::atomic::{AtomicU64, Ordering};

use metaheur::{
    Annealing, AntColony, Auto, CmaEs, Coding, DifferentialEvolution, Error, Ga, Hybrid, Inertia,
    NelderMead, Optimizer, Outcome, Pso, PsoGa, QuasiNewton, Run, Space, Stop, Topology, Trail,
    Variable, Variation,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The methods that take any space.
fn global() -> Vec<Box<dyn Optimizer>> {
    vec![
        Box::new(Pso::default()),
        Box::new(Ga::default()),
        Box::new(PsoGa::default()),
        Box::new(AntColony::default()),
        Box::new(DifferentialEvolution::default()),
        Box::new(CmaEs::default()),
        Box::new(Annealing::default()),
        Box::new(Auto::default()),
    ]
}

pub fn defaults() -> Vec<Box<dyn Optimizer>> {
    let mut all = global();
    all.push(Box::new(NelderMead::default()));
    all.push(Box::new(QuasiNewton::default()));
    all
}

/// The defaults, and each setting that takes another path through the code.
pub fn variants() -> Vec<Box<dyn Optimizer>> {
    let classic = Variation::classic(0.6, 0.9);
    let mut all = defaults();
    all.extend::<[Box<dyn Optimizer>; _]>([
        Box::new(Pso::default().with_inertia(Inertia::falling(0.9, 0.4))),
        Box::new(Pso::default().with_inertia(Inertia::Random).with_topology(Topology::Global)),
        Box::new(Pso::default().with_topology(Topology::Ring)),
        Box::new(Ga::default().with_coding(Coding::binary(16))),
        Box::new(Pso::default().with_straight(0.0)),
        Box::new(PsoGa::default().with_hybrid(Hybrid::PsoThenGa)),
        Box::new(PsoGa::default().with_hybrid(Hybrid::GaThenPso)),
        Box::new(AntColony::default().with_trail(Trail::Published)),
        Box::new(DifferentialEvolution::default().with_variation(classic).with_survivors(1.0)),
        Box::new(CmaEs::default().with_diagonal_above(0)),
        Box::new(CmaEs::default().with_population(41).with_growth(1.0)),
        Box::new(Annealing::default().with_population(1)),
        Box::new(Annealing::default().with_temperature(0.0).with_correlated(0.0)),
    ]);
    all
}

pub fn cube(dimensions: usize, lower: f64, upper: f64) -> Space {
    Space::new(vec![Variable::linear(lower, upper); dimensions]).unwrap()
}

/// Each optimizer must bring the cost below `limit` on each of ten seeds.
fn assert_solved(
    optimizers: &[Box<dyn Optimizer>],
    space: Space,
    evaluations: u64,
    limit: f64,
    cost: impl Fn(&[f64]) -> f64 + Sync,
) {
    let objective = metaheur::from_fn(space, cost);
    for (index, optimizer) in optimizers.iter().enumerate() {
        for seed in 0..10 {
            let run = Run::new().with_seed(seed).with_evaluations(evaluations);
            let cost = run.minimize(&objective, optimizer.as_ref()).unwrap().cost();
            assert!(cost < limit, "{} (number {index}), seed {seed}: {cost}", optimizer.name());
        }
    }
}

#[test]
fn a_half_space_of_nan_is_avoided() {
    let cost = |x: &[f64]| if x[0] < 0.0 { f64::NAN } else { (x[0] - 1.0).powi(2) + x[1] * x[1] };
    assert_solved(&variants(), cube(2, -5.0, 5.0), 10_000, 1e-6, cost);
}

#[test]
fn fixed_log_and_stepped_variables_are_searched_together() {
    let space = Space::new([
        Variable::linear(-5.0, 5.0),
        Variable::linear(0.1, 0.1),
        Variable::log(1.0, 1e4),
        Variable::stepped(0.0, 1000.0, 50.0),
    ]);
    assert_solved(&variants(), space.unwrap(), 10_000, 1e-3, |x| {
        assert_eq!(x[1], 0.1);
        let bowl = (x[0] - 1.0).powi(2) + (x[2] / 300.0).ln().powi(2) + (x[3] / 50.0 - 7.0).powi(2);
        if x[0] < 0.0 { f64::NAN } else { bowl }
    });
}

#[test]
fn one_variable_works() {
    assert_solved(&variants(), cube(1, -5.0, 5.0), 3000, 1e-6, |x| (x[0] - 2.0).powi(2));
}

#[test]
fn an_optimum_near_a_bound_or_on_it_is_found() {
    for centre in [0.95, 1.0, 0.0] {
        let cost = |x: &[f64]| x.iter().map(|x| (x - centre).powi(2)).sum();
        // One variable of the thirty stuck on the bound would cost 2.5e-3.
        assert_solved(&defaults(), cube(30, 0.0, 1.0), 20_000, 1e-3, cost);
    }
}

#[test]
fn shifting_or_scaling_the_cost_ends_as_near_the_optimum() {
    let rosenbrock = |x: &[f64]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
    for optimizer in defaults() {
        let median = |shift: f64, scale: f64| {
            let objective =
                metaheur::from_fn(cube(2, -5.0, 5.0), |x| shift + scale * rosenbrock(x));
            let mut costs = [0, 1, 2, 3, 4].map(|seed| {
                let run = Run::new().with_seed(seed);
                rosenbrock(run.minimize(&objective, optimizer.as_ref()).unwrap().point())
            });
            costs.sort_by(f64::total_cmp);
            costs[2]
        };
        // Beside 100, a cost under 1e-14 is lost in rounding.
        let limit = 10.0 * median(0.0, 1.0) + 1e-12;
        assert!(limit < 0.1, "{}: {limit}", optimizer.name());
        assert!(median(100.0, 1.0) <= limit && median(0.0, 1e-9) <= limit, "{}", optimizer.name());
    }
}

#[test]
fn an_exact_shift_and_scale_of_the_cost_changes_no_step() {
    let space =
        Space::new([Variable::linear(-5.0, 5.0), Variable::stepped(0.0, 9.0, 1.0)]).unwrap();
    // Whole numbers and a power of two, so that nothing is rounded.
    let cost = |x: &[f64]| (1e6 * (x[0] - x[1].sin()).powi(2) + 1e3 * x[1]).round();
    for optimizer in defaults() {
        let [plain, changed] = [(0.0, 1.0), (-4096.0, 0.5_f64.powi(40))].map(|(shift, scale)| {
            let path = std::sync::Mutex::new(Vec::new());
            let objective = metaheur::from_fn(space.clone(), |x| {
                path.lock().unwrap().extend_from_slice(x);
                scale * (cost(x) + shift)
            });
            Run::new().with_evaluations(3000).minimize(&objective, optimizer.as_ref()).unwrap();
            path.lock().unwrap().clone()
        });
        assert!(plain == changed, "{}", optimizer.name());
    }
}

#[test]
fn infinite_and_huge_costs_are_ranked_like_any_others() {
    for wall in [f64::INFINITY, f64::MAX, 1e30] {
        let cost = |x: &[f64]| if x[0] < 0.0 { wall } else { (x[0] - 1.0).powi(2) + x[1] * x[1] };
        assert_solved(&defaults(), cube(2, -5.0, 5.0), 5000, 1e-6, cost);
    }
    let pit = |x: &[f64]| if x[0] < 0.0 { f64::NEG_INFINITY } else { f64::MAX };
    assert_solved(&variants(), cube(2, -5.0, 5.0), 1000, f64::MIN, pit);
}

#[test]
fn stepped_variables_alone_are_searched_however_fine_their_steps() {
    let coarse = Space::new([Variable::stepped(0.0, 10.0, 1.0); 4]).unwrap();
    let fine = Space::new([Variable::stepped(0.0, 1e3, 1e-6); 2]).unwrap();
    for space in [coarse, fine] {
        let cost = |x: &[f64]| x.iter().map(|x| (x - 7.0).powi(2)).sum();
        assert_solved(&global(), space, 5000, 1e-3, cost);
    }
}

#[test]
fn thousands_of_variables_are_searched() {
    let objective = metaheur::from_fn(cube(3000, -1.0, 3.0), |x| x.iter().map(|x| x * x).sum());
    for optimizer in global() {
        let outcome = Run::new().with_evaluations(600).minimize(&objective, optimizer.as_ref());
        let last = *outcome.unwrap().history().last().unwrap();
        assert!(last.evaluations() > 100, "{}", optimizer.name());
    }
}

#[test]
fn a_cost_that_is_always_nan_is_an_error() {
    let objective = metaheur::from_fn(cube(2, 0.0, 1.0), |_| f64::NAN);
    for optimizer in variants() {
        let error = Run::new().with_evaluations(2000).minimize(&objective, optimizer.as_ref());
        assert!(matches!(error, Err(Error::NoCost { evaluations: 2000, .. })), "{error:?}");
    }
}

#[test]
fn a_seed_fixes_every_bit_on_any_threads_even_with_ties() {
    let objective = metaheur::from_fn(cube(3, -5.0, 5.0), |x| {
        // Slow enough that the batches are shared out.
        std::thread::sleep(std::time::Duration::from_micros(10));
        x.iter().map(|x| x.abs().floor()).sum()
    });
    for optimizer in variants() {
        let run = |seed, threads| -> Outcome {
            let run = Run::new().with_seed(seed).with_threads(threads).with_evaluations(400);
            run.minimize(&objective, optimizer.as_ref()).unwrap()
        };
        assert_eq!(run(0, 1), run(0, 2), "{}", optimizer.name());
        assert_ne!(run(0, 1).point(), run(1, 1).point(), "{}", optimizer.name());
    }
}

#[test]
fn a_start_leads_the_search_into_a_narrow_well() {
    let well = |x: &[f64]| x.iter().map(|x| (x - 3.0).powi(2)).sum::<f64>().min(0.1);
    let objective = metaheur::from_fn(cube(4, -5.0, 5.0), well);
    for optimizer in defaults() {
        let outcome =
            Run::new().with_start([3.1; 4]).minimize(&objective, optimizer.as_ref()).unwrap();
        assert_eq!(outcome.history()[0].cost(), well(&[3.1; 4]));
        assert!(outcome.cost() < 1e-3, "{}: {}", optimizer.name(), outcome.cost());
    }
}

#[test]
fn every_stop_rule_works() {
    let bowl = metaheur::from_fn(cube(2, -5.0, 5.0), |x| x[0] * x[0] + x[1] * x[1]);
    let flat = metaheur::from_fn(cube(2, -5.0, 5.0), |_| 1.0);
    for optimizer in variants() {
        let outcome = Run::new().with_target(0.01).minimize(&bowl, optimizer.as_ref()).unwrap();
        assert!(outcome.stop() == Stop::Target && outcome.cost() <= 0.01);
        let outcome = Run::new().with_stagnation(300).minimize(&flat, optimizer.as_ref()).unwrap();
        assert!(outcome.stop() == Stop::Stagnation && (301..600).contains(&outcome.evaluations()));
        let run = Run::new().with_time(std::time::Duration::from_millis(2));
        assert_eq!(run.minimize(&bowl, optimizer.as_ref()).unwrap().stop(), Stop::Time);
    }
}

fn variable() -> impl Strategy<Value = Variable> {
    prop_oneof![
        (-1e3..1e3_f64, 1e-9..1e3_f64).prop_map(|(low, width)| Variable::linear(low, low + width)),
        (-1e3..1e3_f64).prop_map(|value| Variable::linear(value, value)),
        (1e-6..1e3_f64, 1.0..1e6_f64).prop_map(|(low, ratio)| Variable::log(low, low * ratio)),
        (0.0..100.0_f64, 1..40_u8).prop_map(|(top, step)| Variable::stepped(0.0, top, step.into())),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn points_stay_in_the_space_the_budget_holds_and_the_best_is_kept(
        variables in prop::collection::vec(variable(), 1..6),
        evaluations in prop_oneof![1..30_u64, 30..800_u64],
        seed: u64,
    ) {
        let cost = |x: &[f64]| x.iter().map(|x| x.sin()).sum::<f64>();
        let is_continuous = variables.iter().any(|v| v.levels().is_none() && !v.is_fixed());
        for optimizer in variants() {
            if optimizer.name() == "quasi-newton" && !is_continuous {
                continue;
            }
            let (calls, lowest) = (AtomicU64::new(0), std::sync::Mutex::new(f64::INFINITY));
            let objective = metaheur::from_fn(Space::new(variables.clone()).unwrap(), |x| {
                for (x, variable) in x.iter().zip(&variables) {
                    assert!((variable.lower()..=variable.upper()).contains(x));
                    assert!(variable.levels().is_none() || x.fract() == 0.0);
                }
                calls.fetch_add(1, Ordering::Relaxed);
                let mut lowest = lowest.lock().unwrap();
                *lowest = lowest.min(cost(x));
                cost(x)
            });
            let run = Run::new().with_seed(seed).with_evaluations(evaluations);
            let outcome = run.minimize(&objective, optimizer.as_ref()).unwrap();
            prop_assert_eq!(outcome.evaluations(), calls.load(Ordering::Relaxed));
            prop_assert!(outcome.evaluations() <= evaluations);
            prop_assert_eq!(outcome.cost(), *lowest.lock().unwrap());
            prop_assert_eq!(outcome.cost(), cost(outcome.point()));
            prop_assert!(outcome.history().is_sorted_by(|a, b| a.cost() > b.cost()));
        }
    }
}
