use geophys_process::potential::{Direction, Grid, ReductionToPole, Warning};
use proptest::prelude::*;

use super::{POLE, dipole, error, sampled, seeded};

fn reduction([inclination, declination]: [f64; 2]) -> ReductionToPole {
    ReductionToPole::new(Direction::new(inclination, declination).unwrap())
}

fn at_the_pole(place: [f64; 2]) -> f64 {
    dipole(place, 300.0, POLE, POLE)
}

#[test]
fn a_grid_stored_from_the_north_reduces_alike_and_blanks_stay_blank() {
    let field = [-52.0, 6.0];
    let blank = |[e, n]: [f64; 2]| (e - 500.0).hypot(n) < 150.0 || e + n > 2000.0;
    let grid = sampled(40, |at| if blank(at) { f64::NAN } else { dipole(at, 300.0, field, field) });
    let from_north = grid.values().rchunks(81).flatten().copied().collect();
    let from_north = Grid::new([-2000.0, 2000.0], [50.0, -50.0], [81; 2], from_north).unwrap();
    let reduced = reduction(field).reduce(&grid).unwrap().into_grid();
    assert_eq!(reduction(field).reduce(&from_north).unwrap().into_grid(), reduced);
    assert!(reduced.values().iter().zip(grid.values()).all(|(a, b)| a.is_nan() == b.is_nan()));
    assert!(error(&reduced, at_the_pole) < 5.0);
}

#[test]
fn a_low_inclination_is_stabilised_with_a_warning() {
    for inclination in [5.0, 0.0, -5.0] {
        let field = [inclination, 0.0];
        let noise = |[e, n]: [f64; 2]| (e * 12.9898 + n * n * 7.233).sin();
        let grid = sampled(40, |at| dipole(at, 300.0, field, field) + noise(at));
        let reduced = reduction(field).reduce(&grid).unwrap();
        assert!(matches!(reduced.warnings(), [Warning::Stabilised { gain: 15.0, .. }]));
        assert!(reduced.grid().blanks() == 0 && error(reduced.grid(), at_the_pole) < 200.0);
    }
}

#[test]
fn the_differential_form_reduces_each_source_with_its_own_field() {
    let places = [[-2000.0, -2500.0], [2500.0, 0.0], [-1000.0, 2500.0]];
    let sum = |at: [f64; 2], field: &dyn Fn([f64; 2]) -> [f64; 2]| -> f64 {
        places
            .iter()
            .map(|&own| dipole([at[0] - own[0], at[1] - own[1]], 200.0, field(own), field(own)))
            .sum()
    };
    let grid = sampled(80, |at| {
        sum(at, &|[e, n]| [50.0 + (16.0 * n - 2.0 * e) / 8000.0, 5.0 + 10.0 * e / 8000.0])
    });
    let plain = reduction([50.0, 5.0]);
    let turning = plain
        .with_inclination_change([-2.0, 16.0])
        .unwrap()
        .with_declination_change([10.0, 0.0])
        .unwrap();
    let [plain, turning] = [plain, turning]
        .map(|method| error(method.reduce(&grid).unwrap().grid(), |at| sum(at, &|_| POLE)));
    assert!(turning < 15.0 && plain > 60.0, "{turning} {plain}");
    assert!(reduction([85.0, 0.0]).with_inclination_change([0.0, 12.0]).is_err());
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn any_steep_field_and_remanence_reduce_to_the_pole_over_a_regional(
        field in [25.0..90.0, -180.0..180.0],
        remanence in [-90.0..-25.0, -180.0..180.0],
    ) {
        let regional = |[e, n]: [f64; 2]| 5e4 + 0.1 * e - 0.05 * n;
        let grid = sampled(40, |at| dipole(at, 300.0, field, remanence) + regional(at));
        let method = reduction(field).with_magnetization(Direction::new(remanence[0], remanence[1]).unwrap());
        let reduced = method.reduce(&grid).unwrap();
        prop_assert!(reduced.warnings().is_empty());
        prop_assert!(error(reduced.grid(), |at| at_the_pole(at) + regional(at)) < 10.0);
    }
}
