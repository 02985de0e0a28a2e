use super::{Mesh, Solver};

/// The largest coordinate or density. Its eighth power is still finite.
pub(super) const LIMIT: f64 = 1e13;

/// Why a prism, a mesh or a request was refused. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is not finite, or is beyond ±10¹³.
    #[error("{quantity} is {value:?}, but must be a number within ±{LIMIT:e}")]
    #[non_exhaustive]
    OutOfRange {
        /// The index of the station or the cell, if the value is of one.
        index: Option<usize>,
        /// Which value is wrong.
        quantity: &'static str,
        /// The value.
        value: f64,
    },
    /// Two opposite sides of a prism are swapped.
    #[error("{} is {low} and {} is {high}, so the prism is inside out", .sides[0], .sides[1])]
    #[non_exhaustive]
    InsideOut {
        /// The names of the two sides.
        sides: [&'static str; 2],
        /// The coordinate that should be the lower.
        low: f64,
        /// The other.
        high: f64,
    },
    /// A cell's width is not positive, or is lost in the rounding of its position.
    #[error("width {} along {axis} is {value:?}, which makes no cell", .index + 1)]
    #[non_exhaustive]
    Width {
        /// `easting`, `northing` or `depth`.
        axis: &'static str,
        /// The width's index along that axis.
        index: usize,
        /// The width, in metres.
        value: f64,
    },
    /// A mesh has no cells, or more than [`Mesh::MAX_CELLS`].
    #[error("a mesh needs 1 to {} cells, and this one has {} × {} × {}", Mesh::MAX_CELLS,
        .shape[0], .shape[1], .shape[2])]
    #[non_exhaustive]
    CellCount {
        /// The counts east, north and down.
        shape: [usize; 3],
    },
    /// There is not one value for each cell or station.
    #[error("there are {found} values for {expected} {what}")]
    #[non_exhaustive]
    Length {
        /// What the values are of.
        what: &'static str,
        /// How many were given.
        found: usize,
        /// How many are needed.
        expected: usize,
    },
    /// A cell that the mesh does not have was asked for.
    #[error("there is no cell {} in a mesh of {cells}", .cell.saturating_add(1))]
    #[non_exhaustive]
    NoSuchCell {
        /// The cell's index.
        cell: usize,
        /// How many the mesh has.
        cells: usize,
    },
    /// There are more stations than [`Solver::MAX_STATIONS`].
    #[error("there are more than {} stations", Solver::MAX_STATIONS)]
    #[non_exhaustive]
    TooManyStations,
    /// There are too many threads, or the operating system refused to start them.
    #[error("could not start the threads: {cause}")]
    #[non_exhaustive]
    Threads {
        /// How many were asked for; 0 is one for each core.
        threads: usize,
        /// Why not.
        cause: String,
    },
    /// The intensity or an angle of a magnetic field, or an angle of a magnetisation, is impossible.
    #[error("the {quantity} is {value:?}, but must be {allowed}")]
    #[non_exhaustive]
    Field {
        /// `intensity`, `inclination` or `declination`.
        quantity: &'static str,
        /// The value.
        value: f64,
        /// What it may be.
        allowed: &'static str,
    },
}

impl Error {
    /// The index of the station or the cell at fault, if the error concerns one.
    pub fn index(&self) -> Option<usize> {
        if let Self::OutOfRange { index, .. } = self { *index } else { None }
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::OutOfRange { quantity: "susceptibility" | "magnetisation", .. } => {
                "give susceptibilities in SI and magnetisations in A/m"
            }
            Self::OutOfRange { .. } => "give coordinates in m and densities in kg/m³",
            Self::InsideOut { sides: ["bottom", _], .. } => {
                "give bottom and top as elevations, which rise upward, and not as depths"
            }
            Self::InsideOut { .. } => "give the sides as west, east, south, north, bottom, top",
            Self::Width { .. } => "give positive widths, in m",
            Self::CellCount { .. } => {
                "use at least one cell each way, and larger cells if too many"
            }
            Self::Length { .. } | Self::NoSuchCell { .. } => {
                "check that the values were made for this mesh and these stations"
            }
            Self::TooManyStations => "compute a part of the stations at a time",
            Self::Threads { .. } => "ask for fewer threads",
            Self::Field { .. } => {
                "give the intensity in nT, then the inclination in degrees below the horizontal, \
                 then the declination in degrees east of north"
            }
        }
    }

    pub(super) fn unless_in_range(
        index: Option<usize>,
        quantity: &'static str,
        value: f64,
    ) -> Result<(), Self> {
        if value.abs() <= LIMIT { Ok(()) } else { Err(Self::OutOfRange { index, quantity, value }) }
    }

    /// Checks the sides of a prism: east, north and up, each from low to high.
    pub(super) fn unless_a_box(sides: [[f64; 2]; 3]) -> Result<(), Self> {
        let names = [["west", "east"], ["south", "north"], ["bottom", "top"]];
        for (sides, [low, high]) in names.into_iter().zip(sides) {
            Self::unless_in_range(None, sides[0], low)?;
            Self::unless_in_range(None, sides[1], high)?;
            if low > high {
                return Err(Self::InsideOut { sides, low, high });
            }
        }
        Ok(())
    }

    /// Checks that there are `expected` values, each in range.
    pub(super) fn unless_one_each(
        (quantity, what): (&'static str, &'static str),
        values: impl ExactSizeIterator<Item = f64>,
        expected: usize,
    ) -> Result<(), Self> {
        if values.len() != expected {
            return Err(Self::Length { what, found: values.len(), expected });
        }
        values.enumerate().try_for_each(|(at, v)| Self::unless_in_range(Some(at), quantity, v))
    }
}
