//! The joined cost with one data set favoured, whose minima lie along the front.

use metaheur::{Objective, Space};

use super::Problem;
use crate::LeastSquares;

pub(super) struct Tilted<'a> {
    problem: &'a Problem,
    factors: [f64; 2],
}

impl<'a> Tilted<'a> {
    /// The curve's residuals count `tilt` times as much as the sounding's.
    pub(super) fn new(problem: &'a Problem, tilt: f64) -> Self {
        Self { problem, factors: [tilt.sqrt(), tilt.sqrt().recip()] }
    }
}

impl Objective for Tilted<'_> {
    fn space(&self) -> &Space {
        self.problem.space()
    }

    fn cost(&self, point: &[f64]) -> f64 {
        self.residuals(point, &mut [])
    }
}

impl LeastSquares for Tilted<'_> {
    fn residual_count(&self) -> usize {
        self.problem.residual_count()
    }

    fn residuals(&self, point: &[f64], residuals: &mut [f64]) -> f64 {
        self.problem.joined(&self.problem.misfits(point, self.factors, residuals))
    }
}
