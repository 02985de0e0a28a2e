use serde::{Deserialize, Serialize};

use super::Pick;

/// What a ridge that is not the fundamental was taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BranchKind {
    /// A mode whose number the image does not show, since the modes below it may carry no energy.
    UnknownMode,
    /// A side lobe of a stronger ridge.
    SideLobe,
    /// The sound of the blow in the air.
    AirWave,
}

/// A ridge, or a stretch of one, that was left out of the fundamental's curve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Branch {
    kind: BranchKind,
    picks: Vec<Pick>,
}

impl Branch {
    pub(super) fn new(kind: BranchKind, picks: Vec<Pick>) -> Self {
        Self { kind, picks }
    }

    /// What it was taken for.
    pub fn kind(&self) -> BranchKind {
        self.kind
    }

    /// Those at the frequencies asked for, or else spread along it.
    pub fn picks(&self) -> &[Pick] {
        &self.picks
    }
}
