//! Dominance and non-dominated sorting.

use std::iter::successors;

use crate::Error;
use crate::table::{Table, has_nan, lexical};

/// Whether `a` is nowhere higher than `b`, and somewhere lower.
///
/// A row with a NaN dominates nothing, and every row without one dominates it. Of rows of different
/// lengths, neither dominates.
///
/// ```
/// assert!(pareto::dominates(&[1.0, 2.0], &[1.0, 3.0]));
/// assert!(!pareto::dominates(&[1.0, 2.0], &[2.0, 1.0]));
/// ```
pub fn dominates(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && !has_nan(a) && (has_nan(b) || beats(a, b))
}

/// Whether `a` is nowhere higher than `b`.
pub(crate) fn covers(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

fn beats(a: &[f64], b: &[f64]) -> bool {
    covers(a, b) && a != b
}

/// Non-dominated sorting: 0 for each row that no other [`dominates`], 1 for those that only rows of
/// rank 0 dominate, and so on. Rows with a NaN share the last rank.
///
/// For `n` rows it takes O(n log n) with two objectives, and at worst O(m n²) with `m`.
///
/// ```
/// assert_eq!(pareto::ranks([[1.0, 4.0], [3.0, 3.0], [2.0, 2.0], [4.0, 4.0]])?, [0, 1, 0, 2]);
/// # Ok::<(), pareto::Error>(())
/// ```
///
/// # Errors
///
/// If the rows differ in length, or have no values.
pub fn ranks(rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Vec<usize>, Error> {
    Ok(rank(&Table::read(rows, None)?))
}

pub(crate) fn rank(costs: &Table) -> Vec<usize> {
    let mut order = costs.evaluated();
    order.sort_unstable_by(|&a, &b| lexical(costs.row(a), costs.row(b)));
    let sorted = rank_sorted(&costs.select(&order));
    let mut ranks = vec![sorted.iter().max().map_or(0, |worst| worst + 1); costs.len()];
    for (row, rank) in order.into_iter().zip(sorted) {
        ranks[row] = rank;
    }
    ranks
}

/// The ranks of rows that are in lexical order and hold no NaN.
///
/// Only earlier rows can dominate a row, and if one of some front does, so does one of each better
/// front. So bisection finds its front.
pub(crate) fn rank_sorted(costs: &Table) -> Vec<usize> {
    if let (pairs, 2) = (costs.values.as_chunks().0, costs.width) {
        return rank_pairs(pairs);
    }
    // With one objective a front's rows are all equal.
    let depth = if costs.width == 1 { 1 } else { usize::MAX };
    // Each front is a chain, from its latest row back to its first.
    let mut latest: Vec<usize> = Vec::new();
    let mut earlier: Vec<Option<usize>> = Vec::with_capacity(costs.len());
    let place = |(index, row)| {
        let rank = latest.partition_point(|&last| {
            let front = successors(Some(last), |&member| earlier[member]);
            front.take(depth).any(|member| beats(costs.row(member), row))
        });
        earlier.push(latest.get(rank).copied());
        match latest.get_mut(rank) {
            Some(last) => *last = index,
            None => latest.push(index),
        }
        rank
    };
    costs.rows().enumerate().map(place).collect()
}

/// With two objectives, a front's latest row has its lowest second cost, and speaks for all of it.
fn rank_pairs(sorted: &[[f64; 2]]) -> Vec<usize> {
    let mut lowest: Vec<f64> = Vec::new();
    let mut ranks = Vec::with_capacity(sorted.len());
    for equals in sorted.chunk_by(|a, b| a == b) {
        let second = equals[0][1];
        let rank = lowest.partition_point(|&cost| cost <= second);
        match lowest.get_mut(rank) {
            Some(cost) => *cost = second,
            None => lowest.push(second),
        }
        ranks.extend(equals.iter().map(|_| rank));
    }
    ranks
}
