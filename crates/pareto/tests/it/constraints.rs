//! Fronts under constraints, against those known in closed form.

use metaheur::{Constraints, Run, Space, Stop, Variable, equalities, inequalities};
use pareto::{Front, MultiObjective, Nsga2, Nsga3, from_fn, igd};

use crate::search::cube;

fn fronts(problem: &impl MultiObjective, limits: &impl Constraints, seed: u64) -> [Front; 2] {
    let run = Run::new().with_seed(seed).with_evaluations(20_000);
    [
        Nsga2::default().minimize_subject_to(problem, limits, &run).unwrap(),
        Nsga3::default().minimize_subject_to(problem, limits, &run).unwrap(),
    ]
}

#[test]
fn both_arms_of_debs_constrained_front_are_found() {
    let space = Space::new([Variable::linear(0.1, 1.0), Variable::linear(0.0, 5.0)]).unwrap();
    let problem = from_fn(space, |x| [x[0], (1.0 + x[1]) / x[0]]);
    let values = |x: &[f64]| [6.0 - x[1] - 9.0 * x[0], 1.0 + x[1] - 9.0 * x[0]];
    let firsts = (0..=50).map(|step| 7.0 / 18.0 + 11.0 / 18.0 * f64::from(step) / 50.0);
    let truth: Vec<_> = firsts.map(|f| [f, (7.0 / f - 9.0).max(1.0 / f) / 10.0]).collect();
    for front in fronts(&problem, &inequalities(values), 0) {
        assert!(
            front
                .members()
                .iter()
                .all(|member| values(member.point()).map(|v| v <= 0.0) == [true; 2])
        );
        let distance = igd(front.costs().map(|costs| [costs[0], costs[1] / 10.0]), &truth).unwrap();
        assert!(distance < 0.01, "{distance}");
    }
}

#[test]
fn a_front_on_a_plane_is_covered_from_end_to_end() {
    let space = Space::new([Variable::linear(-2.0, 2.0); 6]).unwrap();
    let problem = from_fn(space, |x| {
        let rest: f64 = x[1..].iter().map(|x| x * x).sum();
        [x[0].powi(2) + rest, (x[0] - 1.0).powi(2) + rest]
    });
    let excess = |x: &[f64]| x.iter().sum::<f64>() - 1.0;
    // The first variable runs from 1/6 to 1, and the others share what is left of the sum.
    let firsts = (0..=50).map(|step| (10.0 + f64::from(step)) / 60.0);
    let truth: Vec<_> =
        firsts.map(|x| [x * x + 0.2 * (1.0 - x).powi(2), 1.2 * (1.0 - x).powi(2)]).collect();
    for seed in 0..3 {
        for front in fronts(&problem, &equalities(|x| [excess(x)], 1e-4), seed) {
            assert!(front.members().iter().all(|member| excess(member.point()).abs() <= 1e-4));
            let distance = igd(front.costs(), &truth).unwrap();
            assert!(distance < 0.03, "{distance}");
        }
    }
}

#[test]
fn constraints_that_cannot_be_met_give_the_nearest_points_and_meet_no_target() {
    let problem = from_fn(cube(2), |x| [x[0], x[1]]);
    let limits = inequalities(|x| [3.0 - x[0] - x[1]]);
    let search = Nsga2::default().with_target(0, 5.0).with_record(10);
    let front = search.minimize_subject_to(&problem, &limits, &Run::new()).unwrap();
    assert!(!front.is_feasible() && front.tried().len() == 0);
    assert_eq!(front.stop(), Stop::Evaluations);
    assert!((1.0..1.001).contains(&front.members()[0].violation()));
}
