use std::borrow::Cow;
use std::fmt::Display;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1256};

use crate::bytes::check_size;
use crate::{Bytes, Error};

/// A text file, decoded, with the name that its errors carry.
///
/// UTF-8, UTF-16, Windows-1252 and Windows-1256 are told apart by their content. Any line ending will
/// do. Persian and Arabic digits and separators, and the minus sign U+2212, become their ASCII forms.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    /// Reads a file, or the standard input if the path is `-`.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or as [`Source::new`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Bytes::read(path)?.decode()
    }

    /// Decodes a file's content.
    ///
    /// # Errors
    ///
    /// If it is empty, too large, or not text.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self, Error> {
        let (name, bytes) = (name.into(), bytes.as_ref());
        check_size(&name, bytes.len() as u64)?;
        let (text, ..) = encoding(bytes).decode(bytes);
        if text.contains('\0') {
            let help = "save it as CSV or plain text; a spreadsheet's own format is not read";
            return Err(Error::new(name, None, "this is a binary file, not text", help));
        }
        let text = normalise(text);
        if text.trim().is_empty() {
            return Err(Error::new(
                name,
                None,
                "the file is empty",
                "check the path, and what wrote the file",
            ));
        }
        Ok(Self { name, text })
    }

    /// The name that errors carry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, with `\n` between its lines.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The lines that are not blank, each with its number from 1.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(self.text.split('\n')).filter(|(_, line)| !line.trim_start().is_empty())
    }

    /// The lines that are neither blank nor comments.
    pub(crate) fn content(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.lines().filter(|(_, line)| comment(line).is_none())
    }

    pub(crate) fn error(
        &self,
        line: impl Into<Option<usize>>,
        cause: impl Display,
        help: impl Display,
    ) -> Error {
        Error::new(&self.name, line.into(), cause, help)
    }
}

/// Cells that a spreadsheet could not compute. They are missing values, not comments.
pub(crate) const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"];

/// What a comment line says.
pub(crate) fn comment(line: &str) -> Option<&str> {
    const MARKS: [char; 4] = ['#', '!', '%', '/'];
    let line = line.trim_start();
    (line.starts_with(MARKS) && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)))
        .then(|| line.trim_start_matches(MARKS))
}

/// The encoding of bytes with no byte-order mark; `decode` obeys a mark if there is one.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.min(odd) == 0 && even.max(odd) > head.len() / 4 {
        return if odd > 0 { UTF_16LE } else { UTF_16BE };
    }
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    // Arabic script makes whole words of high bytes; Western accents stand alone.
    let arabic = head.windows(3).any(|run| run.iter().all(|&byte| byte >= 0xC0));
    if arabic { WINDOWS_1256 } else { WINDOWS_1252 }
}

fn normalise(text: Cow<'_, str>) -> String {
    if text.is_ascii() && !text.contains('\r') && !text.contains('\x1a') {
        return text.into_owned();
    }
    let digit = |c: char, zero: char| char::from_digit(c as u32 - zero as u32, 10);
    let mut previous = ' ';
    let plain = text.chars().filter_map(|c| match (std::mem::replace(&mut previous, c), c) {
        ('\r', '\n') => None,
        (_, '\r' | '\u{85}' | '\u{2028}') => Some('\n'),
        (_, '\u{2212}') => Some('-'),
        (_, '\u{660}'..='\u{669}') => digit(c, '\u{660}'),
        (_, '\u{6f0}'..='\u{6f9}') => digit(c, '\u{6f0}'),
        (_, '\u{66b}') => Some('.'),
        (_, '\u{60c}') => Some(','),
        (_, '\u{61b}') => Some(';'),
        (_, '\u{a0}') => Some(' '),
        // Marks of direction, stray byte-order marks and DOS's end of file are invisible.
        (_, '\u{200e}' | '\u{200f}' | '\u{61c}' | '\u{feff}' | '\x1a') => None,
        _ => Some(c),
    });
    plain.collect()
}
