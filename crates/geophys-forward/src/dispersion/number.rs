//! Eight numbers at once in double precision, or sixteen in single.

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::{f32x8, f32x16, f64x4, f64x8, prelude::*};

/// The most lanes in a vector.
pub(super) const WIDEST: usize = 16;

/// A model's constant in both precisions, so that a kernel only loads it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stored(f64, f32);

impl Stored {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) const fn new(value: f64) -> Self {
        Self(value, value as f32)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn double(self) -> f64 {
        self.0
    }
}

/// What the secular functions are computed in: [`Lanes`], or those with a derivative.
pub(super) trait Number<S: Simd>:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    type Lanes: Lanes<S>;

    fn constant(simd: S, value: f64) -> Self;
    fn stored(simd: S, value: Stored) -> Self;
    fn value(self) -> Self::Lanes;
    fn plus(self, term: f64) -> Self;
    fn times(self, factor: f64) -> Self;
    /// `self * factor + term`
    fn fma(self, factor: Self, term: Self) -> Self;
    /// `self * factor + term` for a constant term.
    fn horner(self, factor: Self, term: f64) -> Self;
    /// `self * factor + term` for a constant factor and term.
    fn affine(self, factor: f64, term: f64) -> Self;
    /// The product with a factor whose derivative is of no interest.
    fn scaled(self, factor: Self::Lanes) -> Self;
    fn inverse(self) -> Self;
    fn square_root(self) -> Self;
    fn at_most(self, limit: f64) -> Self;
    fn at_least(self, limit: f64) -> Self;
}

pub(super) trait Lanes<S: Simd>: SimdFloat<S> + Number<S, Lanes = Self> {
    const SINGLE: bool;

    fn element(value: f64) -> Self::Element;
    fn widen_element(element: Self::Element) -> f64;

    /// From the start of `values`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_doubles(simd: S, values: &[f64]) -> Self {
        let mut lanes = [Self::element(0.0); WIDEST];
        for (lane, &value) in lanes.iter_mut().zip(&values[..Self::LEN]) {
            *lane = Self::element(value);
        }
        Self::from_slice(simd, &lanes[..Self::LEN])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first(simd: S, count: usize) -> Self::Mask {
        Self::Mask::from_bitmask(simd, (1 << count.min(Self::LEN)) - 1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_below(self, limit: f64) -> Self::Mask {
        self.simd_lt(Self::element(limit))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_above(self, limit: f64) -> Self::Mask {
        self.simd_gt(Self::element(limit))
    }
}

/// A full vector, whose first half costs less to work on than the whole.
pub(super) trait Whole<S: Simd>: Lanes<S> {
    type Half: Lanes<S>;

    fn first_half(self) -> Self::Half;
    /// The vector that has `half` as both its halves.
    fn twice(half: Self::Half) -> Self;
}

pub(super) type Mask<S, N> = <<N as Number<S>>::Lanes as SimdBase<S>>::Mask;

macro_rules! lanes {
    ($vector:ident, $element:ty, $field:tt) => {
        impl<S: Simd> Lanes<S> for $vector<S> {
            const SINGLE: bool = size_of::<$element>() == 4;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn element(value: f64) -> $element {
                value as $element
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn widen_element(element: $element) -> f64 {
                element.into()
            }
        }

        impl<S: Simd> Number<S> for $vector<S> {
            type Lanes = Self;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn constant(simd: S, value: f64) -> Self {
                Self::splat(simd, Self::element(value))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn stored(simd: S, value: Stored) -> Self {
                Self::splat(simd, value.$field)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn value(self) -> Self {
                self
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn plus(self, term: f64) -> Self {
                self + Self::element(term)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn times(self, factor: f64) -> Self {
                self * Self::element(factor)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn fma(self, factor: Self, term: Self) -> Self {
                self.mul_add(factor, term)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn horner(self, factor: Self, term: f64) -> Self {
                self.mul_add(factor, Self::element(term))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn affine(self, factor: f64, term: f64) -> Self {
                self.mul_add(Self::element(factor), Self::element(term))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn scaled(self, factor: Self) -> Self {
                self * factor
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn inverse(self) -> Self {
                self.recip()
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn square_root(self) -> Self {
                self.sqrt()
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn at_most(self, limit: f64) -> Self {
                self.min(Self::element(limit))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn at_least(self, limit: f64) -> Self {
                self.max(Self::element(limit))
            }
        }
    };
}

macro_rules! whole {
    ($vector:ident, $half:ident, $element:ty, $field:tt) => {
        lanes!($vector, $element, $field);
        lanes!($half, $element, $field);

        impl<S: Simd> Whole<S> for $vector<S> {
            type Half = $half<S>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn first_half(self) -> $half<S> {
                self.split().0
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn twice(half: $half<S>) -> Self {
                half.combine(half)
            }
        }
    };
}

whole!(f64x8, f64x4, f64, 0);
whole!(f32x16, f32x8, f32, 1);
