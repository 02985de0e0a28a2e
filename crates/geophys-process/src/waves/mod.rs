//! Dispersion curves from seismic records.
//!
//! A [`Picker`] turns [`Record`]s of one site into an [`Image`] of power against frequency and phase
//! velocity, follows the fundamental mode across it, and gives a [`Pick`] at each frequency that
//! the line of receivers resolves. Every other ridge becomes a [`Branch`].
//!
//! | Step | Method |
//! |---|---|
//! | Imaging shots (MASW) | The phase-shift transform (Park, 1998), with partial whitening |
//! | Imaging ambient noise | The slant stack of ReMi (Louie, 2001), picked by fitting the J₀ coherence of SPAC (Aki, 1957) |
//! | Following a mode | Dynamic programming over the peaks of the frequency–wavenumber spectrum |
//! | Telling the fundamental | It is the slowest ridge that is no side lobe and no air wave, up to where its velocity climbs |
//! | A pick and its sigma | Local linear regression along the ridge, and an error budget |
//!
//! The last three are this crate's own. Their thresholds are judgements, unless one's doc gives its
//! origin. Together they are checked on synthetic records by this crate's tests, on simulated shots
//! over measured profiles by the benchmark `sites`, and on three field sites by `cargo xtask field`.
//!
//! ```
//! use geophys_process::waves::{Picker, Record};
//!
//! // A pulse that travels at 250 m/s past 24 receivers 2 m apart.
//! let receivers: Vec<f64> = (0..24).map(|index| 10.0 + 2.0 * f64::from(index)).collect();
//! let trace = |x: &f64| {
//!     let lag = |sample| 90.0 * (1e-3 * f64::from(sample) - 0.1 - x / 250.0);
//!     (0..1000).map(|sample| (lag(sample) * (-lag(sample).powi(2)).exp()) as f32).collect()
//! };
//! let traces = receivers.iter().map(trace).collect();
//! let record = Record::new(1e-3, receivers, traces)?.with_source(0.0)?;
//!
//! let found = Picker::active().with_frequencies([2.0, 20.0, 40.0])?.pick(&[record])?;
//! // At 2 Hz the waves are longer than the line.
//! assert_eq!(found.picks().len(), 2);
//! assert!(found.picks().iter().all(|pick| (pick.velocity() - 250.0).abs() < 1.0));
//! # Ok::<(), geophys_process::waves::Error>(())
//! ```

mod active;
mod air;
mod arrivals;
mod background;
mod beam;
mod branch;
mod choice;
mod climb;
mod curve;
mod delay;
mod error;
mod fk;
mod found;
mod image;
mod modes;
mod passive;
mod peaks;
mod picker;
mod picking;
mod record;
mod ridge;
mod spectra;
mod window;

pub use branch::{Branch, BranchKind};
pub use choice::{Component, Traces, Window};
pub use error::Error;
pub use image::Image;
pub use picker::Picker;
pub use picking::{Pick, Picking, Warning};
pub use record::Record;
