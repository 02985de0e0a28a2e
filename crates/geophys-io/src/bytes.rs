use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{Error, Source, gzip, records, workbook};

/// A file that may be binary, with the name that its errors carry. A gzip file is unpacked.
#[derive(Clone, Debug)]
pub struct Bytes {
    name: String,
    content: Vec<u8>,
    sheet: Option<String>,
}

impl Bytes {
    /// The largest file read, in bytes and once unpacked: 512 MiB.
    pub const MAX_SIZE: u64 = 512 << 20;

    /// Reads a file, or the standard input if the path is `-`. A path `book.xlsx#NAME` that is no
    /// file's own means that sheet of the workbook.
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
        let (path, sheet) = without_sheet(path);
        let input: Box<dyn Read> = if piped {
            Box::new(io::stdin())
        } else {
            let file = File::open(path).map_err(unreadable)?;
            check_size(&name, file.metadata().map_err(unreadable)?.len())?;
            Box::new(file)
        };
        let mut content = Vec::new();
        input.take(Self::MAX_SIZE + 1).read_to_end(&mut content).map_err(unreadable)?;
        Ok(Self { sheet, ..Self::new(name, content)? })
    }

    /// Takes a file's content.
    ///
    /// # Errors
    ///
    /// If it is too large, or a damaged gzip file.
    pub fn new(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let (name, content) = (name.into(), content.into());
        check_size(&name, content.len() as u64)?;
        let content = gzip::unpack(&name, &content)?.unwrap_or(content);
        Ok(Self { name, content, sheet: None })
    }

    /// Chooses a workbook's sheet, by its name or its number from 1, unless the path named one. A
    /// file that is no workbook has only one table, and takes no notice.
    #[must_use]
    pub fn with_sheet(mut self, sheet: impl Into<String>) -> Self {
        self.sheet.get_or_insert(sheet.into());
        self
    }

    /// Whether the file has the form of an Excel workbook.
    pub fn is_workbook(&self) -> bool {
        workbook::recognises(&self.content)
    }

    /// The name that errors carry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file as it was saved, or unpacked.
    pub fn content(&self) -> &[u8] {
        &self.content
    }

    /// The file as text.
    ///
    /// # Errors
    ///
    /// As [`Source::new`].
    pub fn decode(&self) -> Result<Source, Error> {
        let decoded = Source::of_sheet(self.name.clone(), &self.content, self.sheet.as_deref());
        decoded.map_err(|error| match records::format_of(self).filter(|_| !self.is_workbook()) {
            Some(format) => {
                let cause =
                    format!("this binary file is a seismic record in {format}, not a table");
                Error::new(&self.name, None, cause, records::PICK_IT)
            }
            None => error,
        })
    }
}

/// Parts `book.xlsx#NAME` into the workbook's path and the sheet's name.
fn without_sheet(path: &Path) -> (&Path, Option<String>) {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let is_workbook =
        |file: &str| [".xlsx", ".xlsm"].iter().any(|end| file.to_lowercase().ends_with(end));
    match text.match_indices('#').find(|&(at, _)| is_workbook(&text[..at])) {
        Some((at, _)) => (Path::new(&text[..at]), Some(text[at + 1..].to_owned())),
        None => (path, None),
    }
}

pub(crate) fn check_size(name: &str, bytes: u64) -> Result<(), Error> {
    if bytes <= Bytes::MAX_SIZE {
        return Ok(());
    }
    let cause = format!("the file is larger than the limit of {} MiB", Bytes::MAX_SIZE >> 20);
    Err(Error::new(name, None, cause, "split it, or keep only the rows and columns in use"))
}
