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
