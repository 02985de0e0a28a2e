//! A survey, a kernel and a mesh, made into a system.

use std::sync::{Arc, Mutex, OnceLock};

use geophys_forward::prisms::Mesh;
use metaheur::{Random, Space, Variable};

use super::grid::Grid;
use super::matrix::DenseSystem;
use super::operator::Operator;
use super::regional::Basis;
use super::{Kernel, Limits, Options, Prior, System, direct, noise, refusals};
use crate::dense::Vector;
use crate::misfit::Weights;
use crate::{Error, Survey};

/// The least sigma, and that of data without any, as a share of the largest value.
const PRECISION: f64 = 1e-6;

/// The least noise that is ever estimated, as a share of the largest value.
const QUIETEST: f64 = 1e-3;

#[derive(Clone, Debug)]
pub(crate) struct Problem<K> {
    pub(crate) kernel: K,
    pub(crate) survey: Survey,
    pub(crate) weights: Weights,
    pub(crate) system: Arc<System>,
    /// Problems with other data share it.
    pub(super) kept: Arc<Kept>,
}

/// What is costly to make. Each part is made when it is first needed, under a run that can interrupt it.
#[derive(Debug, Default)]
pub(super) struct Kept {
    pub(super) operator: OnceLock<Operator>,
    pub(super) dense: OnceLock<DenseSystem>,
    /// Held while one of those is made, so that threads do not each make their own.
    pub(super) building: Mutex<()>,
    /// The last point that a solver ended on, and its field.
    pub(super) last_field: Mutex<Option<[Vec<f64>; 2]>>,
}

impl<K: Kernel> Problem<K> {
    /// Finds the cells under the ground, and estimates the noise of data that have no sigmas. The
    /// kernel is for the survey's stations.
    pub(crate) fn new(
        kernel: K,
        survey: Survey,
        limits: Limits<'_>,
        mesh: Mesh,
        options: Options,
    ) -> Result<Self, Error> {
        let stations = refusals::positions(&survey, &K::PROPERTY)?;
        refusals::check_values(&survey)?;
        refusals::check_mesh(&mesh, &stations)?;
        let ground = limits.ground(&stations);
        refusals::check_cover(ground, &stations)?;
        let uncovered = if options.is_first_release { &[] } else { &stations[..] };
        let grid = Grid::new(&mesh, ground, uncovered, limits.max_depth);
        let unknowns = grid.unknowns();
        refusals::check_unknowns(unknowns)?;
        options.check(limits, (&mesh, &grid), &K::PROPERTY)?;
        if limits.step.is_some() || options.is_first_release {
            refusals::check_matrix(unknowns, stations.len())?;
            direct::check_memory(&grid, stations.len(), unknowns as f64 * stations.len() as f64)?;
        } else {
            refusals::check_memory(mesh.cell_count(), stations.len())?;
        }

        let mut weights = survey.weights();
        let heaviest = (PRECISION * survey.values().map(f64::abs).fold(0.0, f64::max)).recip();
        for factor in &mut weights.factors {
            *factor = if weights.weighted { factor.min(heaviest) } else { heaviest };
        }
        let regional = Basis::new(options.regional, &stations, &weights.factors);
        let data = scaled_data(&survey, &weights.factors, &regional);
        let quietest = (QUIETEST * data.amax()).max(1.0);
        let estimate = || noise::likeliest(&kernel, &stations, &data).max(quietest);
        let noise = if weights.weighted { 1.0 } else { estimate() };

        let variable = limits.variable();
        let count = variable.levels().unwrap_or(0);
        let own = |cell: usize| {
            let [low, high] = options.bounds_of(cell, limits.range);
            if count > 0 { variable } else { Variable::linear(low, high) }
        };
        let system = System {
            space: Space::new(grid.cells().map(own))?,
            mesh,
            grid,
            stations,
            row_factors: weights.factors.clone(),
            regional,
            data,
            noise,
            is_noise_known: weights.weighted,
            range: limits.range,
            levels: (0..count)
                .map(|level| variable.value((level as f64 + 0.5) / count as f64))
                .collect(),
            negligible: K::PROPERTY.negligible,
            options,
        };
        Ok(Self { kernel, survey, weights, system: Arc::new(system), kept: Arc::default() })
    }

    pub(crate) fn prior(&self) -> Prior {
        let System { options, grid, stations, .. } = &*self.system;
        match options.is_first_release {
            true if direct::is_small(grid, stations.len()) => Prior::TotalVariation,
            true => Prior::Compact,
            false => options.prior,
        }
    }

    /// In the field's unit, for data that have no sigmas.
    pub(crate) fn estimated_noise(&self) -> Option<f64> {
        (!self.system.is_noise_known).then(|| self.system.noise / self.system.row_factors[0])
    }

    /// The same problem, with `predicted` data plus fresh noise: a draw of the parametric bootstrap.
    pub(crate) fn with_fresh_noise(&self, predicted: &[f64], seed: u64) -> Result<Self, Error> {
        let mut random = Random::new(!seed);
        let data = self.survey.stations().iter().zip(predicted).zip(&self.system.row_factors);
        let survey = Survey::new(data.map(|((station, predicted), factor)| {
            let sigma = self.system.noise / factor;
            station.with_value(predicted + sigma * random.normal()).with_sigma(sigma)
        }))?;
        let data = scaled_data(&survey, &self.system.row_factors, &self.system.regional);
        let system = Arc::new(System { data, is_noise_known: true, ..System::clone(&self.system) });
        Ok(Self { weights: survey.weights(), survey, system, ..self.clone() })
    }

    /// The value of every cell of the mesh at a point, with `None` for air.
    pub(crate) fn cells(&self, point: &[f64]) -> Result<Vec<Option<f64>>, Error> {
        self.system.space.position(point)?;
        let mut cells = vec![Some(0.0); self.system.mesh.cell_count()];
        for column in &self.system.grid.columns {
            cells[column.air()].fill(None);
            let values = &point[column.unknowns.clone()];
            cells[column.cells()]
                .iter_mut()
                .zip(values)
                .for_each(|(cell, &value)| *cell = Some(value));
        }
        Ok(cells)
    }
}

fn scaled_data(survey: &Survey, row_factors: &[f64], regional: &Basis) -> Vector {
    let data = survey.values().zip(row_factors).map(|(value, factor)| value * factor);
    let mut data: Vec<f64> = data.collect();
    regional.remove(&mut data);
    data.into()
}
