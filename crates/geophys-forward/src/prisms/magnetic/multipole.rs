//! The anomaly of a distant prism, as a series to the sixth power of its size over its distance.
//!
//! It applies the prism's [`moments`] to a dipole's field, which is a sum of second derivatives of
//! `1/r`. With `x`, `y`, `z` the direction cosines, each power of `1/r` has four polynomials in `x²`
//! and `y²`, which multiply `1`, `yz`, `zx` and `xy`.

use fearless_simd::{f64x8, prelude::*};

use super::total_field::TotalField;
use crate::prisms::moments::{HERMITE, moments};

/// The `n`th derivative of `u^(−1/2)`, times `2ⁿ`, at `u = 1`.
const RADIAL: [f64; 9] = [1.0, -1.0, 3.0, -15.0, 105.0, -945.0, 10_395.0, -135_135.0, 2_027_025.0];

/// Element `[p][q]` multiplies `x²ᵖ · y^2q`.
type Polynomial = [[f64; 5]; 5];

/// What multiplies one power of `1/r`.
#[derive(Clone, Debug, Default)]
struct Order {
    even: Polynomial,
    /// For `yz`, `zx` and `xy`.
    mixed: [Polynomial; 3],
}

#[derive(Clone, Debug)]
pub(super) struct Multipole {
    /// `orders[n]` multiplies `1/r²ⁿ⁺³`.
    orders: [Order; 4],
}

impl Multipole {
    pub(super) fn new(weights: &TotalField, size: [f64; 3]) -> Self {
        let moments = moments(size);
        let mut orders: [Order; 4] = Default::default();
        for i in 0..4 {
            for j in 0..4 - i {
                let Order { even, mixed: [north_up, up_east, east_north] } = &mut orders[i + j];
                let [xx, yy] = weights.diagonal.map(|weight| weight * moments[i][j]);
                let [yz, zx, xy] = weights.mixed.map(|weight| weight * moments[i][j]);
                add_derivative(even, [2 * i + 2, 2 * j, 0], xx);
                add_derivative(even, [2 * i, 2 * j + 2, 0], yy);
                add_derivative(north_up, [2 * i, 2 * j + 1, 1], yz);
                add_derivative(up_east, [2 * i + 1, 2 * j, 1], zx);
                add_derivative(east_north, [2 * i + 1, 2 * j + 1, 0], xy);
            }
        }
        Self { orders }
    }

    /// The anomaly at this `offset` from the centre, whose squared length is `square`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn field<S: Simd>(&self, offset: [f64x8<S>; 3], square: f64x8<S>) -> f64x8<S> {
        let [x, y, z] = offset;
        let inverse = square.recip();
        let east = x * inverse;
        let north = y * inverse;
        let squares = [east * x, north * y];
        let mixed = [north * z, east * z, east * y];
        let series = self.orders[3]
            .value::<S, 3>(squares, mixed)
            .mul_add(inverse, self.orders[2].value::<S, 2>(squares, mixed))
            .mul_add(inverse, self.orders[1].value::<S, 1>(squares, mixed))
            .mul_add(inverse, self.orders[0].value::<S, 0>(squares, mixed));
        series * inverse * inverse.sqrt()
    }
}

impl Order {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<S: Simd, const N: usize>(
        &self,
        squares: [f64x8<S>; 2],
        mixed: [f64x8<S>; 3],
    ) -> f64x8<S> {
        let sum = horner(&self.even, N + 1, squares);
        let sum = horner(&self.mixed[0], N, squares).mul_add(mixed[0], sum);
        let sum = horner(&self.mixed[1], N, squares).mul_add(mixed[1], sum);
        horner(&self.mixed[2], N, squares).mul_add(mixed[2], sum)
    }
}

/// Adds `weight · ∂xᵏ∂yˡ∂zᵐ (1/r)` on the unit sphere, without its odd factors. `m` is 0 or 1.
#[inline(always)]
fn add_derivative(polynomial: &mut Polynomial, [k, l, m]: [usize; 3], weight: f64) {
    let lowest = k.div_ceil(2) + l.div_ceil(2) + m;
    for (p, east) in HERMITE[k].iter().enumerate() {
        for (q, north) in HERMITE[l].iter().enumerate() {
            polynomial[p][q] += weight * (east * north * RADIAL[lowest + p + q]);
        }
    }
}

/// Each row is written out, since the compiler does not always unroll a loop over them.
#[cfg_attr(not(debug_assertions), inline(always))]
fn horner<S: Simd>(polynomial: &Polynomial, degree: usize, [u, v]: [f64x8<S>; 2]) -> f64x8<S> {
    let mut sum = f64x8::splat(u.token(), polynomial[degree][0]);
    if degree >= 1 {
        sum = sum.mul_add(u, row::<S, 1>(&polynomial[degree - 1], v));
    }
    if degree >= 2 {
        sum = sum.mul_add(u, row::<S, 2>(&polynomial[degree - 2], v));
    }
    if degree >= 3 {
        sum = sum.mul_add(u, row::<S, 3>(&polynomial[degree - 3], v));
    }
    if degree >= 4 {
        sum = sum.mul_add(u, row::<S, 4>(&polynomial[degree - 4], v));
    }
    sum
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn row<S: Simd, const DEGREE: usize>(terms: &[f64; 5], v: f64x8<S>) -> f64x8<S> {
    let mut sum = f64x8::splat(v.token(), terms[DEGREE]);
    for q in (0..DEGREE).rev() {
        sum = sum.mul_add(v, terms[q]);
    }
    sum
}
