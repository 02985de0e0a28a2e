//! Depth weighting: a cell's penalty is in proportion to the field that it can make, or a prior
//! would put every source at the surface.

use metaheur::Budget;

use crate::mesh::System;
use crate::mesh::operator::{Operator, Sources};
use crate::mesh::regional::Basis;
use crate::vector::upper_median;

/// Weights fall with depth as the sensitivity does, to this power. At 1 a point source comes back at its own
/// depth, and slabs up to a tenth too deep. Under about 0.7, sources jump to the surface.
const POWER: f64 = 0.9;

/// Sensitivities are averaged over depths in bins, so many to a doubling.
const BINS_PER_OCTAVE: f64 = 3.0;

/// A regional field takes at most all but this share of a column's square. The rest would be rounding.
const LEAST_LEFT: f32 = 1e-3;

/// A value for each cell of the mesh, which is 0 where it is not an unknown.
pub(super) struct Weights {
    /// The length of the cell's column, less its regional part. It is at least the usual one for that
    /// depth and volume, or sources would hide between the stations and beyond them.
    pub(super) cells: Vec<f32>,
    /// How far its centre lies under the ground, plus the stations' usual height above that.
    pub(super) depths: Vec<f32>,
    /// The depth of each octave of cells, and their variance at a station if each has one of 1 / weight.
    pub(super) sheets: Vec<[f64; 2]>,
}

impl Weights {
    pub(super) fn new(system: &System, operator: &Operator, threads: &Budget) -> Self {
        let squares = operator.squared_norms(threads);
        let norms = without_regional(system, operator, &squares, threads);
        let depths = depths(system);
        let sizes = || system.unknown_cells().map(|(cell, size)| (cell, size, depths[cell].into()));

        // Each cell counts by its field, which leaves out the padding and the gaps of the survey.
        let mut bins = Bins::new(BINS_PER_OCTAVE);
        for (cell, size, depth) in sizes() {
            let norm = f64::from(norms[cell]).max(f64::MIN_POSITIVE);
            let per_volume = norm / size.iter().product::<f64>();
            bins.add(depth, norm / size[2], per_volume.ln());
        }
        let usual: Vec<[f64; 2]> =
            bins.iter().map(|(depth, count, sum)| [depth, sum / count]).collect();
        let top = usual[0][1].exp();

        let mut cells = vec![0.0; norms.len()];
        let mut octaves = Bins::new(1.0);
        for (cell, size, depth) in sizes() {
            let typical = interpolated(&usual, f64::ln(depth)).exp();
            let least = typical * size.iter().product::<f64>();
            let weight = f64::from(norms[cell]).max(least) * (typical / top).powf(POWER - 1.0);
            cells[cell] = (weight as f32).max(f32::MIN_POSITIVE.sqrt());
            let variance = squares[cell].max(0.0) / cells[cell];
            octaves.add(depth.hypot(size[0].min(size[1]) / 4.0), variance.into(), 0.0);
        }
        let stations = system.stations.len() as f64;
        let sheets = octaves.iter().map(|(depth, sum, _)| [depth.exp(), sum / stations]).collect();
        Self { cells, depths, sheets }
    }
}

/// The columns' lengths once the regional field is projected out. They ignore the sigmas, which may
/// follow the anomaly.
fn without_regional(
    system: &System,
    operator: &Operator,
    squares: &[f32],
    threads: &Budget,
) -> Vec<f32> {
    let equal = vec![1.0; system.stations.len()];
    let mut left = squares.to_vec();
    let mut parts = vec![0.0; squares.len()];
    for vector in Basis::new(system.options.regional, &system.stations, &equal).vectors() {
        operator.transposed_product(vector, &mut parts, &mut Sources::default(), threads);
        left.iter_mut().zip(&parts).for_each(|(left, part)| *left -= part * part);
    }
    left.iter().zip(squares).map(|(left, all)| left.max(LEAST_LEFT * all).max(0.0).sqrt()).collect()
}

fn depths(System { mesh, grid, stations, .. }: &System) -> Vec<f32> {
    let heights = stations.iter().filter_map(|&at| Some(at[2] - grid.surface_at(mesh, at)?));
    let height = upper_median(heights).unwrap_or(0.0).max(0.0);
    let levels = mesh.edges()[2];
    let mut depths = vec![0.0; mesh.cell_count()];
    for column in &grid.columns {
        for (layer, cell) in column.layers.clone().zip(column.cells()) {
            let centre = levels[layer].midpoint(levels[layer + 1]);
            depths[cell] = (levels[column.layers.start] - centre + height) as f32;
        }
    }
    depths
}

/// Weighted sums over bins of the logarithm of depth.
struct Bins {
    per_octave: f64,
    /// The weight, and the weighted sums of ln(depth) and of a value.
    sums: std::collections::BTreeMap<i32, [f64; 3]>,
}

impl Bins {
    fn new(per_octave: f64) -> Self {
        Self { per_octave, sums: Default::default() }
    }

    fn add(&mut self, depth: f64, weight: f64, value: f64) {
        let ln_depth = depth.ln();
        let bin = (ln_depth * std::f64::consts::LOG2_E * self.per_octave).floor() as i32;
        let sums = self.sums.entry(bin).or_default();
        let weight = weight.max(1e-200);
        sums.iter_mut().zip([1.0, ln_depth, value]).for_each(|(sum, term)| *sum += weight * term);
    }

    /// Each bin's mean ln(depth), its weight, and its weighted sum of values.
    fn iter(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        self.sums.values().map(|&[weight, ln_depth, sum]| (ln_depth / weight, weight, sum))
    }
}

/// Along the straight lines between ascending `points`, and beyond their ends.
fn interpolated(points: &[[f64; 2]], at: f64) -> f64 {
    if let [only] = points {
        return only[1];
    }
    let next = points.partition_point(|point| point[0] < at).clamp(1, points.len() - 1);
    let [from, to] = [points[next - 1], points[next]];
    let share = ((at - from[0]) / (to[0] - from[0])).clamp(-1.0, 2.0);
    from[1] + share * (to[1] - from[1])
}
