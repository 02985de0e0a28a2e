//! Gaussian noise, of a known level or of one that is sampled with the model.

use metaheur::Random;

use crate::misfit::dot;
use crate::{Concern, Warning};

/// Data that share one kind of noise.
///
/// An unknown level has a prior that is uniform in its logarithm down to a floor, without which an
/// exact fit would be infinitely likely. It is integrated out, which spares the chains a funnel, and
/// then drawn for each model.
pub(crate) struct DataSet {
    /// The name of the column for an unknown level; `None` if the data have sigmas.
    pub(super) column: Option<&'static str>,
    /// The data's indices, with neighbours next to each other.
    order: Vec<usize>,
    /// Their number, less the unknowns that are solved exactly at each point.
    freedom: f64,
    floor: f64,
    /// The share of them that is independent.
    independent: f64,
}

impl DataSet {
    /// `floor` is in the unit of the residuals.
    pub(crate) fn new(column: Option<&'static str>, order: Vec<usize>, floor: f64) -> Self {
        Self { column, freedom: order.len() as f64, order, floor, independent: 1.0 }
    }

    pub(crate) fn with_solved(self, unknowns: usize) -> Self {
        Self { freedom: self.freedom - unknowns as f64, ..self }
    }

    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    pub(crate) fn floor(&self) -> f64 {
        self.floor
    }

    /// Minus the log-likelihood of weighted residuals.
    pub(super) fn cost(&self, residuals: &[f64]) -> f64 {
        let squares = dot(residuals, residuals);
        let unknown = |_| match squares / (self.freedom * self.floor * self.floor) {
            under @ ..1.0 => self.freedom * (under - 1.0),
            over => self.freedom * over.ln(),
        };
        0.5 * self.independent * self.column.map_or(squares, unknown)
    }

    /// A level of the noise that these residuals allow, and the larger one by which a mean of many
    /// of them is uncertain.
    pub(super) fn draw(&self, residuals: &[f64], random: &mut Random) -> [f64; 2] {
        let variance = self.column.map_or(1.0, |_| {
            let drawn = random.chi_squared(self.independent * self.freedom);
            (self.independent * dot(residuals, residuals) / drawn).max(self.floor * self.floor)
        });
        [variance, variance / self.independent].map(f64::sqrt)
    }

    /// Looks at the best model's residuals, and allows for what they show.
    pub(super) fn review(&mut self, residuals: &[f64], unknowns: usize) -> Vec<Warning> {
        let (count, squares) = (self.len() as f64, dot(residuals, residuals));
        let (spare, size) = (self.freedom - unknowns as f64, (squares / count).sqrt());
        let mut doubts = Vec::new();
        let beyond_sigmas = self.column.is_none() && squares > count + 4.0 * (2.0 * count).sqrt();
        if beyond_sigmas {
            doubts.push((Concern::PoorFit, format!(
                "the best model misses the data by {size:.2} sigma, so the intervals are too narrow; \
                 ignore the sigmas, and the noise is sampled too"
            )));
        }
        if let Some(column) = self.column.filter(|_| size < self.floor) {
            doubts.push((Concern::Unresolved, format!(
                "the fit is closer than any survey, so the intervals rest on a floor of {:.2e} for {column}; \
                 give the data's true sigma", self.floor
            )));
        } else if self.column.is_some() && spare < 5.0 {
            doubts.push((
                Concern::Unresolved,
                "the data are too few to fix both the model and their own noise; give their sigma"
                    .to_owned(),
            ));
        }

        let lagged: f64 =
            self.order.windows(2).map(|pair| residuals[pair[0]] * residuals[pair[1]]).sum();
        let correlation = lagged / squares;
        if (beyond_sigmas || (self.column.is_some() && size > self.floor))
            && correlation > 2.5 / count.sqrt()
        {
            let least = (unknowns as f64 + 3.0) / self.freedom;
            self.independent = ((1.0 - correlation) / (1.0 + correlation)).max(least).min(1.0);
        }
        if self.independent < 1.0 {
            doubts.push((Concern::PoorFit, format!(
                "neighbouring residuals are alike, so the {count} data count as {:.0} independent ones, \
                 which widens the intervals; they still assume the right kind of model",
                self.independent * count
            )));
        }
        doubts.into_iter().map(|(concern, message)| Warning::new(concern, message)).collect()
    }
}
