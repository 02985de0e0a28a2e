//! `Auto` and its local methods, each on a kind of problem that it is meant for.

use std::f64::consts::TAU;

use metaheur::{
    Auto, CmaEs, NelderMead, Optimizer, QuasiNewton, Random, Run, Space, Stop, Variable,
};

use crate::contract::cube;

fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum()
}

/// On how many of ten seeds the cost, whose minimum is 0, is brought to 10⁻⁸.
fn solved(
    optimizer: &dyn Optimizer,
    space: &Space,
    budget: u64,
    cost: impl Fn(&[f64]) -> f64,
) -> usize {
    let run = |seed| Run::new().with_seed(seed).with_evaluations(budget).with_target(1e-8);
    let stops = (0..10).map(|seed| run(seed).minimize_fn(space, &cost, optimizer).unwrap().stop());
    stops.filter(|&stop| stop == Stop::Target).count()
}

#[test]
fn wide_bounds_do_not_end_a_descent_early() {
    let space = cube(10, -1e4, 1e4);
    assert!(solved(&CmaEs::default(), &space, 50_000, rosenbrock) >= 9);
    assert!(solved(&Auto::default(), &space, 50_000, rosenbrock) >= 9);
}

#[test]
fn auto_follows_a_smooth_valley_on_a_small_budget() {
    assert!(solved(&Auto::default(), &cube(10, -5.0, 10.0), 3000, rosenbrock) >= 9);
}

#[test]
fn auto_solves_thirty_rippled_variables_that_act_apart() {
    let ripple = |(at, x): (usize, &f64)| {
        let x = x - 3.0 * (at as f64).sin();
        x * x + 10.0 - 10.0 * (TAU * x).cos()
    };
    let cost = |x: &[f64]| x.iter().enumerate().map(ripple).sum();
    assert_eq!(solved(&Auto::default(), &cube(30, -5.0, 5.0), 15_000, cost), 10);
}

#[test]
fn auto_finds_the_deepest_of_twenty_scattered_wells() {
    let mut random = Random::new(5);
    let wells = [(); 20].map(|()| [(); 6].map(|()| random.uniform()));
    let cost = |x: &[f64]| {
        let distance =
            |well: &[f64; 6]| well.iter().zip(x).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        let depths =
            wells.iter().enumerate().map(|(at, well)| 0.01 * at as f64 + 5.0 * distance(well));
        depths.fold(f64::INFINITY, f64::min)
    };
    assert!(solved(&Auto::default(), &cube(6, 0.0, 1.0), 10_000, cost) >= 9);
}

#[test]
fn auto_is_not_misled_by_gradients_of_steps_and_kinks() {
    let turned = |x: &[f64], at: usize| x[at] + 0.6 * x[(at + 1) % x.len()] - 1.0;
    let steps = |x: &[f64]| (0..8).map(|at| (20.0 * turned(x, at)).round().powi(2)).sum();
    let kinks = |x: &[f64]| (0..8).map(|at| turned(x, at).abs()).fold(0.0, f64::max);
    assert_eq!(solved(&Auto::default(), &cube(8, -5.0, 5.0), 16_000, steps), 10);
    assert_eq!(solved(&Auto::default(), &cube(8, -5.0, 5.0), 16_000, kinks), 10);
}

#[test]
fn a_local_method_without_restarts_stays_in_its_starts_basin_and_finishes() {
    let space = cube(2, -3.0, 3.0);
    let wells = |x: &[f64]| (x[0] * x[0] - 4.0).powi(2) + (x[1] - 3.5).powi(2) + x[0].min(0.0);
    let simplex = NelderMead::default().with_restarts(0);
    let newton = QuasiNewton::default().with_restarts(0);
    for optimizer in [&simplex as &dyn Optimizer, &newton] {
        let outcome =
            Run::new().with_start([1.5, 0.0]).minimize_fn(&space, wells, optimizer).unwrap();
        assert_eq!(outcome.stop(), Stop::Finished);
        assert!((outcome.point()[0] - 2.0).abs() < 1e-6 && (outcome.cost() - 0.25).abs() < 1e-10);
        assert!(outcome.evaluations() < 500, "{}: {}", optimizer.name(), outcome.evaluations());
    }
}

#[test]
fn a_difference_outlasts_rounding_in_a_narrow_range_far_from_zero() {
    let space = Space::new([Variable::linear(1e9, 1e9 + 1.0), Variable::log(1e-6, 1e6)]).unwrap();
    let cost = |x: &[f64]| (x[0] - 1e9 - 0.3).powi(2) + x[1].ln().powi(2);
    assert_eq!(solved(&QuasiNewton::default().with_restarts(0), &space, 300, cost), 10);
}

#[test]
fn a_local_method_refuses_a_space_that_it_cannot_search() {
    let stepped = Space::new([Variable::stepped(0.0, 9.0, 1.0)]).unwrap();
    let error = Run::new().start(&stepped, &QuasiNewton::default()).unwrap_err();
    assert!(error.to_string().contains("continuous"), "{error}");
    assert!(Run::new().start(&cube(1001, 0.0, 1.0), &QuasiNewton::default()).is_err());
    assert!(Run::new().start(&cube(2001, 0.0, 1.0), &NelderMead::default()).is_err());
}
