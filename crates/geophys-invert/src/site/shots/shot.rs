use num_complex::Complex64;

use crate::Error;
use crate::vector::upper_median;

/// The spectra of the vertical geophones on one side of one source.
///
/// Each is that of a trace times `exp(−σt)`, in any unit and from any origin of time that the traces
/// share. The source's spectrum and each geophone's gain need not be known. `geophys-process` makes
/// them from records, five to an octave, which is as many as are worth fitting.
#[derive(Clone, Debug, PartialEq)]
pub struct Shot {
    source: f64,
    receivers: Vec<f64>,
    damping: f64,
    /// By rising frequency.
    pub(super) spectra: Vec<Spectrum>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Spectrum {
    pub(super) frequency: f64,
    pub(super) values: Vec<Complex64>,
    noise: Vec<f64>,
    pub(super) noise_coherence: f64,
}

impl Spectrum {
    /// The power that is allowed for the noise at a receiver. It is measured where a record is quiet,
    /// and traffic comes in bursts; so noise that is as coherent as traffic counts twice.
    pub(super) fn noise_power(&self, receiver: usize) -> f64 {
        (1.0 + self.noise_coherence) * self.noise[receiver].powi(2)
    }

    /// The traces that stand out from the noise: each one's index, and its phase as a complex number
    /// whose squared modulus is the share of its power that is signal.
    pub(super) fn phasors(&self) -> impl Iterator<Item = (usize, Complex64)> {
        self.values.iter().enumerate().filter_map(|(index, value)| {
            let share = 1.0 - self.noise_power(index) / value.norm_sqr();
            (share > 0.0).then(|| (index, value * (share.sqrt() / value.norm())))
        })
    }
}

fn refusal<T>(cause: impl Into<String>, help: &'static str) -> Result<T, Error> {
    Err(Error::Data { cause: cause.into(), help })
}

impl Shot {
    /// The fewest receivers in which a wave can be told from noise.
    pub const MIN_RECEIVERS: usize = 6;

    /// Takes places along the line in metres, with the `receivers` in order from the source outward,
    /// and the `damping` σ per second.
    ///
    /// # Errors
    ///
    /// If there are too few receivers, they are out of order or on both sides, or σ is not positive.
    pub fn new(source: f64, receivers: Vec<f64>, damping: f64) -> Result<Self, Error> {
        if receivers.len() < Self::MIN_RECEIVERS {
            return refusal(
                format!("the shot has {} receivers", receivers.len()),
                "give 6 or more",
            );
        }
        let direction = (receivers[0] - source).signum();
        let steps = std::iter::once(&source).chain(&receivers).zip(&receivers);
        if !steps
            .map(|(from, to)| direction * (to - from))
            .all(|step| step > 0.0 && step.is_finite())
        {
            let help = "list them from the source outward, and give each side as a shot of its own";
            return refusal("the receivers do not lead away from the source", help);
        }
        if !(damping > 0.0 && damping.is_finite()) {
            return refusal(
                format!("the damping is {damping:?}"),
                "give a positive one, per second",
            );
        }
        Ok(Self { source, receivers, damping, spectra: Vec::new() })
    }

    /// Adds a `frequency` in Hz, above those so far: for each receiver the real and imaginary parts of
    /// `∫ u(t)·exp(−σt)·exp(−iωt) dt`, and the RMS modulus of the `noise` in that. The noise's
    /// coherence between neighbouring receivers is from 0 to 1.
    ///
    /// # Errors
    ///
    /// If the frequency is out of order, a list is of another length, or a number is not finite.
    pub fn with_spectrum(
        mut self,
        frequency: f64,
        values: &[[f64; 2]],
        noise: &[f64],
        noise_coherence: f64,
    ) -> Result<Self, Error> {
        let last = self.spectra.last().map_or(0.0, |spectrum| spectrum.frequency);
        if !(frequency > last && frequency.is_finite()) {
            let cause = format!("the frequency {frequency:?} Hz comes after {last} Hz");
            return refusal(cause, "add positive frequencies in rising order");
        }
        let is_whole = values.len() == self.receivers.len() && noise.len() == values.len();
        if !is_whole || !values.iter().flatten().chain(noise).all(|value| value.is_finite()) {
            let cause = format!("the spectrum at {frequency} Hz is not whole");
            return refusal(cause, "give a finite value and its noise for each receiver");
        }
        if !(0.0..=1.0).contains(&noise_coherence) {
            return refusal(format!("the noise's coherence is {noise_coherence:?}"), "give 0 to 1");
        }
        let values = values.iter().map(|&[re, im]| Complex64::new(re, im)).collect();
        self.spectra.push(Spectrum { frequency, values, noise: noise.to_vec(), noise_coherence });
        Ok(self)
    }

    /// The source's place along the line, in metres.
    pub fn source(&self) -> f64 {
        self.source
    }

    /// The receivers' places.
    pub fn receivers(&self) -> &[f64] {
        &self.receivers
    }

    /// σ, per second.
    pub fn damping(&self) -> f64 {
        self.damping
    }

    pub(super) fn offset(&self, receiver: usize) -> f64 {
        (self.receivers[receiver] - self.source).abs()
    }

    /// The median distance between neighbouring receivers.
    pub(super) fn spacing(&self) -> f64 {
        upper_median(self.receivers.windows(2).map(|pair| (pair[1] - pair[0]).abs())).unwrap_or(1.0)
    }
}
