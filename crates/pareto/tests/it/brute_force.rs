//! Sorting, crowding and the indicators against their definitions, with ties and NaN.

use approx::{assert_relative_eq, relative_eq};
use metaheur::{Run, Space, Variable};
use pareto::{Nsga2, Pruning, crowding, dominates, hypervolume, igd, ranks};
use proptest::prelude::*;
use proptest::{collection::vec, test_runner::RngSeed};

const INFINITY: f64 = f64::INFINITY;

/// Rows of 1 to 5 objectives. Small integers make ties common.
fn rows(most: usize) -> impl Strategy<Value = Vec<Vec<f64>>> {
    let value = prop_oneof![
        24 => (-2..4).prop_map(f64::from),
        12 => -2.0..4.0,
        1 => Just(-0.0),
        1 => Just(f64::NAN),
        1 => Just(INFINITY),
    ];
    (1..=5_usize).prop_flat_map(move |width| vec(vec(value.clone(), width), 0..most))
}

fn failed(row: &[f64]) -> bool {
    row.iter().any(|value| value.is_nan())
}

fn better(a: &[f64], b: &[f64]) -> bool {
    let pairs = || a.iter().zip(b);
    !failed(a) && (failed(b) || (pairs().all(|(a, b)| a <= b) && pairs().any(|(a, b)| a < b)))
}

fn peeled(rows: &[Vec<f64>]) -> Vec<usize> {
    let mut ranks = vec![0; rows.len()];
    let mut left: Vec<usize> = (0..rows.len()).collect();
    while !left.is_empty() {
        let others = left.clone();
        left.retain(|&row| others.iter().any(|&other| better(&rows[other], &rows[row])));
        left.iter().for_each(|&row| ranks[row] += 1);
    }
    ranks
}

fn room(rows: &[Vec<f64>], row: usize) -> f64 {
    let valid: Vec<usize> = (0..rows.len()).filter(|&at| !failed(&rows[at])).collect();
    if failed(&rows[row]) || valid.len() == 1 {
        return if failed(&rows[row]) { 0.0 } else { INFINITY };
    }
    let gap = |column: usize| {
        let key = |at: usize| (rows[at][column], at);
        let keys = || valid.iter().map(|&at| key(at));
        let below = keys().filter(|&other| other < key(row)).map(|key| key.0).reduce(f64::max);
        let above = keys().filter(|&other| other > key(row)).map(|key| key.0).reduce(f64::min);
        let finite = || keys().map(|key| key.0).filter(|value| value.is_finite());
        let (low, high) = (finite().fold(INFINITY, f64::min), finite().fold(-INFINITY, f64::max));
        match below.zip(above) {
            _ if keys().all(|other| other.0 == key(row).0) => 0.0,
            None => INFINITY,
            Some((below, above)) if high > low => {
                (above.min(high) - below.min(high)) / (high - low)
            }
            Some(_) => 0.0,
        }
    };
    (0..rows[row].len()).map(gap).sum()
}

/// The volume up to 3 in every objective, by inclusion and exclusion.
fn union(rows: &[Vec<f64>], width: usize) -> f64 {
    let rows: Vec<_> = rows.iter().filter(|row| !failed(row)).collect();
    let term = |subset: u32| {
        let chosen = || (0..rows.len()).filter(move |row| subset >> row & 1 == 1);
        let side = |column| chosen().map(|row| 3.0 - rows[row][column]).fold(INFINITY, f64::min);
        let shared: f64 = (0..width).map(|column: usize| side(column).max(0.0)).product();
        if subset.count_ones() % 2 == 1 { shared } else { -shared }
    };
    (1..1 << rows.len()).map(term).sum()
}

/// The front that a population of `size` keeps of points whose costs are `rows`.
fn survivors(rows: &[Vec<f64>], size: usize, pruning: Pruning) -> Vec<Vec<f64>> {
    let space = Space::new([Variable::linear(0.0, 1e3)]).unwrap();
    let run = (0..rows.len()).fold(Run::new(), |run, row| run.with_start([row as f64]));
    let search = Nsga2::default().with_population(size).with_pruning(pruning);
    let mut session = search.start(&space, 2, &run).unwrap();
    session.ask();
    session.tell(&rows.concat()).unwrap();
    session.finish().unwrap().costs().map(Vec::from).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn ranks_are_the_order_in_which_fronts_peel_off(rows in rows(40)) {
        prop_assert_eq!(ranks(&rows)?, peeled(&rows));
        for (a, b) in rows.iter().zip(rows.iter().rev()) {
            prop_assert_eq!(dominates(a, b), better(a, b));
        }
    }

    #[test]
    fn crowding_is_the_sum_of_the_gaps_between_neighbours(rows in rows(20)) {
        for (row, distance) in crowding(&rows)?.into_iter().enumerate() {
            prop_assert!(relative_eq!(distance, room(&rows, row), epsilon = 1e-9));
        }
    }

    #[test]
    fn hypervolume_is_the_volume_of_the_union_of_boxes(rows in rows(11)) {
        let width = rows.first().map_or(2, Vec::len);
        let volume = hypervolume(&rows, &vec![3.0; width])?;
        prop_assert!(relative_eq!(volume, union(&rows, width), epsilon = 1e-8));
    }

    #[test]
    fn pruning_drops_the_most_crowded_member_each_time(
        mut firsts in vec(0.0..1.0_f64, 12..40),
        size in 2..12_usize,
    ) {
        firsts.sort_by(f64::total_cmp);
        let mut rows: Vec<_> = firsts.iter().map(|&x| vec![x, 1.0 - x.sqrt()]).collect();
        let kept = survivors(&rows, size, Pruning::OneByOne);
        while rows.len() > size {
            let order = |&a: &usize, &b: &usize| room(&rows, a).total_cmp(&room(&rows, b));
            rows.remove((0..rows.len()).min_by(order).unwrap());
        }
        prop_assert_eq!(kept, rows);
    }
}

#[test]
fn pruning_at_once_drops_both_of_a_close_pair() {
    let rows = [0.0, 2.5, 4.9, 5.0, 8.0, 9.0].map(|x| vec![x, -x]);
    let firsts =
        |pruning| survivors(&rows, 4, pruning).iter().map(|row| row[0]).collect::<Vec<_>>();
    assert_eq!(firsts(Pruning::AtOnce), [0.0, 2.5, 8.0, 9.0]);
    assert_eq!(firsts(Pruning::OneByOne), [0.0, 2.5, 5.0, 9.0]);
}

#[test]
fn a_flat_objective_adds_nothing_to_crowding() {
    let rows = [[0.0, 3.0, 1.0], [1.0, 2.0, 1.0], [2.0, 1.0, 1.0], [3.0, 0.0, 1.0]];
    let expected = [INFINITY, 4.0 / 3.0, 4.0 / 3.0, INFINITY];
    assert_relative_eq!(crowding(rows).unwrap()[..], expected[..]);
}

#[test]
fn extreme_values_give_no_nan() {
    let rows = [[-INFINITY], [f64::MIN], [0.0], [f64::MAX], [INFINITY]];
    assert_eq!(crowding(rows).unwrap(), [INFINITY, 0.5, 1.0, 0.5, INFINITY]);
    let endless = [[0.0, -INFINITY, 0.5], [0.5, -INFINITY, 0.0]];
    assert_eq!(hypervolume(endless, &[1.0; 3]).unwrap(), INFINITY);
}

#[test]
fn two_objectives_sort_at_a_size_that_pairwise_comparison_could_not() {
    let count = 300_000;
    let line = (0..count).map(|at| [at as f64, -(at as f64)]);
    assert!(ranks(line).unwrap().iter().all(|&rank| rank == 0));
    let chain = (0..count).map(|at| [at as f64; 2]);
    assert!(ranks(chain).unwrap().into_iter().eq(0..count));
}

#[test]
fn igd_averages_over_the_reference_and_not_over_the_rows() {
    let (corners, one) = ([[0.0, 0.0], [6.0, 8.0]], [[0.0, 0.0]]);
    assert_eq!((igd(one, corners), igd(corners, one)), (Ok(5.0), Ok(0.0)));
}

#[test]
fn a_bad_row_is_named() {
    let ragged = [vec![1.0, 2.0], vec![3.0]];
    for (error, message) in [
        (ranks(&ragged).err(), "row 1 has 1 values where 2 are needed"),
        (crowding([[0.0; 0]]).err(), "at least one row with at least one value"),
        (hypervolume([[1.0]], &[2.0, 2.0]).err(), "row 0 has 1 values where 2"),
        (hypervolume([[1.0]], &[]).err(), "at least one row"),
        (hypervolume([[1.0]], &[f64::NAN]).err(), "row 0, column 0 of the reference is NaN"),
        (igd([[1.0], [INFINITY]], [[1.0]]).err(), "row 1, column 0 of the costs is inf"),
        (igd(&ragged[..0], [[1.0]]).err(), "at least one row"),
    ] {
        let error = error.unwrap().to_string();
        assert!(error.starts_with(message), "{error}");
    }
    assert!(!dominates(&[0.0], &[1.0, 1.0]));
}
