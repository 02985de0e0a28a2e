//! What the files of one property differ in.

/// What the cells of a mesh hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// A density contrast, in kg/m³; in a UBC file, in g/cm³.
    Density,
    /// A magnetic susceptibility, in SI.
    Susceptibility,
}

/// Above any rock, in g/cm³ or in SI: osmium has 22.6 g/cm³, and massive magnetite about 20 SI.
pub(super) const GREATEST_IN_UBC: f64 = 25.0;

impl Property {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Density => "density",
            Self::Susceptibility => "susceptibility",
        }
    }

    /// Its column in a table that is written.
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::Density => "density_kg_m3",
            Self::Susceptibility => "susceptibility_si",
        }
    }

    /// The unit of a UBC file, and its size in ours.
    pub(super) fn ubc_unit(self) -> (&'static str, f64) {
        match self {
            Self::Density => ("g/cm³", 1000.0),
            Self::Susceptibility => ("SI", 1.0),
        }
    }

    /// The warning for a table whose `largest` value in size suggests another unit, or another physics.
    pub(crate) fn doubt(self, largest: f64) -> Option<String> {
        /// Above any rock's contrast in g/cm³, and below any in kg/m³ that a survey can see.
        const FAINTEST_DENSITY: f64 = 10.0;
        /// A sphere of this susceptibility demagnetises itself by 3%.
        const SELF_DEMAGNETISING: f64 = 0.1;
        match self {
            Self::Density if largest > 0.0 && largest < FAINTEST_DENSITY => Some(format!(
                "no density is beyond ±{largest} kg/m³; if they are in g/cm³, head the column \
                 \"density (g/cm3)\""
            )),
            Self::Susceptibility if largest > 1.0 => Some(format!(
                "a susceptibility is {largest} SI, as only iron ore has; if they are in 10⁻³ SI, \
                 divide them by 1000. Self-demagnetisation is left out"
            )),
            Self::Susceptibility if largest > SELF_DEMAGNETISING => Some(format!(
                "a susceptibility is {largest} SI; self-demagnetisation is left out, and matters \
                 above about {SELF_DEMAGNETISING} SI"
            )),
            _ => None,
        }
    }
}
