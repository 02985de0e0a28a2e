use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{Error, Source};

/// A file that may be binary, with the name that its errors carry.
#[derive(Clone, Debug)]
pub struct Bytes {
    name: String,
    content: Vec<u8>,
}

impl Bytes {
    /// The largest file read, in bytes: 512 MiB.
    pub const MAX_SIZE: u64 = 512 << 20;

    /// Reads a file, or the standard input if the path is `-`.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is too large.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let piped = path == Path::new("-");
        let name = if piped { "standard input".to_owned() } else { path.display().to_string() };
        let unreadable = |error: io::Error| {
            let help = "give the path of a readable file";
            Error::new(&name, None, format!("cannot be read: {error}"), help)
        };
        let input: Box<dyn Read> = if piped {
            Box::new(io::stdin())
        } else {
            let file = File::open(path).map_err(unreadable)?;
            check_size(&name, file.metadata().map_err(unreadable)?.len())?;
            Box::new(file)
        };
        let mut content = Vec::new();
        input.take(Self::MAX_SIZE + 1).read_to_end(&mut content).map_err(unreadable)?;
        Self::new(name, content)
    }

    /// Takes a file's content.
    ///
    /// # Errors
    ///
    /// If it is too large.
    pub fn new(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let (name, content) = (name.into(), content.into());
        check_size(&name, content.len() as u64)?;
        Ok(Self { name, content })
    }

    /// The name that errors carry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file as it was saved.
    pub(crate) fn content(&self) -> &[u8] {
        &self.content
    }

    /// The file as text.
    ///
    /// # Errors
    ///
    /// As [`Source::new`].
    pub fn decode(&self) -> Result<Source, Error> {
        Source::new(&self.name, &self.content)
    }
}

pub(crate) fn check_size(name: &str, bytes: u64) -> Result<(), Error> {
    if bytes <= Bytes::MAX_SIZE {
        return Ok(());
    }
    let cause = format!("the file is larger than the limit of {} MiB", Bytes::MAX_SIZE >> 20);
    Err(Error::new(name, None, cause, "split it, or keep only the rows and columns in use"))
}
