//! Group velocity, from the exact derivatives of the secular function at a root.

use fearless_simd::{f64x8, prelude::*};

use super::Wave;
use super::dual::Dual;
use super::medium::Medium;

/// `U = c / (1 − d ln c/d ln ω)`, where `dt/dω = −F_ω/F_t` along the root of `F`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn velocities<S: Simd>(
    simd: S,
    medium: &Medium,
    wave: Wave,
    omega: f64x8<S>,
    t: f64x8<S>,
) -> f64x8<S> {
    let zero = f64x8::splat(simd, 0.0);
    let mut slopes = [zero; 2];
    for (slope, (omega_slope, t_slope)) in slopes.iter_mut().zip([(omega, zero), (zero, t)]) {
        let omega = Dual { value: omega, slope: omega_slope };
        *slope = medium.value(simd, wave, omega, Dual { value: t, slope: t_slope }).slope;
    }
    let [by_omega, by_t] = slopes;
    let inverse_sum = t.mul_add(t, 1.0).recip();
    let phase = t * inverse_sum * (2.0 * medium.half_space_vs);
    // d ln c/d ln t
    let stretch = (-t).mul_add(t, 1.0) * inverse_sum;
    phase / stretch.mul_add(by_omega / by_t, 1.0)
}
