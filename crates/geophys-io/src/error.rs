use std::fmt::Display;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file is missing or malformed, or a path cannot be used as asked.
    Input,
    /// The system failed while writing.
    Write,
}

/// Why a file could not be read or written. It displays as the place and the cause.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{file}{}: {cause}", .line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct Error {
    kind: ErrorKind,
    file: String,
    line: Option<usize>,
    cause: String,
    help: String,
}

impl Error {
    pub(crate) fn new(
        file: impl Display,
        line: Option<usize>,
        cause: impl Display,
        help: impl Display,
    ) -> Self {
        let (file, cause, help) = (file.to_string(), cause.to_string(), help.to_string());
        Self { kind: ErrorKind::Input, file, line, cause, help }
    }

    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn with_help(self, help: String) -> Self {
        Self { help, ..self }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file's name.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line at fault, from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What to do about it.
    pub fn help(&self) -> &str {
        &self.help
    }
}

/// A user's text for a message: quoted, shortened, and with no control character to upset a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let shown = text.chars().take(40).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let rest = if text.chars().nth(40).is_some() { "…" } else { "" };
    format!("\"{}{rest}\"", shown.collect::<String>())
}
