use serde::{Deserialize, Serialize};

/// What a reader found, and what it has to say about the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Loaded<T> {
    pub(crate) value: T,
    pub(crate) reading: String,
    pub(crate) warnings: Vec<String>,
}

impl<T> Loaded<T> {
    pub(crate) fn new(value: T, reading: impl Into<String>) -> Self {
        Self { value, reading: reading.into(), warnings: Vec::new() }
    }

    /// The content.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The content, without the remarks.
    pub fn into_value(self) -> T {
        self.value
    }

    /// How the file was understood: its format, or which column was taken for what.
    pub fn reading(&self) -> &str {
        &self.reading
    }

    /// What the user should know, such as rows that were left out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Warns that the rows on these lines were left out, if there are any.
    pub(crate) fn leaving_out(mut self, lines: &[usize], why: &str) -> Self {
        match lines {
            [] => {}
            [line] => self.warnings.push(format!("1 row, on line {line}, was left out: {why}")),
            [first, ..] => {
                let count = lines.len();
                self.warnings
                    .push(format!("{count} rows, from line {first} on, were left out: {why}"));
            }
        }
        self
    }
}
