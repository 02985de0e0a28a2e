//! The value of `--section`.

use std::fmt;
use std::str::FromStr;

use crate::values::number;

/// Where a vertical section runs on the map, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Section {
    /// From south to north at this easting: `easting=E`.
    Easting(f64),
    /// From west to east at this northing: `northing=N`.
    Northing(f64),
    /// From one easting and northing to another: `E,N:E,N`.
    Between([f64; 2], [f64; 2]),
}

impl Section {
    /// Its ends, if it runs across a `window` of easting and northing.
    pub(super) fn ends(self, [[west, east], [south, north]]: [[f64; 2]; 2]) -> [[f64; 2]; 2] {
        match self {
            Self::Easting(easting) => [[easting, south], [easting, north]],
            Self::Northing(northing) => [[west, northing], [east, northing]],
            Self::Between(from, to) => [from, to],
        }
    }
}

impl FromStr for Section {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let place = |text: &str| {
            let (easting, northing) = text.split_once(',')?;
            Some([number(easting).ok()?, number(northing).ok()?])
        };
        let section = match text.split_once(['=', ':']) {
            Some(("easting", value)) => number(value).ok().map(Self::Easting),
            Some(("northing", value)) => number(value).ok().map(Self::Northing),
            Some((from, to)) => {
                place(from).zip(place(to)).map(|(from, to)| Self::Between(from, to))
            }
            None => None,
        };
        section.ok_or_else(|| "give easting=E, northing=N, or the two ends as E,N:E,N".to_owned())
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Easting(easting) => write!(f, "easting={easting}"),
            Self::Northing(northing) => write!(f, "northing={northing}"),
            Self::Between([a, b], [c, d]) => write!(f, "{a},{b}:{c},{d}"),
        }
    }
}
