//! Why a command ended early, and its exit status.

use std::fmt::Display;
use std::process::ExitCode;

use geophys::workflow::{Error, ErrorKind};

use crate::terminal;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Failure {
    /// Status 2 for bad usage or input, and 1 for anything else.
    Error(Error),
    /// Whoever reads the output has had enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn input(cause: impl Display, help: impl Display) -> Self {
        Self::Error(Error::input(cause, help))
    }

    pub fn system(cause: impl Display, help: impl Display) -> Self {
        Self::Error(Error::system(cause, help))
    }

    /// Puts the file or flag at fault before the cause.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::Error(error) => Self::Error(error.at(place)),
            Self::ClosedPipe => self,
        }
    }

    pub fn report(self) -> ExitCode {
        let Self::Error(error) = self else { return ExitCode::SUCCESS };
        terminal::error(&error);
        ExitCode::from(if error.kind() == ErrorKind::Input { 2 } else { 1 })
    }
}

/// Names the file or flag that an error of a library concerns.
pub trait At<T> {
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Into<Failure>> At<T> for Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|error| error.into().at(place))
    }
}

/// The errors that the workflow knows the kind and the remedy of.
macro_rules! as_in_the_workflow {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::Error(error.into())
            }
        }
    )*};
}

as_in_the_workflow!(
    Error,
    geophys::figure::Error,
    geophys::forward::basin::Error,
    geophys::forward::dispersion::Error,
    geophys::forward::magnetic::Error,
    geophys::forward::prisms::Error,
    geophys::forward::resistivity::Error,
    geophys::invert::Error,
    geophys::io::Error,
    geophys::process::potential::Error,
    geophys::process::waves::Error
);
