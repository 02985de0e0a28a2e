//! Why a command ended early, and its exit status.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::process::ExitCode;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub enum Failure {
    /// Bad usage or input: status 2.
    Input { cause: String, help: String },
    /// Anything else: status 1.
    System { cause: String, help: String },
    /// Whoever reads the output has had enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn input(cause: impl Display, help: impl Display) -> Self {
        Self::Input { cause: cause.to_string(), help: help.to_string() }
    }

    pub fn system(cause: impl Display, help: impl Display) -> Self {
        Self::System { cause: cause.to_string(), help: help.to_string() }
    }

    /// Puts the file or flag at fault before the cause.
    pub fn at(mut self, place: impl Display) -> Self {
        if let Self::Input { cause, .. } = &mut self {
            *cause = format!("{place}: {cause}");
        }
        self
    }

    pub fn report(self) -> ExitCode {
        let (status, cause, help) = match self {
            Self::Input { cause, help } => (2, cause, help),
            Self::System { cause, help } => (1, cause, help),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        // If the error cannot be shown, the status still tells of it.
        let _ = writeln!(io::stderr(), "error: {cause}\n  help: {help}");
        ExitCode::from(status)
    }
}

/// On one line, for a table.
impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input { cause, help } | Self::System { cause, help } => {
                write!(f, "{cause}; {help}")
            }
            Self::ClosedPipe => f.write_str("the output was closed"),
        }
    }
}

/// Names the file or flag that an error of a library concerns.
pub trait At<T> {
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Into<Failure>> At<T> for std::result::Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|error| error.into().at(place))
    }
}

impl From<geophys::io::Error> for Failure {
    fn from(error: geophys::io::Error) -> Self {
        match error.kind() {
            geophys::io::ErrorKind::Input => Self::input(&error, error.help()),
            _ => Self::system(&error, error.help()),
        }
    }
}

impl From<geophys::invert::Error> for Failure {
    fn from(error: geophys::invert::Error) -> Self {
        match error {
            geophys::invert::Error::Search(geophys::metaheur::Error::Threads { .. }) => {
                Self::system(error, "try --threads 1")
            }
            _ => Self::input(&error, error.help()),
        }
    }
}

/// Errors that are always the input's fault, and bring their own remedy.
macro_rules! bad_input {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::input(&error, error.help())
            }
        }
    )*};
}

bad_input!(
    geophys::process::potential::Error,
    geophys::forward::basin::Error,
    geophys::forward::dispersion::Error,
    geophys::forward::magnetic::Error,
    geophys::forward::prisms::Error,
    geophys::forward::resistivity::Error
);

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::input(error, "see the command's --help, and docs/command-line.md for the settings")
    }
}
