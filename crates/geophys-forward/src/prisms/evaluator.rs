//! Sums and matrices of any kernel at a fixed list of stations: all that the two solvers share.

use std::ops::Range;

use super::kernel::Kernel;
use super::pool::Pool;
use super::stack::Stack;
use super::stations::{Group, Stations};
use super::workers::Workers;
use super::{Error, Mesh, Solver};
use crate::Instructions;
use crate::instructions::LANES;

/// So many groups of stations stay in the nearest caches while every prism passes over them.
const GROUPS_PER_PART: usize = 256;

/// The most cells in one stack, which bounds its memory.
const CELLS_PER_STACK: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Evaluator<K: Kernel> {
    instructions: Instructions,
    workers: Workers,
    stations: Stations,
    stacks: Pool<Stack<K>>,
    sums: Pool<Vec<[f64; LANES]>>,
}

impl<K: Kernel> Evaluator<K> {
    pub(super) fn new(stations: impl IntoIterator<Item = [f64; 3]>) -> Result<Self, Error> {
        let positions: Vec<_> = stations.into_iter().take(Solver::MAX_STATIONS + 1).collect();
        if positions.len() > Solver::MAX_STATIONS {
            return Err(Error::TooManyStations);
        }
        for (index, position) in positions.iter().enumerate() {
            for (axis, &value) in ["easting", "northing", "elevation"].into_iter().zip(position) {
                Error::unless_in_range(Some(index), axis, value)?;
            }
        }
        Ok(Self {
            instructions: Instructions::best(),
            workers: Workers::default(),
            stations: Stations::new(&positions),
            stacks: Pool::default(),
            sums: Pool::default(),
        })
    }

    pub(super) fn with_instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    pub(super) fn with_threads(self, threads: usize) -> Result<Self, Error> {
        Ok(Self { workers: Workers::new(threads)?, ..self })
    }

    pub(super) fn station_count(&self) -> usize {
        self.stations.len()
    }

    /// Writes the field of loose prisms, each given as its sides, its kernel and its property.
    pub(super) fn prisms(
        &self,
        prisms: impl Iterator<Item = ([[f64; 2]; 3], K, f64)> + Clone + Sync,
        out: &mut [f64],
    ) {
        self.sum(out, |stack, groups, sums| {
            for (sides, kernel, value) in prisms.clone() {
                stack.load_prism(kernel, sides);
                self.add(stack, &[Some(value)], groups, sums);
            }
        });
    }

    /// Writes the field of a mesh with one of `values` in each cell.
    pub(super) fn product(&self, kernel: K, mesh: &Mesh, values: &[Option<f64>], out: &mut [f64]) {
        let is_source = |&cell: &usize| values[cell].is_some_and(|value| value != 0.0);
        self.sum(out, |stack, groups, sums| {
            for cells in stacks(mesh, 0..values.len()) {
                let ends = cells.clone().find(is_source).zip(cells.rev().find(is_source));
                if let Some((first, last)) = ends {
                    stack.load_cells(kernel, mesh, first..last + 1);
                    self.add(stack, &values[first..=last], groups, sums);
                }
            }
        });
    }

    pub(super) fn transposed_product(
        &self,
        kernel: K,
        mesh: &Mesh,
        values: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let stations = self.stations.len();
        Error::unless_one_each(("a value", "stations"), values.iter().copied(), stations)?;
        let values = self.stations.group(values);
        let mut product = vec![0.0; mesh.cell_count()];
        self.workers.fill(&mut product, 64 * CELLS_PER_STACK, |first, part| {
            self.stacks.with(|stack| {
                for cells in stacks(mesh, first..first + part.len()) {
                    let sums = &mut part[cells.start - first..];
                    stack.load_cells(kernel, mesh, cells);
                    self.add_transposed(stack, &values, sums);
                }
            });
        });
        Ok(product)
    }

    pub(super) fn sensitivities(
        &self,
        kernel: K,
        mesh: &Mesh,
        cells: Range<usize>,
        matrix: &mut [f64],
    ) -> Result<(), Error> {
        if cells.end > mesh.cell_count() {
            return Err(Error::NoSuchCell { cell: cells.end - 1, cells: mesh.cell_count() });
        }
        let found = matrix.len();
        let expected = cells.len().saturating_mul(self.stations.len());
        if found != expected {
            return Err(Error::Length { what: "pairs of cell and station", found, expected });
        }
        let groups = &self.stations.groups;
        let mut columns = matrix.chunks_mut(self.stations.len().max(1));
        self.stacks.with(|stack| {
            for cells in stacks(mesh, cells) {
                stack.load_cells(kernel, mesh, cells);
                for (lanes, column) in stack.fields(self.instructions, groups).zip(&mut columns) {
                    self.stations.ungroup(lanes, column);
                }
            }
        });
        Ok(())
    }

    /// Shares the stations among the threads, for `work` to add up their field.
    fn sum(
        &self,
        out: &mut [f64],
        work: impl Fn(&mut Stack<K>, &[Group], &mut [[f64; LANES]]) + Sync,
    ) {
        let groups = &self.stations.groups;
        self.sums.with(|sums| {
            sums.clear();
            sums.resize(groups.len(), [0.0; LANES]);
            self.workers.fill(sums, GROUPS_PER_PART, |first, sums| {
                self.stacks.with(|stack| work(stack, &groups[first..][..sums.len()], sums));
            });
            self.stations.ungroup(sums, out);
        });
    }

    fn add(
        &self,
        stack: &mut Stack<K>,
        values: &[Option<f64>],
        groups: &[Group],
        sums: &mut [[f64; LANES]],
    ) {
        for (field, value) in stack.fields(self.instructions, groups).zip(values) {
            let value = value.unwrap_or(0.0);
            let pairs = sums.as_flattened_mut().iter_mut().zip(field.as_flattened());
            pairs.for_each(|(sum, field)| *sum += field * value);
        }
    }

    /// Adds to each prism's sum its field times the stations' `values`.
    fn add_transposed(&self, stack: &mut Stack<K>, values: &[[f64; LANES]], sums: &mut [f64]) {
        let groups = self.stations.groups.chunks(GROUPS_PER_PART);
        for (groups, values) in groups.zip(values.chunks(GROUPS_PER_PART)) {
            for (field, sum) in stack.fields(self.instructions, groups).zip(&mut *sums) {
                let pairs = field.as_flattened().iter().zip(values.as_flattened());
                *sum += pairs.map(|(field, value)| field * value).sum::<f64>();
            }
        }
    }
}

/// Cuts a run of cells where it passes from one column of the mesh to the next.
fn stacks(mesh: &Mesh, mut cells: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let layers = mesh.shape()[2];
    std::iter::from_fn(move || {
        let start = cells.next()?;
        cells.start =
            cells.start.next_multiple_of(layers).min(start + CELLS_PER_STACK).min(cells.end);
        Some(start..cells.start)
    })
}
