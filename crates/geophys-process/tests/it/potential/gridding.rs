use geophys_process::potential::{
    Direction, Error, Euler, MinimumCurvature, ReductionToPole, Section, Warning,
};
use proptest::prelude::*;

use super::{POLE, dipole, error, flown, seeded};

fn spaced(spacing: f64) -> MinimumCurvature {
    MinimumCurvature::default().with_spacing(spacing).unwrap()
}

#[test]
fn a_repeated_station_counts_as_its_mean_in_either_order() {
    let mut stations =
        vec![[50.0, 50.0, 1.0], [0.0, 0.0, 7.0], [100.0, 0.0, -4.0], [0.0, 100.0, 0.0]];
    stations.extend([[100.0, 100.0, 9.0], [50.0, 50.0, 3.0]]);
    for method in [MinimumCurvature::default(), spaced(10.0), spaced(50.0)] {
        for _ in 0..2 {
            let grid = method.grid(&stations).unwrap().into_grid();
            assert!((grid.value_at([50.0, 50.0]).unwrap() - 2.0).abs() < 0.01, "{method:?}");
            stations.reverse();
        }
    }
}

/// The plate on an infinite row of supports is the natural cubic spline, which through 0, 1, 0 is
/// `1.5 t − 0.5 t³`. Free edges do not disturb it, since Poisson's ratio is 0.
#[test]
fn the_surface_between_far_lines_converges_to_the_cubic_spline() {
    let lines = [(0.0, 0.0), (64.0, 1.0), (128.0, 0.0)].into_iter();
    let stations: Vec<_> =
        lines.flat_map(|(n, value)| (0..=100).map(move |e| [e.into(), n, value])).collect();
    let gridded = spaced(1.0).grid(&stations).unwrap();
    let spline = |[_, north]: [f64; 2]| {
        let t = 1.0 - (north / 64.0 - 1.0).abs();
        1.5 * t - 0.5 * t.powi(3)
    };
    assert!(gridded.grid().blanks() == 0 && gridded.warnings().is_empty());
    assert!(error(gridded.grid(), spline) < 1e-4);
}

#[test]
fn stations_off_the_nodes_are_met_to_second_order() {
    let bowl = |[e, n]: [f64; 2]| e * e - 0.7 * e * n + 2.0 * n * n;
    let places = (0..900).map(|i| [f64::from(i % 30) + 0.3, f64::from(i / 30) - 0.2]);
    let stations: Vec<_> =
        places.map(|at| [at[0], at[1] * 1.001, bowl([at[0], at[1] * 1.001])]).collect();
    let grid = spaced(1.0).grid(&stations).unwrap().into_grid();
    // Linear interpolation would be out by 0.5, and the nearest node by up to 30.
    for place in [[10.0, 10.0], [15.0, 20.0], [21.0, 8.0]] {
        assert!((grid.value_at(place).unwrap() - bowl(place)).abs() < 1e-3);
    }
}

#[test]
fn nodes_far_from_every_station_are_blank() {
    let mut stations = flown(90.0, |[east, _]| east.sin() * 1e-3 + east);
    stations.retain(|station| station[0].hypot(station[1]) > 600.0);
    let grid = MinimumCurvature::default().grid(&stations).unwrap().into_grid();
    assert_eq!(grid.spacing(), [25.0; 2]);
    assert!(grid.value_at([0.0, 0.0]).is_none() && grid.value_at([0.0, 550.0]).is_some());

    let grid =
        spaced(50.0).with_blanking_distance(300.0).unwrap().grid(&stations).unwrap().into_grid();
    for (node, value) in grid.values().iter().enumerate() {
        let [east, north] = grid.place([node % grid.shape()[0], node / grid.shape()[0]]);
        let nearest = stations
            .iter()
            .map(|s| (s[0] - east).powi(2) + (s[1] - north).powi(2))
            .fold(f64::MAX, f64::min);
        assert!(
            value.is_nan() == (nearest.sqrt() > 300.0) || (nearest.sqrt() - 300.0).abs() < 10.0
        );
    }
}

#[test]
fn repeated_flights_of_one_line_give_no_slope_across_it() {
    let flight = |side: f64| {
        (0..500).map(move |i| [20.0 * f64::from(i) + 3.0 * side, 15.0 * f64::from(i), side])
    };
    let stations: Vec<_> = flight(-1.0).chain(flight(1.0)).collect();
    let gridded = spaced(200.0).grid(&stations).unwrap();
    assert!(
        gridded.warnings().contains(&Warning::NarrowStrip) && error(gridded.grid(), |_| 0.0) < 2.0
    );
}

#[test]
fn what_fixes_no_grid_is_refused() {
    let triangle = [[0.0, 0.0, 1.0], [900.0, 0.0, 2.0], [0.0, 900.0, 3.0]];
    assert!(matches!(spaced(1e-3).grid(&triangle), Err(Error::SpacingTooFine { .. })));
    assert!(matches!(spaced(1e3).grid(&triangle), Err(Error::SpacingTooCoarse { .. })));
    let line = [[0.0; 3], [1.0; 3], [5.0; 3]];
    for stations in [&[][..], &triangle[..1], &triangle[..2], &line] {
        assert!(matches!(spaced(1.0).grid(stations), Err(Error::Collinear { .. })));
    }
    assert!(matches!(
        spaced(1.0).grid(&[[0.0, 0.0, f64::NAN]]),
        Err(Error::Station { station: 0, .. })
    ));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_plane_is_kept_and_adding_one_changes_nothing_else(
        stations in prop::collection::vec([0.0..1000.0, 0.0..700.0, -1.0..1.0], 5..80),
        slope in [-1.0..1.0, -1.0..1.0],
    ) {
        let plane = |[e, n]: [f64; 2]| 5e4 + slope[0] * e + slope[1] * n;
        let gridded = |share: f64| {
            let lifted = stations.iter().rev().map(|&[e, n, v]| [e, n, share * v + plane([e, n])]);
            MinimumCurvature::default().grid(&lifted.collect::<Vec<_>>()).unwrap().into_grid()
        };
        prop_assert!(error(&gridded(0.0), plane) < 1e-6);
        let plain = MinimumCurvature::default().grid(&stations).unwrap();
        prop_assert!(!plain.warnings().contains(&Warning::Unsettled));
        prop_assert!(error(&gridded(1.0), |at| plane(at) + plain.grid().value_at(at).unwrap_or(0.0)) < 1e-4);
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn a_flown_dipole_comes_to_the_pole_within_3_percent_and_to_its_depth_within_5(
        azimuth in 0.0..180.0,
        declination in -30.0..30.0,
        depth in 350.0..500.0,
        north in -50.0..50.0,
    ) {
        let field = [-52.0, declination];
        let stations = flown(azimuth, |[e, n]| dipole([e, n - north], depth, field, field));
        let grid = MinimumCurvature::default().grid(&stations).unwrap().into_grid();
        prop_assert!((15.0..=30.0).contains(&grid.spacing()[0]));
        let reduced = ReductionToPole::new(Direction::new(-52.0, declination).unwrap()).reduce(&grid).unwrap();
        let profile = Section::new([-1200.0, north], [1200.0, north]).unwrap().cut(reduced.grid()).unwrap();
        for sample in profile.samples() {
            prop_assert!((sample.value() - dipole([sample.x() - 1200.0, 0.0], depth, POLE, POLE)).abs() < 30.0);
        }
        let best = Euler::new(3.0).unwrap().solve(&grid).unwrap().solutions()[0];
        prop_assert!((best.depth() / depth - 1.0).abs() < 0.05);
    }
}
