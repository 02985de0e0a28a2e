use geophys_forward::prisms::{MagneticSolver, MainField, Mesh};
use metaheur::{Objective, Outcome, Run, Space};

use super::induced::Induced;
use super::{Bounds, Colony, Fit, Options, Prior, warnings};
use crate::mesh::{self, Kernel, Prediction, Published};
use crate::{Error, Survey};

/// A survey of total-field anomalies to explain by the susceptibilities of a mesh's cells.
///
/// Its points and their costs are as in [`density::Problem`](crate::density::Problem), and so are its
/// limits of size.
#[derive(Clone, Debug)]
pub struct Problem {
    inverse: mesh::Problem<Induced>,
    bounds: Bounds,
}

impl Problem {
    /// Finds the cells under the ground, and estimates the noise of data that have no sigmas.
    /// [`Bounds::default_mesh`] gives a mesh if you have none.
    ///
    /// # Errors
    ///
    /// If the stations lack a coordinate or lie far outside the mesh, no cell is under the ground, a
    /// limit on size is passed, or there is too little memory.
    pub fn new(
        survey: Survey,
        field: MainField,
        bounds: Bounds,
        mesh: Mesh,
    ) -> Result<Self, Error> {
        Self::with_options(survey, field, bounds, mesh, Options::default())
    }

    /// The same with a prior, a regional field, a reference model or bounds for each cell, in SI.
    ///
    /// # Errors
    ///
    /// As [`Problem::new`], or if the options do not suit the mesh or the range.
    pub fn with_options(
        survey: Survey,
        field: MainField,
        bounds: Bounds,
        mesh: Mesh,
        options: Options,
    ) -> Result<Self, Error> {
        let stations = mesh::positions(&survey, &Induced::PROPERTY)?;
        let kernel = Induced::new(MagneticSolver::new(stations, field)?);
        let inverse = mesh::Problem::new(kernel, survey, bounds.limits(), mesh, options)?;
        Ok(Self { inverse, bounds })
    }

    /// The data.
    pub fn survey(&self) -> &Survey {
        &self.inverse.survey
    }

    /// The main field, which induces the magnetisation.
    pub fn field(&self) -> MainField {
        self.inverse.kernel.main_field()
    }

    /// Whether the data have sigmas, by which their residuals are weighted.
    pub fn is_weighted(&self) -> bool {
        self.inverse.weights.weighted
    }

    /// The limits on the susceptibilities.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.inverse.system.mesh
    }

    /// What [`Problem::solve`] prefers.
    pub fn prior(&self) -> Prior {
        self.inverse.prior()
    }

    /// The standard deviation of the noise in nT, as estimated for data that have no sigmas.
    pub fn estimated_noise(&self) -> Option<f64> {
        self.inverse.estimated_noise()
    }

    /// The same problem, with the data that the model at `point` predicts plus fresh noise. Solving
    /// several shows how far noise moves each cell. It does not show what the prior hides. The two
    /// problems share their operator.
    ///
    /// # Errors
    ///
    /// If the point is not in the space.
    pub fn with_fresh_noise(&self, point: &[f64], seed: u64) -> Result<Self, Error> {
        let inverse = self.inverse.with_fresh_noise(&self.inverse.predict(point)?.values, seed)?;
        Ok(Self { inverse, bounds: self.bounds.clone() })
    }

    /// Finds the model that the [`Prior`] prefers among those that fit the data to their noise.
    /// Stepped susceptibilities are rounded to their levels. Nothing in it is random, and each round of
    /// iterations counts as an evaluation. A run that ends early gives the model so far.
    ///
    /// # Errors
    ///
    /// If a setting of the run is out of range, or there is too little memory.
    pub fn solve(&self, run: &Run) -> Result<Outcome, Error> {
        self.inverse.solve(run)
    }

    /// Finds the best point by a colony.
    ///
    /// # Errors
    ///
    /// If the problem has no step, a setting is out of range, or a start is outside the bounds.
    pub fn solve_by(&self, colony: &Colony, run: &Run) -> Result<Outcome, Error> {
        colony.search(&self.inverse, run)
    }

    /// The same unknowns with the cost of Mohammadzadeh Shadmehri and others: the sum of the absolute
    /// residuals in nT, and no prior. It is for comparisons, with [`metaheur::Trail::Published`].
    pub fn as_published(&self) -> impl Objective {
        Published(&self.inverse)
    }

    /// The model at a point, and how well it fits.
    ///
    /// # Errors
    ///
    /// If the point is not of this problem's space.
    pub fn fit(&self, point: &[f64]) -> Result<Fit, Error> {
        let model = self.inverse.model(point)?;
        let prediction = self.inverse.predict(point)?;
        let mut warnings = self.inverse.warnings(self.bounds.limits(), point, &prediction);
        warnings.extend(warnings::of(&self.inverse, &self.bounds, &model, &warnings));
        let Prediction { values: predicted, regional, rms, chi } = prediction;
        Ok(Fit { model, predicted, regional, rms, chi, warnings })
    }
}

impl Objective for Problem {
    fn space(&self) -> &Space {
        &self.inverse.system.space
    }

    fn cost(&self, point: &[f64]) -> f64 {
        self.inverse.cost(point)
    }
}
