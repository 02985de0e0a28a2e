//! Constrained problems whose optima are published or known in closed form.

use std::f64::consts::{PI, SQRT_2};

use metaheur::{
    Auto, Constraints, Error, Objective, Optimizer, Random, Run, Search, Setup, Space, Stop,
    Summary, Variable, equalities, from_fn, inequalities,
};

use crate::contract::{cube, defaults};

fn between<const N: usize>(bounds: [(f64, f64); N]) -> Space {
    Space::new(bounds.map(|(lower, upper)| Variable::linear(lower, upper))).unwrap()
}

fn square(x: f64) -> f64 {
    x * x
}

/// On each of the `seeds`, the search must end feasible and within 0.1% of the `optimum`.
#[track_caller]
fn assert_reached(
    optimizer: &dyn Optimizer,
    seeds: u64,
    objective: &dyn Objective,
    constraints: &dyn Constraints,
    optimum: f64,
) {
    for seed in 0..seeds {
        let run = Run::new().with_seed(seed).with_evaluations(20_000);
        let outcome = run.minimize_subject_to(objective, constraints, optimizer).unwrap();
        let mut values = vec![f64::NAN; constraints.count()];
        constraints.values(outcome.point(), &mut values);
        let case = format!("{}, seed {seed}: {} with {values:?}", optimizer.name(), outcome.cost());
        assert!(outcome.violation() == 0.0 && values.iter().all(|&value| value <= 0.0), "{case}");
        assert!((outcome.cost() / optimum - 1.0).abs() < 1e-3, "{case}");
        assert_eq!(outcome.history().last().unwrap().cost(), objective.cost(outcome.point()));
    }
}

#[test]
fn every_optimizer_finds_the_tip_of_g06s_thin_crescent() {
    let space = between([(13.0, 100.0), (0.0, 100.0)]);
    let cost = from_fn(space, |x| (x[0] - 10.0).powi(3) + (x[1] - 20.0).powi(3));
    let limits = inequalities(|x| {
        let height = square(x[1] - 5.0);
        [100.0 - square(x[0] - 5.0) - height, square(x[0] - 6.0) + height - 82.81]
    });
    for optimizer in defaults() {
        assert_reached(&optimizer, 3, &cost, &limits, -6_961.813_88);
    }
}

#[test]
fn auto_solves_g07() {
    let cost = from_fn(cube(10, -10.0, 10.0), |x| {
        let weights = [1.0, 4.0, 1.0, 2.0, 5.0, 7.0, 2.0, 1.0];
        let centres = [10.0, 5.0, 3.0, 1.0, 0.0, 11.0, 10.0, 7.0];
        let rest: f64 = (0..8).map(|at| weights[at] * square(x[at + 2] - centres[at])).sum();
        square(x[0]) + square(x[1]) + x[0] * x[1] - 14.0 * x[0] - 16.0 * x[1] + rest + 45.0
    });
    let limits = inequalities(|x| {
        let &[a, b, c, d, e, f, g, h, i, j] = x else { unreachable!() };
        [
            4.0 * a + 5.0 * b - 3.0 * g + 9.0 * h - 105.0,
            10.0 * a - 8.0 * b - 17.0 * g + 2.0 * h,
            -8.0 * a + 2.0 * b + 5.0 * i - 2.0 * j - 12.0,
            3.0 * square(a - 2.0) + 4.0 * square(b - 3.0) + 2.0 * c * c - 7.0 * d - 120.0,
            5.0 * a * a + 8.0 * b + square(c - 6.0) - 2.0 * d - 40.0,
            a * a + 2.0 * square(b - 2.0) - 2.0 * a * b + 14.0 * e - 6.0 * f,
            0.5 * square(a - 8.0) + 2.0 * square(b - 4.0) + 3.0 * e * e - f - 30.0,
            -3.0 * a + 6.0 * b + 12.0 * square(i - 8.0) - 7.0 * j,
        ]
    });
    assert_reached(&Auto::default(), 10, &cost, &limits, 24.306_209);
}

#[test]
fn auto_designs_the_welded_beam() {
    let space = between([(0.1, 2.0), (0.1, 10.0), (0.1, 10.0), (0.1, 2.0)]);
    let bar = |x: &[f64]| 0.04811 * x[2] * x[3] * (14.0 + x[1]);
    let cost = from_fn(space, |x| 1.10471 * square(x[0]) * x[1] + bar(x));
    let limits = inequalities(|x| {
        let &[weld, length, height, width] = x else { unreachable!() };
        let direct = 6000.0 / (SQRT_2 * weld * length);
        let arm = square(weld.midpoint(height));
        let radius = (square(length) / 4.0 + arm).sqrt();
        let inertia = 2.0 * SQRT_2 * weld * length * (square(length) / 12.0 + arm);
        let twist = 6000.0 * (14.0 + length / 2.0) * radius / inertia;
        let shear = (square(direct) + direct * twist * length / radius + square(twist)).sqrt();
        let buckling = 4.013 * 30e6 * height * width.powi(3) / 6.0 / 196.0
            * (1.0 - height / 28.0 * (30.0_f64 / 48.0).sqrt());
        [
            shear - 13_600.0,
            504_000.0 / (width * square(height)) - 30_000.0,
            weld - width,
            0.10471 * square(weld) + bar(x) - 5.0,
            0.125 - weld,
            2.1952 / (height.powi(3) * width) - 0.25,
            6000.0 - buckling,
        ]
    });
    assert_reached(&Auto::default(), 10, &cost, &limits, 1.724_852);
}

#[test]
fn auto_designs_the_pressure_vessel_from_any_plate_and_from_stock_plates() {
    let limits = inequalities(|x| {
        let volume = PI * square(x[2]) * (x[3] + 4.0 / 3.0 * x[2]);
        [0.0193 * x[2] - x[0], 0.00954 * x[2] - x[1], 1_296_000.0 - volume]
    });
    let size = Variable::linear(10.0, 200.0);
    for (plate, optimum) in [
        (Variable::linear(0.0, 99.0), 5885.333),
        (Variable::stepped(0.0625, 6.1875, 0.0625), 6059.714),
    ] {
        let cost = from_fn(Space::new([plate, plate, size, size]).unwrap(), |x| {
            let shell = 0.6224 * x[0] * x[2] * x[3] + 3.1661 * square(x[0]) * x[3];
            shell + 1.7781 * x[1] * square(x[2]) + 19.84 * square(x[0]) * x[2]
        });
        assert_reached(&Auto::default(), 10, &cost, &limits, optimum);
    }
}

#[test]
fn every_optimizer_meets_an_equality_beside_an_inequality() {
    // The highest point of the unit sphere along (1, 1, 1) with x ≤ 0 is (0, 1, 1)/√2.
    let cost = from_fn(cube(3, -2.0, 2.0), |x| -x.iter().sum::<f64>());
    let sphere = equalities(|x| [x.iter().map(|x| x * x).sum::<f64>() - 1.0], 1e-4);
    let limits = sphere.and(inequalities(|x| [x[0]]));
    for optimizer in defaults() {
        for seed in 0..3 {
            let run = Run::new().with_seed(seed).with_evaluations(20_000);
            let outcome = run.minimize_subject_to(&cost, &limits, &optimizer).unwrap();
            let x = outcome.point();
            assert!((x[0].hypot(x[1]).hypot(x[2]) - 1.0).abs() < 1e-4 && x[0] <= 0.0);
            assert!(outcome.cost() < -0.99 * SQRT_2, "{}: {}", optimizer.name(), outcome.cost());
        }
    }
}

#[test]
fn a_cost_that_exists_only_where_it_is_feasible_is_found_by_the_constraints() {
    let distance = |x: &[f64]| x.iter().map(|x| square(x - 3.0)).sum::<f64>().sqrt();
    let cost = from_fn(cube(4, -50.0, 50.0), |x| 2.0 - (1.0 - distance(x)).sqrt());
    let limits = inequalities(|x| [distance(x) - 1.0]);
    let optimizers: [&dyn Optimizer; 2] = [&Auto::default(), &metaheur::CmaEs::default()];
    for optimizer in optimizers {
        assert_reached(optimizer, 3, &cost, &limits, 1.0);
    }
}

#[test]
fn constraints_that_cannot_be_met_give_the_nearest_point_and_say_so() {
    let cost = from_fn(cube(2, 0.0, 1.0), |x| x[0] + x[1]);
    let limits = inequalities(|x| [3.0 - x[0] - x[1]]);
    for optimizer in defaults() {
        let run = Run::new().with_evaluations(3000).with_target(10.0);
        let outcome = run.minimize_subject_to(&cost, &limits, &optimizer).unwrap();
        assert!(!outcome.is_feasible() && outcome.history().is_empty());
        assert!((1.0..1.001).contains(&outcome.violation()), "{}", optimizer.name());
        assert_eq!(outcome.stop(), Stop::Evaluations);
        let summary = Summary::new("", [(outcome, Default::default())]).unwrap();
        assert_eq!(summary.success_rate(10.0), 0.0);
    }
}

#[test]
fn a_point_whose_constraint_is_nan_is_never_the_answer() {
    let cost = from_fn(cube(2, -1.0, 1.0), |x| x[0] + square(x[1]));
    let limits = inequalities(|x| [x[0].sqrt() - 2.0]);
    for optimizer in defaults() {
        let outcome = Run::new().minimize_subject_to(&cost, &limits, &optimizer).unwrap();
        assert!((0.0..0.01).contains(&outcome.cost()), "{}", optimizer.name());
    }
    let never = inequalities(|_| [f64::NAN]);
    let error = Run::new().minimize_subject_to(&cost, &never, &Auto::default());
    assert!(matches!(error, Err(Error::NoCost { .. })));
}

/// A search of one variable that knows nothing of constraints, and cannot revise its costs.
struct Climber {
    random: Random,
    best: (f64, f64),
    trial: [f64; 1],
}

struct Climbing;

impl Optimizer for Climbing {
    fn name(&self) -> &str {
        "climbing"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        Ok(Box::new(Climber { random: setup.random(), best: (0.0, f64::INFINITY), trial: [0.0] }))
    }
}

impl Search for Climber {
    fn ask(&mut self, _spent: f64) -> &[f64] {
        self.trial = [self.best.0 + 1e-3 * self.random.normal()];
        &self.trial
    }

    fn tell(&mut self, costs: &[f64]) {
        if costs[0] < self.best.1 {
            self.best = (self.trial[0], costs[0]);
        }
    }
}

#[test]
fn an_optimizer_from_another_crate_is_led_uphill_to_the_feasible_points() {
    let cost = from_fn(cube(1, 0.0, 10.0), |x| x[0]);
    assert_reached(&Climbing, 1, &cost, &inequalities(|x| [7.0 - x[0]]), 7.0);
}

#[test]
fn a_session_refuses_another_number_of_constraints() {
    let cost = from_fn(cube(1, 0.0, 1.0), |x| x[0]);
    let mut session = Run::new().start_subject_to(cost.space(), 2, &Auto::default()).unwrap();
    let count = session.ask().unwrap().len();
    assert!(session.step(&cost).is_err() && session.tell(&vec![0.0; count]).is_err());
    assert_eq!(session.tell(&vec![0.0; 3 * count]), Ok(()));
}
