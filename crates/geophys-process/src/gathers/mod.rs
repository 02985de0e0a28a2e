//! Shot records made ready for an inversion that fits them whole, with no picks.
//!
//! [`Gather::all`] stacks the records that repeat one geometry, and cuts a split spread into its two
//! sides. Each [`Gather`] then gives the spectra of its traces under the window `exp(−σt)`, which a
//! forward model matches exactly with a complex frequency, and the noise in them.
//!
//! ```
//! use geophys_process::gathers::Gather;
//! use geophys_process::waves::Record;
//!
//! // A pulse that travels at 250 m/s both ways from a source inside the line.
//! let receivers: Vec<f64> = (0..24).map(|index| 2.0 * f64::from(index) - 23.0).collect();
//! let trace = |x: &f64| {
//!     let lag = |sample| 90.0 * (1e-3 * f64::from(sample) - 0.1 - x.abs() / 250.0);
//!     (0..1000).map(|sample| (lag(sample) * (-lag(sample).powi(2)).exp()) as f32).collect()
//! };
//! let traces = receivers.iter().map(trace).collect();
//! let record = Record::new(1e-3, receivers, traces)?.with_source(0.0)?;
//!
//! let sides = Gather::all(&[record.clone(), record])?;
//! assert_eq!((sides.len(), sides[0].records()), (2, &[0, 1][..]));
//! assert_eq!(sides[0].spectrum(20.0).len(), 12);
//! # Ok::<(), geophys_process::waves::Error>(())
//! ```

mod gather;
mod noise;
mod side;
mod stack;
mod timing;

pub use gather::Gather;
pub use noise::Noise;
