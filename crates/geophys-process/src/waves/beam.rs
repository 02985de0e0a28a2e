//! The sum of unevenly placed traces under every phase shift at once: a non-uniform FFT.
//!
//! Each value is spread onto an even grid under a Gaussian, the grid is transformed, and the Gaussian
//! is divided out. So the time grows as N ln N with the traces, where the plain sum's grows as N².

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// A value is spread over this many nodes to each side, on a grid of at least twice the columns. The
/// sums are then right to about one part in 100,000.
const REACH: usize = 5;

/// The Gaussian is exp(−d²/`WIDTH`) at d nodes, which balances its truncation against its aliasing.
const WIDTH: f64 = 4.0 * REACH as f64 / (3.0 * PI);

pub(super) struct Beam {
    fft: Arc<dyn Fft<f64>>,
    grid: Vec<Complex64>,
    scratch: Vec<Complex64>,
    /// For each column, what undoes the Gaussian's effect on the power.
    gains: Vec<f64>,
}

impl Beam {
    pub(super) fn new(columns: usize) -> Self {
        let nodes = (2 * columns).max(2 * REACH).next_power_of_two();
        let fft = FftPlanner::new().plan_fft_inverse(nodes);
        let gain = |column: usize| {
            let cycles = (column as f64 - (columns / 2) as f64) / nodes as f64;
            (2.0 * WIDTH * (PI * cycles).powi(2)).exp() / (PI * WIDTH)
        };
        Self {
            grid: vec![Complex64::ZERO; nodes],
            scratch: vec![Complex64::ZERO; fft.get_inplace_scratch_len()],
            gains: (0..columns).map(gain).collect(),
            fft,
        }
    }

    /// |Σ value·exp(2πi·turn·m)|² at each column m, for `terms` of a value and its turn in cycles.
    pub(super) fn powers(
        &mut self,
        terms: impl Iterator<Item = (Complex64, f64)>,
    ) -> impl Iterator<Item = f64> {
        let nodes = self.grid.len();
        // The grid is most accurate about its own column 0, so that is moved to the middle.
        let middle = self.gains.len() / 2;
        let narrowing = (-2.0 / WIDTH).exp();
        self.grid.fill(Complex64::ZERO);
        for (value, turn) in terms {
            let value = value * Complex64::cis(TAU * turn * middle as f64);
            let place = turn.rem_euclid(1.0) * nodes as f64;
            let first = place as usize + nodes + 1 - REACH;
            let distance = 1.0 - REACH as f64 - place.fract();
            // From node to node a Gaussian changes by a ratio, which itself changes by a constant.
            let mut weight = (-distance * distance / WIDTH).exp();
            let mut ratio = (-(2.0 * distance + 1.0) / WIDTH).exp();
            for node in first..first + 2 * REACH {
                self.grid[node & (nodes - 1)] += weight * value;
                weight *= ratio;
                ratio *= narrowing;
            }
        }
        self.fft.process_with_scratch(&mut self.grid, &mut self.scratch);
        let sums = self.grid[nodes - middle..].iter().chain(&self.grid);
        sums.zip(&self.gains).map(|(sum, gain)| gain * sum.norm_sqr())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 40,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_powers_are_those_of_the_plain_sum(
            columns in 1..600_usize,
            terms in prop::collection::vec((0.0..TAU, -3.0..3.0_f64), 1..40),
        ) {
            let terms = terms.iter().map(|&(phase, turn)| (Complex64::cis(phase), turn));
            let powers: Vec<f64> = Beam::new(columns).powers(terms.clone()).collect();
            prop_assert_eq!(powers.len(), columns);
            for (column, power) in (0..).zip(powers) {
                let shifted = |(value, turn)| value * Complex64::cis(TAU * turn * f64::from(column));
                let plain: Complex64 = terms.clone().map(shifted).sum();
                prop_assert!((power.sqrt() - plain.norm()).abs() < 1e-4 * terms.len() as f64);
            }
        }
    }
}
