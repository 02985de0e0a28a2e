//! Bodies from magnetic profiles.

use approx::assert_relative_eq;
use geophys_forward::magnetic::{Body, Shape};
use geophys_invert::magnetic::{Background, Bounds, Fit, Problem, Ranking};
use geophys_invert::{Concern, Inversion, Station, Survey};
use metaheur::{Pso, PsoGa, Run};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::magnetic::Case;

fn survey(x: &[f64], values: &[f64]) -> Survey {
    Survey::new(x.iter().zip(values).map(|(&x, &value)| Station::on_line(x, value))).unwrap()
}

fn noisy(case: &Case, noise: &str, seed: u64) -> Survey {
    let mut values = case.anomalies();
    noise.parse::<synth::Noise>().unwrap().add_to(&mut values, seed);
    survey(&case.stations(), &values)
}

fn invert(survey: &Survey, shape: Shape) -> Fit {
    let problem = Problem::new(survey.clone(), shape, Bounds::default()).unwrap();
    let outcome =
        Inversion::new(Run::new().with_evaluations(5000)).solve(&problem, &Pso::default());
    problem.fit(outcome.unwrap().point()).unwrap()
}

#[test]
fn the_hybrid_alone_reaches_the_noise_floor_on_the_published_bodies() {
    for case in [Case::dike(), Case::cylinder(), Case::sphere()] {
        for noise in ["none", "10dB"] {
            let bounds = Bounds::default()
                .with_background(Background::None)
                .with_position([0.0; 2])
                .unwrap();
            let bounds = bounds
                .with_depth(case.depth_bounds())
                .unwrap()
                .with_shape_factor(case.shape_factor_bounds())
                .unwrap();
            let data = noisy(&case, noise, 3);
            let problem = Problem::new(data.clone(), case.body().shape(), bounds).unwrap();
            let search = Inversion::new(Run::new().with_evaluations(270 * 90)).with_polish(false);
            let cost =
                search.solve(&problem, &PsoGa::default().with_population(270)).unwrap().cost();
            // No minimum is above the misfit of the true body.
            let errors = data
                .stations()
                .iter()
                .zip(case.anomalies())
                .map(|(s, clean)| (s.value() - clean).powi(2));
            assert!(
                cost <= (errors.sum::<f64>() / 171.0).sqrt() + 1e-4,
                "{case:?}, {noise}: {cost}"
            );
        }
    }
}

#[test]
fn ranking_names_a_clean_body_and_admits_doubt_about_a_noisy_one() {
    let rank = |data: Survey| Ranking::new(Shape::ALL.iter().map(|&shape| invert(&data, shape)));
    for case in [Case::dike(), Case::cylinder(), Case::sphere()] {
        let ranking = rank(noisy(&case, "0.05", 1));
        assert_eq!(ranking.fits().next().unwrap().0.body().shape(), case.body().shape());
        assert!(ranking.warnings().is_empty());
        let stored = serde_json::to_value(&ranking).unwrap();
        assert_eq!(serde_json::from_value::<Ranking>(stored).unwrap(), ranking);
    }
    assert_eq!(
        rank(noisy(&Case::cylinder(), "15dB", 1)).warnings()[0].concern(),
        Concern::Unresolved
    );
}

#[test]
fn a_slanting_line_on_the_map_is_measured_along_itself() {
    let case = Case::cylinder();
    let on_map = |(x, value): (f64, f64)| Station::new(5e5 + 0.8 * x, 7e6 - 0.6 * x, value);
    let data =
        Survey::new(case.stations().into_iter().zip(case.anomalies()).rev().map(on_map)).unwrap();
    let fit = invert(&data, Shape::Cylinder);
    let body = fit.body();
    assert_relative_eq!(
        [body.depth(), body.angle(), body.position()][..],
        [14.0, -42.0, 85.0],
        epsilon = 1e-5
    );
    assert_relative_eq!(fit.place().unwrap()[..], [5e5, 7e6], epsilon = 1e-5);
}

#[test]
fn data_that_cannot_fix_a_body_say_why() {
    let x = Case::dike().stations();
    let area = Survey::new(
        (0..100).map(|i| Station::new(f64::from(i % 10), f64::from(i / 10), f64::from(i * i))),
    );
    for (data, cause) in [
        (survey(&[0.0, 1.0, 2.0, 3.0], &[1.0, 5.0, 2.0, 0.0]), "too few stations"),
        (survey(&[7.0; 50], &x), "too few stations"),
        (survey(&x, &[48e3; 171]), "flat"),
        (survey(&x, &x), "flat"),
        (area.unwrap(), "cover an area"),
    ] {
        let error = Problem::new(data, Shape::Dike, Bounds::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let swamped = invert(&noisy(&Case::sphere(), "60dB", 1), Shape::SphereTotal);
    assert!(
        swamped.warnings().iter().any(|warning| warning.to_string().contains("may be no body"))
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_body_comes_back_from_under_a_sloping_background(body in synth::strategies::magnetic_body()) {
        let x = Case::dike().stations();
        let values: Vec<f64> = body.anomalies(&x).iter().zip(&x).map(|(field, x)| field + 300.0 - 0.2 * x).collect();
        let fit = invert(&survey(&x, &values), body.shape());
        let numbers = |body: Body| [body.amplitude(), body.depth(), body.angle(), body.position()];
        assert_relative_eq!(numbers(fit.body())[..], numbers(body.canonical())[..], epsilon = 1e-4, max_relative = 1e-5);
        assert_relative_eq!(fit.background(100.0), 280.0, epsilon = 1e-4);
    }
}
