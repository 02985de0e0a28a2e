//! What a mesh inversion needs to know of gravity.

use std::ops::Range;

use geophys_forward::prisms::{Mesh, Model, Solver};

use crate::mesh::{Kernel, Property};
use crate::{Error, Survey};

/// The constant of gravitation, in mGal·m²/kg.
const G: f64 = 6.6743e-6;

/// An anomaly has one sign if that has this many times the other's power.
const DOMINANT: f64 = 10.0;

#[derive(Clone, Debug)]
pub(crate) struct Gravity(pub(crate) Solver);

impl Kernel for Gravity {
    const PROPERTY: Property = Property {
        name: "density",
        plural: "densities",
        unit: "kg/m³",
        amount: "mass",
        field: "gravity",
        field_unit: "mGal",
        negligible: 1e-3,
        is_singular: false,
    };

    type Model = Model;

    fn model(mesh: Mesh, cells: Vec<Option<f64>>) -> Result<Model, Error> {
        Ok(Model::new(mesh, cells)?)
    }

    fn at(&self, stations: &[[f64; 3]]) -> Self {
        Self(Solver::new(stations.iter().copied()).expect("this solver has checked them"))
    }

    fn field(&self, model: &Model) -> Vec<f64> {
        self.0.model_gravity(model)
    }

    fn sensitivities(&self, mesh: &Mesh, cells: Range<usize>, out: &mut [f64]) {
        self.0.sensitivities(mesh, cells, out).expect("the cells are the mesh's");
    }

    #[inline(always)]
    fn point_field(&self, [east, north, up]: [f64; 3]) -> f64 {
        let square = east * east + north * north + up * up;
        G * up / (square * square.sqrt())
    }

    /// The field of a point mass at twice the depth, over its peak.
    fn sheet_correlation(&self, distance: f64, depth: f64) -> f64 {
        let square = 1.0 + (distance / (2.0 * depth)).powi(2);
        (square * square.sqrt()).recip()
    }
}

/// Refuses a `range` of contrasts that cannot make the anomaly, which has the sign of its mass.
pub(super) fn check_sign(survey: &Survey, [low, high]: [f64; 2]) -> Result<(), Error> {
    let power =
        |sign: f64| survey.values().map(|value| (sign * value).max(0.0).powi(2)).sum::<f64>();
    let highs = power(1.0);
    let lows = power(-1.0);
    let (anomaly, range) = if low >= 0.0 && lows > DOMINANT * highs {
        ("negative", "positive")
    } else if high <= 0.0 && highs > DOMINANT * lows {
        ("positive", "negative")
    } else {
        return Ok(());
    };
    Err(Error::Data {
        cause: format!(
            "the anomaly is {anomaly}, and the range {low}:{high} has only {range} contrasts"
        ),
        help: "gravity is positive over excess mass: change the range, fit or remove the regional \
               field, or change the data's sign if they are upside down",
    })
}
