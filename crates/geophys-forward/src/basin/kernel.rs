//! `∫ Δρ·θ dz` over one block of fill for eight stations, θ being the angle that its width subtends.
//!
//! Where the contrast varies, the mass `R` above each level is a polynomial: of degree 2 for the
//! linear law, and a converged Taylor series for the exponential one. By parts, the integral is
//! `R·θ` at the bottom, and for each edge `±Im ∫ R / (z − iu) dz`. Near the edge that is done
//! exactly, by dividing out the pole. Far from it, where that would lose digits, Gauss's rule is
//! as good and quicker.

use std::f64::consts::PI;

use fearless_simd::{f64x8, prelude::*};

use crate::elementary::{atan2, ln_1p};

/// Enough terms of `exp(−κt)` for 1e-14 where `|κt| ≤ 1`.
const TERMS: usize = 18;

/// A pole is far at this many half-heights from the middle of a block.
const FAR: f64 = 4.0;

/// The positive nodes of the eight-point Gauss–Legendre rule, and their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// A rectangle of fill, in distance and elevation.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) edges: [f64; 2],
    pub(super) top: f64,
    pub(super) height: f64,
}

/// A block as eight stations see it: across to its edges, and down to its top and bottom.
pub(super) struct View<S: Simd> {
    across: [f64x8<S>; 2],
    top: f64x8<S>,
    bottom: f64x8<S>,
    width: f64,
    height: f64,
}

impl<S: Simd> View<S> {
    /// A station in line with a side is moved a hair off it, and one level with the bottom a
    /// thicker hair above. Gravity is continuous, so every singular case then takes its limit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(block: Block, x: f64x8<S>, elevation: f64x8<S>) -> Self {
        let Block { edges: [left, right], top, height } = block;
        let across = [off_zero(-x + left, 1e-60), off_zero(-x + right, 1e-60)];
        let top = elevation - top;
        Self { across, top, bottom: off_zero(top + height, 1e-30), width: right - left, height }
    }

    /// θ at the bottom: the integral's derivative with depth, for a contrast of 1.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bottom_angle(&self) -> f64x8<S> {
        self.angle(self.bottom)
    }

    /// The integral for a contrast of 1.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn uniform(&self) -> f64x8<S> {
        let [left, right] = self.across;
        let sides = right * self.log_ratio(right) - left * self.log_ratio(left);
        let sum = self.bottom.mul_add(self.bottom_angle(), sides);
        if self.top.simd_eq(0.0).all_true() { sum } else { sum - self.top * self.angle(self.top) }
    }

    /// The integral for a contrast that varies with depth.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn graded(&self, mass: &Mass) -> f64x8<S> {
        let [left, right] = self.across;
        let level = (self.top + self.bottom) * (-1.0 / self.height);
        let sides = self.side(mass, level, right) - self.side(mass, level, left);
        let sum = self.bottom_angle().mul_add(mass.total, sides);
        // θ jumps by 2π at the level of a station inside the block.
        let inside = (left * right).simd_lt(0.0) & (self.top * self.bottom).simd_lt(0.0);
        if inside.all_false() {
            return sum;
        }
        let above = f64x8::from_fn(sum.token(), |lane| mass.at(level[lane]));
        inside.select(sum - above * (2.0 * PI), sum)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn angle(&self, down: f64x8<S>) -> f64x8<S> {
        atan2(down * self.width, down.mul_add(down, self.across[0] * self.across[1]))
    }

    /// The logarithm of the distance to an edge's bottom corner over that to its top one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn log_ratio(&self, across: f64x8<S>) -> f64x8<S> {
        let nearer = self.top.abs().min(self.bottom.abs());
        let gain = (self.top + self.bottom) * self.height;
        (ln_1p(gain.abs() / across.mul_add(across, nearer * nearer)) * 0.5).copysign(gain)
    }

    /// `Im ∫ R(t) / (t − p) dt` from −1 to 1, the pole `p` being `level + i·offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn side(&self, mass: &Mass, level: f64x8<S>, across: f64x8<S>) -> f64x8<S> {
        let zero = f64x8::splat(across.token(), 0.0);
        let offset = across * (2.0 / self.height);
        let square = offset * offset;
        let far = level.mul_add(level, square).simd_gt(FAR * FAR);
        let mut sum = zero;
        if far.any_true() {
            // Over a common denominator, the eight terms take one division.
            let mut denominator = zero + 1.0;
            for &(node, weighted) in &mass.nodes {
                let distance = (level - node).mul_add(level - node, square);
                sum = sum.mul_add(distance, denominator * weighted);
                denominator *= distance;
            }
            sum = sum / denominator * offset;
        }
        if far.all_true() {
            return sum;
        }
        // Horner's rule passes through the coefficients of (R(t) − R(p)) / (t − p) on its way to R(p).
        let (mut real, mut imaginary, mut quotient) = (zero, zero, zero);
        for power in (0..mass.terms).rev() {
            quotient = imaginary.mul_add(MOMENTS[power], quotient);
            (real, imaginary) = (
                real.mul_add(level, (-imaginary).mul_add(offset, mass.series[power])),
                real.mul_add(offset, imaginary * level),
            );
        }
        let turn = atan2(across * self.height, across.mul_add(across, self.top * self.bottom));
        far.select(sum, real.mul_add(turn, imaginary.mul_add(self.log_ratio(across), quotient)))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn off_zero<S: Simd>(value: f64x8<S>, hair: f64) -> f64x8<S> {
    value.abs().simd_lt(hair).select(f64x8::splat(value.token(), hair), value)
}

/// `∫ tⁿ dt` from −1 to 1.
const MOMENTS: [f64; TERMS] = {
    let (mut moments, mut power) = ([0.0; TERMS], 0);
    while power < TERMS {
        moments[power] = 2.0 / (power + 1) as f64;
        power += 2;
    }
    moments
};

/// The mass in kg/m² between a block's top, `t = −1`, and each level down to its bottom, `t = 1`.
pub(super) struct Mass {
    series: [f64; TERMS],
    terms: usize,
    total: f64,
    /// Gauss's nodes, each with its weight times the mass there.
    nodes: [(f64, f64); 8],
}

impl Mass {
    /// `contrast` yields the coefficients of the contrast as a power series in `t`.
    pub(super) fn new(height: f64, contrast: impl Iterator<Item = f64>) -> Self {
        let mut mass = Self { series: [0.0; TERMS], terms: 1, total: 0.0, nodes: [(0.0, 0.0); 8] };
        for coefficient in contrast.take(TERMS - 1) {
            mass.series[mass.terms] = 0.5 * height * coefficient / mass.terms as f64;
            mass.terms += 1;
        }
        mass.series[0] = -mass.at(-1.0);
        mass.total = mass.at(1.0);
        mass.nodes = std::array::from_fn(|index| {
            let (node, weight) = GAUSS[index / 2];
            let node = if index % 2 == 0 { node } else { -node };
            (node, weight * mass.at(node))
        });
        mass
    }

    fn at(&self, t: f64) -> f64 {
        self.series[..self.terms].iter().rfold(0.0, |sum, coefficient| sum * t + coefficient)
    }
}
