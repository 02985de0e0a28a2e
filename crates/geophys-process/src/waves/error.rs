/// Why a record or a request was refused. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is impossible.
    #[error("{quantity} is {value:?}, but must be from {:?} to {:?}", .range[0], .range[1])]
    #[non_exhaustive]
    OutOfRange {
        /// What the number is, with its unit.
        quantity: &'static str,
        /// The number.
        value: f64,
        /// The least and the greatest that are accepted.
        range: [f64; 2],
    },
    /// There are too few of something, or too many.
    #[error("the number of {what} is {count}, but must be from {} to {}", .range[0], .range[1])]
    #[non_exhaustive]
    Count {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        count: usize,
        /// The fewest and the most that are accepted.
        range: [usize; 2],
    },
    /// One trace cannot be used.
    #[error("trace {} {fault}", .trace + 1)]
    #[non_exhaustive]
    Trace {
        /// The trace's index.
        trace: usize,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// Two traces have one receiver.
    #[error("trace {} is at the same place as an earlier one", .trace + 1)]
    #[non_exhaustive]
    SamePlace {
        /// The later trace's index.
        trace: usize,
        /// Its place along the line, in metres.
        place: f64,
    },
    /// A shot has no source.
    #[error("{}the place of the source is not known", prefix(.name))]
    #[non_exhaustive]
    NoSource {
        /// The record's index.
        record: usize,
        /// The record's name, if it has one.
        name: Option<String>,
    },
    /// Nearly all of a record's traces are constant.
    #[error("{}only {live} of its traces hold a signal", prefix(.name))]
    #[non_exhaustive]
    Silent {
        /// The record's index.
        record: usize,
        /// The record's name, if it has one.
        name: Option<String>,
        /// How many traces vary.
        live: usize,
    },
    /// Neither side of a shot's source has enough traces to fit.
    #[error("{}neither side of the source has 6 traces that are live and not clipped", prefix(.name))]
    #[non_exhaustive]
    OneSided {
        /// The record's index.
        record: usize,
        /// The record's name, if it has one.
        name: Option<String>,
    },
    /// The image has no ridge that noise could not have made.
    #[error("no surface wave stands out from the noise")]
    NoRidge,
    /// The only ridge has climbed away from the fundamental mode before the line resolves it.
    #[error("the ridge from {:.1} to {:.1} Hz is faster than the longer waves, so it is on higher modes and the fundamental cannot be picked", .band[0], .band[1])]
    #[non_exhaustive]
    NoFundamental {
        /// Its ends, in Hz.
        band: [f64; 2],
    },
    /// None of the frequencies asked for is resolved.
    #[error("none of the frequencies is resolved; the records cover {:.1} to {:.1} Hz", .band[0], .band[1])]
    #[non_exhaustive]
    Unresolved {
        /// The lowest and the highest frequency that are, in Hz.
        band: [f64; 2],
    },
    /// A window, a list of traces or a component is malformed.
    #[error("expected {expected}")]
    #[non_exhaustive]
    Choice {
        /// The form that it must have.
        expected: &'static str,
    },
    /// A window holds too little of a record.
    #[error("the window holds only {samples} samples; the record runs from {:.3} to {:.3} s", .recorded[0], .recorded[1])]
    #[non_exhaustive]
    Window {
        /// How many it holds.
        samples: usize,
        /// The record's start and end, in seconds after the trigger.
        recorded: [f64; 2],
    },
}

impl Error {
    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::OutOfRange { .. } => {
                "check the number, and that it is in metres, seconds or hertz"
            }
            Self::Count { .. } => "check that the input is whole, or split it if it is too large",
            Self::Trace { .. } | Self::SamePlace { .. } => {
                "give each trace a place of its own and as many finite samples as the others"
            }
            Self::NoSource { .. } => "give the source's offset, or pick the records as passive",
            Self::Silent { .. } | Self::OneSided { .. } => "leave this record out",
            Self::NoRidge => {
                "check the spacing, the sampling, the source's end of the line, the range of \
                velocities, and whether the records are shots or passive"
            }
            Self::NoFundamental { .. } => {
                "stiff ground may lie over softer: pick all modes, or invert the records themselves"
            }
            Self::Unresolved { .. } => "ask for frequencies in that band, or leave the choice open",
            Self::Choice { .. } => "write it in that form",
            Self::Window { .. } => "give a window in seconds that holds at least 32 samples",
        }
    }

    /// The index of the trace at fault, if the error concerns one.
    pub fn trace(&self) -> Option<usize> {
        match *self {
            Self::Trace { trace, .. } | Self::SamePlace { trace, .. } => Some(trace),
            _ => None,
        }
    }

    /// The index of the record at fault, if it is one among several.
    pub fn record(&self) -> Option<usize> {
        match self {
            Self::NoSource { record, .. }
            | Self::Silent { record, .. }
            | Self::OneSided { record, .. } => Some(*record),
            _ => None,
        }
    }
}

/// A record's name before a message about it.
fn prefix(name: &Option<String>) -> String {
    name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default()
}

/// A record's name, or else its number from 1.
pub(super) fn called(name: &Option<String>, index: usize) -> String {
    name.clone().unwrap_or_else(|| format!("record {}", index + 1))
}

pub(super) fn within(quantity: &'static str, value: f64, range: [f64; 2]) -> Result<f64, Error> {
    let inside = (range[0]..=range[1]).contains(&value);
    inside.then_some(value).ok_or(Error::OutOfRange { quantity, value, range })
}

pub(super) fn counted(what: &'static str, count: usize, range: [usize; 2]) -> Result<(), Error> {
    let inside = (range[0]..=range[1]).contains(&count);
    inside.then_some(()).ok_or(Error::Count { what, count, range })
}
