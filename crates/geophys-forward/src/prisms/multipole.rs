//! The field of a distant prism, as a series to the sixth power of its size over its distance.
//!
//! The mean of a function over a box of half-sides `a`, `b`, `c` is
//! `Σ a²ⁱb²ʲc²ᵏ / ((2i+1)!(2j+1)!(2k+1)!) · ∂x²ⁱ∂y²ʲ∂z²ᵏ` of it at the centre. A point's field
//! `z/r³` is harmonic, so `∂z²` is `−∂x² − ∂y²`, and every term keeps the factor `z`.

use fearless_simd::{f64x8, prelude::*};

/// The series serves beyond this many half-diagonals, where its first missing term is under 1e-8.
const REACH: f64 = 13.0;

/// The `n`th derivative of `u^(−3/2)`, times `2ⁿ`, at `u = 1`.
const RADIAL: [f64; 7] = [1.0, -3.0, 15.0, -105.0, 945.0, -10_395.0, 135_135.0];

/// `∂x²ⁱ f(x²/2)` is the sum over `p` of `HERMITE[i][p] · x²ᵖ · f⁽ⁱ⁺ᵖ⁾`.
const HERMITE: [&[f64]; 4] = [&[1.0], &[1.0, 1.0], &[3.0, 6.0, 1.0], &[15.0, 45.0, 15.0, 1.0]];

const BINOMIAL: [&[f64]; 4] = [&[1.0], &[1.0, 1.0], &[1.0, 2.0, 1.0], &[1.0, 3.0, 3.0, 1.0]];

#[derive(Clone, Debug)]
pub(super) struct Multipole {
    pub(super) size: [f64; 3],
    /// The squared distance from the centre beyond which the series holds.
    pub(super) reach: f64,
    /// `terms[n][p][q]` multiplies `(x/r)²ᵖ · (y/r)^2q · z/r²ⁿ⁺³`.
    terms: [[[f64; 4]; 4]; 4],
}

impl Multipole {
    pub(super) fn new(size: [f64; 3]) -> Self {
        let squares = size.map(|side| side * side / 4.0);
        let [a, b, c] = squares.map(|s| [1.0, s / 6.0, s * s / 120.0, s * s * s / 5040.0]);
        let volume = size[0] * size[1] * size[2];
        let mut terms = [[[0.0; 4]; 4]; 4];
        for i in 0..4 {
            for j in 0..4 - i {
                let mut moment = 0.0;
                for s in 0..=i {
                    for t in 0..=j {
                        let vertical = c[s + t] * BINOMIAL[s + t][s] * RADIAL[s + t].signum();
                        moment += volume * a[i - s] * b[j - t] * vertical;
                    }
                }
                for (p, east) in HERMITE[i].iter().enumerate() {
                    for (q, north) in HERMITE[j].iter().enumerate() {
                        terms[i + j][p][q] += moment * east * north * RADIAL[i + j + p + q];
                    }
                }
            }
        }
        // The floor keeps the powers of 1/r finite beside a prism of no size.
        let reach = (REACH * REACH * squares.iter().sum::<f64>()).max(1e-60);
        Self { size, reach, terms }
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
