//! The model of least depth-weighted total variation that fits the data to their noise, which is the
//! discrepancy principle.
//!
//! It minimises `Σ w·|jump|` over the faces, within the limits, by Mehrotra's (1992)
//! primal–dual interior-point method. Each jump is a rise minus a fall, both positive. The slacks are the rises,
//! the falls, and each cell's room above its lower limit and below its upper one, in that order.

use metaheur::Watch;

use super::damping::Damped;
use super::matrix::DenseSystem;
use super::slabs::{Face, Slabs};
use crate::dense::Vector;

const MAX_ITERATIONS: usize = 40;

/// The path ends once the duality gap is this share of the variation, and this share of the start's
/// infeasibility is left.
const TOLERANCE: f64 = 1e-3;

/// A step goes this share of the way to the nearest limit, and is no step if it is shorter than this.
const TO_THE_BOUNDARY: f64 = 0.99;
const SHORTEST_STEP: f64 = 1e-6;

/// A face's weight is its sensitivity to this `power`, times `level` if it is a top or a bottom.
#[derive(Clone, Copy)]
pub(super) struct Weighting {
    pub(super) power: f64,
    pub(super) level: f64,
}

/// Iterates while `proceed` allows, toward residuals of RMS `noise`.
pub(super) fn minimize(
    system: &DenseSystem,
    weighting: Weighting,
    noise: f64,
    mut proceed: impl FnMut() -> bool,
) -> Vector {
    let faces = faces(system, weighting);
    let mut path = Path::new(system, &faces);
    for _ in 0..MAX_ITERATIONS {
        if !proceed() || path.advance(noise).is_none() || path.has_arrived() {
            break;
        }
    }
    path.values
}

fn faces(system: &DenseSystem, Weighting { power, level }: Weighting) -> Vec<Face> {
    let grid = &system.grid;
    let norms = system.sensitivities();
    let volumes = system.grid.volumes(&system.mesh);
    let weight = |(norm, volume): (&f64, &f64)| {
        let size = volume / volumes[0];
        size * (norm / norms[0] / size).powf(power)
    };
    let cells: Vec<f64> = norms.iter().zip(&volumes).map(weight).collect();

    let mut faces = Vec::new();
    for (index, column) in grid.columns.iter().enumerate() {
        for (layer, cell) in column.layers.clone().zip(column.unknowns.clone()) {
            let sides = grid.neighbours(index).map(|next| grid.columns[next?].unknown(layer));
            let ends = [layer.wrapping_sub(1), layer + 1].map(|layer| column.unknown(layer));
            let all = sides.map(|side| (side, 1.0)).into_iter().chain(ends.map(|end| (end, level)));
            for (beyond, factor) in
                all.filter(|(beyond, _)| beyond.is_none_or(|other| other < cell))
            {
                let weight = factor * cells[cell].midpoint(cells[beyond.unwrap_or(cell)]);
                faces.push(Face { cell, beyond, weight });
            }
        }
    }
    faces
}

struct Path<'a> {
    system: &'a DenseSystem,
    faces: &'a [Face],
    values: Vector,
    slacks: Vector,
    duals: Vector,
    damping: Option<f64>,
    /// The share of the last step that could be taken.
    stride: f64,
    /// The share of the starting point's infeasibility that is left.
    infeasibility: f64,
}

struct Step {
    values: Vector,
    slacks: Vector,
    duals: Vector,
}

impl<'a> Path<'a> {
    fn new(system: &'a DenseSystem, faces: &'a [Face]) -> Self {
        let [low, high] = system.range;
        let cells = system.grid.unknowns();
        let margin = 0.05 * (high - low);
        let start = 0_f64.clamp(low + margin, high - margin);
        let values = Vector::repeat(cells, start);
        let mean = faces.iter().map(|face| face.weight).sum::<f64>() / faces.len() as f64;
        let mut pairs = Vec::new();
        for sign in [1.0, -1.0] {
            let slack =
                |face: &Face| (sign * face.jump(&values)).max(0.0) + margin * mean / face.weight;
            pairs.extend(faces.iter().map(|face| (slack(face), face.weight)));
        }
        for room in [start - low, high - start] {
            pairs.extend(std::iter::repeat_n((room, margin * mean / room), cells));
        }
        let (slacks, duals): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
        let slacks = slacks.into();
        let duals = duals.into();
        Self {
            system,
            faces,
            values,
            slacks,
            duals,
            damping: None,
            stride: 1.0,
            infeasibility: 1.0,
        }
    }

    fn has_arrived(&self) -> bool {
        let negligible = self.system.negligible;
        let variation = |face: &Face| face.weight * (face.jump(&self.values).abs() + negligible);
        let gap = self.slacks.dot(&self.duals) / self.faces.iter().map(variation).sum::<f64>();
        gap < TOLERANCE && self.infeasibility < TOLERANCE
    }

    /// Takes one step; `None` if rounding leaves none to take.
    fn advance(&mut self, noise: f64) -> Option<()> {
        let faces = self.faces.len();
        let cells = self.values.len();
        let matrix = &*self.system.matrix;
        let ratios = self.duals.component_div(&self.slacks);
        let coupling = |face: usize| (ratios[face].recip() + ratios[faces + face].recip()).recip();
        let couplings: Vec<f64> = (0..faces).map(coupling).collect();
        let diagonal = ratios.rows(2 * faces, cells) + ratios.rows(2 * faces + cells, cells);
        let slabs = Slabs::new(self.system, &diagonal, self.faces, &couplings)?;
        let gram = slabs.gram(matrix);
        let misfit = matrix * &self.values - &self.system.data;

        // Short steps mean that the limits keep the data from being fitted as closely as was asked.
        let earlier = self.damping.unwrap_or(1e-3 * gram.trace() / misfit.len() as f64);
        let least = match self.stride {
            ..0.1 => 4.0 * earlier,
            0.1..0.3 => earlier,
            _ => 0.05 * earlier,
        };

        // `aims` are the wanted changes in the products of slacks and duals.
        let mut damped = None;
        let mut newton = |aims: &Vector| {
            let force = self.force(aims, &couplings);
            let unexplained = matrix * slabs.solve(force.clone()) + &misfit;
            if damped.is_none() {
                damped =
                    Damped::fitted(&gram, &unexplained, noise, [earlier, least], &Watch::default());
            }
            let pull = matrix.tr_mul(&damped.as_ref()?.solve(&unexplained));
            Some(self.step(slabs.solve(force - pull), aims, &couplings))
        };
        let products = self.slacks.component_mul(&self.duals);
        let trial = newton(&-&products)?;
        let length = self.longest(&trial);
        let gap =
            (&self.slacks + &trial.slacks * length).dot(&(&self.duals + &trial.duals * length));
        let centre = products.mean() * (gap / products.sum()).powi(2).min(1.0);
        let second_order = trial.slacks.component_mul(&trial.duals) * length;
        let step = newton(&(-products - second_order).add_scalar(centre))?;

        let length = TO_THE_BOUNDARY * self.longest(&step);
        if !(length > SHORTEST_STEP && step.values.iter().all(|change| change.is_finite())) {
            return None;
        }
        self.values += step.values * length;
        self.slacks += step.slacks * length;
        self.duals += step.duals * length;
        self.damping = Some(damped?.damping);
        self.stride = length;
        self.infeasibility *= 1.0 - length;
        Some(())
    }

    /// The change in a face's multiplier, over its coupling, if its jump stays as it is.
    fn drift(&self, aims: &Vector, face: usize) -> f64 {
        let fall = self.faces.len() + face;
        aims[fall] / self.duals[fall] - aims[face] / self.duals[face]
    }

    /// The right-hand side of the Newton system for the values, without the data's part.
    fn force(&self, aims: &Vector, couplings: &[f64]) -> Vector {
        let faces = self.faces.len();
        let cells = self.values.len();
        let push = |at: usize| self.duals[at] + aims[at] / self.slacks[at];
        let mut force =
            Vector::from_fn(cells, |i, _| push(2 * faces + i) - push(2 * faces + cells + i));
        for (at, face) in self.faces.iter().enumerate() {
            let multiplier = (self.duals[faces + at] - self.duals[at]) / 2.0;
            let flux = multiplier + couplings[at] * self.drift(aims, at);
            force[face.cell] -= flux;
            if let Some(beyond) = face.beyond {
                force[beyond] += flux;
            }
        }
        force
    }

    /// The changes in slacks and duals that go with a change in the `values`.
    fn step(&self, values: Vector, aims: &Vector, couplings: &[f64]) -> Step {
        let faces = self.faces.len();
        let cells = values.len();
        let mut slacks = aims.clone();
        let mut duals = aims.clone();
        for (index, face) in self.faces.iter().enumerate() {
            let change = couplings[index] * (face.jump(&values) + self.drift(aims, index));
            for (at, change) in [(index, -change), (faces + index, change)] {
                slacks[at] = (aims[at] - self.slacks[at] * change) / self.duals[at];
                duals[at] = change;
            }
        }
        for (cell, &change) in values.iter().enumerate() {
            for (at, change) in [(2 * faces + cell, change), (2 * faces + cells + cell, -change)] {
                duals[at] = (aims[at] - self.duals[at] * change) / self.slacks[at];
                slacks[at] = change;
            }
        }
        Step { values, slacks, duals }
    }

    /// The largest share of a step that keeps slacks and duals positive.
    fn longest(&self, step: &Step) -> f64 {
        let pairs = self.slacks.iter().zip(&step.slacks).chain(self.duals.iter().zip(&step.duals));
        pairs.map(|(value, change)| -change / value).fold(1.0, f64::max).recip()
    }
}
