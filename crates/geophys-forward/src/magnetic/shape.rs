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
