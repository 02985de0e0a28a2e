//! Block-tridiagonal Cholesky factors of a matrix that ties each cell only to its six neighbours. Each slab of the
//! mesh is one dense block, and is tied only to the slab before it and the one after.

use std::ops::Range;

use super::grid::Grid;
use super::matrix::DenseSystem;
use crate::dense::{Matrix, Vector, add_outer, inverse_factor};

/// A face of an unknown cell. The cell beyond it is an earlier unknown, or has no contrast.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub(super) cell: usize,
    pub(super) beyond: Option<usize>,
    pub(super) weight: f64,
}

impl Face {
    pub(super) fn jump(&self, values: &Vector) -> f64 {
        values[self.cell] - self.beyond.map_or(0.0, |beyond| values[beyond])
    }
}

struct Slab {
    cells: Range<usize>,
    /// The factor's block beside the diagonal.
    tie: Matrix,
    /// The inverse of its block on the diagonal.
    inverse: Matrix,
}

/// `H = diagonal + Σ coupling · jump²` over the faces, factorised.
pub(super) struct Slabs(Vec<Slab>);

impl Slabs {
    /// About how many multiplications a factorisation and its [`Slabs::gram`] take.
    pub(super) fn work(grid: &Grid, stations: usize) -> f64 {
        let stations = stations as f64;
        let slab = |size: f64| {
            size * (1.5 * size * size + 2.0 * size * stations + 0.6 * stations * stations)
        };
        grid.slabs().map(|cells| slab(cells.len() as f64)).sum()
    }

    /// `faces` are in the order of their cells.
    pub(super) fn new(
        system: &DenseSystem,
        diagonal: &Vector,
        faces: &[Face],
        couplings: &[f64],
    ) -> Option<Self> {
        let mut diagonal = diagonal.clone();
        for (face, coupling) in faces.iter().zip(couplings) {
            face.beyond.into_iter().chain([face.cell]).for_each(|cell| diagonal[cell] += coupling);
        }
        let mut slabs = Vec::<Slab>::new();
        let mut faces = faces.iter().zip(couplings).peekable();
        for cells in system.grid.slabs() {
            let mut negated = Matrix::from_diagonal(&-diagonal.rows_range(cells.clone()));
            let mut tie = Matrix::zeros(cells.len(), slabs.last().map_or(0, |s| s.cells.len()));
            while let Some((face, &coupling)) = faces.next_if(|(face, _)| face.cell < cells.end) {
                let row = face.cell - cells.start;
                match (face.beyond, slabs.last()) {
                    (Some(beyond), Some(last)) if beyond < cells.start => {
                        let column = last.inverse.column(beyond - last.cells.start);
                        tie.row_mut(row).zip_apply(&column.transpose(), |t, v| *t = -coupling * v);
                    }
                    (Some(beyond), _) => negated[(row, beyond - cells.start)] = coupling,
                    (None, _) => {}
                }
            }
            add_outer(&mut negated, &tie);
            slabs.push(Slab { cells, tie, inverse: inverse_factor(-negated)? });
        }
        Some(Self(slabs))
    }

    /// The lower triangle of `A·H⁻¹·Aᵀ`.
    pub(super) fn gram(&self, matrix: &Matrix) -> Matrix {
        let stations = matrix.nrows();
        let mut gram = Matrix::zeros(stations, stations);
        let mut panel = Matrix::zeros(stations, 0);
        for Slab { cells, tie, inverse } in &self.0 {
            let rest = matrix.columns_range(cells.clone()) - panel * tie.transpose();
            panel = rest * inverse.transpose();
            add_outer(&mut gram, &panel);
        }
        gram
    }

    /// `H⁻¹ · values`
    pub(super) fn solve(&self, mut values: Vector) -> Vector {
        let mut part = Vector::zeros(0);
        for Slab { cells, tie, inverse } in &self.0 {
            part = inverse * (values.rows_range(cells.clone()) - tie * part);
            values.rows_range_mut(cells.clone()).copy_from(&part);
        }
        part.fill(0.0);
        for Slab { cells, tie, inverse } in self.0.iter().rev() {
            let solved = inverse.tr_mul(&(values.rows_range(cells.clone()) - part));
            values.rows_range_mut(cells.clone()).copy_from(&solved);
            part = tie.tr_mul(&solved);
        }
        values
    }
}
