//! The one table reader: [`Table`] finds the layout, [`Selection`] gives columns their roles, and
//! [`Rows`] holds their numbers.

mod cells;
mod doubts;
mod geosoft;
mod header;
mod layout;
mod matrix;
mod roles;
mod rows;
mod units;

use serde::{Deserialize, Serialize};

pub(crate) use cells::plain_number;
pub(crate) use layout::Table;
pub(crate) use roles::{Column, Role, Selection};
pub(crate) use rows::Rows;
pub(crate) use units::Quantity;

/// What the user knows about a table that its header does not say. It is checked as the table is
/// read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Options {
    columns: Vec<(String, String)>,
    dummy: Option<f64>,
    sigmas: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { columns: Vec::new(), dummy: None, sigmas: true }
    }
}

impl Options {
    /// Gives a role, such as `velocity`, to the column with this name or number (from 1).
    pub fn with_column(mut self, role: impl Into<String>, column: impl Into<String>) -> Self {
        self.columns.push((role.into(), column.into()));
        self
    }

    /// Declares a number that stands for a missing value, such as −9999.
    pub fn with_dummy(self, dummy: f64) -> Self {
        Self { dummy: Some(dummy), ..self }
    }

    /// Whether to read the file's uncertainties, as is the default. Without them, a row that lacks
    /// only its uncertainty is kept.
    pub fn with_sigmas(self, sigmas: bool) -> Self {
        Self { sigmas, ..self }
    }

    pub(crate) fn assigns(&self, role: &Role) -> bool {
        self.columns.iter().any(|(name, _)| name.eq_ignore_ascii_case(role.name))
    }

    pub(crate) fn reads_sigmas(&self) -> bool {
        self.sigmas
    }
}
