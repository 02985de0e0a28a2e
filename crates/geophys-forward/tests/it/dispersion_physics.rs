//! The kernel against the laws of physics.

use std::f64::consts::TAU;

use approx::assert_relative_eq;
use geophys_forward::dispersion::{Earth, Kind, Layer, Point, Solver, Wave};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::strategies::layered_earth;

/// Modes 0 to 2 of both waves, at twelve frequencies over 1–150 Hz.
fn points() -> Vec<Point> {
    let at = |step| Point::new(150_f64.powf(f64::from(step) / 11.0));
    let modes = (0..12).flat_map(|step| (0..3).map(move |mode| at(step).with_mode(mode)));
    modes.clone().chain(modes.map(|point| point.with_wave(Wave::Love))).collect()
}

fn solve(earth: &Earth, points: impl IntoIterator<Item = Point>) -> Vec<Option<f64>> {
    Solver::new(points).unwrap().velocities(earth).to_vec()
}

fn assert_same(found: &[Option<f64>], expected: &[Option<f64>], factor: f64) {
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(found.is_some(), expected.is_some());
        assert_relative_eq!(
            found.unwrap_or(0.0),
            factor * expected.unwrap_or(0.0),
            max_relative = 1e-7
        );
    }
}

/// The root of Rayleigh's equation (2 − x²)² = 4√(1 − x²Vs²/Vp²)√(1 − x²).
fn rayleigh_velocity(layer: &Layer) -> f64 {
    let (mut low, mut high) = (0.5_f64, 1.0);
    for _ in 0..60 {
        let x = 0.5 * (low + high);
        let roots = (1.0 - (x * layer.vs() / layer.vp()).powi(2)) * (1.0 - x * x);
        *(if (2.0 - x * x).powi(2) > 4.0 * roots.sqrt() { &mut high } else { &mut low }) = x;
    }
    low * layer.vs()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn splitting_a_layer_changes_no_phase_velocity(
        earth in layered_earth(), which: prop::sample::Index, cut in 0.001..0.999,
    ) {
        let mut layers = earth.layers().to_vec();
        let index = which.index(layers.len());
        let whole = layers[index];
        let part = |h| Layer::new(h, whole.vp(), whole.vs(), whole.density());
        let upper = cut * whole.thickness().unwrap_or(20.0);
        layers.splice(index..=index, [part(upper), part(whole.thickness().map_or(0.0, |h| h - upper))]);
        assert_same(&solve(&Earth::new(layers).unwrap(), points()), &solve(&earth, points()), 1.0);
    }

    #[test]
    fn scaling_lengths_times_and_masses_scales_velocity(
        earth in layered_earth(), length in 0.01..1000.0_f64, speed in 0.2..8.0_f64, mass in 0.1..5.0_f64,
    ) {
        let scaled = Earth::new(earth.layers().iter().map(|layer| {
            let thickness = layer.thickness().unwrap_or(0.0) * length;
            Layer::new(thickness, layer.vp() * speed, layer.vs() * speed, layer.density() * mass)
        }));
        let faster = points().into_iter().map(|p| p.with_frequency(p.frequency() * speed / length));
        assert_same(&solve(&scaled.unwrap(), faster), &solve(&earth, points()), speed);
    }

    #[test]
    fn a_uniform_earth_has_one_rayleigh_mode_and_no_love_mode(
        vs in 50.0..4000.0_f64, ratio in 1.16..20.0_f64, layers in 0..5_usize,
    ) {
        let half_space = Layer::half_space(vs * ratio, vs, 2000.0);
        let cover = vec![Layer::new(3.0, vs * ratio, vs, 2000.0); layers];
        let earth = Earth::new(cover.into_iter().chain([half_space])).unwrap();
        let exists = |p: &Point| p.wave() == Wave::Rayleigh && p.mode() == 0;
        let expected: Vec<_> =
            points().iter().map(|p| exists(p).then(|| rayleigh_velocity(&half_space))).collect();
        for kind in [Kind::Phase, Kind::Group] {
            assert_same(&solve(&earth, points().iter().map(|p| p.with_kind(kind))), &expected, 1.0);
        }
    }

    #[test]
    fn the_longest_waves_see_only_the_half_space(earth in layered_earth()) {
        let found = solve(&earth, [Point::new(1e-6)])[0].unwrap();
        assert_relative_eq!(found, rayleigh_velocity(earth.half_space()), max_relative = 1e-5);
    }

    #[test]
    fn the_shortest_waves_find_the_slowest_layer(earth in layered_earth(), power in 5.0..9.0_f64) {
        let slowest = earth.layers().iter().map(Layer::vs).fold(f64::MAX, f64::min);
        let found = solve(&earth, [Point::new(10_f64.powf(power)).with_wave(Wave::Love)])[0];
        assert_relative_eq!(found.unwrap(), slowest, max_relative = 1e-4);
    }

    #[test]
    fn each_mode_is_faster_than_the_one_before_and_slower_than_the_half_space(earth in layered_earth()) {
        for modes in solve(&earth, points()).chunks(3) {
            let found: Vec<f64> = modes.iter().map_while(|&velocity| velocity).collect();
            prop_assert!(modes[found.len()..].iter().all(Option::is_none));
            prop_assert!(found.is_sorted_by(|a, b| a < b) && found.iter().all(|&c| c < 900.0));
        }
    }

    #[test]
    fn order_repeats_and_earlier_models_change_no_bit(
        earth in layered_earth(),
        other in layered_earth(),
        order in Just((0..200_usize).collect::<Vec<_>>()).prop_shuffle(),
    ) {
        let mut all = points();
        all.extend(points().iter().map(|point| point.with_kind(Kind::Group)));
        let expected = solve(&earth, all.clone());
        let mut solver = Solver::new(order.iter().map(|i| all[i % all.len()])).unwrap();
        solver.velocities(&other);
        for (i, found) in order.iter().zip(solver.velocities(&earth)) {
            prop_assert_eq!(*found, expected[i % all.len()]);
        }
    }

    #[test]
    fn group_velocity_is_the_slope_of_frequency_against_wavenumber(earth in layered_earth()) {
        let at = |factor: f64| {
            solve(&earth, points().iter().map(|p| p.with_frequency(p.frequency() * factor)))
        };
        // A long step blurs two modes that nearly touch, and a short one magnifies rounding.
        let differences = [1e-4, 1e-5, 1e-6].map(|step| (step, at(1.0 - step), at(1.0 + step)));
        let group = solve(&earth, points().iter().map(|point| point.with_kind(Kind::Group)));
        for (i, group) in group.into_iter().enumerate() {
            let errors = differences.iter().filter_map(|(step, lower, upper)| {
                let slope = 2.0 * step / ((1.0 + step) / upper[i]? - (1.0 - step) / lower[i]?);
                Some((group.unwrap() / slope - 1.0).abs())
            });
            prop_assert!(errors.reduce(f64::min).is_none_or(|error| error < 1e-3));
        }
    }

    #[test]
    fn love_waves_in_one_layer_obey_loves_equation(
        h in 1.0..50.0_f64, vs in 100.0..800.0_f64, frequency in 1.0..150.0_f64, mode in 0..40_u32,
    ) {
        let layers = [Layer::new(h, 2.0 * vs, vs, 1700.0), Layer::half_space(1800.0, 900.0, 2100.0)];
        let point = Point::new(frequency).with_wave(Wave::Love).with_mode(mode);
        let found = solve(&Earth::new(layers).unwrap(), [point])[0];
        let half_cycles = |c: f64| 2.0 * frequency * h * (vs.powi(-2) - c.powi(-2)).sqrt();
        prop_assert_eq!(found.is_some(), half_cycles(900.0) > f64::from(mode));
        if let Some(c) = found {
            let below = 2100.0 * 900.0 * (900.0_f64.powi(2) - c * c).sqrt();
            let within = 1700.0 * vs * (c * c - vs * vs).sqrt();
            let expected = f64::from(mode) + 2.0 * below.atan2(within) / TAU;
            assert_relative_eq!(half_cycles(c), expected, max_relative = 1e-5);
        }
    }
}
