use geophys_forward::prisms::{Mesh, Solver};
use metaheur::{Objective, Outcome, Run, Space};

use super::gravity::{self, Gravity};
use super::{Bounds, Colony, Fit, GravityTerm, Options, Prior, Regional};
use crate::mesh::{self, Kernel, Prediction, Published};
use crate::{Error, Survey};

/// A gravity survey to explain by the densities of a mesh's cells.
///
/// A point holds the density of each cell between the ground and the maximum depth, in an order of
/// the problem's own; [`Problem::fit`] makes a model of it. Its cost is χ²/2, plus a penalty for each
/// boundary between unequal cells if densities are stepped. Data without sigmas get the likeliest
/// one for their residuals, up to [`Problem::estimated_noise`], so that an exact fit stands out.
#[derive(Clone, Debug)]
pub struct Problem {
    inverse: mesh::Problem<Gravity>,
    bounds: Bounds,
}

impl Problem {
    /// The most stations. With a step it is 5,000.
    pub const MAX_STATIONS: usize = mesh::MAX_STATIONS;

    /// The most cells, air included.
    pub const MAX_CELLS: usize = mesh::MAX_CELLS;

    /// With a step, the most stations times unknown cells. Each takes 8 bytes.
    pub const MAX_ENTRIES: usize = mesh::MAX_ENTRIES;

    /// Finds the cells under the ground, and estimates the noise of data that have no sigmas.
    /// [`Bounds::default_mesh`] gives a mesh if you have none.
    ///
    /// # Errors
    ///
    /// If the stations lack a coordinate or lie far outside the mesh, the range has the wrong sign
    /// for the anomaly, no cell is under the ground, a limit on size is passed, or there is too
    /// little memory.
    pub fn new(survey: Survey, bounds: Bounds, mesh: Mesh) -> Result<Self, Error> {
        Self::with_options(survey, bounds, mesh, Options::default())
    }

    /// The same with a prior, a regional field, a reference model or bounds for each cell, in kg/m³.
    ///
    /// # Errors
    ///
    /// As [`Problem::new`], or if the options do not suit the mesh or the range.
    pub fn with_options(
        survey: Survey,
        bounds: Bounds,
        mesh: Mesh,
        options: Options,
    ) -> Result<Self, Error> {
        let kernel = Gravity(Solver::new(mesh::positions(&survey, &Gravity::PROPERTY)?)?);
        if options.regional == Regional::None {
            gravity::check_sign(&survey, bounds.range())?;
        }
        let inverse = mesh::Problem::new(kernel, survey, bounds.limits(), mesh, options)?;
        Ok(Self { inverse, bounds })
    }

    /// The data.
    pub fn survey(&self) -> &Survey {
        &self.inverse.survey
    }

    /// Whether the data have sigmas, by which their residuals are weighted.
    pub fn is_weighted(&self) -> bool {
        self.inverse.weights.weighted
    }

    /// The limits on the densities.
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

    /// The standard deviation of the noise in mGal, as estimated for data that have no sigmas.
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
    /// Stepped densities are rounded to their levels. Nothing in it is random, and each round of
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
    /// residuals in mGal, and no prior. It is for comparisons, with [`metaheur::Trail::Published`].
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
        let warnings = self.inverse.warnings(self.bounds.limits(), point, &prediction);
        let Prediction { values: predicted, regional, rms, chi } = prediction;
        Ok(Fit { model, predicted, regional, rms, chi, warnings })
    }

    /// This problem's stations, as a term of a [`Composite`](crate::Composite).
    pub fn term(&self) -> GravityTerm {
        GravityTerm::new(
            self.inverse.kernel.0.clone(),
            self.survey().clone(),
            self.estimated_noise(),
        )
    }
}

impl Colony {
    /// Finds the problem's best point.
    ///
    /// # Errors
    ///
    /// If the problem has no step, a setting is out of range, or a start is outside the bounds.
    pub fn solve(&self, problem: &Problem, run: &Run) -> Result<Outcome, Error> {
        problem.solve_by(self, run)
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
