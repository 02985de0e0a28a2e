//! What a mesh inversion needs to know of induced magnetisation.

use std::f64::consts::PI;
use std::ops::Range;

use geophys_forward::prisms::{MagneticModel, MagneticSolver, MainField, Mesh};

use crate::Error;
use crate::mesh::{Kernel, Property};

#[derive(Clone, Debug)]
pub(crate) struct Induced {
    solver: MagneticSolver,
    /// The main field's direction, and its intensity over 4π.
    direction: [f64; 3],
    strength: f64,
}

impl Induced {
    pub(crate) fn new(solver: MagneticSolver) -> Self {
        let field = solver.field();
        Self { solver, direction: field.direction(), strength: field.intensity() / (4.0 * PI) }
    }

    pub(super) fn main_field(&self) -> MainField {
        self.solver.field()
    }
}

impl Kernel for Induced {
    const PROPERTY: Property = Property {
        name: "susceptibility",
        plural: "susceptibilities",
        unit: "SI",
        amount: "moment",
        field: "magnetic",
        field_unit: "nT",
        negligible: 1e-7,
        is_singular: true,
    };

    type Model = MagneticModel;

    fn model(mesh: Mesh, cells: Vec<Option<f64>>) -> Result<MagneticModel, Error> {
        Ok(MagneticModel::new(mesh, cells)?)
    }

    fn at(&self, stations: &[[f64; 3]]) -> Self {
        let solver = MagneticSolver::new(stations.iter().copied(), self.main_field());
        Self::new(solver.expect("this solver has checked them"))
    }

    fn field(&self, model: &MagneticModel) -> Vec<f64> {
        self.solver.model_anomaly(model)
    }

    fn sensitivities(&self, mesh: &Mesh, cells: Range<usize>, out: &mut [f64]) {
        self.solver.sensitivities(mesh, cells, out).expect("the cells are the mesh's");
    }

    #[inline(always)]
    fn point_field(&self, [east, north, up]: [f64; 3]) -> f64 {
        let square = east * east + north * north + up * up;
        let along = self.direction[0] * east + self.direction[1] * north + self.direction[2] * up;
        self.strength * (3.0 * along * along - square) / (square * square * square.sqrt())
    }

    /// At the pole: the second vertical derivative of gravity's. Elsewhere each wavelength has the same
    /// share of that power.
    fn sheet_correlation(&self, distance: f64, depth: f64) -> f64 {
        let ratio = (distance / (2.0 * depth)).powi(2);
        (1.0 - 1.5 * ratio) / ((1.0 + ratio).powi(3) * (1.0 + ratio).sqrt())
    }
}
