//! Choosing the slowest root where a Rayleigh branch folds back on itself.
//!
//! A mode's frequency is a single-valued function of its wavenumber, but need not rise with it. Once
//! the slowest root at one frequency is known, any slower root at the next lower frequency must have
//! a wavenumber between the two. Where that gap is wide enough to hide a fold, it is scanned.

use fearless_simd::{f64x8, prelude::*};

use super::Wave;
use super::medium::Medium;
use super::number::Lanes;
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
    let floor = SLOWEST_FOLD * medium.slowest;
    let (mut higher_omega, mut higher_velocity) = (f64::INFINITY, floor);
    for (slot, (&omega, velocity)) in omegas.iter().zip(velocities).enumerate() {
        // The ratio of the two wavenumbers is 1 + widening / base.
        let base = omega * higher_velocity;
        let widening = *velocity * higher_omega - base;
        let sluggish = widening > SPACING * base
            && (higher_omega - omega) * higher_velocity < SLUGGISH * widening;
        if *velocity > floor && (sluggish || widening > (WIDE_GAP - 1.0) * base) {
            let slowest = (base / higher_omega).max(floor);
            if let Some((below, above)) = scan(simd, medium, mode, omega, slowest, *velocity) {
                let mut search = Searches::new(
                    f64x8::splat(simd, slot as f64),
                    f64x8::splat(simd, omega),
                    f64x8::splat(simd, below),
                    f64x8::splat(simd, 0.5 * (above - below)),
                );
                search.high = f64x8::splat(simd, above);
                pool.add(&search, f64x8::first(simd, 1));
                pool.solve::<S, f64x8<S>>(simd, medium, (Wave::Rayleigh, mode), false, roots);
                *velocity = medium.velocity(roots.t[slot]);
            }
        }
        (higher_omega, higher_velocity) = (omega, *velocity);
    }
}

/// The first two neighbouring `t` between two velocities across which the count passes `mode`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn scan<S: Simd>(
    simd: S,
    medium: &Medium,
    mode: u32,
    omega: f64,
    slowest: f64,
    fastest: f64,
) -> Option<(f64, f64)> {
    let span = (fastest / slowest).ln();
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
