//! The field of a distant prism, as a series to the sixth power of its size over its distance.
//!
//! It applies the prism's [`moments`] to a point's field `z/r³`, so every term keeps the factor `z`.

use fearless_simd::{f64x8, prelude::*};

use crate::prisms::moments::{HERMITE, moments};

/// The `n`th derivative of `u^(−3/2)`, times `2ⁿ`, at `u = 1`.
const RADIAL: [f64; 7] = [1.0, -3.0, 15.0, -105.0, 945.0, -10_395.0, 135_135.0];

#[derive(Clone, Debug)]
pub(in crate::prisms) struct Multipole {
    /// `terms[n][p][q]` multiplies `(x/r)²ᵖ · (y/r)^2q · z/r²ⁿ⁺³`.
    terms: [[[f64; 4]; 4]; 4],
}

impl Multipole {
    pub(super) fn new(size: [f64; 3]) -> Self {
        let moments = moments(size);
        let mut terms = [[[0.0; 4]; 4]; 4];
        for i in 0..4 {
            for j in 0..4 - i {
                for (p, east) in HERMITE[2 * i].iter().enumerate() {
                    for (q, north) in HERMITE[2 * j].iter().enumerate() {
                        terms[i + j][p][q] += moments[i][j] * east * north * RADIAL[i + j + p + q];
                    }
                }
            }
        }
        Self { terms }
    }

    /// The field, over `Gρ`, at a `height` above the centre. `squares` are those of the offsets east
    /// and north, and of the distance.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn field<S: Simd>(&self, squares: [f64x8<S>; 3], height: f64x8<S>) -> f64x8<S> {
        let inverse = squares[2].recip();
        let (u, v) = (squares[0] * inverse, squares[1] * inverse);
        let series = (self.order::<S, 3>(u, v).mul_add(inverse, self.order::<S, 2>(u, v)))
            .mul_add(inverse, self.order::<S, 1>(u, v))
            .mul_add(inverse, self.terms[0][0][0]);
        series * (height * inverse) * inverse.sqrt()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn order<S: Simd, const N: usize>(&self, u: f64x8<S>, v: f64x8<S>) -> f64x8<S> {
        let terms = &self.terms[N];
        let mut sum = f64x8::splat(u.token(), terms[N][0]);
        for p in (0..N).rev() {
            let mut factor = f64x8::splat(u.token(), terms[p][N - p]);
            for q in (0..N - p).rev() {
                factor = factor.mul_add(v, terms[p][q]);
            }
            sum = sum.mul_add(u, factor);
        }
        sum
    }
}
