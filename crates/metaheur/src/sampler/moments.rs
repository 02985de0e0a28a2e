//! The means and covariances of positions, and their Cholesky factors.
//!
//! Matrices are square and lie column by column. Only their lower triangles are filled.

use crate::linear::add_scaled;
use crate::vectorised::vectorised;

/// Products are summed in blocks of this many members, which keeps rounding from building up.
const BLOCK: usize = 256;

/// With no more variables or members than this, fused and blocked sums gain nothing.
const SMALL: usize = 5;

pub(super) fn mean(members: &[&[f64]], size: usize) -> Vec<f64> {
    let mut mean = vec![0.0; size];
    members.iter().for_each(|member| add_scaled(&mut mean, 1.0 / members.len() as f64, member));
    mean
}

/// Each member's offset from the `mean`, one after another.
pub(super) fn offsets(members: &[&[f64]], mean: &[f64]) -> Vec<f64> {
    let mut offsets = Vec::with_capacity(members.len() * mean.len());
    for member in members {
        offsets.extend(member.iter().zip(mean).map(|(at, mean)| at - mean));
    }
    offsets
}

pub(super) fn diagonal(size: usize, value: f64) -> Vec<f64> {
    let mut matrix = vec![0.0; size * size];
    matrix.iter_mut().step_by(size + 1).for_each(|entry| *entry = value);
    matrix
}

/// The sum of each offset's outer product with itself.
pub(super) fn scatter_matrix(offsets: &[f64], size: usize) -> Vec<f64> {
    let mut sum = vec![0.0; size * size];
    if size.min(offsets.len() / size) <= SMALL {
        for offset in offsets.chunks_exact(size) {
            for (at, column) in sum.chunks_exact_mut(size).enumerate() {
                add_scaled(&mut column[at..], offset[at], &offset[at..]);
            }
        }
        return sum;
    }
    let mut part = sum.clone();
    for block in offsets.chunks(BLOCK * size) {
        part.fill(0.0);
        add_outer_products(block, size, &mut part);
        add_scaled(&mut sum, 1.0, &part);
    }
    sum
}

vectorised! {
    fn add_outer_products(offsets: &[f64], size: usize, sum: &mut [f64]) {
        for (at, column) in sum.chunks_exact_mut(size).enumerate() {
            for offset in offsets.chunks_exact(size) {
                for (sum, other) in column[at..].iter_mut().zip(&offset[at..]) {
                    *sum = other.mul_add(offset[at], *sum);
                }
            }
        }
    }
}

/// `None` unless the matrix is positive definite.
pub(super) fn cholesky(mut matrix: Vec<f64>, size: usize) -> Option<Vec<f64>> {
    for at in 0..size {
        let (done, rest) = matrix.split_at_mut(at * size);
        let column = &mut rest[at..size];
        for earlier in done.chunks_exact(size) {
            add_scaled(column, -earlier[at], &earlier[at..]);
        }
        let pivot = (column[0] > 0.0).then(|| column[0].sqrt())?;
        column[0] = pivot;
        column[1..].iter_mut().for_each(|entry| *entry /= pivot);
    }
    Some(matrix)
}

/// The inverse of a Cholesky factor.
pub(super) fn invert(root: &[f64], size: usize) -> Vec<f64> {
    let mut inverse = diagonal(size, 1.0);
    for (first, solution) in inverse.chunks_exact_mut(size).enumerate() {
        for (at, column) in root.chunks_exact(size).enumerate().skip(first) {
            let entry = solution[at] / column[at];
            solution[at] = entry;
            add_scaled(&mut solution[at + 1..], -entry, &column[at + 1..]);
        }
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_matrix_is_factored_and_its_factor_inverted() {
        let root = cholesky(vec![4.0, 12.0, -16.0, 0.0, 37.0, -43.0, 0.0, 0.0, 98.0], 3).unwrap();
        assert_eq!(root, [2.0, 6.0, -8.0, 0.0, 1.0, 5.0, 0.0, 0.0, 3.0]);
        assert_eq!(
            invert(&root, 3),
            [0.5, -3.0, 19.0 / 3.0, 0.0, 1.0, -5.0 / 3.0, 0.0, 0.0, 1.0 / 3.0]
        );
        assert_eq!(cholesky(vec![1.0, 2.0, 0.0, 4.0], 2), None);
    }

    #[test]
    fn the_scatter_of_copies_of_one_offset_is_their_number_times_its_square() {
        for size in [2, 7] {
            let offset: Vec<f64> = (1..=size).map(|entry| entry as f64).collect();
            let sum = scatter_matrix(&offset.repeat(600), size);
            assert_eq!(sum[size - 1], 600.0 * size as f64);
            assert_eq!(sum[size * size - 1], 600.0 * (size * size) as f64);
        }
    }
}
