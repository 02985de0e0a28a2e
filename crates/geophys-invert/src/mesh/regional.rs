//! A regional field, fitted together with the model by variable projection: it is linear, so it is
//! projected out of the data and the operator, and solved for afterwards.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::vector::{dot, extent, norm};

/// A term whose part beyond the earlier ones is under this share of it is dropped, as the slope across
/// a single line of stations is.
const INDEPENDENT: f64 = 1e-3;

/// The form of a regional field that is fitted together with the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Regional {
    /// The data have none.
    #[default]
    None,
    /// The same at every station.
    Constant,
    /// A plane.
    Linear,
}

impl fmt::Display for Regional {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::None => "none",
            Self::Constant => "constant",
            Self::Linear => "linear",
        })
    }
}

impl FromStr for Regional {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut all = [Self::None, Self::Constant, Self::Linear].into_iter();
        all.find(|regional| regional.to_string() == name).ok_or_else(|| Error::Data {
            cause: format!("no regional field is called {name:?}"),
            help: "give none, constant or linear",
        })
    }
}

/// A fitted regional field, in the data's unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plane {
    centre_m: [f64; 2],
    level: f64,
    gradient_per_m: [f64; 2],
}

impl Plane {
    /// The easting and northing of the middle of the survey, in metres.
    pub fn centre(&self) -> [f64; 2] {
        self.centre_m
    }

    /// Its value at the centre.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// Its change for each metre east and north.
    pub fn gradient(&self) -> [f64; 2] {
        self.gradient_per_m
    }

    /// Its value at an easting and a northing, in metres.
    pub fn at(&self, place: [f64; 2]) -> f64 {
        let offset = [0, 1].map(|axis| place[axis] - self.centre_m[axis]);
        self.level + dot(&self.gradient_per_m, &offset)
    }
}

/// An orthonormal basis of the regional fields at the stations, after each row is scaled.
#[derive(Clone, Debug)]
pub(super) struct Basis {
    centre: [f64; 2],
    /// Each vector, with the level and the gradient that make it.
    vectors: Vec<(Vec<f64>, [f64; 3])>,
}

impl Basis {
    pub(super) fn new(regional: Regional, stations: &[[f64; 3]], row_factors: &[f64]) -> Self {
        let spans = [0, 1].map(|axis| extent(stations.iter().map(|station| station[axis])));
        let centre = spans.map(|[low, high]| low.midpoint(high));
        let count = match regional {
            Regional::None => 0,
            Regional::Constant => 1,
            Regional::Linear => 3,
        };
        let mut basis = Self { centre, vectors: Vec::new() };
        for term in 0..count {
            let shape = |at: &[f64; 3]| [1.0, at[0] - centre[0], at[1] - centre[1]][term];
            let vector = stations.iter().zip(row_factors).map(|(at, factor)| shape(at) * factor);
            basis.add(vector.collect(), std::array::from_fn(|other| f64::from(other == term)));
        }
        basis
    }

    /// The basis for data that pass through a linear `map`.
    pub(super) fn mapped(&self, map: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let mut basis = Self { centre: self.centre, vectors: Vec::new() };
        self.vectors.iter().for_each(|(vector, terms)| basis.add(map(vector), *terms));
        basis
    }

    /// A step of Gram–Schmidt.
    fn add(&mut self, mut vector: Vec<f64>, mut terms: [f64; 3]) {
        let whole = norm(&vector);
        let earlier = self.remove(&mut vector);
        let length = norm(&vector);
        if length > INDEPENDENT * whole {
            vector.iter_mut().for_each(|value| *value /= length);
            (0..3).for_each(|term| terms[term] = (terms[term] - earlier[term]) / length);
            self.vectors.push((vector, terms));
        }
    }

    pub(super) fn vectors(&self) -> impl Iterator<Item = &[f64]> {
        self.vectors.iter().map(|(vector, _)| &vector[..])
    }

    /// Takes the best regional field out of scaled `values`, and gives its level and gradient.
    pub(super) fn remove(&self, values: &mut [f64]) -> [f64; 3] {
        let mut removed = [0.0; 3];
        for (vector, terms) in &self.vectors {
            let share = dot(vector, values);
            values.iter_mut().zip(vector).for_each(|(value, part)| *value -= share * part);
            (0..3).for_each(|term| removed[term] += share * terms[term]);
        }
        removed
    }

    /// The regional field that best fits scaled `values`, if there is to be one.
    pub(super) fn fit(&self, mut values: Vec<f64>) -> Option<Plane> {
        let [level, east, north] = self.remove(&mut values);
        let plane = Plane { centre_m: self.centre, level, gradient_per_m: [east, north] };
        (!self.vectors.is_empty()).then_some(plane)
    }
}
