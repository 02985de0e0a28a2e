use std::f64::consts::PI;
use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::{Error, TWO_G};

/// The density of the fill less that of the basement, in kg/m³, by depth `z` below the ground.
///
/// As text and in `serde` it is `-250`, `linear:A,B` or `exponential:A,L[,C]`.
///
/// ```
/// # use geophys_forward::basin::Contrast;
/// let contrast: Contrast = "linear:-500,0.15".parse()?;
/// assert_eq!(contrast.at(1000.0), -350.0);
/// # Ok::<(), geophys_forward::basin::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Contrast(pub(super) Law);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Law {
    Constant(f64),
    Linear { surface: f64, gradient: f64 },
    Exponential { amplitude: f64, length: f64, limit: f64 },
}

/// Above any contrast of rocks in g/cm³, and below any in kg/m³ that a survey could map.
const WEAKEST: f64 = 5.0;
const STRONGEST: f64 = 25_000.0;

impl Contrast {
    /// The same `contrast`, in kg/m³, at every depth.
    ///
    /// # Errors
    ///
    /// If it is beyond any rock, or under 5 in size, which is taken for g/cm³.
    pub fn constant(contrast: f64) -> Result<Self, Error> {
        check_density(contrast, contrast.abs())?;
        Ok(Self(Law::Constant(contrast)))
    }

    /// `surface + gradient · z`, with the gradient in kg/m³ for each metre.
    ///
    /// # Errors
    ///
    /// As [`Contrast::constant`], or if the gradient is so steep that it must be for each km.
    pub fn linear(surface: f64, gradient: f64) -> Result<Self, Error> {
        if !(-20.0..=20.0).contains(&gradient) {
            let (fault, help) = ("too steep for kg/m³ per metre", "divide kg/m³ per km by 1000");
            return Err(Error::Contrast { quantity: "the gradient", value: gradient, fault, help });
        }
        check_density(surface, if surface == 0.0 { 1e3 * gradient.abs() } else { surface.abs() })?;
        Ok(Self(Law::Linear { surface, gradient }))
    }

    /// `amplitude · exp(−z / length) + limit`, as of a fill that compacts under its own weight. The
    /// length is in metres, and the others in kg/m³.
    ///
    /// # Errors
    ///
    /// As [`Contrast::constant`], or if the length is under 20 m, which is taken for km.
    pub fn exponential(amplitude: f64, length: f64, limit: f64) -> Result<Self, Error> {
        for value in [amplitude, limit] {
            check_density(value, amplitude.abs().max(limit.abs()))?;
        }
        if !(20.0..=1e12).contains(&length) {
            let fault = "but must be from 20 m to 1e12 m";
            let help = "give it in metres; for exp(−k·z) with k per km, it is 1000/k";
            return Err(Error::Contrast {
                quantity: "the decay length",
                value: length,
                fault,
                help,
            });
        }
        Ok(Self(Law::Exponential { amplitude, length, limit }))
    }

    /// The contrast in kg/m³, at `depth` metres below the ground.
    pub fn at(&self, depth: f64) -> f64 {
        match self.0 {
            Law::Constant(contrast) => contrast,
            Law::Linear { surface, gradient } => surface + gradient * depth,
            Law::Exponential { amplitude, length, limit } => {
                amplitude * (-depth / length).exp() + limit
            }
        }
    }

    /// The gravity of an infinite slab of fill from the ground to `depth` metres, in mGal:
    /// `2πG ∫ Δρ dz`.
    ///
    /// ```
    /// # use geophys_forward::basin::Contrast;
    /// assert!((Contrast::constant(-250.0)?.slab_gravity(1000.0) + 10.484).abs() < 1e-3);
    /// # Ok::<(), geophys_forward::basin::Error>(())
    /// ```
    pub fn slab_gravity(&self, depth: f64) -> f64 {
        let mass = match self.0 {
            Law::Constant(_) | Law::Linear { .. } => self.at(0.5 * depth) * depth,
            Law::Exponential { amplitude, length, limit } => {
                limit * depth - amplitude * length * (-depth / length).exp_m1()
            }
        };
        PI * TWO_G * mass
    }
}

/// `size` is that of the whole law, of which `value` may be a small part.
fn check_density(value: f64, size: f64) -> Result<(), Error> {
    let (fault, help) = if !(-STRONGEST..=STRONGEST).contains(&value) {
        ("beyond any rock", "give the fill's density less the basement's, in kg/m³")
    } else if size == 0.0 {
        ("which makes no anomaly", "give the fill's density less the basement's, in kg/m³")
    } else if size < WEAKEST {
        ("which looks like g/cm³", "give it in kg/m³: multiply g/cm³ by 1000")
    } else {
        return Ok(());
    };
    Err(Error::Contrast { quantity: "the contrast", value, fault, help })
}

impl FromStr for Contrast {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, numbers) = text.split_once(':').unwrap_or(("constant", text));
        let numbers = numbers.split(',').map(|number| number.trim().replace('−', "-").parse());
        match (name.trim(), numbers.collect::<Result<Vec<f64>, _>>().as_deref()) {
            ("constant", Ok(&[contrast])) => Self::constant(contrast),
            ("linear", Ok(&[surface, gradient])) => Self::linear(surface, gradient),
            ("exponential", Ok(&[amplitude, length])) => Self::exponential(amplitude, length, 0.0),
            ("exponential", Ok(&[amplitude, length, limit])) => {
                Self::exponential(amplitude, length, limit)
            }
            _ => Err(Error::Law { text: text.to_owned() }),
        }
    }
}

impl fmt::Display for Contrast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Law::Constant(contrast) => write!(f, "{contrast}"),
            Law::Linear { surface, gradient } => write!(f, "linear:{surface},{gradient}"),
            Law::Exponential { amplitude, length, limit } => {
                write!(f, "exponential:{amplitude},{length}")?;
                if limit == 0.0 { Ok(()) } else { write!(f, ",{limit}") }
            }
        }
    }
}

impl TryFrom<String> for Contrast {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Contrast> for String {
    fn from(contrast: Contrast) -> Self {
        contrast.to_string()
    }
}
