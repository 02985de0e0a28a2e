//! Noise against its stated statistics, and the cases against their published values.

use approx::assert_relative_eq;
use synth::Noise;

/// The errors that a noise gives 20,000 values of 50, beside a peak of −200.
fn errors(text: &str, seed: u64) -> Vec<f64> {
    let mut values = [vec![50.0; 20_000], vec![-200.0]].concat();
    text.parse::<Noise>().unwrap().add_to(&mut values, seed);
    values[..20_000].iter().map(|value| value - 50.0).collect()
}

#[test]
fn each_noise_has_no_bias_and_the_sigma_that_it_states() {
    for (text, sigma) in [
        ("2.5", 2.5),
        ("4%", 2.0),
        ("peak:4%", 8.0),
        ("20dB", 10.0),
        ("uniform:0.06", 3_f64.sqrt()),
        ("3+8%", 5.0),
    ] {
        let errors = errors(text, 1);
        assert!((errors.iter().sum::<f64>() / 2e4).abs() < 0.03 * sigma, "{text}");
        assert_relative_eq!(
            (errors.iter().map(|e| e * e).sum::<f64>() / 2e4).sqrt(),
            sigma,
            max_relative = 0.02
        );
        assert_relative_eq!(
            text.parse::<Noise>().unwrap().sigmas(&[50.0, -200.0]).unwrap()[0],
            sigma,
            max_relative = 1e-12
        );
    }
    assert!(errors("uniform:6%", 1).iter().all(|error| error.abs() <= 3.0));
}

#[test]
fn outliers_move_their_share_of_the_values_and_no_other() {
    let errors = errors("outliers:5%:50%", 1);
    assert!(errors.iter().all(|error| [0.0, 100.0].contains(&error.abs())));
    assert!((900..1100).contains(&errors.iter().filter(|&&error| error != 0.0).count()));
}

#[test]
fn a_seed_fixes_the_noise_and_a_bad_text_is_refused() {
    assert!(errors("1", 0) == errors("1", 0) && errors("1", 0) != errors("1", 1));
    assert!(errors("none", 0).iter().all(|&error| error == 0.0));
    for text in ["", "-1", "nan", "loud", "peak:", "outliers:200%:1", "1e9dB", "1+"] {
        assert!(text.parse::<Noise>().is_err(), "{text}");
    }
}

#[test]
fn the_cases_have_their_closed_form_values() {
    // Over a dike the field is K·cos θ / z.
    assert_relative_eq!(
        synth::magnetic::Case::dike().anomalies()[85],
        200.0 * 25_f64.to_radians().cos()
    );
    let trend = synth::trend::Case::published();
    assert_relative_eq!(
        trend.gravity()[16 * 20 + 16],
        -39.5 - 0.263 * 16.0 - 0.0026 * 256.0 + 5.0,
        epsilon = 1e-12
    );
    // The shortest waves see only the top layer, whose Rayleigh speed at Vp/Vs = 2 is 0.9325 Vs.
    assert_relative_eq!(synth::dispersion::Case::model_a().velocities()[39], 186.5, epsilon = 0.02);
}

#[test]
fn random_cases_have_a_datum_at_every_place() {
    for seed in 0..200 {
        assert_eq!(synth::dispersion::Case::random(seed).velocities().len(), 40);
        let peak = synth::magnetic::Case::random(seed)
            .anomalies()
            .into_iter()
            .map(f64::abs)
            .fold(0.0, f64::max);
        assert!((20.0..=400.0).contains(&peak), "{peak}");
    }
}

#[test]
fn smooth_noise_has_its_sigma_and_its_correlation() {
    let errors = errors("smooth:1%:3", 1);
    let moment = |lag| errors.iter().zip(&errors[lag..]).map(|(a, b)| a * b).sum::<f64>() / 2e4;
    assert_relative_eq!(moment(0), 4.0, max_relative = 0.06);
    assert_relative_eq!(moment(3) / moment(0), (-1.0_f64).exp(), epsilon = 0.03);
}

#[test]
fn the_density_cases_have_their_published_sizes_and_keep_their_mass_on_the_mesh() {
    use synth::density::Case;
    let cells = |case: Case, density| {
        case.model().densities().iter().filter(|&&cell| cell == Some(density)).count()
    };
    assert_eq!([800.0, 400.0].map(|density| cells(Case::letters(), density)), [128, 88]);
    assert_eq!(
        (Case::cavities().stations().len(), Case::cavities().model().densities().len()),
        (459, 9016)
    );
    for case in (0..20).map(Case::random).chain([Case::cavities()]) {
        let mass: f64 = case.prisms().iter().map(|prism| prism.mass()).sum();
        assert_relative_eq!(case.model().excess_mass(), mass, max_relative = 1e-12);
    }
}
