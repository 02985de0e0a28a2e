//! Field data made ready to invert.
//!
//! | Module | Takes | Gives |
//! |---|---|---|
//! | [`potential`] | Gravity or magnetic stations | Grids, their reduction to the pole, profiles, and depths by Euler deconvolution |
//! | [`gathers`] | Shot records | Their stacks, spectra and noise, for an inversion that fits them whole |
//! | [`waves`] | Shot gathers (MASW), or records of ambient noise (ReMi) | A dispersion curve, and the image that it was picked from |
//!
//! Units are metres, seconds, hertz, m/s and degrees. Each result has `warnings` that say what
//! limits it. The sources that are named here are listed in the manual's `docs/references.md`.
//!
//! ```
//! use geophys_process::potential::MinimumCurvature;
//!
//! // Easting, northing and value, of a field that rises by 0.01 for each metre east.
//! let places = (0..100).map(|i| [i % 10, i / 10].map(|step| 100.0 * f64::from(step)));
//! let stations: Vec<[f64; 3]> = places.map(|[e, n]| [e, n, 0.01 * e]).collect();
//! let gridded = MinimumCurvature::default().with_spacing(50.0)?.grid(&stations)?;
//! assert!((gridded.grid().value_at([450.0, 450.0]).unwrap() - 4.5).abs() < 0.01);
//! # Ok::<(), geophys_process::potential::Error>(())
//! ```

pub mod gathers;
mod ordering;
pub mod potential;
pub mod waves;
