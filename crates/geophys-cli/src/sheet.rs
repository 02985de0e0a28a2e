//! The flag that chooses a workbook's sheet.

use std::path::Path;

use geophys::forward::dispersion::Earth;
use geophys::io::dispersion::read_models;
use geophys::io::{Bytes, Options, Source};

use crate::failure::{Failure, Result};
use crate::terminal;

pub const HELP: &str = "The sheet of an .xlsx workbook, by its name or its number from 1; \
    FILE.xlsx#NAME does the same for any one file [default: the only sheet with a table]";

#[derive(clap::Args)]
pub struct Sheet {
    #[arg(long, value_name = "NAME", help = HELP)]
    sheet: Option<String>,
}

impl Sheet {
    /// Opens a command's files, and warns if the flag applies to none of them.
    pub fn open(&self, paths: &[&Path]) -> Result<Vec<Bytes>> {
        let open = |path| Ok(chosen(Bytes::read(path)?, self.sheet.as_deref()));
        let files: Vec<Bytes> = paths.iter().map(open).collect::<Result<_>>()?;
        if self.sheet.is_some() && !files.iter().any(Bytes::is_workbook) {
            terminal::unused("--sheet", "no file is a workbook");
        }
        Ok(files)
    }

    /// Reads a command's only table.
    pub fn read(&self, path: &Path) -> Result<Source> {
        Ok(self.open(&[path])?[0].decode()?)
    }

    /// Reads a command's only layered model.
    pub fn earth(&self, path: &Path) -> Result<Earth> {
        let models = terminal::warned(read_models(&self.read(path)?, &Options::default())?);
        let [earth] = models.try_into().map_err(|_| {
            Failure::input("the file holds several models", "keep one").at(path.display())
        })?;
        Ok(earth)
    }
}

/// The file, with this sheet chosen if it is a workbook.
fn chosen(file: Bytes, sheet: Option<&str>) -> Bytes {
    match sheet {
        Some(sheet) => file.with_sheet(sheet),
        None => file,
    }
}
