//! The kernel against values that other methods computed.

use geophys_forward::Instructions;
use geophys_forward::dispersion::{Earth, Kind, Layer, Point, Solver, Wave};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;

use crate::bisection::Mode;

#[derive(Deserialize)]
struct Reference {
    cases: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    name: String,
    layers: Vec<[f64; 4]>,
    frequencies_hz: Vec<f64>,
    curves: Vec<Curve>,
}

#[derive(Deserialize)]
struct Curve {
    wave: Wave,
    mode: u32,
    phase_m_s: Vec<Option<f64>>,
    group_m_s: Vec<Option<f64>>,
}

fn difference(found: Option<f64>, expected: Option<f64>) -> f64 {
    match (found, expected) {
        (Some(found), Some(expected)) if found.is_finite() => (found / expected - 1.0).abs(),
        (None, None) => 0.0,
        _ => f64::INFINITY,
    }
}

#[test]
fn every_reference_value_is_matched_on_every_instruction_set() {
    let reference: Reference =
        serde_json::from_str(include_str!("../fixtures/dispersion.json")).unwrap();
    for instructions in Instructions::available() {
        let mut worst = [0.0_f64; 2];
        for case in &reference.cases {
            let layers = case.layers.iter().map(|&[h, vp, vs, rho]| Layer::new(h, vp, vs, rho));
            let earth = Earth::new(layers).unwrap();
            let (mut points, mut expected) = (Vec::new(), Vec::new());
            for curve in &case.curves {
                for (kind, values) in
                    [(Kind::Phase, &curve.phase_m_s), (Kind::Group, &curve.group_m_s)]
                {
                    let point =
                        Point::new(1.0).with_wave(curve.wave).with_mode(curve.mode).with_kind(kind);
                    points.extend(case.frequencies_hz.iter().map(|&f| point.with_frequency(f)));
                    expected.extend_from_slice(values);
                }
            }
            let solve = |points: &[Point]| {
                let solver = Solver::new(points.iter().copied()).unwrap();
                solver.with_instructions(instructions).velocities(&earth).to_vec()
            };
            for ((&point, together), expected) in points.iter().zip(solve(&points)).zip(expected) {
                let group = point.kind() == Kind::Group;
                for found in [together, solve(&[point])[0]] {
                    let error = difference(found, expected);
                    assert!(
                        error <= if group { 1e-4 } else { 1e-7 },
                        "{}, {}, {point:?}: {found:?} for {expected:?}",
                        instructions.name(),
                        case.name,
                    );
                    worst[usize::from(group)] = worst[usize::from(group)].max(error);
                }
            }
        }
        println!("{}: phase {:.1e}, group {:.1e}", instructions.name(), worst[0], worst[1]);
    }
}

fn random_earth(rng: &mut ChaCha8Rng, layers: usize, half_space_vs: f64) -> Earth {
    Earth::new((1..=layers).map(|layer| {
        let (thickness, vs) = if layer == layers {
            (0.0, half_space_vs)
        } else {
            (rng.random_range(1.0..8.0), rng.random_range(100.0..700.0))
        };
        Layer::new(thickness, vs * rng.random_range(1.5..4.0), vs, rng.random_range(1600.0..2200.0))
    }))
    .unwrap()
}

/// Holds modes 0 to 2 of both waves to the bisection; returns the worst error and how many roots
/// lay on a fold, where the slowest is the one to match.
fn compare(earth: &Earth, frequencies: &[f64]) -> (f64, usize) {
    let (mut worst, mut folds) = (0.0_f64, 0);
    for wave in [Wave::Rayleigh, Wave::Love] {
        for number in 0..3 {
            let points =
                frequencies.iter().map(|&f| Point::new(f).with_wave(wave).with_mode(number));
            let mut solver = Solver::new(points).unwrap();
            for (&found, &frequency) in solver.velocities(earth).iter().zip(frequencies) {
                let mode = Mode { earth, wave, number, frequency };
                let mut error = difference(found, mode.bisect());
                if error > 1e-7 {
                    error = difference(found, mode.slowest_root());
                    folds += 1;
                }
                assert!(error <= 1e-7, "{found:?} for {:?} in {mode:?}", mode.slowest_root());
                worst = worst.max(error);
            }
        }
    }
    (worst, folds)
}

fn log_spaced(low: f64, high: f64, count: i32) -> Vec<f64> {
    (0..count).map(|i| low * (high / low).powf(f64::from(i) / f64::from(count - 1))).collect()
}

#[test]
fn a_thousand_models_with_soft_interlayers_agree_with_bisection() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let frequencies = log_spaced(1.0, 150.0, 24);
    let (mut worst, mut folds) = (0.0_f64, 0);
    for model in 0..1000 {
        let (error, folded) = compare(&random_earth(&mut rng, 2 + model % 11, 900.0), &frequencies);
        (worst, folds) = (worst.max(error), folds + folded);
    }
    println!("worst {worst:.1e}; {folds} on folds");
}

#[test]
fn a_folded_branch_gives_its_slowest_root() {
    let soil = Layer::new(10.0, 250.0, 120.0, 1700.0);
    let earth = Earth::new([soil, Layer::half_space(5200.0, 3000.0, 2700.0)]).unwrap();
    let (_, folds) = compare(&earth, &log_spaced(2.0, 20.0, 400));
    assert!(folds > 0, "plain bisection never left the slowest root: this model has no fold");
}

#[test]
fn water_of_any_depth_agrees_with_bisection() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for model in 0..60 {
        let water = Layer::new(10_f64.powf(rng.random_range(-1.0..3.0)), 1500.0, 0.0, 1025.0);
        let ground = random_earth(&mut rng, 1 + model % 4, [900.0, 2600.0][model / 4 % 2]);
        let earth = Earth::new([water].iter().chain(ground.layers()).copied()).unwrap();
        compare(&earth, &log_spaced(0.5, 80.0, 20));
    }
}

#[test]
fn a_thousand_layers_neither_overflow_nor_lose_a_mode() {
    let earth = random_earth(&mut ChaCha8Rng::seed_from_u64(4), 1000, 900.0);
    compare(&earth, &[0.05, 2.0, 30.0, 150.0]);
}

#[test]
fn pavement_over_soil_agrees_with_bisection() {
    let earth = Earth::new([
        Layer::new(0.2, 2800.0, 1500.0, 2400.0),
        Layer::new(4.0, 600.0, 150.0, 1800.0),
        Layer::half_space(1800.0, 350.0, 1900.0),
    ]);
    compare(&earth.unwrap(), &log_spaced(3.0, 200.0, 30));
}

#[test]
fn concrete_over_peat_keeps_five_digits() {
    let earth = Earth::new([
        Layer::new(0.2, 3500.0, 2000.0, 2400.0),
        Layer::new(4.0, 600.0, 45.0, 1100.0),
        Layer::half_space(1800.0, 350.0, 1900.0),
    ]);
    let earth = earth.unwrap();
    // The error is rounding, so frequencies that differ in their last digits each draw their own.
    let error = |nudge: u32| {
        let point = Point::new(5.354203506647161 * (1.0 + 1e-12 * f64::from(nudge)));
        // From propagator matrices in 60-digit arithmetic; the bisection loses more digits here.
        difference(Solver::new([point]).unwrap().velocities(&earth)[0], Some(85.619971716))
    };
    let mut errors: Vec<f64> = (0..200).map(error).collect();
    errors.sort_by(f64::total_cmp);
    assert!(errors[100] < 1e-5 && errors[199] < 5e-5, "{errors:?}");
}
