use std::ops::RangeInclusive;

/// A number that no body has.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the {quantity} is {value:?}, but must be from {:?} to {:?}", .allowed.start(), .allowed.end())]
pub struct Error {
    quantity: &'static str,
    value: f64,
    allowed: RangeInclusive<f64>,
}

impl Error {
    /// Which number is wrong, such as `depth`.
    pub fn quantity(&self) -> &'static str {
        self.quantity
    }

    /// Its value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        "give the depth in metres, positive down, and the angle in degrees; a shape factor is 1 to 2.5"
    }

    pub(super) fn unless_within(
        quantity: &'static str,
        value: f64,
        allowed: RangeInclusive<f64>,
    ) -> Result<(), Self> {
        if allowed.contains(&value) { Ok(()) } else { Err(Self { quantity, value, allowed }) }
    }
}
