//! The value of `--field`.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use geophys_forward::prisms::MainField;
use geophys_io::Source;
use geophys_io::susceptibility::read_field;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::error::{At, Error, Result};
use crate::values::number;
use crate::warning::{Code, Warning};

/// The Earth's field runs from about 22,000 to 67,000 nT. Outside these limits a number is in another
/// unit, or in the wrong place.
const EARTHLY: RangeInclusive<f64> = 10_000.0..=100_000.0;

/// Two fields are the same if what they induce differs by less than this share, which is about 1°.
const SAME: f64 = 0.02;

const FORM: &str = "give nT,inclination,declination, as in 52000,-53,6.5";

/// The Earth's main field at a survey: `nT,inclination,declination`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field(MainField);

impl Field {
    /// Takes a field as strong as the Earth's.
    ///
    /// # Errors
    ///
    /// If its intensity is outside 10,000 to 100,000 nT, and so seems to be in another unit.
    pub fn new(field: MainField) -> Result<Self> {
        if EARTHLY.contains(&field.intensity()) {
            return Ok(Self(field));
        }
        let cause = format!(
            "the field is {} nT, and the Earth's is between 22,000 and 67,000",
            field.intensity()
        );
        Err(Error::input(cause, "give its intensity in nT: 1 µT is 1,000 nT, and 1 gauss 100,000"))
    }

    /// The `given` field, or else that of UBC magnetic `observations`; with a warning if the two differ.
    ///
    /// # Errors
    ///
    /// If there is neither, or the file's is impossible or its data are no total-field anomalies.
    pub fn choose(given: Option<Self>, observations: &Source) -> Result<(Self, Option<Warning>)> {
        let name = observations.name();
        match (given, read_field(observations)?) {
            (Some(given), Some(own)) if given.differs_from(own) => {
                let own = Self(own);
                let message =
                    format!("--field is {given}, and is used in place of the {own} in {name}");
                Ok((given, Some(Warning::new(Code::Setting, message))))
            }
            (Some(given), _) => Ok((given, None)),
            (None, Some(own)) => Ok((Self::new(own).at(name)?, None)),
            (None, None) => Err(Error::input("--field is missing", FORM)),
        }
    }

    /// As the forward solver takes it.
    pub fn main_field(self) -> MainField {
        self.0
    }

    fn differs_from(self, other: MainField) -> bool {
        let [own, other] = [self.0, other].map(|field| field.induced(1.0));
        let length = |[x, y, z]: [f64; 3]| x.hypot(y).hypot(z);
        length([0, 1, 2].map(|axis| own[axis] - other[axis])) > SAME * length(own)
    }
}

impl FromStr for Field {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let remedy = |cause: String| format!("{cause}; {FORM}");
        let numbers = text.split(',').map(number).collect::<Result<Vec<_>, _>>().map_err(remedy)?;
        let [intensity, inclination, declination] = numbers[..] else {
            return Err(FORM.to_owned());
        };
        if EARTHLY.contains(&declination) {
            return Err(remedy("the intensity comes first".to_owned()));
        }
        let field = MainField::new(intensity, inclination, declination);
        let field = field.map_err(|error| remedy(error.to_string()))?;
        Self::new(field).map_err(|error| format!("{error}; {}", error.help()))
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{}", self.0.intensity(), self.0.inclination(), self.0.declination())
    }
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// From the flag's text, or from an array of the three numbers.
impl<'de> Deserialize<'de> for Field {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Value::deserialize(deserializer)?.to_string();
        text.trim_matches(['[', ']', '"']).parse().map_err(D::Error::custom)
    }
}
