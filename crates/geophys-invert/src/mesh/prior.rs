use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// What the direct solver prefers among the models that fit. Each is weighted for depth, and measured
/// from the reference model. It displays as a phrase, and parses from its [name](Self::name).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Prior {
    /// "blocky": the least sum of jumps between cells, which gives uniform blocks.
    #[serde(alias = "blocky")]
    TotalVariation,
    /// "compact": few cells, in few bodies.
    #[default]
    Compact,
    /// "smooth": the least squares of the values and their gradients, as in Tikhonov regularisation.
    Smooth,
}

impl Prior {
    /// `smooth`, `compact` or `blocky`.
    pub fn name(self) -> &'static str {
        match self {
            Self::TotalVariation => "blocky",
            Self::Compact => "compact",
            Self::Smooth => "smooth",
        }
    }
}

impl fmt::Display for Prior {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TotalVariation => "depth-weighted total variation",
            Self::Compact => "depth-weighted compactness",
            Self::Smooth => "depth-weighted smoothness",
        })
    }
}

impl FromStr for Prior {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut all = [Self::Smooth, Self::Compact, Self::TotalVariation].into_iter();
        all.find(|prior| prior.name() == name).ok_or_else(|| Error::Data {
            cause: format!("no prior is called {name:?}"),
            help: "give smooth, compact or blocky",
        })
    }
}
