//! Values as colours.

use crate::colour::{Colour, SHADE};
use crate::numbers::extent;

/// Dark blue through green to yellow, with steadily rising lightness.
const SEQUENTIAL: &[[u8; 3]] =
    &[[52, 22, 96], [52, 84, 146], [34, 140, 144], [86, 192, 104], [246, 228, 52]];

/// Blue through pale grey to red.
const DIVERGING: &[[u8; 3]] =
    &[[18, 62, 134], [92, 158, 210], [232, 232, 228], [230, 128, 92], [150, 20, 34]];

/// A scale of colours over a range of values, with the label of its colour bar.
#[derive(Clone, Debug)]
pub struct Shading {
    pub(crate) label: String,
    pub(crate) range: [f64; 2],
    stops: &'static [[u8; 3]],
}

impl Shading {
    /// From the least of the values to the greatest.
    pub fn sequential(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values);
        let range = if high - low > 1e-9 * low.abs() {
            [low, high]
        } else {
            [low - 0.5 - 0.01 * low.abs(), low + 0.5 + 0.01 * low.abs()]
        };
        Self { label: label.into(), range, stops: SEQUENTIAL }
    }

    /// Equally far to each side of 0.
    pub fn diverging(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self {
            stops: DIVERGING,
            ..Self::sequential(label, values.into_iter().flat_map(|value| [-value, value]))
        }
    }

    /// As [`Shading::diverging`], with only the half of the scale that values of one sign need.
    pub fn from_zero(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values);
        let middle = DIVERGING.len() / 2;
        let (range, stops) = match (low < 0.0, high > 0.0) {
            (false, true) => ([0.0, high], &DIVERGING[middle..]),
            (true, false) => ([low, 0.0], &DIVERGING[..=middle]),
            _ => return Self::diverging(label, [low, high]),
        };
        Self { label: label.into(), range, stops }
    }

    /// NaN is grey.
    pub(crate) fn colour(&self, value: f64) -> Colour {
        let ([low, high], last) = (self.range, self.stops.len() - 1);
        let along = ((value - low) / (high - low)).clamp(0.0, 1.0) * last as f64;
        let stop = (along as usize).min(last - 1);
        if along.is_nan() {
            SHADE
        } else {
            Colour(self.stops[stop]).toward(Colour(self.stops[stop + 1]), along - stop as f64)
        }
    }
}
