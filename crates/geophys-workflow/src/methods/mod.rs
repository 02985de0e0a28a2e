//! The inverse problems. Each is a [`Recipe`] in a module of its own, and a line in the list here.

mod basin;
mod dispersion;
mod joint;
mod layers;
mod magnetic;
mod mesh;
mod resistivity;
mod site;
pub(crate) mod site_classes;
mod trend;

pub use basin::Basin;
pub use dispersion::Dispersion;
pub use joint::Joint;
pub use magnetic::{BodyChoice, Magnetic};
pub use mesh::{Density, Field, MaxDepth, Section, Susceptibility};
pub use resistivity::Resistivity;
pub use site::Site;
pub use trend::Trend;

use crate::recipe::Recipe;
use crate::traits::Traits;

/// `$d` is a dollar sign, with which the inner macro names its own arguments.
macro_rules! methods {
    ($d:tt $($(#[$doc:meta])* $name:ident,)*) => {
        /// What to find, with the settings of the model.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "a job has one, and users match on it")]
        pub enum Method {
            $($(#[$doc])* $name($name),)*
        }

        $(
            impl From<$name> for Method {
                fn from(settings: $name) -> Self {
                    Self::$name(settings)
                }
            }
        )*

        /// Evaluates an expression on a method's own [`Recipe`], whichever that is.
        macro_rules! with_recipe {
            ($d method:expr, $d recipe:ident => $d body:expr) => {
                match $d method {
                    $($d crate::methods::Method::$name($d recipe) => $d body,)*
                }
            };
        }

        pub(crate) use with_recipe as each_method;
    };
}

methods! { $
    /// A shear-velocity profile, from a dispersion curve.
    Dispersion,
    /// A simple body, from a magnetic profile.
    Magnetic,
    /// A polynomial regional field, from any survey.
    Trend,
    /// The depth to basement, from a gravity profile.
    Basin,
    /// Density contrasts on a mesh, from a gravity survey.
    Density,
    /// Layers of resistivity, from a sounding.
    Resistivity,
    /// Layers with shared interfaces, from a dispersion curve and a sounding.
    Joint,
    /// A site's Vs profile with its band, from any number of dispersion curves.
    Site,
    /// Susceptibilities on a mesh, from a magnetic survey.
    Susceptibility,
}

impl Method {
    pub(crate) fn traits(&self) -> Traits {
        each_method!(self, recipe => recipe.traits())
    }
}
