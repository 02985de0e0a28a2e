//! The numbers of an answer, with their units.

use std::fmt;

use geophys_invert::Interval;

/// The unit of a [`Quantity`]. It displays as its symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// m
    Metres,
    /// m²
    SquareMetres,
    /// m/s
    MetresPerSecond,
    /// Ω·m
    OhmMetres,
    /// kg
    Kilograms,
    /// °
    Degrees,
    /// A pure number, or one whose unit the data or the body's shape set: a trend's coefficient, or
    /// a magnetic amplitude.
    Unstated,
    /// m³
    CubicMetres,
}

/// Each unit's ending in a quantity's name, and its symbol. An ending comes before those it ends in.
const UNITS: [(Unit, &str, &str); 7] = [
    (Unit::MetresPerSecond, "_m_s", "m/s"),
    (Unit::OhmMetres, "_ohm_m", "Ω·m"),
    (Unit::SquareMetres, "_m2", "m²"),
    (Unit::CubicMetres, "_m3", "m³"),
    (Unit::Metres, "_m", "m"),
    (Unit::Kilograms, "_kg", "kg"),
    (Unit::Degrees, "_deg", "°"),
];

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(UNITS.iter().find(|(unit, ..)| unit == self).map_or("", |&(.., symbol)| symbol))
    }
}

/// One number of the best model, such as Vs30 or a layer's thickness.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    name: String,
    value: f64,
    interval: Option<Interval>,
}

impl Quantity {
    pub(crate) fn new(name: &str, value: f64, interval: Option<Interval>) -> Self {
        Self { name: name.to_owned(), value, interval }
    }

    /// As in `result.json` and `samples.csv`: `vs30_m_s`, `thickness1_m`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The best model's.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// That of the value and of the interval.
    pub fn unit(&self) -> Unit {
        let named = UNITS.iter().find(|(_, ending, _)| self.name.ends_with(ending));
        named.map_or(Unit::Unstated, |&(unit, ..)| unit)
    }

    /// Its 90% interval, if the posterior was sampled or the data were bootstrapped.
    pub fn interval(&self) -> Option<Interval> {
        self.interval
    }
}
