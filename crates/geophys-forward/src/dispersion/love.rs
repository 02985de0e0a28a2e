//! The secular function and mode count of Love waves.
//!
//! Displacement and stress are carried from the half-space to the surface, where the stress must
//! vanish. The count is the number of nodes on the way, plus one if the surface's stiffness is
//! negative (Sturm's theorem).

use fearless_simd::prelude::*;

use super::hyperbolic::cross;
use super::medium::{GUARD_INTERVAL, Medium, Secular, Trial, range_guard};
use super::number::{Lanes, Number};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn secular<S: Simd, N: Number<S>>(
    simd: S,
    medium: &Medium,
    trial: &Trial<N>,
) -> Secular<S, N> {
    // The stress is in units of the current layer's μ·k, with the sign of a stiffness.
    let (mut displacement, mut stress) = (N::constant(simd, 1.0), trial.half_space_s);
    let mut count = N::Lanes::constant(simd, 0.0);
    for (index, slab) in medium.slabs.iter().enumerate() {
        let [shear] = cross(
            simd,
            trial.wavenumber * N::stored(simd, slab.thickness),
            [trial.r_squared(simd, slab.s_slowness_squared)],
            trial.order(slab),
        );
        let shrink = shear.growth().inverse();
        let (below, stress_below) = (displacement, stress * N::stored(simd, slab.rigidity_ratio));
        displacement = shear.cosh.fma(below, shear.sinh_over * stress_below).scaled(shrink);
        stress = shear.cosh.fma(stress_below, shear.sinh_times * below).scaled(shrink);

        // The layer holds ⌊|x|/π⌋ nodes or one more; the displacement's signs say which.
        let mut extra = displacement.value().is_below(0.0) ^ below.value().is_below(0.0);
        if shear.may_resonate().any_true() {
            let nodes = shear.half_cycles().floor();
            extra ^= nodes.times(0.5).floor().times(2.0).simd_lt(nodes);
            count += nodes;
        }
        count = extra.select(count.plus(1.0), count);

        if index % GUARD_INTERVAL == GUARD_INTERVAL - 1 {
            let guard = range_guard(displacement.value().abs() + stress.value().abs());
            (displacement, stress) = (displacement.scaled(guard), stress.scaled(guard));
        }
    }
    let negative = stress.value().is_below(0.0) ^ displacement.value().is_below(0.0);
    Secular { value: stress, count: negative.select(count.plus(1.0), count) }
}
