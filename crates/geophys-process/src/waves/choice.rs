//! The parts of a record that a user can choose. Each is written as on the command line.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Error;
use super::error::{counted, within};
use super::record::TIMES;

/// A stretch of time, in seconds after the trigger. As text it is `start:end`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Window([f64; 2]);

impl Window {
    /// # Errors
    ///
    /// If a time is not finite, or the end is not after the start.
    pub fn new(start: f64, end: f64) -> Result<Self, Error> {
        within("the window's start (s)", start, TIMES)?;
        within("the window's end (s)", end, TIMES)?;
        if end <= start {
            return Err(Error::Choice { expected: "a window that ends after it starts" });
        }
        Ok(Self([start, end]))
    }

    /// The start and the end.
    pub fn ends(self) -> [f64; 2] {
        self.0
    }
}

impl FromStr for Window {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let time = |text: &str| text.trim().parse().ok();
        let (start, end) =
            text.split_once(':').and_then(|(start, end)| time(start).zip(time(end))).ok_or(
                Error::Choice { expected: "start:end in seconds after the trigger, as in 0:0.8" },
            )?;
        Self::new(start, end)
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.0[0], self.0[1])
    }
}

/// A set of traces, by their numbers from 1.
///
/// As text it is numbers and ranges between commas, and a range may have a step:
///
/// ```
/// # use geophys_process::waves::Traces;
/// let traces: Traces = "1-3,10-16/3".parse()?;
/// assert!(traces.numbers().eq([1, 2, 3, 10, 13, 16]));
/// # Ok::<(), geophys_process::waves::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Traces([u8; Self::MAX_NUMBER / 8]);

impl Traces {
    /// The highest number of a trace. It leaves room for three components of the largest record.
    pub const MAX_NUMBER: usize = 3200;

    /// # Errors
    ///
    /// If there is no number, or one is 0 or too high.
    pub fn new(numbers: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let mut traces = Self([0; Self::MAX_NUMBER / 8]);
        for number in numbers {
            if !(1..=Self::MAX_NUMBER).contains(&number) {
                return Err(Error::Choice { expected: "numbers of traces from 1 to 3200" });
            }
            traces.0[(number - 1) / 8] |= 1 << ((number - 1) % 8);
        }
        counted("chosen traces", traces.numbers().count(), [1, Self::MAX_NUMBER])?;
        Ok(traces)
    }

    /// Whether the trace with this number, from 1, is in the set.
    pub fn contains(&self, number: usize) -> bool {
        let index = number.wrapping_sub(1);
        self.0.get(index / 8).is_some_and(|byte| byte & (1 << (index % 8)) != 0)
    }

    /// The numbers, in rising order.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        (1..=Self::MAX_NUMBER).filter(|&number| self.contains(number))
    }
}

impl FromStr for Traces {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let range = |item: &str| {
            let (range, step) = item.split_once('/').unwrap_or((item, "1"));
            let (first, last) = range.split_once(['-', ':']).unwrap_or((range, range));
            let [first, last, step] = [first, last, step].map(|n| n.trim().parse::<usize>().ok());
            let (first, last, step) = (first?, last?, step?);
            (first <= last && step > 0).then(|| (first..=last).step_by(step))
        };
        let expected = "numbers of traces and rising ranges, as in 1-10,12-24, or 1-72/3 for \
            every third";
        let ranges: Option<Vec<_>> = text.split(',').map(range).collect();
        Self::new(ranges.ok_or(Error::Choice { expected })?.into_iter().flatten())
    }
}

impl fmt::Display for Traces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers: Vec<usize> = self.numbers().collect();
        let mut items = Vec::new();
        let mut rest = &numbers[..];
        while let [first, later @ ..] = rest {
            let step = later.first().map_or(0, |second| second - first);
            let steps = rest.windows(2).take_while(|pair| pair[1] - pair[0] == step).count();
            let (item, taken) = match (step, steps) {
                (1, _) => (format!("{first}-{}", rest[steps]), steps + 1),
                (_, 3..) => (format!("{first}-{}/{step}", rest[steps]), steps + 1),
                _ => (first.to_string(), 1),
            };
            items.push(item);
            rest = &rest[taken..];
        }
        f.write_str(&items.join(","))
    }
}

impl fmt::Debug for Traces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Traces({self})")
    }
}

/// The direction of the motion that a receiver records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Component {
    /// Up and down, which holds Rayleigh waves.
    Vertical,
    /// Along the line, which holds Rayleigh waves too.
    Radial,
    /// Across the line, which holds Love waves.
    Transverse,
}

impl FromStr for Component {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().to_lowercase().as_str() {
            "vertical" | "z" | "v" => Ok(Self::Vertical),
            "radial" | "r" | "inline" | "in-line" => Ok(Self::Radial),
            "transverse" | "t" | "crossline" | "cross-line" => Ok(Self::Transverse),
            _ => Err(Error::Choice { expected: "vertical, radial or transverse" }),
        }
    }
}

impl fmt::Display for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertical => "vertical",
            Self::Radial => "radial",
            Self::Transverse => "transverse",
        })
    }
}

macro_rules! stored_as_text {
    ($($choice:ty),*) => {$(
        impl TryFrom<String> for $choice {
            type Error = Error;

            fn try_from(text: String) -> Result<Self, Error> {
                text.parse()
            }
        }

        impl From<$choice> for String {
            fn from(choice: $choice) -> Self {
                choice.to_string()
            }
        }
    )*};
}

stored_as_text!(Window, Traces, Component);
