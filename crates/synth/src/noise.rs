use std::{fmt, str::FromStr};

use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::{Stream, generator};

/// Random errors to add to data. It parses from, and displays as, a short text.
///
/// | Text | Noise |
/// |---|---|
/// | `none`, `0` | None: the default |
/// | `2.5`, `sigma:2.5` | Gaussian, with this sigma in the data's unit |
/// | `5%`, `each:5%` | Gaussian, with a sigma of this share of each value |
/// | `peak:5%` | Gaussian, with a sigma of this share of the largest absolute value |
/// | `10dB`, `db:10` | Gaussian, with a sigma of 10^(level/20) in the data's unit |
/// | `uniform:5%` | Each value times 1 + share·U, with U uniform in ±1 |
/// | `smooth:1%:3` | Gaussian, with this share of the peak, correlated as exp(−(lag/3)²) between values |
/// | `outliers:5%:50%` | The first share of the values moves up or down by the second share of the peak |
///
/// Kinds are combined with `+`, as in `2%+outliers:5%:50%`. A share may be written 0.05 after a name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Noise {
    parts: Vec<Part>,
    text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Sigma(f64),
    Each(f64),
    Peak(f64),
    Uniform(f64),
    Smooth { share: f64, length: f64 },
    Outliers { share: f64, size: f64 },
}

/// A text that names no [`Noise`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0:?} is no noise; give none, 2.5, 5%, peak:5%, 10dB, uniform:5%, smooth:1%:3 or outliers:5%:50%, joined by + if several"
)]
pub struct NoiseError(String);

impl NoiseError {
    /// The text.
    pub fn text(&self) -> &str {
        &self.0
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        "give a sigma in the data's unit, or a share of each value such as 5%"
    }
}

impl Part {
    fn parse(text: &str) -> Option<Self> {
        let number = |text: &str| text.parse().ok().filter(|value| (0.0..1e30).contains(value));
        let share = |text: &str| {
            text.strip_suffix('%')
                .map_or_else(|| number(text), |percent| Some(number(percent)? / 100.0))
        };
        let decibels = |text: &str| {
            Some(Self::Sigma(
                10_f64.powf(text.parse().ok().filter(|level: &f64| level.abs() <= 600.0)? / 20.0),
            ))
        };
        Some(match text.split(':').collect::<Vec<_>>()[..] {
            ["none"] => Self::Sigma(0.0),
            [level] if level.ends_with("db") => decibels(level.strip_suffix("db")?)?,
            ["db", level] => decibels(level)?,
            [percent] if percent.ends_with('%') => Self::Each(share(percent)?),
            [sigma] | ["sigma", sigma] => Self::Sigma(number(sigma)?),
            ["each", size] => Self::Each(share(size)?),
            ["peak", size] => Self::Peak(share(size)?),
            ["uniform", size] => Self::Uniform(share(size)?),
            ["smooth", size, length] => Self::Smooth {
                share: share(size)?,
                length: number(length).filter(|length| (0.1..=1000.0).contains(length))?,
            },
            ["outliers", part, size] => Self::Outliers {
                share: share(part).filter(|&part| part <= 1.0)?,
                size: share(size)?,
            },
            _ => return None,
        })
    }

    fn sigma(self, value: f64, peak: f64) -> f64 {
        match self {
            Self::Sigma(sigma) => sigma,
            Self::Each(share) => share * value.abs(),
            Self::Peak(share) | Self::Smooth { share, .. } => share * peak,
            Self::Uniform(share) => share * value.abs() / 3_f64.sqrt(),
            Self::Outliers { .. } => 0.0,
        }
    }
}

fn peak(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).fold(0.0, f64::max)
}

/// White noise through a Gaussian window, scaled back to `sigma`.
fn add_smooth(values: &mut [f64], sigma: f64, length: f64, random: &mut impl RngExt) {
    let reach = (2.0 * length).ceil() as i32;
    let window: Vec<f64> =
        (-reach..=reach).map(|lag| (-2.0 * (f64::from(lag) / length).powi(2)).exp()).collect();
    let scale = sigma / window.iter().copied().fold(0.0, f64::hypot);
    let white: Vec<f64> =
        (0..values.len() + window.len()).map(|_| random.sample(StandardNormal)).collect();
    for (value, near) in values.iter_mut().zip(white.windows(window.len())) {
        *value += scale * near.iter().zip(&window).map(|(draw, weight)| draw * weight).sum::<f64>();
    }
}

impl Noise {
    /// Adds one draw to `values`. The same seed gives the same draw.
    pub fn add_to(&self, values: &mut [f64], seed: u64) {
        let (mut random, peak) = (generator(seed, Stream::Noise), peak(values));
        for value in &mut *values {
            let clean = *value;
            for part in &self.parts {
                *value += match *part {
                    Part::Uniform(share) => share * clean * random.random_range(-1.0..1.0),
                    Part::Outliers { share, size } if random.random_bool(share) => {
                        size * peak * if random.random() { 1.0 } else { -1.0 }
                    }
                    Part::Smooth { .. } => 0.0,
                    _ => part.sigma(clean, peak) * random.sample::<f64, _>(StandardNormal),
                };
            }
        }
        for part in &self.parts {
            if let Part::Smooth { share, length } = *part {
                add_smooth(values, share * peak, length, &mut random);
            }
        }
    }

    /// The standard deviation that it gives each of the clean `values`; `None` if that is 0 for all.
    /// Outliers do not count, since nobody knows of them in advance.
    pub fn sigmas(&self, values: &[f64]) -> Option<Vec<f64>> {
        let peak = peak(values);
        let sigma = |&value: &f64| {
            self.parts.iter().map(|part| part.sigma(value, peak)).fold(0.0, f64::hypot)
        };
        Some(values.iter().map(sigma).collect::<Vec<_>>())
            .filter(|sigmas| sigmas.iter().any(|&sigma| sigma > 0.0))
    }
}

impl FromStr for Noise {
    type Err = NoiseError;

    fn from_str(text: &str) -> Result<Self, NoiseError> {
        let parts = text.split('+').map(|part| Part::parse(&part.trim().to_lowercase()));
        let parts = parts.collect::<Option<_>>().ok_or_else(|| NoiseError(text.to_owned()))?;
        Ok(if text == "none" {
            Self::default()
        } else {
            Self { parts, text: text.trim().to_owned() }
        })
    }
}

impl fmt::Display for Noise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if self.text.is_empty() { "none" } else { &self.text })
    }
}

impl TryFrom<String> for Noise {
    type Error = NoiseError;

    fn try_from(text: String) -> Result<Self, NoiseError> {
        text.parse()
    }
}

impl From<Noise> for String {
    fn from(noise: Noise) -> Self {
        noise.to_string()
    }
}
