use std::ops::Range;

use super::stack::Stack;
use super::stations::{Group, Stations};
use super::workers::Workers;
use super::{Error, Mesh, Model, Prism};
use crate::Instructions;
use crate::instructions::LANES;

/// Computes vertical gravity at a fixed list of stations.
///
/// A station's gravity has the same bits whatever the thread count, and whichever other stations
/// there are. On a mesh, gravity is `A·ρ`, where the matrix `A` has a row for each station and a
/// column for each cell.
#[derive(Clone, Debug)]
pub struct Solver {
    instructions: Instructions,
    workers: Workers,
    stations: Stations,
}

/// So many groups of stations stay in the nearest caches while every prism passes over them.
const GROUPS_PER_PART: usize = 256;

/// The most cells in one stack, which bounds its memory.
const CELLS_PER_STACK: usize = 64;

impl Solver {
    /// The most stations in one solver.
    pub const MAX_STATIONS: usize = 10_000_000;

    /// Takes each station's easting, northing and elevation, in metres.
    ///
    /// # Errors
    ///
    /// If a coordinate is out of range, or there are too many stations.
    pub fn new(stations: impl IntoIterator<Item = [f64; 3]>) -> Result<Self, Error> {
        let positions: Vec<_> = stations.into_iter().take(Self::MAX_STATIONS + 1).collect();
        if positions.len() > Self::MAX_STATIONS {
            return Err(Error::TooManyStations);
        }
        for (index, position) in positions.iter().enumerate() {
            for (axis, &value) in ["easting", "northing", "elevation"].into_iter().zip(position) {
                Error::unless_in_range(Some(index), axis, value)?;
            }
        }
        let stations = Stations::new(&positions);
        Ok(Self { instructions: Instructions::best(), workers: Workers::default(), stations })
    }

    /// Runs on these instructions in place of the best ones.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    /// Runs on this many threads in place of one; 0 is one for each core. Without the `threads`
    /// feature everything stays on the caller's.
    ///
    /// # Errors
    ///
    /// If there are more than 1024, or they cannot be started.
    pub fn with_threads(self, threads: usize) -> Result<Self, Error> {
        Ok(Self { workers: Workers::new(threads)?, ..self })
    }

    /// The gravity of the prisms together at each station, in mGal.
    pub fn gravity(&self, prisms: &[Prism]) -> Vec<f64> {
        self.sum(|stack, groups, sums| {
            for prism in prisms {
                stack.load_prism(prism);
                self.add(stack, &[Some(prism.density())], groups, sums);
            }
        })
    }

    /// The gravity of a model at each station, in mGal: the product `A·ρ`.
    pub fn model_gravity(&self, model: &Model) -> Vec<f64> {
        let (mesh, densities) = (model.mesh(), model.densities());
        let has_mass = |&cell: &usize| densities[cell].is_some_and(|density| density != 0.0);
        self.sum(|stack, groups, sums| {
            for cells in stacks(mesh, 0..densities.len()) {
                let ends = cells.clone().find(has_mass).zip(cells.rev().find(has_mass));
                if let Some((first, last)) = ends {
                    stack.load_cells(mesh, first..last + 1);
                    self.add(stack, &densities[first..=last], groups, sums);
                }
            }
        })
    }

    /// The product `Aᵀ·values`: for each cell, the sum over the stations of the station's value
    /// times the cell's gravity there in mGal per kg/m³.
    ///
    /// # Errors
    ///
    /// If there is not one value for each station, or one is out of range.
    pub fn transposed_product(&self, mesh: &Mesh, values: &[f64]) -> Result<Vec<f64>, Error> {
        let stations = self.stations.len();
        Error::unless_one_each(("a value", "stations"), values.iter().copied(), stations)?;
        let (values, mut product) = (self.stations.group(values), vec![0.0; mesh.cell_count()]);
        self.workers.fill(&mut product, 64 * CELLS_PER_STACK, |first, part| {
            let mut stack = Stack::default();
            for cells in stacks(mesh, first..first + part.len()) {
                let sums = &mut part[cells.start - first..];
                stack.load_cells(mesh, cells);
                let groups = self.stations.groups.chunks(GROUPS_PER_PART);
                for (groups, values) in groups.zip(values.chunks(GROUPS_PER_PART)) {
                    for (field, sum) in stack.fields(self.instructions, groups).zip(&mut *sums) {
                        let pairs = field.as_flattened().iter().zip(values.as_flattened());
                        *sum += pairs.map(|(field, value)| field * value).sum::<f64>();
                    }
                }
            }
        });
        Ok(product)
    }

    /// Writes the columns of `A` for a run of `cells` into `matrix`, one after another, in mGal per
    /// kg/m³. It runs on the caller's thread.
    ///
    /// # Errors
    ///
    /// If the mesh lacks one of the cells, or `matrix` is not of that size.
    pub fn sensitivities(
        &self,
        mesh: &Mesh,
        cells: Range<usize>,
        matrix: &mut [f64],
    ) -> Result<(), Error> {
        if cells.end > mesh.cell_count() {
            return Err(Error::NoSuchCell { cell: cells.end - 1, cells: mesh.cell_count() });
        }
        let (found, expected) = (matrix.len(), cells.len().saturating_mul(self.stations.len()));
        if found != expected {
            return Err(Error::Length { what: "pairs of cell and station", found, expected });
        }
        let (mut stack, groups) = (Stack::default(), &self.stations.groups);
        let mut columns = matrix.chunks_mut(self.stations.len().max(1));
        for cells in stacks(mesh, cells) {
            stack.load_cells(mesh, cells);
            for (lanes, column) in stack.fields(self.instructions, groups).zip(&mut columns) {
                column.iter_mut().zip(self.stations.ungroup(lanes)).for_each(|(a, v)| *a = v);
            }
        }
        Ok(())
    }

    /// Shares the stations among the threads, for `work` to add up their gravity.
    fn sum(&self, work: impl Fn(&mut Stack, &[Group], &mut [[f64; LANES]]) + Sync) -> Vec<f64> {
        let mut sums = vec![[0.0; LANES]; self.stations.groups.len()];
        self.workers.fill(&mut sums, GROUPS_PER_PART, |first, sums| {
            work(&mut Stack::default(), &self.stations.groups[first..][..sums.len()], sums);
        });
        self.stations.ungroup(&sums).collect()
    }

    fn add(
        &self,
        stack: &mut Stack,
        densities: &[Option<f64>],
        groups: &[Group],
        sums: &mut [[f64; LANES]],
    ) {
        for (field, density) in stack.fields(self.instructions, groups).zip(densities) {
            let density = density.unwrap_or(0.0);
            let pairs = sums.as_flattened_mut().iter_mut().zip(field.as_flattened());
            pairs.for_each(|(sum, field)| *sum += field * density);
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
