//! The response to a blow, against closed forms, the dispersion kernel and the laws of physics.

use std::f64::consts::{PI, TAU};

use geophys_forward::Instructions;
use geophys_forward::dispersion::{self, Earth, Layer, Point};
use geophys_forward::shot::{Error, Solver};
use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::strategies::layered_earth;

const ELASTIC: [f64; 1] = [f64::INFINITY];

fn solve(solver: &mut Solver, earth: &Earth, qualities: &[f64]) -> Vec<Complex64> {
    let displacements = solver.displacements(earth, qualities).unwrap();
    displacements.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
}

/// Twelve geophones, at four frequencies.
fn spread() -> Solver {
    let offsets = (0..12).map(|index| 3.0 + 4.0 * f64::from(index));
    Solver::new([3.0, 11.0, 27.0, 60.0], offsets, 6.0).unwrap()
}

/// The greatest relative difference between two answers of [`spread`], among its frequencies.
fn difference(a: &[Complex64], b: &[Complex64]) -> f64 {
    let at_one = |(a, b): (&[Complex64], &[Complex64])| {
        let apart: f64 = a.iter().zip(b).map(|(a, b)| (a - b).norm_sqr()).sum();
        (apart / a.iter().map(Complex64::norm_sqr).sum::<f64>()).sqrt()
    };
    a.chunks(12).zip(b.chunks(12)).map(at_one).max_by(f64::total_cmp).unwrap()
}

fn split(earth: &Earth, which: usize, share: f64) -> Earth {
    let mut layers = earth.layers().to_vec();
    let which = which % (layers.len() - 1);
    let whole = layers[which];
    let part = |share: f64| {
        Layer::new(share * whole.thickness().unwrap(), whole.vp(), whole.vs(), whole.density())
    };
    layers.splice(which..=which, [part(share), part(1.0 - share)]);
    Earth::new(layers).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(16),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_slow_load_on_a_half_space_gives_boussinesqs_displacement(
        vs in 50.0..3500.0_f64,
        ratio in 1.2..15.0_f64,
        nearest in 0.2..20.0_f64,
    ) {
        // A layer of the same material makes the recursion run too.
        let layers = [Layer::new(3.0, ratio * vs, vs, 1900.0), Layer::half_space(ratio * vs, vs, 1900.0)];
        let offsets = [nearest, 3.0 * nearest, 10.0 * nearest];
        let mut solver = Solver::new([1e-4], offsets, 1e-4).unwrap();
        let poisson = (ratio * ratio - 2.0) / (2.0 * ratio * ratio - 2.0);
        let found = solve(&mut solver, &Earth::new(layers).unwrap(), &ELASTIC);
        for (found, offset) in found.iter().zip(offsets) {
            let expected = (1.0 - poisson) / (TAU * 1900.0 * vs * vs * offset);
            prop_assert!((found / expected - 1.0).norm() < 3e-3, "{found} for {expected}");
        }
    }

    #[test]
    fn splitting_a_layer_changes_nothing(earth in layered_earth(), which in 0..7_usize, share in 0.01..0.99) {
        let mut solver = spread();
        let whole = solve(&mut solver, &earth, &[30.0]);
        let parted = solve(&mut solver, &split(&earth, which, share), &[30.0]);
        prop_assert!(difference(&whole, &parted) < 1e-3);
    }

    #[test]
    fn the_default_tolerance_holds_against_a_finer_rule(earth in layered_earth()) {
        // A far offset makes every step shorter.
        let offsets = (0..12).map(|index| 3.0 + 4.0 * f64::from(index)).chain([400.0]);
        let fine = Solver::new([3.0, 11.0, 27.0, 60.0], offsets, 6.0).unwrap();
        let fine = solve(&mut fine.with_tolerance(1e-4).unwrap(), &earth, &ELASTIC);
        let fine: Vec<_> = fine.chunks(13).flat_map(|row| &row[..12]).copied().collect();
        prop_assert!(difference(&fine, &solve(&mut spread(), &earth, &ELASTIC)) < 5e-3);
    }

    #[test]
    fn every_instruction_set_agrees(earth in layered_earth()) {
        let best = solve(&mut spread(), &earth, &[20.0]);
        for instructions in Instructions::available() {
            let other = solve(&mut spread().with_instructions(instructions), &earth, &[20.0]);
            prop_assert!(difference(&best, &other) < 2e-4, "{}", instructions.name());
        }
    }

    #[test]
    fn the_strongest_wave_far_away_travels_at_a_root_of_the_dispersion_kernel(
        earth in layered_earth(),
        frequency in 30.0..60.0_f64,
    ) {
        let points = (0..40).map(|mode| Point::new(frequency).with_mode(mode));
        let mut roots = dispersion::Solver::new(points).unwrap();
        let velocities: Vec<f64> = roots.velocities(&earth).iter().flatten().copied().collect();
        let step = 0.8 * velocities[0] / frequency;
        let offsets: Vec<f64> = (100..200).map(|index| step * f64::from(index)).collect();
        let mut solver = Solver::new([frequency], offsets, 0.5).unwrap().with_tolerance(0.01).unwrap();
        let motion = solve(&mut solver, &earth, &ELASTIC);
        let hann = |index: usize| (PI * (index as f64 + 0.5) / 100.0).sin().powi(2);
        let tapered: Vec<_> = motion.iter().enumerate().map(|(index, u)| u * hann(index)).collect();
        let beam = |turn: f64| {
            let turn = Complex64::cis(turn);
            tapered.iter().rfold(Complex64::ZERO, |sum, u| sum * turn + u).norm()
        };
        let turns = (0..4000).map(|index| TAU * f64::from(index) / 4000.0);
        let (peak, _) = turns.map(|turn| (turn, beam(turn))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        let velocity = TAU * frequency * step / peak;
        // A wave that is faster than the half-space's S wave leaks, and is no root.
        prop_assume!(velocity < 880.0);
        // The line cannot part two roots within 4%.
        let near = velocities.iter().filter(|&root| (root / velocity - 1.0).abs() < 0.04);
        prop_assume!(near.count() < 2);
        let is_root = velocities.iter().any(|root| (root / velocity - 1.0).abs() < 3e-3);
        prop_assert!(is_root, "{velocity} is none of {velocities:?}");
    }
}

#[test]
fn a_half_space_radiates_lambs_rayleigh_wave() {
    // For Vp = √3·Vs, and with k the Rayleigh wavenumber, the pole's residue is
    // u = −(i/2)·0.18350·(k/μ)·H₀⁽²⁾(k·r).
    let earth = Earth::new([Layer::half_space(200.0 * 3_f64.sqrt(), 200.0, 2000.0)]).unwrap();
    let (frequency, damping, offset) = (40.0, 0.5, 300.0);
    let wavenumber = Complex64::new(TAU * frequency, -damping) / (0.919_401_7 * 200.0);
    let phase = wavenumber * offset;
    let hankel = (2.0 / (PI * phase)).sqrt() * (-Complex64::I * (phase - 0.25 * PI)).exp();
    let expected = -0.5 * Complex64::I * 0.18350 * wavenumber / (2000.0 * 200.0 * 200.0) * hankel;
    let found = solve(&mut Solver::new([frequency], [offset], damping).unwrap(), &earth, &ELASTIC);
    assert!((found[0] / expected - 1.0).norm() < 3e-3, "{} for {expected}", found[0]);
}

#[test]
fn a_wave_loses_pi_over_q_of_its_amplitude_in_a_cycle() {
    let earth = Earth::new([Layer::half_space(200.0 * 3_f64.sqrt(), 200.0, 2000.0)]).unwrap();
    let offset = 40.0 * 0.9194 * 200.0 / 50.0;
    let mut solver = Solver::new([50.0], [offset], 0.5).unwrap();
    let lost = solve(&mut solver, &earth, &ELASTIC)[0] / solve(&mut solver, &earth, &[100.0])[0];
    assert!((lost.norm().ln() - 40.0 * PI / 100.0).abs() < 0.01);
}

#[test]
fn a_pavement_on_mud_keeps_its_precision() {
    let earth = Earth::new([
        Layer::new(0.2, 4000.0, 2400.0, 2400.0),
        Layer::new(6.0, 1500.0, 70.0, 1600.0),
        Layer::half_space(1800.0, 400.0, 2000.0),
    ])
    .unwrap();
    let whole = solve(&mut spread(), &earth, &[30.0]);
    assert!(difference(&whole, &solve(&mut spread(), &split(&earth, 0, 0.3), &[30.0])) < 2e-3);
}

#[test]
fn an_answer_does_not_depend_on_earlier_models_and_a_repeat_allocates_nothing() {
    let of = |vs| {
        Earth::new([Layer::new(4.0, 900.0, vs, 1800.0), Layer::half_space(1500.0, 500.0, 2000.0)])
    };
    let (soft, stiff) = (of(80.0).unwrap(), of(300.0).unwrap());
    let mut used = spread();
    solve(&mut used, &soft, &[20.0]);
    assert_eq!(solve(&mut used, &stiff, &[20.0]), solve(&mut spread(), &stiff, &[20.0]));
    let allocations = allocation_counter::measure(|| {
        assert!(used.displacements(&soft, &[10.0, 50.0]).is_ok());
    });
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn impossible_requests_are_refused() {
    let soil = Layer::half_space(400.0, 200.0, 1800.0);
    let earth = Earth::new([soil]).unwrap();
    let sea = Earth::new([Layer::new(5.0, 1500.0, 0.0, 1000.0), soil]).unwrap();
    assert!(matches!(spread().displacements(&sea, &[20.0]), Err(Error::Water { .. })));
    assert!(matches!(spread().displacements(&earth, &[]), Err(Error::QualityCount { .. })));
    assert!(matches!(spread().displacements(&earth, &[f64::NAN]), Err(Error::OutOfRange { .. })));
    for (frequency, offset, damping) in [(0.0, 1.0, 1.0), (1.0, -1.0, 1.0), (1.0, 1.0, 0.0)] {
        assert!(Solver::new([frequency], [offset], damping).is_err());
    }
    assert!(Solver::new([1.0], [], 1.0).is_err());
    let mut vast = Solver::new([1e5], [1e6], 1.0).unwrap();
    assert!(matches!(vast.displacements(&earth, &[20.0]), Err(Error::TooLarge { .. })));
}
