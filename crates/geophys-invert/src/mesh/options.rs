use geophys_forward::prisms::Mesh;

use super::grid::Grid;
use super::{Limits, Prior, Property, Regional};
use crate::Error;

/// What is known or assumed of a model on a mesh, beside its range. The problem checks them.
///
/// | Option | Default | Purpose |
/// |---|---|---|
/// | `prior` | [`Prior::Compact`] | Chooses among the models that fit |
/// | `regional` | [`Regional::None`] | A field that is fitted together with the model |
/// | `reference` | 0 everywhere | The model that the prior pulls toward |
/// | `cell_bounds` | The range | Narrower limits for some cells, as from a borehole |
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Options {
    pub(super) prior: Prior,
    pub(crate) regional: Regional,
    pub(crate) reference: Option<Vec<f64>>,
    cell_bounds: Option<Vec<[f64; 2]>>,
    pub(super) is_first_release: bool,
}

impl Options {
    /// The inversion of the first release, to repeat its results. It holds the whole matrix, chooses
    /// its prior by the problem's size, and lets a station lie inside a cell. Setting any other option
    /// ends that.
    pub fn first_release() -> Self {
        Self { is_first_release: true, ..Self::default() }
    }

    /// Sets the prior.
    pub fn with_prior(self, prior: Prior) -> Self {
        Self { prior, is_first_release: false, ..self }
    }

    /// Sets the form of the regional field.
    pub fn with_regional(self, regional: Regional) -> Self {
        Self { regional, is_first_release: false, ..self }
    }

    /// Sets the reference model: a value for each cell, in the mesh's order. Those of air and of
    /// cells below the maximum depth are not used.
    pub fn with_reference(self, values: impl Into<Vec<f64>>) -> Self {
        Self { reference: Some(values.into()), is_first_release: false, ..self }
    }

    /// Sets `[low, high]` for each cell, in the mesh's order. They are cut to the range, so an infinite
    /// one leaves the range's own. Equal ones fix a cell.
    pub fn with_cell_bounds(self, bounds: impl Into<Vec<[f64; 2]>>) -> Self {
        Self { cell_bounds: Some(bounds.into()), is_first_release: false, ..self }
    }

    /// The limits of a cell of the mesh.
    pub(super) fn bounds_of(&self, cell: usize, [low, high]: [f64; 2]) -> [f64; 2] {
        let own = self.cell_bounds.as_ref().map_or([low, high], |bounds| bounds[cell]);
        [own[0].max(low), own[1].min(high)]
    }

    pub(super) fn reference_of(&self, cell: usize) -> f64 {
        self.reference.as_ref().map_or(0.0, |values| values[cell])
    }

    pub(super) fn check(
        &self,
        limits: Limits<'_>,
        (mesh, grid): (&Mesh, &Grid),
        property: &Property,
    ) -> Result<(), Error> {
        let refuse = |cause, help| Err(Error::Data { cause, help });
        let lengths = [
            ("a reference model", self.reference.as_ref().map(Vec::len)),
            ("a table of bounds", self.cell_bounds.as_ref().map(Vec::len)),
        ];
        for (what, length) in lengths.into_iter().filter_map(|(what, found)| Some((what, found?))) {
            if limits.step.is_some() {
                let cause = format!("{what} cannot be used with a step");
                return refuse(cause, "leave out the step, for continuous values");
            }
            if length != mesh.cell_count() {
                let cells = mesh.cell_count();
                let cause = format!("{what} for {length} cells does not fit a mesh of {cells}");
                return refuse(cause, "give the mesh that it was made for");
            }
        }

        let [low, high] = limits.range;
        let range = format!("the range {low}:{high} {}", property.unit);
        // A model that was written to a file comes back rounded.
        let slack = 1e-4 * (high - low);
        let mut is_any_free = false;
        for cell in grid.cells() {
            let number = cell + 1;
            if let Some(value) = self.reference.as_ref().map(|values| values[cell])
                && !(low.min(0.0) - slack..=high.max(0.0) + slack).contains(&value)
            {
                let cause = format!("the reference is {value} in cell {number}, outside {range}");
                return refuse(cause, "check its unit, and give contrasts; or widen the range");
            }
            let [least, most] = self.bounds_of(cell, limits.range);
            if let Some([from, to]) = self.cell_bounds.as_ref().map(|bounds| bounds[cell])
                && (from.is_nan() || to.is_nan() || least > most)
            {
                let cause =
                    format!("the bounds {from}:{to} of cell {number} leave none of {range}");
                return refuse(cause, "put the lower bound first, and check the unit");
            }
            is_any_free |= least < most;
        }
        if !is_any_free {
            return refuse("the bounds fix every cell".to_owned(), "leave some cells a range");
        }
        Ok(())
    }
}
