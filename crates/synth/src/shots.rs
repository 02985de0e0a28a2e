//! Shot records with the whole wavefield of a hammer blow, and the errors of a real spread.
//!
//! Unlike the [`records`] that are sums of modes, these have each mode at its true
//! strength, leaky waves, body waves and the near field.
//!
//! ```
//! use synth::shots::{Errors, Survey};
//!
//! let case = synth::dispersion::Case::model_a();
//! let survey = Survey::new((0..12).map(|index| 2.0 * f64::from(index)))?;
//! let traces = survey.with_errors(Errors::usual(), 7).shot(case.earth(), -5.0, 0)?;
//! assert_eq!((traces.len(), traces[0].len()), (12, 1000));
//! # Ok::<(), synth::shots::Error>(())
//! ```

use std::f64::consts::{PI, TAU};

use geophys_forward::dispersion::Earth;
use geophys_forward::shot::{self, Solver};
use rand::RngExt;
use rand_distr::StandardNormal;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::records::{self, within};
use crate::{Stream, generator};

/// The blow is a Gaussian pulse, whose spectrum falls to 1/e at this share of the highest frequency.
const PULSE_WIDTH: f64 = 0.55;

/// The pulse is followed out to this many of its widths, in frequency and in time.
const PULSE_REACH: f64 = 3.2;

/// The geophones' natural frequency in Hz, and their damping as a share of the critical.
const GEOPHONE: f64 = 4.5;
const GEOPHONE_DAMPING: f64 = 0.7;

/// The synthesis repeats after twice the record. What wraps round is damped by e to this power.
const WRAP_DECAY: f64 = 5.0;

/// No geophone stands nearer to the blow than this, in metres.
const NEAREST: f64 = 0.05;

/// Why a shot could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is impossible.
    #[error(transparent)]
    Setting(#[from] records::Error),
    /// The kernel refused the ground, or the size of the work.
    #[error(transparent)]
    Kernel(#[from] shot::Error),
}

impl Error {
    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::Setting(error) => error.help(),
            Self::Kernel(error) => error.help(),
        }
    }
}

/// What a real spread adds to the ground's motion. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Errors {
    gains: f64,
    noise: f64,
    misplacement: f64,
    delays: f64,
}

impl Errors {
    /// Gains within ±20%, and white noise at 0.3% of the record's peak.
    pub fn usual() -> Self {
        Self { gains: 0.2, noise: 0.003, ..Self::default() }
    }

    /// Each geophone's gain is 1, give or take up to this `share`.
    ///
    /// # Errors
    ///
    /// If it is not from 0 to 1.
    pub fn with_gains(self, share: f64) -> Result<Self, Error> {
        Ok(Self { gains: within("the spread of the gains", share, [0.0, 1.0])?, ..self })
    }

    /// White noise, whose standard deviation is this `share` of the record's peak.
    ///
    /// # Errors
    ///
    /// If it is not from 0 to 100.
    pub fn with_noise(self, share: f64) -> Result<Self, Error> {
        Ok(Self { noise: within("the noise's share of the peak", share, [0.0, 100.0])?, ..self })
    }

    /// Each geophone is off its stated place along the line, with this standard deviation in metres.
    ///
    /// # Errors
    ///
    /// If it is not from 0 to 100.
    pub fn with_misplacement(self, metres: f64) -> Result<Self, Error> {
        Ok(Self { misplacement: within("the misplacement (m)", metres, [0.0, 100.0])?, ..self })
    }

    /// The ground under each geophone delays its waves, with this standard deviation in seconds.
    ///
    /// # Errors
    ///
    /// If it is not from 0 to 1.
    pub fn with_delays(self, seconds: f64) -> Result<Self, Error> {
        Ok(Self { delays: within("the stations' delay (s)", seconds, [0.0, 1.0])?, ..self })
    }
}

/// Vertical geophones of 4.5 Hz on a line, and a hammer.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | Interval | 0.001 s | 1e-6 to 0.1 s |
/// | Samples | 1000 | 32 to 200,000, and 20 million over all receivers |
/// | Quality factor | 25 | 1 or more |
/// | Highest frequency | 80 Hz | At most a quarter of the sampling rate is used |
/// | [`Errors`] | None | |
#[derive(Clone, Debug, PartialEq)]
pub struct Survey {
    receivers: Vec<f64>,
    interval: f64,
    samples: usize,
    qualities: Vec<f64>,
    highest: f64,
    errors: Errors,
    seed: u64,
}

/// A geophone as it truly stands.
struct Station {
    place: f64,
    gain: f64,
    delay: f64,
}

impl Survey {
    /// With geophones at these places along the line, in metres.
    ///
    /// # Errors
    ///
    /// If there are none or over 1000, or a place is not finite.
    pub fn new(receivers: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let place = |place| within("a receiver's place (m)", place, [-1e7, 1e7]);
        let receivers: Vec<f64> =
            receivers.into_iter().take(1001).map(place).collect::<Result<_, _>>()?;
        within("the number of receivers", receivers.len() as f64, [1.0, 1000.0])?;
        Ok(Self {
            receivers,
            interval: 1e-3,
            samples: 1000,
            qualities: vec![25.0],
            highest: 80.0,
            errors: Errors::default(),
            seed: 0,
        })
    }

    /// Sets the `interval` in seconds, and the `samples` in each trace.
    ///
    /// # Errors
    ///
    /// If either is out of range.
    pub fn with_sampling(self, interval: f64, samples: usize) -> Result<Self, Error> {
        records::check_sampling(self.receivers.len(), interval, samples)?;
        Ok(Self { interval, samples, ..self })
    }

    /// Sets one quality factor for all layers, or one for each. [`Survey::shot`] checks them.
    #[must_use]
    pub fn with_qualities(self, qualities: impl IntoIterator<Item = f64>) -> Self {
        Self { qualities: qualities.into_iter().collect(), ..self }
    }

    /// Sets the frequency in Hz at which the blow's spectrum has fallen to 4% of its peak.
    ///
    /// # Errors
    ///
    /// If it is not from 0.1 to 10,000.
    pub fn with_highest_frequency(self, frequency: f64) -> Result<Self, Error> {
        Ok(Self { highest: within("the highest frequency (Hz)", frequency, [0.1, 1e4])?, ..self })
    }

    /// Adds these errors. The `seed` fixes those of the stations, which are the same in every shot.
    #[must_use]
    pub fn with_errors(self, errors: Errors, seed: u64) -> Self {
        Self { errors, seed, ..self }
    }

    /// Each receiver's stated place, in metres.
    pub fn receivers(&self) -> &[f64] {
        &self.receivers
    }

    /// The time between samples, in seconds.
    pub fn interval(&self) -> f64 {
        self.interval
    }

    /// The traces of a blow at the place `source` in metres, which begins with the record. The `seed`
    /// fixes its noise. Without that the largest sample is 1, and downward velocity is positive.
    ///
    /// # Errors
    ///
    /// If the place is not finite, or as [`Solver::displacements`].
    pub fn shot(&self, earth: &Earth, source: f64, seed: u64) -> Result<Vec<Vec<f64>>, Error> {
        within("the source's place (m)", source, [-1e7, 1e7])?;
        let size = (2 * self.samples).next_power_of_two();
        let period = size as f64 * self.interval;
        let damping = WRAP_DECAY / period;
        let width = PULSE_WIDTH * self.highest.min(0.25 / self.interval);
        let bins = ((PULSE_REACH * width * period) as usize + 1).min(size / 2);
        within("the frequencies in the record's spectrum", bins as f64, [1.0, 20_000.0])?;

        let stations = self.stations();
        let offsets = stations.iter().map(|station| (station.place - source).abs().max(NEAREST));
        let fastest = earth.layers().iter().map(|layer| layer.vp()).fold(0.0, f64::max);
        let least_lossy = self.qualities.iter().copied().fold(1.0, f64::max);
        let mut spectra = vec![vec![Complex64::ZERO; bins]; stations.len()];
        // From the top, so that work which is too large is refused at once.
        for bin in (1..bins).rev() {
            let frequency = bin as f64 / period;
            let solver = Solver::new([frequency], offsets.clone(), damping)?;
            let mut solver = solver.for_ground(fastest, least_lossy)?;
            let displacements = solver.displacements(earth, &self.qualities)?;
            let laplace = Complex64::new(damping, TAU * frequency);
            let recorded = blow(laplace, width) * geophone(laplace);
            for ((spectrum, station), &[re, im]) in
                spectra.iter_mut().zip(&stations).zip(displacements)
            {
                let local = station.gain * (-laplace * station.delay).exp();
                spectrum[bin] = Complex64::new(re, im) * recorded * local;
            }
        }

        let fft = FftPlanner::new().plan_fft_inverse(size);
        let trace = |mut spectrum: Vec<Complex64>| {
            spectrum.resize(size, Complex64::ZERO);
            fft.process(&mut spectrum);
            let undamped = |(sample, value): (usize, &Complex64)| {
                value.re * (damping * self.interval * sample as f64).exp()
            };
            spectrum[..self.samples].iter().enumerate().map(undamped).collect()
        };
        let mut traces: Vec<Vec<f64>> = spectra.into_iter().map(trace).collect();
        records::normalise(&mut traces);
        let mut random = generator(seed, Stream::Noise);
        for value in traces.iter_mut().flatten() {
            *value += self.errors.noise * random.sample::<f64, _>(StandardNormal);
        }
        Ok(traces)
    }

    fn stations(&self) -> Vec<Station> {
        let Errors { gains, misplacement, delays, .. } = self.errors;
        let mut random = generator(self.seed, Stream::Stations);
        let station = |stated: &f64| Station {
            place: stated + misplacement * random.sample::<f64, _>(StandardNormal),
            gain: 1.0 + gains * random.random_range(-1.0..1.0),
            delay: delays * random.sample::<f64, _>(StandardNormal),
        };
        self.receivers.iter().map(station).collect()
    }
}

/// The Laplace transform of a Gaussian force that begins at time 0. Its `width` is in Hz.
fn blow(laplace: Complex64, width: f64) -> Complex64 {
    let peak_time = PULSE_REACH / (PI * width);
    ((laplace / (TAU * width)).powi(2) - laplace * peak_time).exp()
}

/// What a geophone gives for a displacement.
fn geophone(laplace: Complex64) -> Complex64 {
    let natural = TAU * GEOPHONE;
    laplace.powi(3) / (laplace * (laplace + 2.0 * GEOPHONE_DAMPING * natural) + natural * natural)
}
