//! The logarithm and the arctangent of eight numbers at once, to 1e-15, relative.
//!
//! Each reduces its argument with one division, and then sums the same series: `atanh s` and
//! `atan s` differ only in the sign of `s²`. NaN and infinity give no meaningful answer.
//!
//! They are not forced inline beside debug assertions, with which that takes minutes to optimise.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LN_2, PI, SQRT_2};

use fearless_simd::{f64x8, prelude::*};

const ONE: u64 = 1.0_f64.to_bits();
const EXPONENT: u64 = 0x7ff << 52;
/// 2⁵², whose mantissa counts in ones.
const COUNTER: f64 = (1_u64 << 52) as f64;

const TAN_PI_16: f64 = 0.198_912_367_379_658;
const TAN_PI_8: f64 = SQRT_2 - 1.0;
const TAN_3_PI_16: f64 = 0.668_178_637_919_299;

/// `ln(1 + x)` for `x > −1`, with all its digits when `x` is small.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln_1p<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    let (exponent, scale) = octave(x + 1.0);
    // 1 + x = 2ⁿ · (1 + f). Whichever of the two sums is exact comes first.
    let near_zero = (x + 1.0).simd_lt(0.5);
    let f = near_zero.select((x + 1.0).mul_add(scale, -1.0), x.mul_add(scale, scale - 1.0));
    let s = f / (f + 2.0);
    exponent.mul_add(LN_2, odd_series(s + s, s * s))
}

/// The angle of the point `(x, y)`, from −π to π. The origin gives 0, and an `x` of −0 counts as 0.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn atan2<S: Simd>(y: f64x8<S>, x: f64x8<S>) -> f64x8<S> {
    let splat = |value| f64x8::splat(x.token(), value);
    let (short, long) = (x.abs().min(y.abs()), x.abs().max(y.abs()));
    // Turned back by the nearest multiple of π/8, the point lies within π/16 of the axis.
    let (first, second) = (short.simd_gt(long * TAN_PI_16), short.simd_gt(long * TAN_3_PI_16));
    let tangent = second.select(splat(1.0), first.select(splat(TAN_PI_8), splat(0.0)));
    let turn = second.select(splat(FRAC_PI_4), first.select(splat(FRAC_PI_8), splat(0.0)));
    let s = (-tangent).mul_add(long, short) / tangent.mul_add(short, long).max(f64::MIN_POSITIVE);
    let angle = turn + odd_series(s, -(s * s));
    let angle = y.abs().simd_gt(x.abs()).select(-angle + FRAC_PI_2, angle);
    x.simd_lt(0.0).select(-angle + PI, angle).copysign(y)
}

/// The `n` for which `x / 2ⁿ` lies between √½ and √2, and `2⁻ⁿ`.
#[inline(always)]
fn octave<S: Simd>(x: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let power = (x.to_bits() + (ONE - FRAC_1_SQRT_2.to_bits())) & EXPONENT;
    let exponent = f64x8::from_bits((power >> 52) | COUNTER.to_bits()) - (COUNTER + 1023.0);
    (exponent, f64x8::from_bits((power ^ EXPONENT) - (1 << 52)))
}

/// `s · (1 + z/3 + z²/5 + …)` for `|z| ≤ 0.04`, in two chains that the processor runs side by side.
#[inline(always)]
fn odd_series<S: Simd>(s: f64x8<S>, z: f64x8<S>) -> f64x8<S> {
    let square = z * z;
    let mut even = square.mul_add(1.0 / 19.0, 1.0 / 15.0);
    let mut odd = square.mul_add(1.0 / 21.0, 1.0 / 17.0);
    for divisor in [11.0, 7.0, 3.0] {
        even = even.mul_add(square, 1.0 / divisor);
        odd = odd.mul_add(square, 1.0 / (divisor + 2.0));
    }
    (s * z).mul_add(odd.mul_add(z, even), s)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use fearless_simd::dispatch;

    use super::*;
    use crate::Instructions;

    /// `ln_1p(x)` and `atan2(y, x)` on every instruction set.
    fn evaluate(y: f64, x: f64) -> impl Iterator<Item = [f64; 2]> {
        Instructions::available().map(move |instructions| {
            dispatch!(instructions.level(), simd => {
                let (y, x) = (f64x8::splat(simd, y), f64x8::splat(simd, x));
                [ln_1p(x)[3], atan2(y, x)[7]]
            })
        })
    }

    #[test]
    fn both_agree_with_the_standard_library() {
        let sizes = (-2000..2000).flat_map(|i| [0.0013, 0.0171, 0.33].map(|step| i as f64 * step));
        for x in sizes.flat_map(|size| [size.exp(), -size.exp(), size.exp() - 1.0]) {
            for y in [1.0, -0.7, 1e-12] {
                for [ln_1p, atan2] in evaluate(y, x).filter(|_| x != 0.0) {
                    assert_relative_eq!(atan2, y.atan2(x), epsilon = 0.0, max_relative = 1e-15);
                    if x > -1.0 {
                        assert_relative_eq!(ln_1p, x.ln_1p(), epsilon = 0.0, max_relative = 1e-15);
                    }
                }
            }
        }
    }

    #[test]
    fn the_origin_gives_finite_values() {
        for [ln_1p, atan2] in evaluate(0.0, 0.0).chain(evaluate(0.0, -0.0)) {
            assert_eq!((ln_1p, atan2), (0.0, 0.0));
        }
        assert!(evaluate(0.0, -2.0).all(|[_, atan2]| atan2 == PI));
    }
}
