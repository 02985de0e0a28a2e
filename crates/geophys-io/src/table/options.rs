//! What the user says of a table.

use geophys_forward::dispersion::Kind;
use serde::{Deserialize, Serialize};

use super::role::Role;

/// What the user knows about a table that its header does not say. It is checked as the table is
/// read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Options {
    pub(super) columns: Vec<(String, String)>,
    pub(super) dummy: Option<f64>,
    sigmas: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<Kind>,
}

impl Default for Options {
    fn default() -> Self {
        Self { columns: Vec::new(), dummy: None, sigmas: true, kind: None }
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

    /// Whether a dispersion curve is of phase or of group velocities, for a file that does not say.
    /// A file that says otherwise is refused.
    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    pub(crate) fn assigns(&self, role: &Role) -> bool {
        self.columns.iter().any(|(name, _)| name.eq_ignore_ascii_case(role.name))
    }

    /// Whether anything is said that only a table could heed.
    pub(crate) fn needs_table(&self) -> bool {
        !self.columns.is_empty() || self.dummy.is_some()
    }

    pub(crate) fn dummy(&self) -> Option<f64> {
        self.dummy
    }

    pub(crate) fn reads_sigmas(&self) -> bool {
        self.sigmas
    }

    pub(crate) fn kind(&self) -> Option<Kind> {
        self.kind
    }
}
