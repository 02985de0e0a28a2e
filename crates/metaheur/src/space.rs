use serde::{Deserialize, Serialize};

use crate::Error;

/// One unknown, its bounds, and the scale on which it is searched.
///
/// Both bounds are included, and equal bounds fix the value. [`Space::new`] checks a variable, so
/// that an error can name it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variable {
    lower: f64,
    upper: f64,
    scale: Scale,
}

/// How a [`Variable`] is searched between its bounds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scale {
    /// Equal differences are equally likely.
    Linear,
    /// Equal ratios are equally likely.
    Log,
    /// Only levels this far apart are taken, from the lower bound up.
    Step(f64),
}

impl Variable {
    /// Any value between the bounds, with equal differences equally likely.
    pub fn linear(lower: f64, upper: f64) -> Self {
        Self { lower, upper, scale: Scale::Linear }
    }

    /// Any value between two positive bounds, with equal ratios equally likely.
    pub fn log(lower: f64, upper: f64) -> Self {
        Self { lower, upper, scale: Scale::Log }
    }

    /// One of `lower`, `lower + step`, … up to `upper`.
    pub fn stepped(lower: f64, upper: f64, step: f64) -> Self {
        Self { lower, upper, scale: Scale::Step(step) }
    }

    /// The lower bound.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The upper bound.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// The scale on which it is searched.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// How many values a stepped variable has; `None` for the others.
    pub fn levels(&self) -> Option<u64> {
        let Scale::Step(step) = self.scale else { return None };
        // 0.3 / 0.1 is a hair under 3, and the user means the last level to count.
        Some((((self.upper - self.lower) / step * (1.0 + 1e-12) + 1e-9) as u64).saturating_add(1))
    }

    /// Whether it has only one value.
    pub fn is_fixed(&self) -> bool {
        self.lower == self.upper || self.levels() == Some(1)
    }

    /// The value at a position from 0 (the lower bound) to 1 (the upper). Positions beyond those
    /// give the bound, and NaN gives the lower one. Each level has an equal share of the positions.
    #[inline]
    pub fn value(&self, position: f64) -> f64 {
        let Self { lower, upper, scale } = *self;
        let value = match scale {
            Scale::Step(step) => {
                let levels = self.levels().unwrap_or(1);
                lower + step * ((position * levels as f64) as u64).min(levels - 1) as f64
            }
            _ if position >= 1.0 => upper,
            Scale::Linear => lower + position * (upper - lower),
            Scale::Log => lower * (position * (upper / lower).ln()).exp(),
        };
        let value = if value > lower { value } else { lower };
        if value < upper { value } else { upper }
    }

    /// The position of a value: the inverse of [`Variable::value`]. A value beyond the bounds gives
    /// the nearer end, and one between levels gives the middle of the nearest level's share.
    pub fn position(&self, value: f64) -> f64 {
        let Self { lower, upper, scale } = *self;
        let value = value.max(lower).min(upper);
        match scale {
            _ if self.is_fixed() => 0.5,
            Scale::Linear => (value - lower) / (upper - lower),
            Scale::Log => (value / lower).ln() / (upper / lower).ln(),
            Scale::Step(step) => {
                let levels = self.levels().unwrap_or(1) as f64;
                (((value - lower) / step).round().min(levels - 1.0) + 0.5) / levels
            }
        }
    }

    fn broken_rule(&self) -> Option<&'static str> {
        let Self { lower, upper, scale } = *self;
        Some(match scale {
            _ if !(upper - lower).is_finite() => "its bounds and their difference must be finite",
            _ if lower > upper => "its lower bound must not exceed its upper",
            Scale::Log if !(lower > 0.0 && (upper / lower).is_finite()) => {
                "a log scale needs positive bounds with a finite ratio"
            }
            Scale::Step(step) if !(step > 0.0 && step.is_finite()) => "its step must be positive",
            Scale::Step(step) if (upper - lower) / step > 1e11 => {
                "its step must give at most 1e11 levels"
            }
            _ => return None,
        })
    }
}

/// The variables of a problem, in the order in which its objective receives them.
///
/// A *point* has a value for every variable. Optimizers work with *positions*, which have a number
/// from 0 to 1 for each variable that is not fixed, so none of them needs to know of scales.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<Variable>", into = "Vec<Variable>")]
pub struct Space {
    variables: Vec<Variable>,
    /// The indices of the variables that are not fixed.
    free: Vec<usize>,
}

impl Space {
    /// The most variables in one space.
    pub const MAX_VARIABLES: usize = 10_000_000;

    /// Checks the variables.
    ///
    /// # Errors
    ///
    /// If there are none or too many, or one's bounds are upside down, not finite, or unfit for its
    /// scale.
    pub fn new(variables: impl IntoIterator<Item = Variable>) -> Result<Self, Error> {
        variables.into_iter().take(Self::MAX_VARIABLES + 1).collect::<Vec<_>>().try_into()
    }

    /// Every variable. A point is as long as this.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The variables that are not fixed.
    pub fn free_variables(&self) -> impl ExactSizeIterator<Item = &Variable> {
        self.free.iter().map(|&index| &self.variables[index])
    }

    /// How many variables are not fixed. A position is as long as this.
    pub fn dimensions(&self) -> usize {
        self.free.len()
    }

    /// Appends the point at `position` to `points`. A variable for which `position` is too short
    /// gets its lower bound.
    #[inline]
    pub fn push_point(&self, position: &[f64], points: &mut Vec<f64>) {
        if position.len() == self.variables.len() && position.len() == self.free.len() {
            points.extend(self.variables.iter().zip(position).map(|(v, &at)| v.value(at)));
            return;
        }
        let start = points.len();
        points.extend(self.variables.iter().map(Variable::lower));
        for (&index, &at) in self.free.iter().zip(position) {
            points[start + index] = self.variables[index].value(at);
        }
    }

    /// The position of a point.
    ///
    /// # Errors
    ///
    /// If the point has the wrong length or lies outside the bounds.
    pub fn position(&self, point: &[f64]) -> Result<Vec<f64>, Error> {
        let (found, expected) = (point.len(), self.variables.len());
        if found != expected {
            return Err(Error::Length { what: "values of a point", found, expected });
        }
        for (index, (&value, variable)) in point.iter().zip(&self.variables).enumerate() {
            let Variable { lower, upper, .. } = *variable;
            if !(lower..=upper).contains(&value) {
                return Err(Error::Outside { index, value, lower, upper });
            }
        }
        Ok(self.free.iter().map(|&index| self.variables[index].position(point[index])).collect())
    }
}

impl TryFrom<Vec<Variable>> for Space {
    type Error = Error;

    fn try_from(variables: Vec<Variable>) -> Result<Self, Error> {
        if !(1..=Self::MAX_VARIABLES).contains(&variables.len()) {
            return Err(Error::VariableCount { count: variables.len() });
        }
        for (index, variable) in variables.iter().enumerate() {
            if let Some(rule) = variable.broken_rule() {
                let Variable { lower, upper, .. } = *variable;
                return Err(Error::Variable { index, lower, upper, rule });
            }
        }
        let free = (0..variables.len()).filter(|&index| !variables[index].is_fixed()).collect();
        Ok(Self { variables, free })
    }
}

impl From<Space> for Vec<Variable> {
    fn from(space: Space) -> Self {
        space.variables
    }
}
