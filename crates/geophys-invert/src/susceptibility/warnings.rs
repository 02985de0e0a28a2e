//! The warnings that only a magnetic model has.

use geophys_forward::prisms::{MagneticModel, MagneticSolver, MainField};

use super::Bounds;
use super::induced::Induced;
use crate::mesh::{self, body_threshold, regions};
use crate::{Concern, Warning};

/// Above this susceptibility in SI, a body's own field lowers its magnetisation by several percent.
const SELF_DEMAGNETISING: f64 = 0.1;

/// Only iron ore is above this, in SI.
const IRON_ORE: f64 = 1.5;

/// Under this, in SI, a range that is too narrow may be in cgs.
const IRON_ORE_IN_CGS: f64 = 0.1;

/// They follow those that any model on a mesh has, which are `earlier`.
pub(super) fn of(
    problem: &mesh::Problem<Induced>,
    bounds: &Bounds,
    model: &MagneticModel,
    earlier: &[Warning],
) -> Vec<Warning> {
    let has = |concern| earlier.iter().any(|warning| warning.concern() == concern);
    let [low, high] = bounds.range();
    let mut warnings = Vec::from_iter(wrong_hemisphere(problem));
    if high > IRON_ORE {
        let message =
            format!("only iron ore nears {high} SI; if the range is in 1e-3 SI, divide it by 1000");
        warnings.push(Warning::new(Concern::Implausible, message));
    }
    let is_at_the_limit = |cell: &Option<f64>| cell.is_some_and(|value| value >= 0.999 * high);
    if has(Concern::PoorFit)
        && high < IRON_ORE_IN_CGS
        && model.susceptibilities().iter().any(is_at_the_limit)
    {
        let message = format!(
            "the range {low}:{high} SI is narrow for these anomalies; if it is in cgs, multiply it by 4π"
        );
        warnings.push(Warning::new(Concern::OnBound, message));
    }
    if has(Concern::PoorFit) {
        let message = "the model has only induced magnetisation, and remanence in another direction \
                       would spoil its fit and misplace its bodies";
        warnings.push(Warning::new(Concern::PoorFit, message));
    }
    warnings.extend(self_demagnetisation(model));
    warnings
}

/// Whether the strongest anomaly has the shape that it would have with the inclination's other sign.
fn wrong_hemisphere(problem: &mesh::Problem<Induced>) -> Option<Warning> {
    let field = problem.kernel.main_field();
    let inclination = field.inclination();
    let mirrored = MainField::new(field.intensity(), -inclination, field.declination()).ok()?;
    let mirrored = Induced::new(MagneticSolver::new([], mirrored).ok()?);
    let message = format!(
        "the strongest anomaly has the shape of an inclination of {}°, not {inclination}°: the field \
         may be upside down, since inclination is positive down and negative in the south; or the \
         rock has remanence, which the model leaves out",
        -inclination
    );
    let is_mirrored = problem.anomaly()?.prefers((&mirrored, 1.0), (&problem.kernel, 1.0));
    is_mirrored.then(|| Warning::new(Concern::Data, message))
}

fn self_demagnetisation(model: &MagneticModel) -> Option<Warning> {
    let (mesh, cells) = (model.mesh(), model.susceptibilities());
    let greatest = regions(mesh, cells, body_threshold(mesh, cells)).into_iter().next()?;
    let mean = greatest.amount / greatest.volume;
    let message = format!(
        "the greatest body has {mean:.2} SI; above {SELF_DEMAGNETISING} self-demagnetisation weakens \
         and turns the magnetisation, and remanence is common, but the model has neither"
    );
    (mean > SELF_DEMAGNETISING).then(|| Warning::new(Concern::Implausible, message))
}
