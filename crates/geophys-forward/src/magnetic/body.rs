use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Error, Shape};

/// A magnetised body under a profile.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Values", into = "Values")]
pub struct Body(Values);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Values {
    body: Shape,
    amplitude: f64,
    depth_m: f64,
    angle_deg: f64,
    shape_factor: f64,
    position_m: f64,
}

impl Body {
    /// The depths accepted, in metres.
    pub const DEPTHS: RangeInclusive<f64> = 1e-9..=1e9;

    /// The shape factors accepted.
    pub const SHAPE_FACTORS: RangeInclusive<f64> = 0.1..=6.0;

    /// A body under x = 0 with its shape's own factor, `depth` metres down, magnetised at `angle`
    /// degrees.
    ///
    /// # Errors
    ///
    /// If the depth is not positive, or a number is not finite.
    pub fn new(shape: Shape, amplitude: f64, depth: f64, angle: f64) -> Result<Self, Error> {
        let shape_factor = shape.shape_factor();
        Values {
            body: shape,
            amplitude,
            depth_m: depth,
            angle_deg: angle,
            shape_factor,
            position_m: 0.0,
        }
        .try_into()
    }

    /// Another shape factor.
    ///
    /// # Errors
    ///
    /// If it is outside [`Body::SHAPE_FACTORS`].
    pub fn with_shape_factor(self, shape_factor: f64) -> Result<Self, Error> {
        Values { shape_factor, ..self.0 }.try_into()
    }

    /// Moves it under x = `position` metres.
    ///
    /// # Errors
    ///
    /// If that is not finite.
    pub fn with_position(self, position: f64) -> Result<Self, Error> {
        Values { position_m: position, ..self.0 }.try_into()
    }

    /// The same field in one agreed form. (K, θ) and (−K, θ + 180°) are one field, so K is made
    /// positive and θ is put in (−180°, 180°]. For a sphere's total field θ and θ + 180° are one, so K
    /// keeps its sign and θ is put in (−90°, 90°].
    #[must_use]
    pub fn canonical(self) -> Self {
        let Values { body, amplitude, angle_deg, .. } = self.0;
        let (amplitude, angle, period) = match body {
            Shape::SphereTotal => (amplitude, angle_deg, 180.0),
            _ if amplitude < 0.0 => (-amplitude, angle_deg + 180.0, 360.0),
            _ => (amplitude, angle_deg, 360.0),
        };
        Self(Values {
            amplitude,
            angle_deg: angle - period * (angle / period - 0.5).ceil(),
            ..self.0
        })
    }

    /// The shape.
    pub fn shape(&self) -> Shape {
        self.0.body
    }

    /// The amplitude `K`, in nT·m^(2q − 2); for a dike, in nT·m^(2q − 1).
    pub fn amplitude(&self) -> f64 {
        self.0.amplitude
    }

    /// The depth below the stations, in metres.
    pub fn depth(&self) -> f64 {
        self.0.depth_m
    }

    /// The effective angle of magnetisation, in degrees.
    pub fn angle(&self) -> f64 {
        self.0.angle_deg
    }

    /// The shape factor `q`.
    pub fn shape_factor(&self) -> f64 {
        self.0.shape_factor
    }

    /// The x that it lies under, in metres.
    pub fn position(&self) -> f64 {
        self.0.position_m
    }

    /// The anomaly in nT at each of `stations`, in metres along the profile.
    pub fn anomalies(&self, stations: &[f64]) -> Vec<f64> {
        let mut values = stations.to_vec();
        self.anomalies_in_place(&mut values);
        values
    }

    /// Replaces each station's x with the anomaly there, and allocates nothing.
    pub fn anomalies_in_place(&self, values: &mut [f64]) {
        let Values { body, amplitude, depth_m: z, angle_deg, shape_factor: q, position_m } = self.0;
        let (sin, cos) = angle_deg.to_radians().sin_cos();
        let [a, b, c] = body.coefficients(z, sin, cos);
        // One loop for each power, so that the usual ones run on vector instructions.
        macro_rules! fill {
            (|$squared:ident| $power:expr) => {
                for value in values {
                    let u = *value - position_m;
                    let $squared = u * u + z * z;
                    *value = amplitude * (a * z * z + u * (b + c * u)) / $power;
                }
            };
        }
        match q {
            1.0 => fill!(|squared| squared),
            2.0 => fill!(|squared| (squared * squared)),
            2.5 => fill!(|squared| (squared * squared * squared.sqrt())),
            _ => fill!(|squared| squared.powf(q)),
        }
    }
}

impl TryFrom<Values> for Body {
    type Error = Error;

    fn try_from(values: Values) -> Result<Self, Error> {
        for (quantity, value, allowed) in [
            ("amplitude", values.amplitude, -1e150..=1e150),
            ("depth", values.depth_m, Self::DEPTHS),
            ("angle", values.angle_deg, -720.0..=720.0),
            ("shape factor", values.shape_factor, Self::SHAPE_FACTORS),
            ("position", values.position_m, -1e10..=1e10),
        ] {
            Error::unless_within(quantity, value, allowed)?;
        }
        Ok(Self(values))
    }
}

impl From<Body> for Values {
    fn from(body: Body) -> Self {
        body.0
    }
}

impl AsRef<Self> for Body {
    fn as_ref(&self) -> &Self {
        self
    }
}
