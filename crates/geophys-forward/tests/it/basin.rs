//! The basin kernel against reference values, plain quadrature and the laws of physics.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use geophys_forward::Instructions;
use geophys_forward::basin::{Basin, Contrast, Solver};
use proptest::prelude::*;
use serde_json::{Value, from_value, json};

const TWO_G: f64 = 2.0 * 6.6743e-6;

fn gravity(basin: &Basin, contrast: Contrast, station: [f64; 2]) -> f64 {
    Solver::new([station], contrast).unwrap().gravity(basin)[0]
}

fn prism(edges: [f64; 2], depth: f64) -> Basin {
    Basin::new(edges, [depth]).unwrap()
}

fn contrast() -> impl Strategy<Value = Contrast> {
    let law = (0..3, -600.0..-50.0, -0.2..0.2, 1.4..5.0_f64, -100.0..100.0);
    law.prop_map(|(law, surface, gradient, decades, limit)| match law {
        0 => Contrast::constant(surface).unwrap(),
        1 => Contrast::linear(surface, gradient).unwrap(),
        _ => Contrast::exponential(surface, 10.0_f64.powf(decades), limit).unwrap(),
    })
}

/// Anywhere around a prism from 0 to 500 m across and 800 m deep, often in line with a face.
fn station() -> impl Strategy<Value = [f64; 2]> {
    let x = prop_oneof![Just(0.0), Just(500.0), Just(1e-9), -300.0..800.0, -2e4..2e4];
    [x.boxed(), prop_oneof![Just(0.0), Just(-800.0), -1000.0..300.0].boxed()]
}

/// The tanh-sinh rule, which is at ease with a singular end.
fn integrate(from: f64, to: f64, function: impl Fn(f64) -> f64) -> f64 {
    let terms = (-900..=900).map(|step| {
        let t = f64::from(step) / 300.0;
        let s = 0.5 * PI * t.sinh();
        function(from + (to - from) / (1.0 + (-2.0 * s).exp())) * t.cosh() / s.cosh().powi(2)
    });
    terms.filter(|term| term.is_finite()).sum::<f64>() * (to - from) * PI / 1200.0
}

#[test]
fn every_instruction_set_matches_the_reference() {
    let reference: Value = serde_json::from_str(include_str!("../fixtures/basin.json")).unwrap();
    let numbers = |list: &Value| from_value::<Vec<f64>>(list.clone()).unwrap();
    let basin: Basin = from_value(reference.clone()).unwrap();
    for case in reference["cases"].as_array().unwrap() {
        let stations = numbers(&reference["stations_m"]).into_iter().map(|x| [x, 0.0]);
        let solver = Solver::new(stations, from_value(case["contrast"].clone()).unwrap()).unwrap();
        for instructions in Instructions::available() {
            let mut solver = solver.clone().with_instructions(instructions);
            for (found, expected) in solver.gravity(&basin).iter().zip(numbers(&case["gz_mgal"])) {
                assert_relative_eq!(*found, expected, max_relative = 1e-10);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_prism_agrees_with_quadrature_from_anywhere(contrast in contrast(), at in station()) {
        let kernel = |depth: f64| {
            let down = depth + at[1];
            TWO_G * contrast.at(depth) * (((500.0 - at[0]) / down).atan() + (at[0] / down).atan())
        };
        let level = (-at[1]).clamp(0.0, 800.0);
        let expected = integrate(0.0, level, kernel) + integrate(level, 800.0, kernel);
        let found = gravity(&prism([0.0, 500.0], 800.0), contrast, at);
        assert_abs_diff_eq!(found, expected, epsilon = 1e-10);
    }

    #[test]
    fn a_wide_prism_is_a_slab(contrast in contrast(), depth in 0.0..900.0, height in 0.0..50.0) {
        let expected = PI * TWO_G * integrate(0.0, depth, |z| contrast.at(z));
        assert_abs_diff_eq!(contrast.slab_gravity(depth), expected, epsilon = 1e-10);
        let found = gravity(&prism([-1e8, 1e8], depth), contrast, [3.0, height]);
        assert_abs_diff_eq!(found, expected, epsilon = 2e-4);
    }

    #[test]
    fn splitting_a_prism_or_raising_everything_changes_nothing(
        contrast in contrast(), [x, elevation] in station(), cut in 1.0..499.0,
    ) {
        let halves = Basin::new([0.0, cut, 500.0], [800.0; 2]).unwrap();
        let raised = halves.with_ground([640.0; 2]).unwrap();
        let whole = gravity(&prism([0.0, 500.0], 800.0), contrast, [x, elevation]);
        let found = gravity(&raised, contrast, [x, elevation + 640.0]);
        assert_abs_diff_eq!(found, whole, epsilon = 1e-10);
    }

    #[test]
    fn the_jacobian_is_the_slope_of_gravity_as_a_prism_deepens(
        contrast in contrast(), at in station(), depth in prop_oneof![Just(0.0), 1.0..700.0],
    ) {
        prop_assume!(at[0] != 1e-9);
        let [here, deeper] = [depth, depth + 1e-5].map(|depth| prism([0.0, 500.0], depth));
        let slope = (gravity(&deeper, contrast, at) - gravity(&here, contrast, at)) / 1e-5;
        let mut solver = Solver::new([at], contrast).unwrap();
        assert_abs_diff_eq!(solver.jacobian_column(&here, 0).unwrap()[0], slope, epsilon = 1e-7);
        assert_eq!(solver.jacobian_column(&here, 1), None);
    }

    #[test]
    fn a_contrast_reads_back_from_its_text(contrast in contrast()) {
        assert_eq!(contrast.to_string().parse(), Ok(contrast));
    }
}

#[test]
fn refusals_name_the_cause() {
    let laws = [
        ("-0.25", "g/cm³"),
        ("exponential:-0.45,2000", "g/cm³"),
        ("exponential:-450,2", "decay length"),
        ("linear:-500,150", "too steep"),
        ("NaN", "beyond any rock"),
        ("0", "no anomaly"),
        ("linear:-500", "not a density contrast"),
    ];
    for (law, cause) in laws {
        assert!(law.parse::<Contrast>().unwrap_err().to_string().contains(cause), "{law}");
    }
    assert_eq!(Basin::new([0.0, 5.0, 5.0], [1.0; 2]).unwrap_err().prism(), Some(1));
    assert_eq!(Basin::new([0.0, 5.0, 9.0], [1.0, f64::NAN]).unwrap_err().prism(), Some(1));
    assert!(Basin::new([0.0, 5.0], std::iter::repeat(1.0)).is_err());
    assert!(from_value::<Basin>(json!({"edges_m": [0, 1], "depths_m": [-1]})).is_err());
    assert!(Solver::new([[f64::NAN, 0.0]], Contrast::constant(-250.0).unwrap()).is_err());
}
