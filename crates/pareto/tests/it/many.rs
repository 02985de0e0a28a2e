//! NSGA-III on fronts of many objectives.

use std::f64::consts::FRAC_PI_2;

use metaheur::Run;
use pareto::{Front, MultiObjective, Nsga3, from_fn, hypervolume};

use crate::search::cube;

/// DTLZ2, whose front is the unit sphere, with each objective then multiplied by its `scale`.
fn dtlz2<const N: usize>(scales: [f64; N]) -> impl MultiObjective {
    from_fn(cube(N + 9), move |x| {
        let mut radius = 1.0 + x[N - 1..].iter().map(|x| (x - 0.5).powi(2)).sum::<f64>();
        std::array::from_fn::<_, N, _>(|at| {
            let (sine, cosine) =
                if at < N - 1 { (x[at] * FRAC_PI_2).sin_cos() } else { (1.0, 0.0) };
            let cost = radius * sine;
            radius *= cosine;
            scales[at] * cost
        })
    })
}

fn search(problem: &impl MultiObjective, population: usize, seed: u64) -> Front {
    let run = Run::new().with_seed(seed).with_evaluations(200 * population as u64);
    Nsga3::default().with_population(population).minimize(problem, &run).unwrap()
}

#[test]
fn five_objectives_are_covered_as_well_as_by_pymoo_whatever_their_units() {
    for (seed, scales) in (0..).zip([[1.0; 5], [1.0; 5], [1e-6, 1e-3, 1.0, 1e3, 1e6]]) {
        let front = search(&dtlz2(scales), 126, seed);
        let volume = hypervolume(front.costs(), &scales.map(|scale| 1.1 * scale)).unwrap();
        let volume = volume / scales.iter().product::<f64>();
        assert!(volume > 1.26, "{volume}");
        assert_eq!((front.members().len(), front.evaluations()), (126, 25_200));
    }
}

#[test]
fn ten_objectives_reach_the_unit_sphere_and_each_of_its_corners() {
    let front = search(&dtlz2([1.0; 10]), 110, 0);
    let radii = front.costs().map(|costs| costs.iter().map(|cost| cost * cost).sum::<f64>().sqrt());
    assert!(radii.sum::<f64>() / (front.members().len() as f64) < 1.03);
    assert!((0..10).all(|objective| front.costs().any(|costs| costs[objective] > 0.95)));
}

#[test]
fn flat_infinite_and_missing_costs_do_not_upset_the_directions() {
    let problem = from_fn(cube(3), |x| match x[2] {
        ..0.1 => [f64::NAN; 4],
        0.9.. => [f64::INFINITY, 9.0, 1.0, f64::INFINITY],
        _ => [x[0] + x[1], 1.0 - x[0] + x[1], 1.0, 0.0],
    });
    let front = search(&problem, 20, 0);
    assert!(front.costs().all(|costs| costs[0] + costs[1] < 1.05));
    assert!(front.members().len() > 10);
    let single = search(&from_fn(cube(2), |x| [x[0] + x[1]]), 10, 0);
    assert!(single.members()[0].costs()[0] < 1e-3);
}

#[test]
fn a_population_too_small_for_the_objectives_is_refused() {
    let error = Nsga3::default().with_population(4).minimize(&dtlz2([1.0; 5]), &Run::new());
    assert!(error.unwrap_err().to_string().contains("at least the number of objectives, 5"));
    assert!(serde_json::from_str::<Nsga3>(r#"{"population":1}"#).is_err());
    assert!(serde_json::from_str::<Nsga3>(r#"{"spacing":"log"}"#).is_err());
}
