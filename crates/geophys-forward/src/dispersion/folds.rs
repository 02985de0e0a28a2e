//! Choosing the slowest root where a Rayleigh branch folds back on itself.
//!
//! A mode's frequency is a single-valued function of its wavenumber, but need not rise with it. Once
//! the slowest root at one frequency is known, any slower root at the next lower frequency must have
//! a wavenumber between the two. Where that gap is wide enough to hide a fold, it is scanned.

use fearless_simd::{f32x16, f64x8, prelude::*};

use super::Wave;
use super::medium::Medium;
use super::number::{Lanes, WIDEST};
use super::pool::{Pool, Roots};
use super::roots::Searches;
use crate::instructions::LANES;

/// A gap is scanned when its wavenumbers differ by more than this factor.
const WIDE_GAP: f64 = 1.25;

/// So is one wider than `SPACING` across which the group velocity averages less than this share of
/// the phase velocity.
const SLUGGISH: f64 = 0.2;

/// The largest spacing of the scan, as the logarithm of a ratio of velocities.
const SPACING: f64 = 0.04;

/// A backward wave is faster than the slowest body wave by at least this factor.
const SLOWEST_FOLD: f64 = 1.2;

/// `omegas` descend, and `roots` holds some root of `mode` at each, and `velocities` its velocity.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn take_slowest<S: Simd>(
    simd: S,
    medium: &Medium,
    mode: u32,
    omegas: &[f64],
    pool: &mut Pool<f64>,
    roots: &mut Roots<f64>,
    velocities: &mut [f64],
) {
    if medium.suits_scouts() && !may_fold(simd, medium, mode, omegas, velocities) {
        return;
    }
    for (slot, &omega) in omegas.iter().enumerate() {
        let Some(gap) = gap(medium, omegas, velocities, slot) else { continue };
        if let Some((below, above)) = scan(simd, medium, mode, omega, gap) {
            let (slots, omegas) = (f64x8::splat(simd, slot as f64), f64x8::splat(simd, omega));
            let (trial, high) = (f64x8::splat(simd, below), f64x8::splat(simd, above));
            let mut search = Searches::new(slots, omegas, trial, (high - trial) * 0.5);
            search.high = high;
            pool.add(&search, f64x8::first(simd, 1));
            pool.solve::<S, f64x8<S>>(simd, medium, (Wave::Rayleigh, mode), false, roots);
            velocities[slot] = medium.velocity(roots.t[slot]);
        }
    }
}

/// The slowest velocity that a root at `slot` could have, and the logarithm of the known root's over
/// that; `None` if no fold can hide between them.
#[cfg_attr(not(debug_assertions), inline(always))]
fn gap(medium: &Medium, omegas: &[f64], velocities: &[f64], slot: usize) -> Option<[f64; 2]> {
    let (floor, omega, velocity) = (SLOWEST_FOLD * medium.slowest, omegas[slot], velocities[slot]);
    let (higher_omega, higher_velocity) =
        if slot == 0 { (f64::INFINITY, floor) } else { (omegas[slot - 1], velocities[slot - 1]) };
    // The ratio of the two wavenumbers is 1 + widening / base.
    let base = omega * higher_velocity;
    let widening = velocity * higher_omega - base;
    let sluggish =
        widening > SPACING * base && (higher_omega - omega) * higher_velocity < SLUGGISH * widening;
    if velocity <= floor || !(sluggish || widening > (WIDE_GAP - 1.0) * base) {
        return None;
    }
    let slowest = (base / higher_omega).max(floor);
    Some([slowest, (velocity / slowest).ln()])
}

/// Scans all of the gaps together, in single precision. Few curves need more.
#[cfg_attr(not(debug_assertions), inline(always))]
fn may_fold<S: Simd>(
    simd: S,
    medium: &Medium,
    mode: u32,
    omegas: &[f64],
    velocities: &[f64],
) -> bool {
    let (mut waves, mut count) = ([[0.0; WIDEST]; 2], 0);
    for (slot, &omega) in omegas.iter().enumerate() {
        let Some([mut velocity, span]) = gap(medium, omegas, velocities, slot) else { continue };
        let trials = (span / SPACING).ceil();
        let ratio = (span / (trials + 1.0)).exp();
        for _ in 0..trials as usize {
            velocity *= ratio;
            (waves[0][count], waves[1][count]) = (omega, medium.parameter(velocity));
            count = (count + 1) % WIDEST;
            if count == 0 && passes(simd, medium, mode, &waves) {
                return true;
            }
        }
    }
    for lanes in &mut waves {
        let first = lanes[0];
        lanes[count..].fill(first);
    }
    count > 0 && passes(simd, medium, mode, &waves)
}

/// Whether the count has passed `mode` at any of these frequencies and `t`, or is not to be trusted.
#[cfg_attr(not(debug_assertions), inline(always))]
fn passes<S: Simd>(simd: S, medium: &Medium, mode: u32, [omega, t]: &[[f64; WIDEST]; 2]) -> bool {
    let (omega, t) = (f32x16::from_doubles(simd, omega), f32x16::from_doubles(simd, t));
    let (value, excess) = medium.secular(simd, Wave::Rayleigh, omega, t).about(mode);
    !(excess.is_below(0.0) & value.abs().is_below(1e18)).all_true()
}

/// The first two neighbouring `t` in a gap across which the count passes `mode`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn scan<S: Simd>(
    simd: S,
    medium: &Medium,
    mode: u32,
    omega: f64,
    [slowest, span]: [f64; 2],
) -> Option<(f64, f64)> {
    let vectors = (span / (SPACING * LANES as f64)).ceil() as usize;
    let ratio = (span / (vectors * LANES + 1) as f64).exp();
    let (mut velocity, mut below) = (slowest, medium.parameter(slowest));
    for _ in 0..vectors {
        let mut trials = [0.0; LANES];
        for trial in &mut trials {
            velocity *= ratio;
            *trial = medium.parameter(velocity);
        }
        let t = f64x8::from_slice(simd, &trials);
        let count = medium.secular(simd, Wave::Rayleigh, f64x8::splat(simd, omega), t).count;
        let passed = count.simd_gt(f64::from(mode)).to_bitmask();
        if passed != 0 {
            let lane = passed.trailing_zeros() as usize;
            return Some((if lane == 0 { below } else { trials[lane - 1] }, trials[lane]));
        }
        below = trials[LANES - 1];
    }
    None
}
