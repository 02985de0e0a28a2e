//! The kinds of value that settings take. Each is read and stored as the text that its flag takes.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::methods::Section;

pub(crate) fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().replace('\u{2212}', "-").parse().ok().filter(|v: &f64| v.abs() < 1e150);
    value.ok_or_else(|| format!("{text:?} is not a number"))
}

/// `low:high`, or one number that fixes the value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range(pub(crate) [f64; 2]);

impl Range {
    /// It is checked by the method that takes it.
    pub fn new(low: f64, high: f64) -> Self {
        Self([low, high])
    }

    /// The low end and the high one.
    pub fn ends(self) -> [f64; 2] {
        self.0
    }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (low, high) = text.split_once(':').unwrap_or((text, text));
        let remedy = |cause| format!("{cause}; give low:high, or one number");
        match [number(low).map_err(remedy)?, number(high).map_err(remedy)?] {
            [low, high] if low > high => {
                Err(format!("the range is upside down; write {high}:{low}"))
            }
            range => Ok(Self(range)),
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.0[0], self.0[1])
    }
}

/// `west:east`, and perhaps `,south:north`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub(crate) x: Range,
    pub(crate) northing: Option<Range>,
}

impl Region {
    /// A stretch of a profile, or of easting; and on a map perhaps one of northing.
    pub fn new(x: Range, northing: Option<Range>) -> Self {
        Self { x, northing }
    }

    /// Whether a place lies inside it, or on its edge.
    pub fn contains(&self, [x, northing]: [f64; 2]) -> bool {
        let holds = |Range([low, high]): Range, value: f64| (low..=high).contains(&value);
        holds(self.x, x) && self.northing.is_none_or(|range| holds(range, northing))
    }
}

impl FromStr for Region {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (x, northing) =
            text.split_once(',').map_or((text, None), |(x, northing)| (x, Some(northing)));
        Ok(Self { x: x.parse()?, northing: northing.map(str::parse).transpose()? })
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.x)?;
        self.northing.map_or(Ok(()), |northing| write!(f, ",{northing}"))
    }
}

/// One standard deviation for all data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sigma {
    /// In m/s, nT, mGal or Ω·m, whatever the file's unit.
    Absolute(f64),
    /// A percentage of each datum.
    Percent(f64),
}

impl Sigma {
    pub(crate) fn of(self, datum: f64) -> f64 {
        match self {
            Self::Absolute(sigma) => sigma,
            Self::Percent(percent) => percent / 100.0 * datum.abs(),
        }
    }
}

impl FromStr for Sigma {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match number(text.strip_suffix('%').unwrap_or(text)) {
            Ok(size @ 1e-20..1e20) if text.ends_with('%') => Ok(Self::Percent(size)),
            Ok(size @ 1e-20..1e20) => Ok(Self::Absolute(size)),
            _ => {
                Err("give a sigma above 0 in the data's unit, or a share of each datum such as 5%"
                    .into())
            }
        }
    }
}

impl fmt::Display for Sigma {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absolute(sigma) => write!(f, "{sigma}"),
            Self::Percent(percent) => write!(f, "{percent}%"),
        }
    }
}

/// Which column of a table has a role: `ROLE=NAME`, or `ROLE=NUMBER` from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    role: String,
    column: String,
}

impl Column {
    /// `column` is its name, or its number from 1.
    pub fn new(role: impl Into<String>, column: impl Into<String>) -> Self {
        Self { role: role.into(), column: column.into() }
    }

    /// Such as `velocity` or `sigma`.
    pub fn role(&self) -> &str {
        &self.role
    }

    /// Its name, or its number from 1.
    pub fn column(&self) -> &str {
        &self.column
    }
}

impl FromStr for Column {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (role, column) =
            text.split_once('=').ok_or("give ROLE=NAME or ROLE=NUMBER, as in sigma=3")?;
        Ok(Self::new(role.trim(), column.trim()))
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.role, self.column)
    }
}

/// Bounds or the like: in a file, or as the value itself.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Given<T> {
    /// The path of a table.
    File(PathBuf),
    /// The value, which is how a result stores what a file held.
    Value(T),
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Given<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(path) => Ok(Self::File(path.into())),
            value => serde_json::from_value(value).map(Self::Value).map_err(D::Error::custom),
        }
    }
}

/// Reads a setting as the text that its flag takes. A number, or a pair for a range, will do too.
fn from_text<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    deserializer: D,
) -> Result<T, D::Error> {
    let text = match Value::deserialize(deserializer)? {
        Value::String(text) => text,
        other => other.to_string().trim_matches(['[', ']']).replace(',', ":"),
    };
    text.parse().map_err(D::Error::custom)
}

/// As [`from_text`], for an optional setting of a library's type.
pub(crate) fn from_text_or_null<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    Option::<Value>::deserialize(deserializer)?.map(from_text).transpose().map_err(D::Error::custom)
}

/// Stores types as the text that their flags take.
macro_rules! stored_as_text {
    ($($type:ty),*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(text: D) -> Result<Self, D::Error> {
                from_text(text)
            }
        }
    )*};
}

stored_as_text!(Range, Region, Sigma, Column, Section);
