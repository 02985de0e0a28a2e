//! Checked parameters, and the numbers that are drawn from them.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use proptest::prelude::*;

/// A strategy's parameter is an empty range, or is beyond what the model allows.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{parameter} is {given}, but must lie within {allowed}, with the lower end first")]
pub struct RangeError {
    parameter: &'static str,
    given: String,
    allowed: String,
}

impl RangeError {
    /// The parameter's name, as in its `with_` method.
    pub fn parameter(&self) -> &'static str {
        self.parameter
    }
}

/// The range's two ends.
pub(super) fn checked<T: Copy + Debug + PartialOrd>(
    parameter: &'static str,
    range: &RangeInclusive<T>,
    allowed: RangeInclusive<T>,
) -> Result<(T, T), RangeError> {
    let (low, high) = (*range.start(), *range.end());
    if low <= high && allowed.contains(&low) && allowed.contains(&high) {
        return Ok((low, high));
    }
    let given = if low == high { format!("{low:?}") } else { format!("{range:?}") };
    Err(RangeError { parameter, given, allowed: format!("{allowed:?}") })
}

/// Uniform in 0…1, but one draw in twenty is 0 and one is 1, since faults gather at the ends.
fn share() -> impl Strategy<Value = f64> {
    const MARGIN: f64 = 1.0 / 18.0;
    (-MARGIN..1.0 + MARGIN).prop_map(|share| share.clamp(0.0, 1.0))
}

pub(super) fn linear(
    parameter: &'static str,
    range: &RangeInclusive<f64>,
    allowed: RangeInclusive<f64>,
) -> Result<BoxedStrategy<f64>, RangeError> {
    let (low, high) = checked(parameter, range, allowed)?;
    Ok(share().prop_map(move |x| (low * (1.0 - x) + high * x).clamp(low, high)).boxed())
}

pub(super) fn logarithmic(
    parameter: &'static str,
    range: &RangeInclusive<f64>,
    allowed: RangeInclusive<f64>,
) -> Result<BoxedStrategy<f64>, RangeError> {
    let (low, high) = checked(parameter, range, allowed)?;
    Ok(share().prop_map(move |x| (low.powf(1.0 - x) * high.powf(x)).clamp(low, high)).boxed())
}

pub(super) fn signed(size: BoxedStrategy<f64>) -> BoxedStrategy<f64> {
    (size, any::<bool>()).prop_map(|(size, negative)| if negative { -size } else { size }).boxed()
}

/// It shrinks to `false`, unless the probability is 1.
pub(super) fn chance(
    parameter: &'static str,
    probability: f64,
) -> Result<BoxedStrategy<bool>, RangeError> {
    checked(parameter, &(probability..=probability), 0.0..=1.0)?;
    Ok((0.0..1.0).prop_map(move |draw: f64| draw >= 1.0 - probability).boxed())
}
