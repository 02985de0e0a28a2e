//! Trend surfaces against closed forms and brute force.

use approx::assert_relative_eq;
use geophys_invert::trend::{Fit, Norm, Problem};
use geophys_invert::{Station, Survey};
use metaheur::{CmaEs, Objective, Pso, Run};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// An 11 × 11 grid over u, v in ±1, at UTM coordinates.
fn grid(field: impl Fn(f64, f64) -> f64) -> Survey {
    let nodes = (0..121).map(|i| [i % 11, i / 11].map(|step| f64::from(step - 5) / 5.0));
    Survey::new(nodes.map(|[u, v]| Station::new(5e5 + 500.0 * u, 7.5e6 + 500.0 * v, field(u, v))))
        .unwrap()
}

fn exact(survey: &Survey, degree: usize, norm: Norm) -> Fit {
    let problem = Problem::new(survey.clone(), degree, norm).unwrap();
    problem.fit(&problem.exact()).unwrap()
}

fn coefficients(fit: &Fit) -> Vec<f64> {
    fit.surface().terms().iter().map(|term| term.coefficient()).collect()
}

fn norms() -> [Norm; 6] {
    ["l1", "1.05", "1.5", "l2", "40", "max"].map(|text| text.parse().unwrap())
}

#[test]
fn a_cubic_at_utm_coordinates_leaves_no_residual() {
    let survey = grid(|u, v| {
        10.0 + 3.0 * u - 2.0 * v + 4.0 * u * v + 5.0 * u * u - 3.0 * v * v
            + 2.0 * u.powi(3)
            + v.powi(3)
    });
    for norm in norms() {
        let fit = exact(&survey, 3, norm);
        assert_relative_eq!(
            coefficients(&fit)[..],
            [10.0, 3.0, -2.0, 5.0, 4.0, -3.0, 2.0, 0.0, 0.0, 1.0],
            epsilon = 1e-10
        );
        assert!(fit.rms() < 1e-12 && (fit.surface().at(500_500.0, 7.5e6) - 20.0).abs() < 1e-10);
    }
}

#[test]
fn l1_gives_the_true_plane_under_a_corner_anomaly() {
    let survey = grid(|u, v| 10.0 + 3.0 * u - 2.0 * v + if u.min(v) > 0.5 { 50.0 } else { 0.0 });
    assert_relative_eq!(
        coefficients(&exact(&survey, 1, Norm::L1))[..],
        [10.0, 3.0, -2.0],
        epsilon = 1e-9
    );
    assert!(coefficients(&exact(&survey, 1, Norm::L2))[0] > 13.0);
}

#[test]
fn chi_counts_the_residuals_in_sigmas() {
    // About their mean, the residuals are ±1, or two sigmas.
    let stations = [(0.0, 4.0), (10.0, 6.0)].map(|(x, value)| Station::on_line(x, value));
    assert_eq!(exact(&Survey::new(stations).unwrap(), 0, Norm::L2).chi(), None);
    let weighted = Survey::new(stations.map(|station| station.with_sigma(0.5))).unwrap();
    assert_relative_eq!(exact(&weighted, 0, Norm::L2).chi().unwrap(), 2.0, epsilon = 1e-9);
}

#[test]
fn the_maximum_norm_gives_chebyshevs_approximation() {
    // The best quadratic for x³ on ±1 is 3x/4, which errs by 1/4.
    let stations =
        (-100..=100).map(|i| f64::from(i) / 100.0).map(|x| Station::on_line(x, x.powi(3)));
    let fit = exact(&Survey::new(stations).unwrap(), 2, Norm::MAX);
    assert_relative_eq!(coefficients(&fit)[..], [0.0, 0.75, 0.0], epsilon = 1e-8);
    assert_relative_eq!(fit.misfit(), 0.25, epsilon = 1e-10);
}

#[test]
fn no_search_beats_the_exact_fit_and_a_swarm_comes_close() {
    let case = synth::trend::Case::published();
    let stations =
        case.stations().into_iter().zip(case.gravity()).map(|([e, n], g)| Station::new(e, n, g));
    let survey = Survey::new(stations.step_by(3)).unwrap();
    for norm in norms() {
        let problem = Problem::new(survey.clone(), 2, norm).unwrap();
        let (least, run) = (problem.cost(&problem.exact()), Run::new().with_evaluations(12_000));
        let evolved = run.minimize(&problem, &CmaEs::default()).unwrap().cost();
        assert!(
            least <= evolved * (1.0 + 1e-9) && evolved < least * 1.001,
            "{norm}: {least}, {evolved}"
        );
        assert!(
            norm == Norm::MAX
                || run.minimize(&problem, &Pso::default()).unwrap().cost() < least * 1.001,
            "{norm}"
        );
    }
}

#[test]
fn stations_that_cannot_fix_the_surface_say_why() {
    let at = |place: fn(f64) -> [f64; 2], count| {
        Survey::new(
            (0..count).map(f64::from).map(|i| Station::new(place(i)[0], place(i)[1], i.sin())),
        )
        .unwrap()
    };
    for (survey, cause) in [
        (at(|i| [i, i * i], 5), "too few stations"),
        (at(|i| [5e5 + 30.0 * i, (7e6 + 17.3 * i).round()], 200), "one line"),
        (at(|i| [i, 40.0 * (i % 2.0)], 50), "too few lines"),
    ] {
        let error = Problem::new(survey, 2, Norm::L1).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!("0.5".parse::<Norm>().is_err() && "nan".parse::<Norm>().is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_l1_line_is_the_best_line_through_two_stations(values in prop::collection::vec(-9..9, 3..25)) {
        let points: Vec<[f64; 2]> = (0..).zip(values).map(|(x, y)| [x, y].map(f64::from)).collect();
        let pairs = points.iter().flat_map(|a| points.iter().filter(|b| b[0] > a[0]).map(move |b| (a, b)));
        let sums = pairs.map(|(a, b)| {
            points.iter().map(|p| (p[1] - a[1] - (p[0] - a[0]) * (b[1] - a[1]) / (b[0] - a[0])).abs()).sum::<f64>()
        });
        let survey = Survey::new(points.iter().map(|&[x, y]| Station::on_line(x, y))).unwrap();
        let found = exact(&survey, 1, Norm::L1).misfit() * points.len() as f64;
        assert_relative_eq!(found, sums.fold(f64::MAX, f64::min), epsilon = 1e-9, max_relative = 1e-9);
    }
}
