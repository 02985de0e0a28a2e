//! Numbers that carry a derivative, so that one kernel gives phase and group velocities.

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::{f64x8, prelude::*};

use super::number::{Number, Stored};

/// Values with their exact first derivatives along one direction.
#[derive(Clone, Copy)]
pub(super) struct Dual<S: Simd> {
    pub(super) value: f64x8<S>,
    pub(super) slope: f64x8<S>,
}

impl<S: Simd> Number<S> for Dual<S> {
    type Lanes = f64x8<S>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stored(simd: S, value: Stored) -> Self {
        Self::constant(simd, value.double())
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plus(self, term: f64) -> Self {
        Self { value: self.value + term, slope: self.slope }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant(simd: S, value: f64) -> Self {
        Self { value: f64x8::splat(simd, value), slope: f64x8::splat(simd, 0.0) }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(self) -> f64x8<S> {
        self.value
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fma(self, factor: Self, term: Self) -> Self {
        let slope = self.slope.mul_add(factor.value, self.value.mul_add(factor.slope, term.slope));
        Self { value: self.value.mul_add(factor.value, term.value), slope }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn horner(self, factor: Self, term: f64) -> Self {
        Self { value: self.value.mul_add(factor.value, term), slope: (self * factor).slope }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn affine(self, factor: f64, term: f64) -> Self {
        Self { value: self.value.mul_add(factor, term), slope: self.slope * factor }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scaled(self, factor: f64x8<S>) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inverse(self) -> Self {
        let value = self.value.recip();
        Self { value, slope: -self.slope * value * value }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn square_root(self) -> Self {
        let value = self.value.sqrt();
        Self { value, slope: self.slope / (value + value) }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_most(self, limit: f64) -> Self {
        let flat = f64x8::splat(self.value.token(), 0.0);
        let slope = self.value.simd_gt(limit).select(flat, self.slope);
        Self { value: self.value.min(limit), slope }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_least(self, limit: f64) -> Self {
        -(-self).at_most(-limit)
    }
}

impl<S: Simd> Add for Dual<S> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl<S: Simd> Sub for Dual<S> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope }
    }
}

impl<S: Simd> Mul for Dual<S> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mul(self, other: Self) -> Self {
        let slope = self.slope.mul_add(other.value, self.value * other.slope);
        Self { value: self.value * other.value, slope }
    }
}

impl<S: Simd> Neg for Dual<S> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope }
    }
}
