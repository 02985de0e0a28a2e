//! The value of `--max-depth`.

use std::str::FromStr;

use geophys_figure::rounded;
use geophys_invert::Survey;
use geophys_process::potential::{Euler, MinimumCurvature};
use serde::{Deserialize, Serialize};

use crate::error::{At, Error, Result};

/// How far below the ground the sources of a [`Density`](crate::Density) or a
/// [`Susceptibility`](crate::Susceptibility) model may lie.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", expecting = "max_depth is a depth in metres, or \"euler\"")]
#[non_exhaustive]
pub enum MaxDepth {
    /// Twice the depth of the sources that Euler deconvolution finds.
    Euler,
    /// This many metres.
    #[serde(untagged)]
    Metres(f64),
}

impl MaxDepth {
    /// `index` is the sources' structural index, and `height` that of the stations above the ground.
    pub(super) fn metres(self, survey: &Survey, index: f64, height: Option<f64>) -> Result<f64> {
        const FLAG: &str = "--max-depth euler";
        if let Self::Metres(depth) = self {
            return Ok(depth);
        }
        let points =
            survey.stations().iter().map(|s| [s.x(), s.northing().unwrap_or(0.0), s.value()]);
        let gridded = MinimumCurvature::default().grid(&points.collect::<Vec<_>>());
        let sources = gridded.and_then(|gridded| Euler::new(index)?.solve(gridded.grid()));
        let help = "give a depth in metres; geophys process euler can try other settings";
        let refusal = |cause: String| Error::input(cause, help);
        let depth = sources.map_err(|error| refusal(error.to_string())).at(FLAG)?.max_depth();
        // The greatest depth is twice that of the sources, which Euler's method counts from the stations.
        let depth =
            depth.map(|depth| depth - 2.0 * height.unwrap_or(0.0)).filter(|&depth| depth > 0.0);
        let depth = depth.ok_or_else(|| refusal("no source is well fixed".into())).at(FLAG)?;
        Ok(rounded(depth, 3).parse().unwrap_or(depth))
    }
}

impl FromStr for MaxDepth {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("euler") {
            return Ok(Self::Euler);
        }
        text.parse().map(Self::Metres).map_err(|_| "give a depth in metres, or euler")
    }
}
