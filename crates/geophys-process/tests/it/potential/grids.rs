use geophys_process::potential::{
    Error, Euler, Grid, MinimumCurvature, ReductionToPole, Section, Warning,
};
use serde_json::{from_str, to_string};

use super::sampled;

#[test]
fn a_profile_is_exact_on_a_cubic_and_leaves_out_what_has_no_value() {
    let cubic = |[e, n]: [f64; 2]| 1e-6 * (e * e * e - 2.0 * e * n * n) + n;
    let grid = sampled(10, cubic);
    let section = Section::new([-300.0, 200.0], [300.0, -250.0]).unwrap();
    let profile = section.with_step(30.0).unwrap().cut(&grid).unwrap();
    assert_eq!((profile.samples().len(), profile.samples()[25].place()), (26, [300.0, -250.0]));
    assert!(profile.samples().iter().all(|own| (own.value() - cubic(own.place())).abs() < 1e-9));

    let holed = sampled(10, |at| if at == [0.0; 2] { f64::NAN } else { 1.0 });
    let profile = Section::new([-600.0, 0.0], [500.0, 0.0]).unwrap().cut(&holed).unwrap();
    assert_eq!(profile.samples()[0].x(), 100.0);
    assert!(matches!(profile.warnings(), [Warning::Gaps { count: 3, .. }]));

    assert!(matches!(
        section.with_step(1e-5).unwrap().cut(&grid),
        Err(Error::TooManySamples { .. })
    ));
    assert!(matches!(
        Section::new([1e4; 2], [2e4; 2]).unwrap().cut(&grid),
        Err(Error::OffGrid { .. })
    ));
}

#[test]
fn a_grid_stored_from_any_corner_is_one_grid() {
    let usual = Grid::new([0.0; 2], [1.0; 2], [2; 2], vec![1.0, 2.0, 3.0, 4.0]);
    assert_eq!(Grid::new([1.0, 0.0], [-1.0, 1.0], [2; 2], vec![2.0, 1.0, 4.0, 3.0]), usual);
    assert_eq!(Grid::new([0.0, 1.0], [1.0, -1.0], [2; 2], vec![3.0, 4.0, 1.0, 2.0]), usual);
    assert_eq!(Grid::new([1.0; 2], [-1.0; 2], [2; 2], vec![4.0, 3.0, 2.0, 1.0]), usual);
}

#[test]
fn deserialising_keeps_blanks_and_checks_as_the_constructors_do() {
    let grid = sampled(1, |[east, _]| if east < 0.0 { f64::NAN } else { east });
    let json = to_string(&grid).unwrap();
    assert_eq!(from_str::<Grid>(&json).unwrap(), grid);
    assert!(from_str::<Grid>(&json.replace("[3,3]", "[3,4]")).is_err());
    let euler = Euler::new(2.0).unwrap().with_window(300.0).unwrap();
    assert_eq!(from_str::<Euler>(&to_string(&euler).unwrap()).unwrap(), euler);
    assert!(from_str::<Euler>(r#"{"index":-1}"#).is_err());
    assert!(from_str::<MinimumCurvature>(r#"{"spacing_m":0}"#).is_err());
    assert!(from_str::<Section>(r#"{"from_m":[1,1],"to_m":[1,1]}"#).is_err());
    let field = r#"{"field":{"inclination_deg":60,"declination_deg":0}}"#;
    assert!(from_str::<ReductionToPole>(field).is_ok());
    assert!(from_str::<ReductionToPole>(&field.replace("60", "91")).is_err());
}
