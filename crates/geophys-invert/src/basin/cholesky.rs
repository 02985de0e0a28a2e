//! Cholesky's factorisation by blocks, which leaves most of the work to a fast matrix product.

use nalgebra::DMatrix;

use crate::misfit::dot;

const BLOCK: usize = 32;

/// Turns `[A; B]` into `[L; B·L⁻ᵀ]`, where `A = L·Lᵀ` is square. Only lower triangles have a
/// meaning. `None` if `A` is not positive definite.
pub(super) fn factor(mut matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let (rows, size) = matrix.shape();
    for first in (0..size).step_by(BLOCK) {
        let end = size.min(first + BLOCK);
        if first > 0 {
            let (done, mut block) = matrix.columns_range_pair_mut(..first, first..end);
            let across = done.rows_range(first..end).transpose();
            block.rows_range_mut(first..).gemm(-1.0, &done.rows_range(first..), &across, 1.0);
        }
        for column in first..end {
            let (done, rest) = matrix.as_mut_slice().split_at_mut(column * rows);
            let current = &mut rest[column..rows];
            for earlier in done.chunks_exact(rows).skip(first).map(|earlier| &earlier[column..]) {
                let share = earlier[0];
                current.iter_mut().zip(earlier).for_each(|(value, term)| *value -= share * term);
            }
            let scale = Some(current[0].sqrt().recip()).filter(|scale| scale.is_finite())?;
            current.iter_mut().for_each(|value| *value *= scale);
        }
    }
    Some(matrix)
}

/// The `x` for which `A·x = b`, given `[A; bᵀ]`.
pub(super) fn solve(matrix: DMatrix<f64>) -> Option<Vec<f64>> {
    let (size, factor) = (matrix.ncols(), factor(matrix)?);
    let mut x = vec![0.0; size];
    for (index, column) in factor.as_slice().chunks_exact(size + 1).enumerate().rev() {
        x[index] = (column[size] - dot(&column[index + 1..size], &x[index + 1..])) / column[index];
    }
    Some(x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_system_of_several_blocks_gives_back_its_solution() {
        let matrix =
            DMatrix::from_fn(77, 77, |row, column| 0.9_f64.powi(row.abs_diff(column) as i32));
        let expected = DMatrix::from_fn(1, 77, |_, column| (column as f64).sin());
        let mut stacked = matrix.clone().insert_row(77, 0.0);
        stacked.row_mut(77).copy_from(&(&expected * &matrix));
        approx::assert_abs_diff_eq!(
            solve(stacked).unwrap()[..],
            expected.as_slice(),
            epsilon = 1e-11
        );
        assert_eq!(solve((-matrix).insert_row(77, 0.0)), None);
    }
}
