//! The weights that turn samples of the resistivity transform into one apparent resistivity.
//!
//! As a function of `ln λ`, the transform is analytic in a strip of half-width π/2, so its spectrum
//! falls as `exp(−π|ω|/2)` and eight samples to an octave hold it to rounding error. Each of its
//! components `λ^iω` has a Hankel transform in closed form:
//!
//! `∫ λ^iω J₀(λr) dλ = r^(−1−iω) · 2^iω · Γ((1 + iω)/2) / Γ((1 − iω)/2)`
//!
//! So an array's response to each ω is known exactly, the difference between M and N included, and
//! its weights are that response's Fourier transform. No two potentials are ever subtracted, so a
//! small MN costs no digits.

use std::f64::consts::{LN_2, TAU};

use super::Spacing;

pub(super) const PER_OCTAVE: usize = 8;

/// Values at the wavenumbers `2^(n + j/8)` per metre, for one whole `n`.
pub(super) type Octave = [f64; PER_OCTAVE];

/// The discrete Fourier transform repeats after this many weights, far more than any array has.
const PERIOD: usize = 384;

/// The step in ω. The samples' Nyquist frequency is `PERIOD / 2` of these.
const STEP: f64 = TAU * PER_OCTAVE as f64 / (PERIOD as f64 * LN_2);

/// The response is cut off at the Nyquist frequency by an error function of this width in ω, which
/// makes the weights die away as a Gaussian toward high wavenumbers.
const TAPER: f64 = 4.0;

/// The weights that matter lie between these values of `log₂ λr`. Below, they fall as `(λr)³`.
const REACH: [f64; 2] = [-12.0, 8.5];

/// What the weights of all arrays have in common.
pub(super) struct Filter {
    /// The taper and the phase of the closed form, at each step of ω from the first.
    spectrum: Vec<(f64, f64)>,
    /// The sine and cosine of each `PERIOD`th of a turn.
    turns: Vec<(f64, f64)>,
}

impl Filter {
    pub(super) fn new() -> Self {
        let bell =
            |k: usize| (-0.5 * ((k as f64 - PERIOD as f64 / 2.0) * STEP / TAPER).powi(2)).exp();
        let mut spectrum = vec![(0.0, 0.0); PERIOD - 1];
        let mut area = 0.0;
        for (k, term) in (1..PERIOD).zip(&mut spectrum).rev() {
            let omega = k as f64 * STEP;
            area += bell(k);
            *term = (area, omega * LN_2 + 2.0 * gamma_phase(0.5 * omega));
        }
        spectrum.iter_mut().for_each(|term| term.0 /= area);
        let turns = (0..PERIOD).map(|k| (TAU * k as f64 / PERIOD as f64).sin_cos()).collect();
        Self { spectrum, turns }
    }

    /// The `n` of the first octave that the array needs, and the weights from there up.
    pub(super) fn weights(&self, spacing: Spacing) -> (i32, Vec<Octave>) {
        let (near, far) = (spacing.ab2() - spacing.mn2(), spacing.ab2() + spacing.mn2());
        let [first, end] = [(REACH[0] - far.log2()).floor(), (REACH[1] - near.log2()).ceil()];
        let offset = (first.exp2() * near).ln();
        // The floor changes nothing that rounding would keep, and so stands for the ideal array.
        let gap = (2.0 * spacing.mn2() / near).ln_1p().max(1e-30);

        let mut octaves = vec![[0.0; PER_OCTAVE]; (end - first) as usize];
        let weights = octaves.as_flattened_mut();
        for (k, &(taper, phase)) in (1..).zip(&self.spectrum) {
            let omega = k as f64 * STEP;
            // (1 − exp(−(1 + iω)·gap)) / (1 − exp(−gap)), which tends to 1 + iω.
            let real = 1.0 + 2.0 * (0.5 * omega * gap).sin().powi(2) / gap.exp_m1();
            let imaginary = (omega * gap).sin() / gap.exp_m1();
            let (sin, cos) = (phase - omega * offset).sin_cos();
            let scale = 2.0 * taper / PERIOD as f64;
            let response = [real * cos - imaginary * sin, real * sin + imaginary * cos];
            for (j, weight) in weights.iter_mut().enumerate() {
                let (sin, cos) = self.turns[j * k % PERIOD];
                *weight += scale * (response[0] * cos + response[1] * sin);
            }
        }
        weights.iter_mut().for_each(|weight| *weight += 1.0 / PERIOD as f64);
        // The first sample stands for all below it, which also makes a half-space exact.
        weights[0] += 1.0 - weights.iter().sum::<f64>();
        (first as i32, octaves)
    }
}

/// The phase of `Γ(½ + iy)`, by Stirling's series at an argument raised by 16.
fn gamma_phase(y: f64) -> f64 {
    let (size, angle) = (y.hypot(16.5), y.atan2(16.5));
    let terms = [(1, 12.0), (3, -360.0), (5, 1260.0), (7, -1680.0), (9, 1188.0)];
    let series = terms.map(|(n, divisor)| (f64::from(n) * angle).sin() / (divisor * size.powi(n)));
    let raised: f64 = (0..16).map(|n| y.atan2(0.5 + f64::from(n))).sum();
    16.0 * angle + y * (size.ln() - 1.0) - series.iter().sum::<f64>() - raised
}
