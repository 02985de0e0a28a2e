//! The magnetic anomaly of a simple buried body, along a profile over it.
//!
//! ```text
//! T(x) = K·(A·z² + B·u + C·u²) / (u² + z²)^q        u = x − position
//! ```
//!
//! `T` is in nT, `z` is the depth below the stations in metres, `q` is the shape factor, and the
//! amplitude `K` is in whatever unit that leaves. With `θ` the effective angle of magnetisation:
//!
//! | [`Shape`] | A | B | C | q |
//! |---|---|---|---|---|
//! | Sphere, total field | 3 sin²θ − 1 | −3z sin 2θ | 3 cos²θ − 1 | 2.5 |
//! | Sphere, vertical field | 2 sin θ | −3z cos θ | −sin θ | 2.5 |
//! | Sphere, horizontal field | −cos θ | −3z sin θ | 2 cos θ | 2.5 |
//! | Cylinder | cos θ | 2z sin θ | −cos θ | 2 |
//! | Dike | cos θ / z | −sin θ | 0 | 1 |
//!
//! ```
//! use geophys_forward::magnetic::{Body, Shape};
//!
//! let dike = Body::new(Shape::Dike, 2000.0, 10.0, 0.0)?.with_position(50.0)?;
//! assert_eq!(dike.anomalies(&[50.0, 60.0]), [200.0, 100.0]); // K/z, and half of it one depth away
//! # Ok::<(), geophys_forward::magnetic::Error>(())
//! ```

use std::fmt;

use serde::{Deserialize, Serialize};

/// A kind of body, and for a sphere the component that is measured. It displays as `sphere-total`,
/// `dike` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shape {
    /// A sphere's total-field anomaly. The depth is to its centre.
    SphereTotal,
    /// A sphere's vertical field.
    SphereVertical,
    /// A sphere's horizontal field.
    SphereHorizontal,
    /// A horizontal cylinder across the profile. The depth is to its axis.
    Cylinder,
    /// A thin dike or sheet across the profile. The depth is to its top.
    Dike,
}

impl Shape {
    /// Every shape.
    pub const ALL: &[Self] = &[
        Self::SphereTotal,
        Self::SphereVertical,
        Self::SphereHorizontal,
        Self::Cylinder,
        Self::Dike,
    ];

    /// The shape factor `q` of the ideal body.
    pub fn shape_factor(self) -> f64 {
        match self {
            Self::SphereTotal | Self::SphereVertical | Self::SphereHorizontal => 2.5,
            Self::Cylinder => 2.0,
            Self::Dike => 1.0,
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SphereTotal => "sphere-total",
            Self::SphereVertical => "sphere-vertical",
            Self::SphereHorizontal => "sphere-horizontal",
            Self::Cylinder => "cylinder",
            Self::Dike => "dike",
        })
    }
}

/// A number that no body has.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the {quantity} is {value:?}, but must be from {:?} to {:?}", .allowed[0], .allowed[1])]
pub struct Error {
    quantity: &'static str,
    value: f64,
    allowed: [f64; 2],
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
}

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
    pub const DEPTHS: [f64; 2] = [1e-9, 1e9];

    /// The shape factors accepted.
    pub const SHAPE_FACTORS: [f64; 2] = [0.1, 6.0];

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

    /// The amplitude `K`.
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
        let [a, b, c] = match body {
            Shape::SphereTotal => {
                [3.0 * sin * sin - 1.0, -6.0 * z * sin * cos, 3.0 * cos * cos - 1.0]
            }
            Shape::SphereVertical => [2.0 * sin, -3.0 * z * cos, -sin],
            Shape::SphereHorizontal => [-cos, -3.0 * z * sin, 2.0 * cos],
            Shape::Cylinder => [cos, 2.0 * z * sin, -cos],
            Shape::Dike => [cos / z, -sin, 0.0],
        };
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
            ("amplitude", values.amplitude, [-1e150, 1e150]),
            ("depth", values.depth_m, Self::DEPTHS),
            ("angle", values.angle_deg, [-720.0, 720.0]),
            ("shape factor", values.shape_factor, Self::SHAPE_FACTORS),
            ("position", values.position_m, [-1e10, 1e10]),
        ] {
            if !(allowed[0]..=allowed[1]).contains(&value) {
                return Err(Error { quantity, value, allowed });
            }
        }
        Ok(Self(values))
    }
}

impl From<Body> for Values {
    fn from(body: Body) -> Self {
        body.0
    }
}
