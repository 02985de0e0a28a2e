//! The secular function and mode count of Rayleigh waves.
//!
//! Two solutions decay into the half-space. Their 2 × 2 minors are carried to the surface, in terms
//! of the displacements `U`, `W` and the potentials `Φ`, `Ψ`, with depth in units of `1/k`:
//!
//! ```text
//! U = −Φ − Ψ′     W = Φ′ + Ψ     τxz = ρc²Ψ − 2μW     τzz = −ρc²Φ − 2μU
//! ```
//!
//! Inside a layer the potentials do not mix, and an interface only adds multiples of `U` and `W` to
//! them. So a layer takes about thirty operations, none a division, and the result has no poles.
//!
//! The same minors give the dynamic stiffness `Z` of all that lies beneath: `Zxx = ρc²·[WΨ]/[UW]`.
//! The Wittrick–Williams count adds, for each layer, its own modes when clamped and the negative
//! eigenvalues of `Z` plus the stiffness of its bottom face; and at the surface those of `Z`.

use fearless_simd::prelude::*;

use super::hyperbolic::{Crossing, cross};
use super::medium::{GUARD_INTERVAL, Medium, Secular, Trial, range_guard};
use super::number::{Lanes, Number};

/// The five independent minors; the sixth, `[ΦW]`, is `−[UΨ]`.
#[derive(Clone, Copy)]
struct Minors<N> {
    u_w: N,
    u_psi: N,
    u_phi: N,
    w_psi: N,
    phi_psi: N,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn secular<S: Simd, N: Number<S>>(
    simd: S,
    medium: &Medium,
    trial: &Trial<N>,
) -> Secular<S, N> {
    let r = trial.r_squared(simd, medium.half_space_p_slowness_squared).square_root();
    let s = trial.half_space_s;
    let one = N::constant(simd, 1.0);
    let mut minors =
        Minors { u_w: (-r).horner(s, 1.0), u_psi: one, u_phi: s, w_psi: r, phi_psi: -one };
    let mut count = N::Lanes::constant(simd, 0.0);

    for (index, slab) in medium.slabs.iter().enumerate() {
        let [p_wave, s_wave] = cross(
            simd,
            trial.wavenumber * N::stored(simd, slab.thickness),
            [
                trial.r_squared(simd, slab.p_slowness_squared),
                trial.r_squared(simd, slab.s_slowness_squared),
            ],
            trial.order(slab),
        );
        minors.u_w = minors.u_w * N::stored(simd, slab.inverse_density_ratio);
        minors.phi_psi = minors.phi_psi * N::stored(simd, slab.density_ratio);
        let bottom =
            minors.across_interface(trial.slowness_squared * N::stored(simd, slab.rigidity_step));
        minors = bottom.across_layer(&p_wave, &s_wave);
        count = add_layer_modes(count, &p_wave, &s_wave, &bottom, &minors);
        if index % GUARD_INTERVAL == GUARD_INTERVAL - 1 {
            minors = minors.scaled(range_guard(minors.size()));
        }
    }

    // With no rigidity above the surface, [ΦΨ] is the minor of the two stresses: det Z · [UW].
    let step = trial.slowness_squared * N::stored(simd, medium.surface_step);
    let mut value = minors.across_interface(step).phi_psi;
    let mut flipped = minors.u_w.value().is_below(0.0);
    let xx_negative = minors.w_psi.value().is_below(0.0) ^ flipped;
    if let Some(water) = &medium.water {
        let [sound] = cross(
            simd,
            trial.wavenumber * N::stored(simd, water.thickness),
            [trial.r_squared(simd, water.p_slowness_squared)],
            trial.order(water),
        );
        let load = sound.sinh_over * minors.w_psi * N::stored(simd, water.inverse_density_ratio);
        value = value.fma(sound.cosh, -load).scaled(sound.growth().inverse());
        flipped ^= sound.cosh.value().is_below(0.0);
        count += sound.half_cycles().plus(0.5).floor();
    }
    let indefinite = value.value().is_below(0.0) ^ flipped;
    Secular { value, count: add_negative_eigenvalues(count, indefinite, xx_negative) }
}

impl<N: Copy> Minors<N> {
    /// `step` is the rise of `2μ/(ρc²)` from beneath the interface to above it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn across_interface<S: Simd>(self, step: N) -> Self
    where
        N: Number<S>,
    {
        let u_psi = step.fma(self.u_w, self.u_psi);
        Self { u_psi, phi_psi: (-step).fma(u_psi + self.u_psi, self.phi_psi), ..self }
    }

    /// From a layer's bottom to its top, divided by the two waves' growth.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn across_layer<S: Simd>(self, p: &Crossing<N>, s: &Crossing<N>) -> Self
    where
        N: Number<S>,
    {
        // [Φ′Φ] does not change with depth. The other four pair (Φ, Φ′) with (Ψ, Ψ′).
        let wronskian = self.u_psi + self.phi_psi;
        let slopes = self.u_w - self.u_psi - wronskian;
        let (phi_psi, w_psi) = p.raise(self.phi_psi, self.w_psi);
        let (u_phi, slopes) = p.raise(self.u_phi, slopes);
        let (phi_psi, u_phi) = s.raise(phi_psi, u_phi);
        let (w_psi, slopes) = s.raise(w_psi, slopes);
        let u_psi = wronskian - phi_psi;
        let top = Self { u_w: slopes + u_psi + wronskian, u_psi, u_phi, w_psi, phi_psi };
        // A thick layer multiplies the minors by about 4, and a thin one by 1.
        top.scaled(N::Lanes::constant(p.growth().token(), 0.5) / (p.growth() * s.growth()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scaled<S: Simd>(self, factor: N::Lanes) -> Self
    where
        N: Number<S>,
    {
        Self {
            u_w: self.u_w.scaled(factor),
            u_psi: self.u_psi.scaled(factor),
            u_phi: self.u_phi.scaled(factor),
            w_psi: self.w_psi.scaled(factor),
            phi_psi: self.phi_psi.scaled(factor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size<S: Simd>(&self) -> N::Lanes
    where
        N: Number<S>,
    {
        (self.u_w.value().abs() + self.phi_psi.value().abs())
            + (self.u_phi.value().abs() + self.w_psi.value().abs())
    }
}

/// Adds the modes that one layer brings, given the minors at its bottom and top.
#[cfg_attr(not(debug_assertions), inline(always))]
fn add_layer_modes<S: Simd, N: Number<S>>(
    mut count: N::Lanes,
    p: &Crossing<N>,
    s: &Crossing<N>,
    bottom: &Minors<N>,
    top: &Minors<N>,
) -> N::Lanes {
    let (p_cosh, p_times, s_over) = (p.cosh.value(), p.sinh_times.value(), s.sinh_over.value());
    // The layer's stiffness is Kxx = ρc²·direct/clamped on one face, and ρc²·coupling/clamped
    // between the two.
    let direct = p_cosh.mul_sub(s_over, p_times * s.cosh.value());
    let clamped = p_times.mul_add(
        s.sinh_times.value(),
        p.sinh_over.value().mul_add(s_over, (p_cosh * s.cosh.value()).affine(-2.0, 2.0)),
    );

    // Short of half a cycle `clamped` is positive, though in a thin layer rounding hides that.
    let below = bottom.u_w.value();
    let mut flipped = below.is_below(0.0);
    let resonant = s.may_resonate();
    if resonant.any_true() {
        let negative = clamped.is_below(0.0);
        let coupling = p_times - s_over;
        let mut own = s.half_cycles().floor() + p.half_cycles().ceil();
        own = ((direct + coupling).is_below(0.0) ^ negative).select(own.plus(-1.0), own);
        own = ((direct - coupling).is_below(0.0) ^ negative).select(own.plus(-1.0), own);
        count = resonant.select(count + own, count);
        flipped ^= negative & resonant;
    }
    let indefinite = top.u_w.value().is_below(0.0) ^ flipped;
    let xx_negative = direct.mul_add(below, clamped * bottom.w_psi.value()).is_below(0.0) ^ flipped;
    add_negative_eigenvalues(count, indefinite, xx_negative)
}

/// Adds the number of negative eigenvalues of a symmetric 2 × 2 matrix.
#[cfg_attr(not(debug_assertions), inline(always))]
fn add_negative_eigenvalues<S: Simd, V: Lanes<S>>(
    count: V,
    determinant_negative: V::Mask,
    xx_negative: V::Mask,
) -> V {
    let simd = count.token();
    let (none, one, two) = (V::constant(simd, 0.0), V::constant(simd, 1.0), V::constant(simd, 2.0));
    count + determinant_negative.select(one, xx_negative.select(two, none))
}
