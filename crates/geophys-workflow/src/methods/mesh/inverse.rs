//! The two libraries' problems behind one interface.

use geophys_forward::prisms::Mesh;
use geophys_invert::density::{Colony, Plane, Prior};
use geophys_invert::{Survey, density, susceptibility};
use metaheur::{Optimizer, Outcome, Run};
use serde_json::Value;

use crate::answer::Answer;
use crate::error::Result;
use crate::warning::Warning;

pub trait Inverse: Sync {
    fn survey(&self) -> &Survey;
    fn mesh(&self) -> &Mesh;
    fn prior(&self) -> Prior;
    fn estimated_noise(&self) -> Option<f64>;
    fn solve(&self, run: &Run) -> Result<Outcome>;
    fn solve_by(&self, colony: &Colony, run: &Run) -> Result<Outcome>;
    fn minimize(&self, run: &Run, optimizer: &dyn Optimizer) -> Result<Outcome>;
    fn minimize_as_published(&self, run: &Run, optimizer: &dyn Optimizer) -> Result<Outcome>;
    fn with_fresh_noise(&self, point: &[f64], seed: u64) -> Result<Box<dyn Inverse>>;
    /// Its bodies have values of at least `cutoff` in size, if that is given.
    fn found(&self, point: &[f64], cutoff: Option<f64>) -> Result<Found>;
}

/// A model, and how well it fits.
pub struct Found {
    pub answer: Answer,
    pub bodies: Vec<Body>,
    /// With the regional field.
    pub predicted: Vec<f64>,
    pub regional: Option<Plane>,
    pub rms: f64,
    pub chi: Option<f64>,
    pub warnings: Vec<Warning>,
}

pub struct Body {
    pub centre: [f64; 3],
    pub top: f64,
    pub bottom: f64,
    pub volume: f64,
    /// Its mass, or its mean susceptibility.
    pub measure: f64,
    /// Its property summed over its volume, by which the bodies are ordered.
    pub amount: f64,
    pub peak: f64,
    /// The library's own keys.
    pub keys: Value,
}

macro_rules! inverse {
    ($module:ident, $answer:path, $measure:ident, $amount:expr) => {
        impl Inverse for $module::Problem {
            fn survey(&self) -> &Survey {
                self.survey()
            }

            fn mesh(&self) -> &Mesh {
                self.mesh()
            }

            fn prior(&self) -> Prior {
                self.prior()
            }

            fn estimated_noise(&self) -> Option<f64> {
                self.estimated_noise()
            }

            fn solve(&self, run: &Run) -> Result<Outcome> {
                Ok(self.solve(run)?)
            }

            fn solve_by(&self, colony: &Colony, run: &Run) -> Result<Outcome> {
                Ok(self.solve_by(colony, run)?)
            }

            fn minimize(&self, run: &Run, optimizer: &dyn Optimizer) -> Result<Outcome> {
                Ok(run.minimize(self, optimizer)?)
            }

            fn minimize_as_published(
                &self,
                run: &Run,
                optimizer: &dyn Optimizer,
            ) -> Result<Outcome> {
                Ok(run.minimize(&self.as_published(), optimizer)?)
            }

            fn with_fresh_noise(&self, point: &[f64], seed: u64) -> Result<Box<dyn Inverse>> {
                Ok(Box::new(self.with_fresh_noise(point, seed)?))
            }

            fn found(&self, point: &[f64], cutoff: Option<f64>) -> Result<Found> {
                let fit = self.fit(point)?;
                let bodies = match cutoff {
                    Some(cutoff) => $module::Body::all_in(fit.model(), cutoff),
                    None => fit.bodies(),
                };
                let body = |body: &$module::Body| {
                    Ok(Body {
                        centre: body.centre(),
                        top: body.top(),
                        bottom: body.bottom(),
                        volume: body.volume(),
                        measure: body.$measure(),
                        amount: $amount(body),
                        peak: body.peak(),
                        keys: serde_json::to_value(body)?,
                    })
                };
                Ok(Found {
                    answer: $answer(fit.model().clone()),
                    bodies: bodies.iter().map(body).collect::<Result<_>>()?,
                    predicted: fit.predicted().to_vec(),
                    regional: fit.regional().copied(),
                    rms: fit.rms(),
                    chi: fit.chi(),
                    warnings: Warning::all(fit.warnings()),
                })
            }
        }
    };
}

inverse!(density, Answer::Density, mass, density::Body::mass);
inverse!(susceptibility, Answer::Susceptibility, susceptibility, susceptibility_volume);

fn susceptibility_volume(body: &susceptibility::Body) -> f64 {
    body.susceptibility() * body.volume()
}
