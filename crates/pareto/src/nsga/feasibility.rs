//! Which members count as feasible: the ε-constrained method of Takahama and Sakai.
//!
//! Where hardly any point is feasible, as under an equality, a population that sought only to be so
//! would crowd into one spot. So small violations are at first overlooked, and then less and less.

use metaheur::internal::violation;

/// At first, this share of the points counts as feasible.
const FIRST_SHARE: f64 = 0.2;

/// From this share of the budget on, nothing is overlooked.
const STRICT_FROM: f64 = 0.8;

/// What is overlooked falls as this power of the budget that is left until then.
const FALL: i32 = 5;

/// How far a point is from feasible.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Violation {
    /// In the constraints' own units.
    pub(super) sum: f64,
    /// With each constraint in units of its mean violation in the first batch.
    pub(super) scaled: f64,
}

#[derive(Debug, Default)]
pub(super) struct Feasibility {
    /// Empty before the first batch.
    units: Vec<f64>,
    first_tolerance: f64,
    /// The scaled violation that is now overlooked.
    pub(super) tolerance: f64,
}

impl Feasibility {
    /// Takes the constraints' values at each point of a batch, with this share of the budget `spent`.
    pub(super) fn update<'a>(&mut self, rows: impl Iterator<Item = &'a [f64]> + Clone, spent: f64) {
        let constraints = rows.clone().next().map_or(0, <[f64]>::len);
        if self.units.len() < constraints {
            let unit = |constraint: usize| {
                let values = rows.clone().map(|row| row[constraint]);
                let broken = values.filter(|value| *value > 0.0 && value.is_finite());
                let mean = broken.clone().sum::<f64>() / broken.count() as f64;
                if mean.is_normal() { mean } else { 1.0 }
            };
            self.units = (0..constraints).map(unit).collect();
            let scaled = rows.map(|row| self.measure(row).scaled).filter(|sum| sum.is_finite());
            self.first_tolerance = metaheur::quantiles(scaled, [FIRST_SHARE]).map_or(0.0, |[q]| q);
        }
        self.tolerance = self.first_tolerance * (1.0 - spent / STRICT_FROM).max(0.0).powi(FALL);
    }

    /// Whether little of the space is feasible.
    pub(super) fn is_tight(&self) -> bool {
        self.first_tolerance > 0.0
    }

    pub(super) fn measure(&self, values: &[f64]) -> Violation {
        let scaled = values.iter().zip(&self.units).map(|(value, unit)| value.max(0.0) / unit);
        Violation { sum: violation(values), scaled: scaled.sum() }
    }
}
