//! Sixteen complex numbers at once, in single precision.

use std::f32::consts::{LN_2, LOG2_E, PI, TAU};
use std::ops::{Add, Mul, Sub};

use fearless_simd::{f32x16, prelude::*};

/// The numbers in a vector.
pub(super) const WIDTH: usize = 16;

/// Adding this rounds a number to a whole one, which then fills the low bits of the mantissa.
const ROUNDER: f32 = (3 << 22) as f32;

/// What 2π loses in single precision.
const TAU_REMAINDER: f32 = (std::f64::consts::TAU - TAU as f64) as f32;

#[derive(Clone, Copy)]
pub(super) struct Complex<S: Simd> {
    pub(super) re: f32x16<S>,
    pub(super) im: f32x16<S>,
}

impl<S: Simd> Complex<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn splat(simd: S, [re, im]: [f32; 2]) -> Self {
        Self { re: f32x16::splat(simd, re), im: f32x16::splat(simd, im) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn scaled(self, factor: f32x16<S>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// `self * factor + term`, for a real factor and term.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn affine(self, factor: f32, term: f32) -> Self {
        Self { re: self.re.mul_add(factor, term), im: self.im * factor }
    }

    /// `self + a * b`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn plus_product(self, a: Self, b: Self) -> Self {
        Self {
            re: a.re.mul_add(b.re, (-a.im).mul_add(b.im, self.re)),
            im: a.re.mul_add(b.im, a.im.mul_add(b.re, self.im)),
        }
    }

    /// `self − a * b`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn minus_product(self, a: Self, b: Self) -> Self {
        Self {
            re: (-a.re).mul_add(b.re, a.im.mul_add(b.im, self.re)),
            im: (-a.re).mul_add(b.im, (-a.im).mul_add(b.re, self.im)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn squared(self) -> Self {
        Self { re: self.re.mul_sub(self.re, self.im * self.im), im: (self.re + self.re) * self.im }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn modulus_squared(self) -> f32x16<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn conjugate(self) -> Self {
        Self { im: -self.im, ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn inverse(self) -> Self {
        self.conjugate().scaled(self.modulus_squared().recip())
    }

    /// The square root in the first quadrant of a number above the real axis, and the root's inverse.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn root_and_inverse(self) -> [Self; 2] {
        let modulus = self.modulus_squared().sqrt();
        let greater = ((modulus + self.re.abs()) * 0.5).sqrt();
        let shared = (greater * modulus).recip();
        let lesser = (self.im * 0.5) * (shared * modulus);
        let is_real = self.re.simd_gt(0.0);
        let root =
            Self { re: is_real.select(greater, lesser), im: is_real.select(lesser, greater) };
        [root, root.conjugate().scaled(shared * greater)]
    }

    /// `exp(self)`, for a real part within ±80.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn exp(self) -> Self {
        let [power, excess] = octaves(self.re);
        let [versine, sine] = versine_and_sine(self.im);
        let size = power.mul_add(excess, power);
        Self { re: (-size).mul_add(versine, size), im: size * sine }
    }

    /// `exp(self) − 1`, with all its digits when `self` is small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn exp_m1(self) -> Self {
        let [power, excess] = octaves(self.re);
        let [versine, sine] = versine_and_sine(self.im);
        let growth = power.mul_add(excess, power - 1.0);
        let size = power.mul_add(excess, power);
        Self { re: (-size).mul_add(versine, growth), im: size * sine }
    }
}

/// `2ⁿ` and a small `e`, such that `exp x = 2ⁿ·(1 + e)`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn octaves<S: Simd>(x: f32x16<S>) -> [f32x16<S>; 2] {
    let rounded = x.mul_add(LOG2_E, ROUNDER);
    let rest = (rounded - ROUNDER).mul_add(-LN_2, x);
    let mut series = rest.mul_add(1.0 / 720.0, 1.0 / 120.0);
    for coefficient in [1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0] {
        series = series.mul_add(rest, coefficient);
    }
    [f32x16::from_bits((rounded.to_bits() << 23) + 1.0_f32.to_bits()), series * rest]
}

/// `1 − cos x` and `sin x`, from the sine and cosine of half of the angle within ±π.
#[cfg_attr(not(debug_assertions), inline(always))]
fn versine_and_sine<S: Simd>(x: f32x16<S>) -> [f32x16<S>; 2] {
    let turns = x.mul_add(TAU.recip(), ROUNDER) - ROUNDER;
    let half = turns.mul_add(-0.5 * TAU_REMAINDER, turns.mul_add(-PI, x * 0.5));
    let z = half * half;
    let mut sine = z.mul_add(-1.0 / 39_916_800.0, 1.0 / 362_880.0);
    let mut cosine = z.mul_add(-1.0 / 3_628_800.0, 1.0 / 40_320.0);
    for [odd, even] in [[-5040.0_f32, -720.0], [120.0, 24.0], [-6.0, -2.0], [1.0, 1.0]] {
        sine = sine.mul_add(z, odd.recip());
        cosine = cosine.mul_add(z, even.recip());
    }
    sine *= half;
    let twice = sine + sine;
    [twice * sine, twice * cosine]
}

impl<S: Simd> Add for Complex<S> {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Complex<S> {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Mul for Complex<S> {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}
