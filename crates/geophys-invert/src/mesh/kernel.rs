//! All that a mesh inversion needs to know of the physics.

use std::ops::Range;

use geophys_forward::prisms::Mesh;

use crate::Error;

/// A property of the cells, and the words for it.
pub(crate) struct Property {
    /// Such as `density`, in `kg/m³`.
    pub(crate) name: &'static str,
    pub(crate) plural: &'static str,
    pub(crate) unit: &'static str,
    /// What it adds up to over a volume, such as `mass`.
    pub(crate) amount: &'static str,
    /// What it is measured by, such as `gravity`, in `mGal`.
    pub(crate) field: &'static str,
    pub(crate) field_unit: &'static str,
    /// A difference in the property that no survey could see. The solvers' tolerances scale with it.
    pub(crate) negligible: f64,
    /// Whether the field is singular on a cell's edges, so that stations should stay clear of them.
    pub(crate) is_singular: bool,
}

/// The field of a mesh's cells at a fixed set of stations. It is linear in their property, and harmonic.
pub(crate) trait Kernel: Clone + Send + Sync {
    const PROPERTY: Property;

    /// A mesh with a value in each cell that is not air.
    type Model: Sync;

    fn model(mesh: Mesh, cells: Vec<Option<f64>>) -> Result<Self::Model, Error>;

    /// The same physics at some of the same stations.
    fn at(&self, stations: &[[f64; 3]]) -> Self;

    /// A model's exact field at each station.
    fn field(&self, model: &Self::Model) -> Vec<f64>;

    /// Writes the field at each station of a unit of the property in each of the `cells` in turn.
    /// They are the mesh's, and `out` has just the room.
    fn sensitivities(&self, mesh: &Mesh, cells: Range<usize>, out: &mut [f64]);

    /// The field of a unit of the property in a cubic metre, at this `offset` east, north and up from it.
    fn point_field(&self, offset: [f64; 3]) -> f64;

    /// The correlation between the field at two places a `distance` apart, over a sheet of white noise
    /// at this `depth`, averaged over their directions.
    fn sheet_correlation(&self, distance: f64, depth: f64) -> f64;
}
