//! Reading and writing users' files.
//!
//! A reader takes a [`Source`], or [`Bytes`] where the file may be binary, and recognises the format
//! by its content. It gives a [`Loaded`] value: checked, in metres, hertz, m/s, kg/m³, Ω·m, mGal or
//! nT, and with any warnings about the file. What it refuses, it refuses with the file, the line,
//! the cause and a remedy.
//!
//! A writer gives a file's content, and [`write_files`] puts several on disk together.
//!
//! ```
//! use geophys_io::{Options, Source, dispersion};
//!
//! let source = Source::new("site.csv", "Period (s);Velocity (km/s)\n0,2;0,25\n0,1;0,21\n")?;
//! let loaded = dispersion::read_curve(&source, &Options::default())?;
//! let first = loaded.value().data()[0];
//! assert_eq!((first.point().frequency(), first.velocity()), (5.0, 250.0));
//! # Ok::<(), geophys_io::Error>(())
//! ```

mod armour;
pub mod basin;
mod bytes;
pub mod cells;
mod csv;
pub mod density;
mod destination;
pub mod dispersion;
mod error;
mod folder;
pub mod grid;
mod gzip;
pub mod joint;
mod list;
mod loaded;
pub mod magnetic;
pub mod records;
pub mod resistivity;
mod source;
mod survey;
pub mod susceptibility;
mod table;
pub mod trend;
mod unit;
mod workbook;

pub use bytes::Bytes;
pub use csv::Csv;
pub use error::{Error, ErrorKind};
pub use folder::{check_writable, write_file, write_files};
pub use list::read_list;
pub use loaded::Loaded;
pub use source::Source;
pub use survey::{SurveyKind, read_survey};
pub use table::Options;
pub use unit::Unit;
