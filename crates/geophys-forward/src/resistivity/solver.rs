use std::sync::Arc;

use fearless_simd::{f64x8, prelude::*};

use super::filter::{Filter, Octave, PER_OCTAVE};
use super::{Earth, Error, Spacing};
use crate::Instructions;
use crate::instructions::dispatch;

/// Computes apparent resistivities at a fixed list of [`Spacing`]s, for one model after another.
///
/// The resistivity transform is evaluated once for each model, on wavenumbers that all spacings
/// share, and each apparent resistivity is a weighted sum of those values. The relative error is
/// under 1e-7 for contrasts up to 1e5, whatever the thicknesses and MN. Beyond that it grows in step
/// with the contrast.
///
/// A solver allocates nothing once it is made. Clone it to give each thread its own.
#[derive(Clone, Debug)]
pub struct Solver {
    instructions: Instructions,
    /// For each spacing, where its weights start in `transform`, and those weights.
    rows: Arc<[(usize, Vec<Octave>)]>,
    /// The wavenumbers of the first octave, per metre.
    wavenumbers: Octave,
    transform: Vec<Octave>,
    apparent: Vec<f64>,
}

impl Solver {
    /// The most spacings in one solver.
    pub const MAX_SPACINGS: usize = 10_000;

    /// Designs the weights for these spacings, which may come in any order and with repeats.
    ///
    /// # Errors
    ///
    /// As [`Spacing::check_all`].
    pub fn new(spacings: impl IntoIterator<Item = Spacing>) -> Result<Self, Error> {
        let spacings: Vec<_> = spacings.into_iter().take(Self::MAX_SPACINGS + 1).collect();
        Spacing::check_all(spacings.iter().copied())?;
        let filter = Filter::new();
        let rows: Vec<_> = spacings.iter().map(|&spacing| filter.weights(spacing)).collect();
        let lowest = rows.iter().map(|row| row.0).min().unwrap_or(0);
        let rows: Arc<[_]> =
            rows.into_iter().map(|(first, weights)| ((first - lowest) as usize, weights)).collect();
        let octaves = rows.iter().map(|(start, weights)| start + weights.len()).max().unwrap_or(0);
        let wavenumber = |j| f64::from(lowest).exp2() * (j as f64 / PER_OCTAVE as f64).exp2();
        Ok(Self {
            instructions: Instructions::best(),
            rows,
            wavenumbers: std::array::from_fn(wavenumber),
            transform: vec![[0.0; PER_OCTAVE]; octaves],
            apparent: vec![0.0; spacings.len()],
        })
    }

    /// Runs on these instructions in place of the best ones.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    /// The apparent resistivity at each spacing, in Ω·m and in the order given.
    pub fn apparent_resistivities(&mut self, earth: &Earth) -> &[f64] {
        dispatch!(self.instructions.level(), simd => self.evaluate(simd, earth));
        &self.apparent
    }

    pub(super) fn rows(&self) -> &[(usize, Vec<Octave>)] {
        &self.rows
    }

    /// Every wavenumber at which the transform is needed, per metre.
    pub(super) fn wavenumbers(&self) -> impl Iterator<Item = f64> {
        (0..self.transform.len())
            .flat_map(|octave| self.wavenumbers.map(|lambda| lambda * (octave as f64).exp2()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn evaluate<S: Simd>(&mut self, simd: S, earth: &Earth) {
        for layer in earth.layers().iter().rev() {
            let resistivity = layer.resistivity();
            let Some(thickness) = layer.thickness() else {
                self.transform.fill([resistivity; PER_OCTAVE]);
                continue;
            };
            // With m = 1 − exp(−2λh), tanh λh is m / (2 − m), and an octave up m becomes m·(2 − m).
            // So a layer needs only eight exponentials, and a thin one keeps all its digits.
            let first = self.wavenumbers.map(|lambda| -(-2.0 * lambda * thickness).exp_m1());
            let mut m = f64x8::from_slice(simd, &first);
            for octave in &mut self.transform {
                let (below, rest) = (f64x8::from_slice(simd, octave), -m + 2.0);
                let above = below.mul_add(rest, m * resistivity) * resistivity
                    / below.mul_add(m, rest * resistivity);
                above.store_slice(octave);
                m *= rest;
            }
        }
        for ((start, weights), apparent) in self.rows.iter().zip(&mut self.apparent) {
            let mut sum = f64x8::splat(simd, 0.0);
            for (weights, values) in weights.iter().zip(&self.transform[*start..]) {
                sum =
                    f64x8::from_slice(simd, weights).mul_add(f64x8::from_slice(simd, values), sum);
            }
            *apparent = sum.reduce_sum();
        }
    }
}
