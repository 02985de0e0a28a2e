//! The settings of the two mesh inversions, which differ only in the main field.

use std::path::PathBuf;

use geophys_forward::prisms::Mesh;
use geophys_invert::density::{Prior, Regional};
use serde::{Deserialize, Serialize, Serializer};

use super::words::{self, Words};
use super::{Field, MaxDepth, Section};
use crate::list::List;
use crate::settings::settings;
use crate::values::{Range, from_text_or_null};

/// What a result of the first release needs to be repeated: its solver had no choice of prior, and its
/// default mesh was another.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FirstRelease {
    /// Of the data's text. Other data get today's mesh and solver.
    pub data_sha256: String,
    pub mesh: Mesh,
}

/// Either inversion's settings, as the shared steps see them.
pub trait MeshMethod {
    const WORDS: &'static Words;

    fn shared(&self) -> Shared;

    /// Takes back the settings with the defaults that were chosen, for a repeat of the run.
    fn record(&mut self, shared: Shared);
}

/// Declares both inversions' public settings and [`Shared`], from one list of fields.
macro_rules! mesh_settings {
    (
        $shared:tt
        $($(#[$about:meta])* $name:ident, $words:path, $own:tt)*
    ) => {
        mesh_settings!(@shared $shared);
        $(mesh_settings!(@one $(#[$about])* $name, $words, $own $shared);)*
    };
    (@shared { $($(#[$($meta:tt)*])* $field:ident, $setter:ident: $type:ty,)* }) => {
        #[derive(Default)]
        pub struct Shared {
            $(pub $field: $type,)*
            pub field: Option<Field>,
            pub first_release: Option<FirstRelease>,
        }
    };
    (
        @one $(#[$about:meta])* $name:ident, $words:path,
        { $($(#[$($own_meta:tt)*])* $own:ident $(, $own_setter:ident)?: $own_type:ty,)* }
        { $($(#[$($meta:tt)*])* $field:ident, $setter:ident: $type:ty,)* }
    ) => {
        settings! {
            $(#[$about])*
            $name {
                $($(#[$($meta)*])* $field, $setter: $type,)*
                $($(#[$($own_meta)*])* $own $(, $own_setter)?: $own_type,)*
            }
        }

        impl MeshMethod for $name {
            const WORDS: &'static Words = &$words;

            fn shared(&self) -> Shared {
                Shared {
                    $($field: self.$field.clone(),)*
                    $($own: self.$own.clone(),)*
                    ..Shared::default()
                }
            }

            fn record(&mut self, shared: Shared) {
                $(self.$field = shared.$field;)*
                $(self.$own = shared.$own;)*
            }
        }
    };
}

mesh_settings! {
    {
        /// The lowest and the highest value of a cell, in kg/m³ or SI. It must be given.
        range, with_range: Option<Range>,
        /// A UBC mesh. The default is one that suits the stations.
        mesh, with_mesh: Option<PathBuf>,
        /// Allows only values this far apart, counted from the lowest.
        step, with_step: Option<f64>,
        /// No source lies further below the ground.
        max_depth, with_max_depth: Option<MaxDepth>,
        /// The ground's elevation: a grid, or a table of points. By default the stations are on it.
        topography, with_topography: Option<PathBuf>,
        /// The power of the pheromone in an ant's choices. The default, 0, ignores it.
        pheromone, with_pheromone: Option<f64>,
        /// How far the stations are above the ground in metres, where there is no topography.
        sensor_height, with_sensor_height: Option<f64>,
        /// What chooses among the models that fit.
        #[serde(serialize_with = "by_name", deserialize_with = "from_text_or_null")]
        prior, with_prior: Option<Prior>,
        /// What the model should stay near: a UBC model on the mesh, or a table of prisms.
        reference, with_reference: Option<PathBuf>,
        /// Each cell's own range: UBC bounds on the mesh, or a table of prisms with `min` and `max`.
        cell_bounds, with_cell_bounds: Option<PathBuf>,
        /// A regional field that is fitted together with the model. The default is none.
        #[serde(deserialize_with = "from_text_or_null")]
        regional, with_regional: Option<Regional>,
        /// The least size of a value in a body. The default follows the model's strong values.
        cutoff, with_cutoff: Option<f64>,
        /// Sections to draw, beside those through the greatest bodies.
        section, with_sections: Vec<Section>,
        /// The sections' vertical exaggeration. The default is 1, or more for a thin model.
        exaggeration, with_exaggeration: Option<f64>,
        /// The depths of the slices, in metres below the ground. The default is a few round ones.
        depths, with_depths: Option<List>,
        /// The elevations of level slices, in metres.
        elevations, with_elevations: Option<List>,
    }

    /// Density contrasts on a 3-D mesh, from a gravity survey. With a step, an ant colony builds
    /// uniform blocks; without one, a direct solver finds continuous densities.
    Density, words::DENSITY, {
        first_release: Option<FirstRelease>,
    }

    /// Susceptibilities on a 3-D mesh, from a total-field magnetic survey, by the solvers of
    /// [`Density`]. The magnetisation is taken to be induced.
    Susceptibility, words::SUSCEPTIBILITY, {
        /// The main field. It must be given, unless the data are UBC observations.
        field, with_field: Option<Field>,
    }
}

/// Stores a prior as its flag spells it.
fn by_name<S: Serializer>(prior: &Option<Prior>, serializer: S) -> Result<S::Ok, S::Error> {
    prior.map(Prior::name).serialize(serializer)
}
