//! What NSGA-II finds, and what it promises on the way.

use std::f64::consts::FRAC_PI_2;
use std::sync::atomic::{AtomicU64, Ordering};

use metaheur::{Run, Space, Stop, Variable};
use pareto::{Crossover, Error, MultiObjective, Mutation, Nsga2, Spacing, from_fn, hypervolume};

pub fn cube(variables: usize) -> Space {
    Space::new(vec![Variable::linear(0.0, 1.0); variables]).unwrap()
}

/// Its front is `1 − √f` for `f` from 0 to 1.
pub fn zdt1(variables: usize) -> impl MultiObjective {
    from_fn(cube(variables), |x| {
        let height = 1.0 + 9.0 * x[1..].iter().sum::<f64>() / (x.len() - 1) as f64;
        [x[0], height * (1.0 - (x[0] / height).sqrt())]
    })
}

fn searches() -> [Nsga2; 2] {
    let search = Nsga2::default().with_population(20);
    let one_point = search.clone().with_crossover(Crossover::OnePoint);
    [search, one_point.with_mutation(Mutation::redraw(2))]
}

#[test]
fn zdt1_is_covered_nearly_as_well_as_a_hundred_points_can() {
    let front = Nsga2::default().minimize(&zdt1(30), &Run::new().with_evaluations(25_000)).unwrap();
    let (volume, whole) = (hypervolume(front.costs(), &[1.1, 1.1]).unwrap(), 1.21 - 1.0 / 3.0);
    assert!(volume > 0.871 && volume < whole, "{volume}");
    assert!(front.costs().is_sorted());
    assert_eq!((front.members().len(), front.evaluations()), (100, 25_000));
}

#[test]
fn three_objectives_reach_the_unit_sphere() {
    let dtlz2 = from_fn(cube(6), |x| {
        let radius = 1.0 + x[2..].iter().map(|x| (x - 0.5).powi(2)).sum::<f64>();
        let [(up, flat), (north, east)] = [x[0], x[1]].map(|x| (x * FRAC_PI_2).sin_cos());
        [radius * flat * east, radius * flat * north, radius * up]
    });
    let front = Nsga2::default().minimize(&dtlz2, &Run::new()).unwrap();
    let radii = front.costs().map(|costs| costs[0].hypot(costs[1]).hypot(costs[2]));
    assert!(radii.sum::<f64>() / 100.0 < 1.02);
    assert!(hypervolume(front.costs(), &[1.1; 3]).unwrap() > 0.69);
}

#[test]
fn one_objective_of_one_variable_gives_its_minimum() {
    let problem = from_fn(cube(1), |x| [(x[0] - 0.3).powi(2)]);
    for search in searches() {
        let front = search.minimize(&problem, &Run::new()).unwrap();
        assert!((front.members()[0].point()[0] - 0.3).abs() < 1e-3);
    }
}

#[test]
fn the_problem_sees_only_its_space_and_no_more_than_the_budget() {
    let (log, stepped) = (Variable::log(1.0, 1e4), Variable::stepped(0.0, 120.0, 50.0));
    let space = Space::new([Variable::linear(0.1, 0.1), log, stepped]).unwrap();
    let calls = AtomicU64::new(0);
    let problem = from_fn(space, |x| {
        calls.fetch_add(1, Ordering::Relaxed);
        assert!(x[0] == 0.1 && (1.0..=1e4).contains(&x[1]) && [0.0, 50.0, 100.0].contains(&x[2]));
        [x[1] - x[2], 1.0 / x[1]]
    });
    for search in searches() {
        for budget in [1, 7, 20, 1013] {
            let run = Run::new().with_evaluations(budget).with_start([0.1, 2.0, 60.0]);
            let front = search.minimize(&problem, &run).unwrap();
            assert_eq!((front.evaluations(), front.stop()), (budget, Stop::Evaluations));
            assert_eq!(calls.swap(0, Ordering::Relaxed), budget);
        }
    }
}

#[test]
fn a_space_with_fewer_points_than_the_population_gives_each_once() {
    let space = Space::new([Variable::stepped(0.0, 2.0, 1.0); 2]).unwrap();
    let problem = from_fn(space, |x| [x[0] + x[1], -x[0] - x[1]]);
    for search in searches() {
        let front = search.with_population(100).minimize(&problem, &Run::new()).unwrap();
        let mut codes: Vec<_> = front
            .members()
            .iter()
            .map(|member| 3.0 * member.point()[0] + member.point()[1])
            .collect();
        codes.sort_by(f64::total_cmp);
        assert!(codes.into_iter().eq((0..9).map(f64::from)));
    }
}

#[test]
fn switches_are_flipped_although_a_small_step_would_not_reach_the_other_level() {
    let space = Space::new([Variable::stepped(0.0, 1.0, 1.0); 40]).unwrap();
    let problem = from_fn(space, |x| [x.iter().sum()]);
    let front = Nsga2::default().with_population(4).minimize(&problem, &Run::new()).unwrap();
    assert_eq!(front.members()[0].costs(), [0.0]);
}

#[test]
fn a_space_of_one_point_is_evaluated_once() {
    let problem = from_fn(Space::new([Variable::linear(2.0, 2.0)]).unwrap(), |x| [x[0], -x[0]]);
    let front = Nsga2::default().minimize(&problem, &Run::new()).unwrap();
    assert_eq!((front.members()[0].costs(), front.evaluations()), (&[2.0, -2.0][..], 1));
}

#[test]
fn points_without_a_cost_stay_off_the_front() {
    let corner = from_fn(cube(2), |x| [x[0], if x[0] < 0.99 { f64::NAN } else { x[1] - x[0] }]);
    let front = Nsga2::default().with_population(10).minimize(&corner, &Run::new()).unwrap();
    assert!(front.costs().all(|costs| costs[0] >= 0.99 && costs[1] < -0.98));

    let nowhere = from_fn(cube(2), |_| [1.0, f64::NAN]);
    let error = Nsga2::default().minimize(&nowhere, &Run::new()).unwrap_err();
    assert!(matches!(error, Error::NoCost { evaluations: 10_000, .. }));
}

#[test]
fn a_seed_fixes_the_bits_on_any_number_of_threads() {
    let tied = from_fn(cube(300), |x| [x[0], x[1] - x[0]].map(|cost| (4.0 * cost).round()));
    let find = |seed, threads| {
        let run = Run::new().with_seed(seed).with_evaluations(1000).with_threads(threads);
        Nsga2::default().with_record(1000).minimize(&tied, &run).unwrap()
    };
    assert_eq!(find(0, 1), find(0, 2));
    assert_ne!(find(0, 1), find(1, 1));
}

#[test]
fn every_start_is_evaluated_as_it_is_given() {
    let space = Space::new([Variable::log(1e-3, 1e3)]).unwrap();
    let problem = from_fn(space, |x| [(x[0] - 0.7).abs()]);
    let run = [0.1, 0.2, 0.3, 0.7].iter().fold(Run::new(), |run, &x| run.with_start([x]));
    let search = Nsga2::default().with_population(2);
    let front = search.minimize(&problem, &run.with_evaluations(4)).unwrap();
    assert_eq!(front.members()[0].point(), [0.7]);
}

#[test]
fn log_spacing_gives_each_decade_its_share() {
    let problem = from_fn(Space::new([Variable::log(1.0, 1e6)]).unwrap(), |x| [x[0], 1.0 / x[0]]);
    let middle = |spacing| {
        let search = Nsga2::default().with_population(60).with_spacing(spacing);
        let front = search.minimize(&problem, &Run::new()).unwrap();
        front.costs().filter(|costs| (1e2..1e4).contains(&costs[0])).count()
    };
    assert!((17..=23).contains(&middle(Spacing::Log)));
    assert!(middle(Spacing::Linear) <= 3);
}

#[test]
fn log_spacing_keeps_an_end_whose_cost_is_zero() {
    let run = Run::new().with_start([0.0, 0.0]);
    let front = Nsga2::default().with_spacing(Spacing::Log).minimize(&zdt1(2), &run).unwrap();
    assert_eq!((front.members()[0].costs(), front.members().len()), (&[0.0, 1.0][..], 100));
}
