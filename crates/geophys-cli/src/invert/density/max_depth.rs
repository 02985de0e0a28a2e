//! The value of `--max-depth`.

use std::str::FromStr;

use geophys::invert::Survey;
use geophys::process::potential::{Euler, MinimumCurvature};
use serde::{Deserialize, Serialize};

use crate::failure::{At, Failure, Result};
use crate::terminal::short;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(untagged, expecting = "max_depth is a depth in metres, or \"euler\"")]
pub enum MaxDepth {
    Metres(f64),
    Estimated(Estimator),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Estimator {
    Euler,
}

/// The structural index of a compact mass, which puts sources deeper than any other shape's.
const COMPACT: f64 = 2.0;

impl MaxDepth {
    pub fn metres(self, survey: &Survey) -> Result<f64> {
        const FLAG: &str = "--max-depth euler";
        if let Self::Metres(depth) = self {
            return Ok(depth);
        }
        let points =
            survey.stations().iter().map(|s| [s.x(), s.northing().unwrap_or(0.0), s.value()]);
        let gridded = MinimumCurvature::default().grid(&points.collect::<Vec<_>>());
        let sources = gridded.and_then(|gridded| Euler::new(COMPACT)?.solve(gridded.grid()));
        let help = "give a depth in metres; geophys process euler can try other settings";
        let refusal = |cause: String| Failure::input(cause, help);
        let depth = sources.map_err(|error| refusal(error.to_string())).at(FLAG)?.max_depth();
        let depth = depth.ok_or_else(|| refusal("no source is well fixed".into())).at(FLAG)?;
        Ok(short(depth, 3).parse().unwrap_or(depth))
    }
}

impl FromStr for MaxDepth {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("euler") {
            return Ok(Self::Estimated(Estimator::Euler));
        }
        text.parse().map(Self::Metres).map_err(|_| "give a depth in metres, or euler")
    }
}
