use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::{Error, Solver};

/// Four electrodes in a line on the surface, A M N B, placed evenly about its centre. The current
/// flows between A and B, and the voltage is read between M and N.
///
/// [`Solver::new`] checks it, so that an error can name it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spacing {
    #[serde(rename = "ab2_m")]
    ab2: f64,
    #[serde(rename = "mn2_m", default)]
    mn2: f64,
}

impl Spacing {
    /// Half of AB and half of MN, in metres. An `mn2` of 0 is the ideal Schlumberger array, which
    /// reads the field at the centre.
    pub fn new(ab2: f64, mn2: f64) -> Self {
        Self { ab2, mn2 }
    }

    /// A Wenner array, whose electrodes are `a` metres apart.
    pub fn wenner(a: f64) -> Self {
        Self::new(1.5 * a, 0.5 * a)
    }

    /// Half of AB, in metres.
    pub fn ab2(&self) -> f64 {
        self.ab2
    }

    /// Half of MN, in metres.
    pub fn mn2(&self) -> f64 {
        self.mn2
    }

    /// The factor K, in metres, that turns V/I into an apparent resistivity. It is infinite for the
    /// ideal array.
    pub fn geometric_factor(&self) -> f64 {
        PI * (self.ab2 - self.mn2) * (self.ab2 + self.mn2) / (2.0 * self.mn2)
    }

    /// Checks spacings as [`Solver::new`] does, without the work of preparing for them.
    ///
    /// # Errors
    ///
    /// If there are too many, AB/2 is outside 10⁻⁴ to 10⁷ m, or M and N are not between A and B.
    pub fn check_all(spacings: impl IntoIterator<Item = Self>) -> Result<(), Error> {
        for (index, Self { ab2, mn2 }) in spacings.into_iter().enumerate() {
            let fault = if index == Solver::MAX_SPACINGS {
                return Err(Error::TooManySpacings);
            } else if !(1e-4..=1e7).contains(&ab2) {
                "but AB/2 must be from 1e-4 to 1e7 m"
            } else if !(0.0..=0.999 * ab2).contains(&mn2) {
                "but MN/2 must be from 0 to 0.999 of AB/2"
            } else {
                continue;
            };
            return Err(Error::Spacing { spacing: index, ab2, mn2, fault });
        }
        Ok(())
    }
}
