use std::fmt::{self, Display};

use crate::{Outcome, memory};

/// Why a search could not start, or gave no result. Indices count from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A space has no variables, or more than [`Space::MAX_VARIABLES`](crate::Space::MAX_VARIABLES).
    #[non_exhaustive]
    VariableCount {
        /// How many were seen before the refusal.
        count: usize,
    },
    /// A variable's bounds or step are unusable.
    #[non_exhaustive]
    Variable {
        /// The variable's index.
        index: usize,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
        /// The rule that it breaks.
        rule: &'static str,
    },
    /// A point lies outside the space.
    #[non_exhaustive]
    Outside {
        /// The variable's index.
        index: usize,
        /// The value given for it.
        value: f64,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
    },
    /// A slice has the wrong length.
    #[non_exhaustive]
    Length {
        /// What the slice holds.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length needed.
        expected: usize,
    },
    /// A setting of a run or of an optimizer is outside its range.
    #[non_exhaustive]
    Setting {
        /// The setting's name.
        name: &'static str,
        /// Its value.
        value: String,
        /// What it may be.
        allowed: String,
    },
    /// No point had a cost.
    #[non_exhaustive]
    NoCost {
        /// How many points were tried.
        evaluations: u64,
    },
    /// The operating system refused to start the threads.
    #[non_exhaustive]
    Threads {
        /// How many were asked for; 0 is one for each core.
        threads: usize,
        /// What the system said.
        cause: String,
    },
    /// A sampler was given an objective whose cost is not minus a log-probability.
    #[non_exhaustive]
    NotLogProbability {},
    /// The work would take more memory than this process can get.
    #[non_exhaustive]
    Memory {
        /// What needs it.
        work: String,
        /// How many bytes it needs.
        needed: u64,
        /// How many the process can get, if the system says.
        available: Option<u64>,
        /// How to need less.
        help: &'static str,
    },
    /// A [`Checkpoint`](crate::Checkpoint) was made by another search.
    #[non_exhaustive]
    Checkpoint {
        /// How the two differ.
        cause: String,
    },
}

// These are written out, since a derive macro would add a twentieth to the time of a clean build.
impl std::error::Error for Error {}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::VariableCount { .. } => {
                write!(f, "a space needs 1 to {} variables", crate::Space::MAX_VARIABLES)
            }
            Self::Variable { index, lower, upper, rule } => {
                write!(f, "variable {index} runs from {lower:?} to {upper:?}, but {rule}")
            }
            Self::Outside { index, value, lower, upper } => write!(
                f,
                "variable {index} is given as {value:?}, outside its bounds {lower:?} to {upper:?}"
            ),
            Self::Length { what, found, expected } => {
                write!(f, "{found} {what} were given where {expected} are needed")
            }
            Self::Setting { name, value, allowed } => {
                write!(f, "{name} is {value}, but must be {allowed}")
            }
            Self::NoCost { evaluations } => {
                write!(f, "the cost was NaN at each of the {evaluations} points tried")
            }
            Self::Threads { cause, .. } => write!(f, "could not start the threads: {cause}"),
            Self::NotLogProbability {} => f.write_str(
                "this cost is a misfit and not minus a log-probability, so its samples would be wrong",
            ),
            Self::Memory { work, needed, available, .. } => {
                write!(f, "{work} would take {} of memory, and ", memory::Size(*needed))?;
                match available {
                    Some(bytes) => write!(f, "only {} is available", memory::Size(*bytes)),
                    None => f.write_str("the system refuses that much"),
                }
            }
            Self::Checkpoint { cause } => {
                write!(f, "the checkpoint is not of this search: {cause}")
            }
        }
    }
}

/// Why a search of a function that can fail with an `E` gave no result.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure<E> {
    /// The search could not start, or found no cost.
    Search(Error),
    /// The function failed.
    Objective {
        /// What it returned.
        error: E,
        /// What it was given.
        point: Vec<f64>,
        /// What the batches before that point's had found, if anything.
        best: Option<Box<Outcome>>,
    },
}

impl<E: fmt::Debug + Display> std::error::Error for Failure<E> {}

impl<E: Display> Display for Failure<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Search(error) => error.fmt(f),
            Self::Objective { error, point, .. } => {
                write!(f, "the objective failed at {point:?}: {error}")
            }
        }
    }
}

impl<E> From<Error> for Failure<E> {
    fn from(error: Error) -> Self {
        Self::Search(error)
    }
}

impl Error {
    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::VariableCount { .. } => {
                "give a variable for each unknown, and split a larger problem"
            }
            Self::Variable { .. } => "give finite bounds, the lower first, that suit the scale",
            Self::Outside { .. } => "move the point inside the bounds, or widen them",
            Self::Length { .. } => "check that the values were made for this space and this batch",
            Self::Setting { .. } => "give a value in that range, or leave it to its default",
            Self::NoCost { .. } => {
                "check the objective, and that the bounds hold points that it can evaluate"
            }
            Self::NotLogProbability { .. } => {
                "call the problem's own `sample` or `bootstrap`, which knows the data's noise"
            }
            Self::Checkpoint { .. } => {
                "resume a new session with the run, space and optimizer that saved it, or start afresh"
            }
            Self::Threads { .. } => "ask for fewer threads",
            Self::Memory { help, .. } => help,
        }
    }

    /// Checks, before anything is allocated, that there is room for so many more `f64` `values`.
    ///
    /// On Linux the room is the least of the free memory and swap, what the process's control groups
    /// allow, and what `ulimit -v` and `ulimit -d` leave. Elsewhere it is what the allocator grants.
    ///
    /// # Errors
    ///
    /// An [`Error::Memory`] that names the `work`, with this `help`.
    pub fn unless_memory_for(
        work: impl Display,
        values: f64,
        help: &'static str,
    ) -> Result<(), Self> {
        match memory::shortage((values * size_of::<f64>() as f64) as u64) {
            Some(memory::Shortage { needed, available }) => {
                Err(Self::Memory { work: work.to_string(), needed, available, help })
            }
            None => Ok(()),
        }
    }

    /// An [`Error::Setting`], for optimizers in other crates.
    pub fn setting(name: &'static str, value: impl Display, allowed: impl Display) -> Self {
        Self::Setting { name, value: value.to_string(), allowed: allowed.to_string() }
    }

    /// Checks that a setting lies in `low..=high`, which NaN does not.
    ///
    /// # Errors
    ///
    /// An [`Error::Setting`] if it does not.
    pub fn unless_within<T: PartialOrd + Display>(
        name: &'static str,
        value: T,
        low: T,
        high: T,
    ) -> Result<(), Self> {
        if value >= low && value <= high {
            return Ok(());
        }
        Err(Self::setting(name, value, format_args!("from {low} to {high}")))
    }
}
