//! How a body wave changes across a layer.
//!
//! `cosh x` and `sinh x / x` are entire functions of `x²`, and become `cos` and `sin` where `x²` is
//! negative. So one series in `x²/4ⁿ`, followed by `n` doublings of the angle, serves evanescent and
//! travelling waves alike, with no square root, division or branch between lanes.

use fearless_simd::prelude::*;

use super::number::{Lanes, Mask, Number, Stored};

/// A wave that decays by more than exp(−2^OPAQUE) is given that decay, so that nothing overflows.
/// The secular function changes by 1e-14 of its size, or in single precision by 1e-7.
const OPAQUE: [usize; 2] = [5, 4];

/// Beyond this phase the layer holds 1e11 modes, and only their number matters.
const LARGEST_PHASE: f64 = 1e12;

/// `4⁻ⁿ`, for as many doublings as the largest phase needs.
static REDUCTIONS: [Stored; 41] = {
    let mut reductions = [Stored::new(1.0); 41];
    let (mut n, mut reduction) = (0, 1.0);
    while n < reductions.len() {
        reductions[n] = Stored::new(reduction);
        (n, reduction) = (n + 1, reduction / 4.0);
    }
    reductions
};

/// `1/(2j)!` and `1/(2j + 1)!` for j = 7 down to 1: 5e-14 for `|x| ≤ 1`, and from j = 4, 3e-7.
const SERIES: [(f64, f64); 7] = [
    (1.0 / 87_178_291_200.0, 1.0 / 1_307_674_368_000.0),
    (1.0 / 479_001_600.0, 1.0 / 6_227_020_800.0),
    (1.0 / 3_628_800.0, 1.0 / 39_916_800.0),
    (1.0 / 40_320.0, 1.0 / 362_880.0),
    (1.0 / 720.0, 1.0 / 5_040.0),
    (1.0 / 24.0, 1.0 / 120.0),
    (1.0 / 2.0, 1.0 / 6.0),
];

/// With `x = k·h·r` and `r² = 1 − c²/v²` for a body wave of speed `v`:
#[derive(Clone, Copy)]
pub(super) struct Crossing<N> {
    /// `x²`
    pub(super) phase_squared: N,
    /// `cosh x`
    pub(super) cosh: N,
    /// `sinh x / r`
    pub(super) sinh_over: N,
    /// `r·sinh x`
    pub(super) sinh_times: N,
}

/// The crossings of `WAVES` body waves, given `k·h`, each one's `r²` (the slowest wave last), and a
/// number of `doublings` with `|x| < 2^doublings`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn cross<S: Simd, N: Number<S>, const WAVES: usize>(
    simd: S,
    depth: N,
    r_squared: [N; WAVES],
    mut doublings: usize,
) -> [Crossing<N>; WAVES] {
    let single = N::Lanes::SINGLE;
    let (opaque, series) = (OPAQUE[usize::from(single)], &SERIES[if single { 3 } else { 0 }..]);
    let depth_squared = depth * depth;
    let mut phase_squared = r_squared;
    for wave in &mut phase_squared {
        *wave = *wave * depth_squared;
    }
    let (mut argument, mut sinh) = (phase_squared, [depth; WAVES]);
    if doublings > opaque {
        doublings = opaque;
        let opaque = f64::from(1 << opaque);
        for wave in 0..WAVES {
            let excess = phase_squared[wave].at_least(opaque * opaque);
            sinh[wave] = depth * excess.square_root().inverse().times(opaque);
            argument[wave] = phase_squared[wave].at_most(opaque * opaque);
        }
        let travelling = phase_squared[WAVES - 1].value();
        if travelling.is_below(-opaque * opaque).any_true() {
            let phase = (-N::Lanes::widen_element(travelling.reduce_min())).sqrt();
            doublings = (phase.min(LARGEST_PHASE).to_bits() >> 52).saturating_sub(1022) as usize;
            for wave in &mut argument {
                *wave = wave.at_least(-LARGEST_PHASE * LARGEST_PHASE);
            }
        }
    }

    let reduction = N::stored(simd, REDUCTIONS[doublings]);

    // cosh − 1 is carried in place of cosh, so that doubling a small angle loses no digits.
    let mut excess = argument;
    for wave in 0..WAVES {
        let z = argument[wave] * reduction;
        let (mut even, mut odd) = (N::constant(simd, series[0].0), N::constant(simd, series[0].1));
        for (even_term, odd_term) in &series[1..] {
            even = even.horner(z, *even_term);
            odd = odd.horner(z, *odd_term);
        }
        excess[wave] = even * z;
        sinh[wave] = sinh[wave] * odd.horner(z, 1.0);
    }
    for _ in 0..doublings {
        for wave in 0..WAVES {
            sinh[wave] = sinh[wave].fma(excess[wave], sinh[wave]);
            excess[wave] = excess[wave] * excess[wave].affine(2.0, 4.0);
        }
    }

    let blank = Crossing { phase_squared: depth, cosh: depth, sinh_over: depth, sinh_times: depth };
    let mut crossings = [blank; WAVES];
    for wave in 0..WAVES {
        crossings[wave] = Crossing {
            phase_squared: phase_squared[wave],
            cosh: excess[wave].plus(1.0),
            sinh_over: sinh[wave],
            sinh_times: sinh[wave] * r_squared[wave],
        };
    }
    crossings
}

impl<N> Crossing<N> {
    /// A potential and its derivative with depth at the layer's top, from those at its bottom.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn raise<S: Simd>(&self, potential: N, slope: N) -> (N, N)
    where
        N: Number<S>,
    {
        (
            self.cosh.fma(potential, -(self.sinh_over * slope)),
            self.cosh.fma(slope, -(self.sinh_times * potential)),
        )
    }

    /// `|x|/π` for a travelling wave, and 0 for an evanescent one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn half_cycles<S: Simd>(&self) -> N::Lanes
    where
        N: Number<S>,
    {
        (-self.phase_squared.value()).at_least(0.0).sqrt().times(std::f64::consts::FRAC_1_PI)
    }

    /// The wave's growth across the layer. Dividing by it keeps the secular function nearly linear.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn growth<S: Simd>(&self) -> N::Lanes
    where
        N: Number<S>,
    {
        self.cosh.value().at_least(1.0)
    }

    /// The lanes that come near half a cycle, below which a clamped layer has no mode.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn may_resonate<S: Simd>(&self) -> Mask<S, N>
    where
        N: Number<S>,
    {
        self.phase_squared.value().is_below(-9.0)
    }
}
