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
    /// The first horizontal derivative of a thin dike's anomaly, in nT/m. It has the cylinder's
    /// formula, with the dike's amplitude and depth, and −90° less the dike's angle.
    DikeDerivative,
    /// The first horizontal derivative of a contact's anomaly, in nT/m. It has the dike's formula.
    /// The depth is to the contact's top corner.
    ContactDerivative,
    /// The second horizontal derivative of a contact's anomaly, in nT/m². It has the cylinder's
    /// formula. The depth is to the contact's top corner.
    ContactSecondDerivative,
}

impl Shape {
    /// Every shape whose data are the anomaly itself.
    pub const ALL: &[Self] = &[
        Self::SphereTotal,
        Self::SphereVertical,
        Self::SphereHorizontal,
        Self::Cylinder,
        Self::Dike,
    ];

    /// Every shape whose data are a horizontal derivative of the anomaly. Each shares its formula
    /// with one of [`Shape::ALL`], so no fit can tell the two apart: only what was measured does.
    pub const DERIVATIVES: &[Self] =
        &[Self::DikeDerivative, Self::ContactDerivative, Self::ContactSecondDerivative];

    /// How many times the anomaly is differentiated along the profile: the data are in nT/m to this power.
    pub fn derivative_order(self) -> u8 {
        match self {
            Self::DikeDerivative | Self::ContactDerivative => 1,
            Self::ContactSecondDerivative => 2,
            _ => 0,
        }
    }

    /// The shape factor `q` of the ideal body.
    pub fn shape_factor(self) -> f64 {
        match self {
            Self::SphereTotal | Self::SphereVertical | Self::SphereHorizontal => 2.5,
            Self::Cylinder | Self::DikeDerivative | Self::ContactSecondDerivative => 2.0,
            Self::Dike | Self::ContactDerivative => 1.0,
        }
    }

    /// A, B and C of the anomaly's formula, at depth `z` and for the angle with this sine and cosine.
    pub(super) fn coefficients(self, z: f64, sin: f64, cos: f64) -> [f64; 3] {
        match self {
            Self::SphereTotal => {
                [3.0 * sin * sin - 1.0, -6.0 * z * sin * cos, 3.0 * cos * cos - 1.0]
            }
            Self::SphereVertical => [2.0 * sin, -3.0 * z * cos, -sin],
            Self::SphereHorizontal => [-cos, -3.0 * z * sin, 2.0 * cos],
            Self::Cylinder | Self::DikeDerivative | Self::ContactSecondDerivative => {
                [cos, 2.0 * z * sin, -cos]
            }
            Self::Dike | Self::ContactDerivative => [cos / z, -sin, 0.0],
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
            Self::DikeDerivative => "dike-derivative",
            Self::ContactDerivative => "contact-derivative",
            Self::ContactSecondDerivative => "contact-second-derivative",
        })
    }
}
