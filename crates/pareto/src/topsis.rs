//! Ranking alternatives by their closeness to the ideal.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::table::Table;

/// Which way a column is better, and its weight. Only the ratios of weights matter.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Criterion {
    /// Lower is better.
    Cost(f64),
    /// Higher is better.
    Benefit(f64),
}

impl Criterion {
    fn weight(&self) -> f64 {
        let (Self::Cost(weight) | Self::Benefit(weight)) = *self;
        weight
    }
}

/// How [`Topsis`] makes columns of different units comparable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Normalization {
    /// Each column is divided by its Euclidean length, as in the original method.
    #[default]
    Vector,
    /// Each column is mapped onto 0…1, so that shifting it changes nothing. Logarithms need this.
    MinMax,
}

/// TOPSIS: scores each row by `d⁻ / (d⁺ + d⁻)`, where `d⁺` and `d⁻` are its distances from the best
/// and the worst value of every column, once the columns are normalised and weighted.
///
/// ```
/// use pareto::{Criterion, Topsis};
///
/// let price_and_range = [[20.0, 200.0], [25.0, 450.0], [60.0, 500.0]];
/// let topsis = Topsis::new([Criterion::Cost(1.0), Criterion::Benefit(2.0)])?;
/// assert_eq!(topsis.pick(price_and_range)?, 1);
/// # Ok::<(), pareto::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Given")]
#[must_use]
pub struct Topsis {
    criteria: Vec<Criterion>,
    normalization: Normalization,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table of settings")]
struct Given {
    criteria: Vec<Criterion>,
    #[serde(default)]
    normalization: Normalization,
}

impl TryFrom<Given> for Topsis {
    type Error = Error;

    fn try_from(given: Given) -> Result<Self, Error> {
        Ok(Self::new(given.criteria)?.with_normalization(given.normalization))
    }
}

impl Topsis {
    /// Takes one criterion for each column. The normalisation is [`Normalization::Vector`].
    ///
    /// # Errors
    ///
    /// If a weight is negative or not finite, or none is above 0.
    pub fn new(criteria: impl IntoIterator<Item = Criterion>) -> Result<Self, Error> {
        let criteria: Vec<_> = criteria.into_iter().collect();
        for (column, weight) in criteria.iter().map(Criterion::weight).enumerate() {
            if !(0.0..f64::INFINITY).contains(&weight) {
                let value = format_args!("{weight} for column {column}");
                return Err(Error::setting("the weight", value, "finite and at least 0"));
            }
        }
        if criteria.iter().all(|criterion| criterion.weight() == 0.0) {
            return Err(Error::setting("the sum of the weights", 0, "above 0"));
        }
        Ok(Self { criteria, normalization: Normalization::default() })
    }

    /// Sets how the columns are made comparable.
    pub fn with_normalization(self, normalization: Normalization) -> Self {
        Self { normalization, ..self }
    }

    /// The score of each row, from 0 (worst in every column) to 1 (best in every column). If
    /// nothing tells the rows apart, each gets 0.5.
    ///
    /// # Errors
    ///
    /// If there are no rows, one lacks a value for each criterion, or a value is not finite.
    pub fn scores(
        &self,
        rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Vec<f64>, Error> {
        let mut table = Table::read(rows, Some(self.criteria.len()))?.finite("alternatives")?;
        match self.normalization {
            Normalization::Vector => to_unit_length(&mut table),
            Normalization::MinMax => table.rescale(),
        }
        let heaviest = self.criteria.iter().map(Criterion::weight).fold(0.0, f64::max);
        let mut distances = vec![(0.0_f64, 0.0_f64); table.len()];
        for (column, criterion) in self.criteria.iter().enumerate() {
            let low = table.column(column).fold(f64::MAX, f64::min);
            let high = table.column(column).fold(f64::MIN, f64::max);
            let (best, worst) = match criterion {
                Criterion::Cost(_) => (low, high),
                Criterion::Benefit(_) => (high, low),
            };
            let weight = criterion.weight() / heaviest;
            for ((to_best, to_worst), value) in distances.iter_mut().zip(table.column(column)) {
                *to_best = to_best.hypot(weight * (value - best));
                *to_worst = to_worst.hypot(weight * (value - worst));
            }
        }
        let score = |(to_best, to_worst)| {
            if to_best + to_worst > 0.0 { to_worst / (to_best + to_worst) } else { 0.5 }
        };
        Ok(distances.into_iter().map(score).collect())
    }

    /// The index of the row with the highest score; of equals, the first.
    ///
    /// # Errors
    ///
    /// As [`Topsis::scores`].
    pub fn pick(&self, rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<usize, Error> {
        let scores = self.scores(rows)?;
        (0..scores.len()).min_by(|&a, &b| scores[b].total_cmp(&scores[a])).ok_or(Error::Empty)
    }
}

fn to_unit_length(table: &mut Table) {
    for column in 0..table.width {
        // Divided by the largest value first, so that the squares cannot overflow.
        let largest = table.column(column).map(f64::abs).fold(0.0, f64::max);
        if largest > 0.0 {
            let squares: f64 = table.column(column).map(|value| (value / largest).powi(2)).sum();
            table.map_column(column, |value| value / largest / squares.sqrt());
        }
    }
}
