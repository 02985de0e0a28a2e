use std::ops::RangeInclusive;

use geophys_forward::magnetic::{Body, Shape};
use proptest::prelude::*;

use super::ranges::{RangeError, chance, linear, logarithmic, signed};

/// Random simple bodies, of any shape and sign.
#[derive(Clone, Debug, PartialEq)]
pub struct MagneticBodies {
    amplitude: RangeInclusive<f64>,
    depth: RangeInclusive<f64>,
    angle: RangeInclusive<f64>,
    position: RangeInclusive<f64>,
    derivative_data: f64,
    free_shape_factor: f64,
}

impl Default for MagneticBodies {
    fn default() -> Self {
        Self {
            amplitude: 1.0..=1e8,
            depth: 0.01..=5000.0,
            angle: -180.0..=180.0,
            position: -1000.0..=1000.0,
            derivative_data: 0.25,
            free_shape_factor: 0.25,
        }
    }
}

impl MagneticBodies {
    /// The size of the amplitude. By default, 1 to 1e8.
    #[must_use]
    pub fn with_amplitude(self, amplitude: RangeInclusive<f64>) -> Self {
        Self { amplitude, ..self }
    }

    /// Depth, in metres. By default, 0.01 to 5000.
    #[must_use]
    pub fn with_depth(self, depth: RangeInclusive<f64>) -> Self {
        Self { depth, ..self }
    }

    /// The angle of magnetisation, in degrees. By default, −180 to 180.
    #[must_use]
    pub fn with_angle(self, angle: RangeInclusive<f64>) -> Self {
        Self { angle, ..self }
    }

    /// Position along the profile, in metres. By default, −1000 to 1000.
    #[must_use]
    pub fn with_position(self, position: RangeInclusive<f64>) -> Self {
        Self { position, ..self }
    }

    /// The probability that the shape is one of [`Shape::DERIVATIVES`]. By default, 0.25.
    #[must_use]
    pub fn with_derivative_data(self, derivative_data: f64) -> Self {
        Self { derivative_data, ..self }
    }

    /// The probability that the shape factor is any of [`Body::SHAPE_FACTORS`], and not the shape's
    /// own. By default, 0.25.
    #[must_use]
    pub fn with_free_shape_factor(self, free_shape_factor: f64) -> Self {
        Self { free_shape_factor, ..self }
    }

    /// The strategy.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn strategy(&self) -> Result<impl Strategy<Value = Body> + use<>, RangeError> {
        let shape =
            (chance("derivative_data", self.derivative_data)?, any::<prop::sample::Index>())
                .prop_map(|(derivative, index)| {
                    *index.get(if derivative { Shape::DERIVATIVES } else { Shape::ALL })
                });
        let factor = (
            chance("free_shape_factor", self.free_shape_factor)?,
            linear("shape factor", &Body::SHAPE_FACTORS, Body::SHAPE_FACTORS)?,
        )
            .prop_map(|(free, factor)| free.then_some(factor));
        let parts = (
            shape,
            signed(logarithmic("amplitude", &self.amplitude, 1e-150..=1e150)?),
            logarithmic("depth", &self.depth, Body::DEPTHS)?,
            linear("angle", &self.angle, -720.0..=720.0)?,
            linear("position", &self.position, -1e10..=1e10)?,
            factor,
        );
        Ok(parts.prop_filter_map("a valid body", |(shape, amplitude, depth, angle, x, factor)| {
            let body = Body::new(shape, amplitude, depth, angle).ok()?.with_position(x).ok()?;
            body.with_shape_factor(factor.unwrap_or(shape.shape_factor())).ok()
        }))
    }
}
