//! TOPSIS and the knee.

use approx::assert_relative_eq;
use pareto::Criterion::{Benefit, Cost};
use pareto::{Normalization, Topsis, knee};

fn both() -> [Topsis; 2] {
    let topsis = Topsis::new([Cost(1.0), Benefit(1.0)]).unwrap();
    [topsis.clone(), topsis.with_normalization(Normalization::MinMax)]
}

#[test]
fn topsis_matches_a_case_worked_by_hand() {
    let rows = [[1.0, 2.0], [4.0, 6.0], [8.0, 3.0]];
    let topsis = Topsis::new([Cost(9.0), Benefit(7.0)]).unwrap();
    // The columns are 9 and 7 long, so the weights undo the normalisation. The ideals are (1, 6)
    // and (8, 2).
    let (root_32, root_58) = (32_f64.sqrt(), 58_f64.sqrt());
    let expected = [7.0 / 11.0, root_32 / (3.0 + root_32), 1.0 / (1.0 + root_58)];
    assert_relative_eq!(topsis.scores(rows).unwrap()[..], expected[..], epsilon = 1e-12);
    assert_eq!(topsis.pick(rows), Ok(1));

    // The ranges are 7 and 4, so these weights do the same, wherever the columns lie.
    let topsis = Topsis::new([Cost(7.0), Benefit(4.0)]).unwrap();
    let shifted = rows.map(|[a, b]| [a - 100.0, b * 1e6]);
    let scores = topsis.with_normalization(Normalization::MinMax).scores(shifted).unwrap();
    assert_relative_eq!(scores[..], expected[..], epsilon = 1e-12);
}

#[test]
fn topsis_scores_degenerate_and_extreme_tables() {
    for topsis in both() {
        assert_eq!(topsis.scores([[0.0, 1.0], [0.0, 2.0]]).unwrap(), [0.0, 1.0]);
        assert_eq!(topsis.scores([[3.0, 4.0]; 3]).unwrap(), [0.5; 3]);
        assert_eq!(topsis.scores([[3.0, 4.0]]).unwrap(), [0.5]);
        assert_eq!(topsis.scores([[f64::MIN, 1e-300], [f64::MAX, 0.0]]).unwrap(), [1.0, 0.0]);
        assert_eq!(topsis.pick([[3.0, 4.0]; 3]), Ok(0));
    }
}

#[test]
fn topsis_names_a_bad_weight_or_value() {
    let [topsis, min_max] = both();
    for (error, message) in [
        (Topsis::new([Cost(1.0), Cost(-2.0)]).err(), "the weight is -2 for column 1"),
        (Topsis::new([Benefit(f64::NAN)]).err(), "the weight is NaN for column 0"),
        (Topsis::new([Cost(0.0)]).err(), "the sum of the weights is 0"),
        (Topsis::new([]).err(), "the sum of the weights is 0"),
        (topsis.pick([[1.0; 3]]).err(), "row 0 has 3 values where 2"),
        (topsis.pick([[1.0, f64::NAN]]).err(), "row 0, column 1 of the alternatives is NaN"),
        (topsis.pick([[1.0; 2]; 0]).err(), "at least one row"),
    ] {
        let error = error.unwrap().to_string();
        assert!(error.starts_with(message), "{error}");
    }
    let read = |text: &str| serde_json::from_str::<Topsis>(text);
    assert_eq!(read(&serde_json::to_string(&min_max).unwrap()).unwrap(), min_max);
    assert!(read(r#"{"criteria": [{"cost": -1}]}"#).is_err());
}

#[test]
fn the_knee_is_where_the_front_runs_parallel_to_its_chord() {
    // 1 − √x has the slope −1 at x = 1/4. The dominated row must not stretch the scale.
    let front = (0..=100).map(|at| [f64::from(at), 1e-3 * (1.0 - f64::from(at).sqrt() / 10.0)]);
    assert_eq!(knee(front.chain([[1e6, 1.0]])), Ok(25));
    assert_eq!(knee([[2.0, 2.0]]), Ok(0));
    assert!(knee([[2.0, f64::NAN]]).is_err());
}
