use geophys_process::potential::{Error, Euler, Warning};
use proptest::prelude::*;
use synth::Noise;

use super::{dipole, sampled, seeded};

#[test]
fn a_dipole_300_m_deep_is_found_within_2_percent_and_the_best_comes_first() {
    let field = [-52.0, 6.0];
    let grid = sampled(40, |[e, n]| dipole([e - 130.0, n + 70.0], 300.0, field, field) + 0.02 * e);
    let euler = Euler::new(3.0).unwrap();
    for method in [euler, euler.with_window(250.0).unwrap(), euler.with_window(1500.0).unwrap()] {
        let sources = method.solve(&grid).unwrap();
        let [east, north] = sources.solutions()[0].place();
        assert!((east - 130.0).hypot(north + 70.0) < 3.0);
        assert!(sources.solutions().iter().all(|own| (own.depth() - 300.0).abs() < 6.0));
        assert!(sources.solutions().is_sorted_by_key(|own| own.sigma() / own.depth()));
        assert!((sources.max_depth().unwrap() - 600.0).abs() < 12.0);
    }
    for window in [100.0, 1e9] {
        assert!(matches!(
            euler.with_window(window).unwrap().solve(&grid),
            Err(Error::Window { .. })
        ));
    }
}

#[test]
fn noise_and_planes_have_no_sources() {
    let mut noise = vec![0.0; 61 * 61];
    "1".parse::<Noise>().unwrap().add_to(&mut noise, 3);
    let noise = sampled(30, |[e, n]| noise[((n / 50.0 + 30.0) * 61.0 + e / 50.0 + 30.0) as usize]);
    for grid in [noise, sampled(30, |_| 0.0), sampled(30, |[e, n]| 5e4 + 0.3 * e - 0.1 * n)] {
        let sources = Euler::new(1.0).unwrap().solve(&grid).unwrap();
        assert!(sources.warnings() == [Warning::NoSolution] && sources.max_depth().is_none());
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_contact_has_index_0_and_a_dike_1_at_any_strike(strike in 0.0..3.2_f64, depth in 150.0..400.0, skew in -1.0..1.0) {
        let across = |[e, n]: [f64; 2]| e * strike.cos() + n * strike.sin() - 70.0;
        let contact = |u: f64| f64::atan(u / depth) + skew * u.hypot(depth).ln();
        let dike = |u: f64| (depth + skew * u) / (u * u + depth * depth);
        for (index, grid) in [(0.0, sampled(40, |at| contact(across(at)))), (1.0, sampled(40, |at| dike(across(at))))] {
            let best = Euler::new(index).unwrap().solve(&grid).unwrap().solutions()[0];
            prop_assert!((best.depth() / depth - 1.0).abs() < 0.02 && across(best.place()).abs() < 5.0, "{best:?}");
        }
    }
}
