//! Output that loses nothing.

use std::fs;

use geophys_io::{Csv, write_files};
use proptest::prelude::*;

#[test]
fn an_input_is_never_overwritten_and_nothing_else_is_written_then() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("model.csv");
    fs::write(&input, "mine").unwrap();
    let files = ["fit.csv", "model.csv"].map(|name| (name.to_owned(), b"new".to_vec()));
    assert!(write_files(&folder.path().join("."), &files, &[&input]).is_err());
    assert!(write_files(&input, &files, &[]).is_err());
    assert_eq!(fs::read_to_string(&input).unwrap(), "mine");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    write_files(folder.path(), &files, &[]).unwrap();
    assert_eq!(fs::read_to_string(&input).unwrap(), "new");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_number_reads_back_exactly(value: f64) {
        prop_assert_eq!(Csv::default().number(value).as_str().parse(), Ok(value));
    }
}

#[test]
fn a_joint_table_keeps_the_interfaces_of_both_models() {
    use geophys_forward::{dispersion, resistivity};
    let elastic = dispersion::Earth::new([
        dispersion::Layer::new(8.0, 400.0, 200.0, 1900.0),
        dispersion::Layer::half_space(900.0, 400.0, 2000.0),
    ]);
    let layers = [(3.0, 100.0), (5.0, 20.0), (4.0, 50.0), (0.0, 600.0)];
    let electric = resistivity::Earth::new(layers.map(|(h, rho)| resistivity::Layer::new(h, rho)));
    let table = geophys_io::joint::write_model(&elastic.unwrap(), &electric.unwrap());
    let rows: Vec<_> = table.as_str().lines().skip(1).collect();
    assert_eq!(
        rows,
        [
            "3,400,200,1900,100,0",
            "5,400,200,1900,20,3",
            "4,900,400,2000,50,8",
            "0,900,400,2000,600,12"
        ]
    );
}
