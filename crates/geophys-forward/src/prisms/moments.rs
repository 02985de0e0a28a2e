//! The mean of a harmonic function over a prism, from its derivatives at the centre.
//!
//! The mean over a box of half-sides `a`, `b`, `c` is
//! `Σ a²ⁱb²ʲc²ᵏ / ((2i+1)!(2j+1)!(2k+1)!) · ∂x²ⁱ∂y²ʲ∂z²ᵏ`, and for a harmonic function `∂z²` is
//! `−∂x² − ∂y²`. The series is kept to the sixth power of the size.

/// The series serves beyond this many half-diagonals, where its first missing term is under 1e-8.
const REACH: f64 = 13.0;

/// `∂xᵏ f(x²/2)` is the sum over `p` of `HERMITE[k][p] · xᵐ · f⁽ⁿ⁾`, where `m` is `2p` for an even `k`
/// and `2p + 1` for an odd one, and `n = (k + m)/2`.
pub(super) const HERMITE: [&[f64]; 9] = [
    &[1.0],
    &[1.0],
    &[1.0, 1.0],
    &[3.0, 1.0],
    &[3.0, 6.0, 1.0],
    &[15.0, 10.0, 1.0],
    &[15.0, 45.0, 15.0, 1.0],
    &[105.0, 105.0, 21.0, 1.0],
    &[105.0, 420.0, 210.0, 28.0, 1.0],
];

/// The coefficients of `(−x − y)ⁿ`.
const SIGNED_BINOMIAL: [&[f64]; 4] =
    [&[1.0], &[-1.0, -1.0], &[1.0, 2.0, 1.0], &[-1.0, -3.0, -3.0, -1.0]];

/// `moments[i][j]` multiplies `∂x²ⁱ∂y²ʲ` in the integral over a prism of this size, for `i + j ≤ 3`.
pub(super) fn moments(size: [f64; 3]) -> [[f64; 4]; 4] {
    let squares = size.map(|side| side * side / 4.0);
    let [a, b, c] = squares.map(|s| [1.0, s / 6.0, s * s / 120.0, s * s * s / 5040.0]);
    let volume = size[0] * size[1] * size[2];
    let mut moments = [[0.0; 4]; 4];
    for i in 0..4 {
        for j in 0..4 - i {
            for s in 0..=i {
                for t in 0..=j {
                    let vertical = c[s + t] * SIGNED_BINOMIAL[s + t][s];
                    moments[i][j] += volume * a[i - s] * b[j - t] * vertical;
                }
            }
        }
    }
    moments
}

/// The squared distance from the centre beyond which the series holds.
pub(super) fn squared_reach(size: [f64; 3]) -> f64 {
    let half_diagonal: f64 = size.iter().map(|side| side * side / 4.0).sum();
    // The floor keeps the powers of 1/r finite beside a prism of no size.
    (REACH * REACH * half_diagonal).max(1e-60)
}
