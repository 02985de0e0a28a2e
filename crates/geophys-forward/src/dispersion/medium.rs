//! A model in the form that the secular functions read, and the variable in which roots are sought.
//!
//! That variable is `t` in 0…1, with `c = Vs·2t/(1 + t²)` for the half-space's `Vs`. Then
//! `√(1 − c²/Vs²) = (1 − t²)/(1 + t²)`, so the secular function has no branch point at a mode's
//! cut-off (`t = 1`), and interpolation converges as fast there as anywhere.

use fearless_simd::{f64x8, prelude::*};

use super::{Earth, Layer, Wave, love, rayleigh};
use crate::number::Number;

/// The largest `t` tried: 5e-15 below the half-space's Vs. At Vs itself, rounding would give a
/// uniform earth a Love mode.
pub(super) const CUT_OFF: f64 = 1.0 - 1e-7;

/// A layer, with what its interface with the one beneath does to the wave.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slab {
    pub(super) thickness: f64,
    pub(super) p_slowness_squared: f64,
    pub(super) s_slowness_squared: f64,
    pub(super) s_slowness: f64,
    /// ρ beneath / ρ
    pub(super) density_ratio: f64,
    /// ρ / ρ beneath
    pub(super) inverse_density_ratio: f64,
    /// μ beneath / μ
    pub(super) rigidity_ratio: f64,
    /// 2(μ − μ beneath) / ρ
    pub(super) rigidity_step: f64,
}

impl Slab {
    fn new(layer: &Layer, beneath: &Layer) -> Self {
        let s_slowness = layer.vs().recip();
        let density_ratio = beneath.density() / layer.density();
        let rigidity_beneath = density_ratio * beneath.vs() * beneath.vs();
        Self {
            thickness: layer.thickness().unwrap_or(0.0),
            p_slowness_squared: (layer.vp() * layer.vp()).recip(),
            s_slowness_squared: s_slowness * s_slowness,
            s_slowness,
            density_ratio,
            inverse_density_ratio: layer.density() / beneath.density(),
            rigidity_ratio: rigidity_beneath * s_slowness * s_slowness,
            rigidity_step: 2.0 * (layer.vs() * layer.vs() - rigidity_beneath),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Medium {
    /// The solid layers above the half-space, from the bottom up.
    pub(super) slabs: Vec<Slab>,
    pub(super) water: Option<Slab>,
    pub(super) half_space_vs: f64,
    pub(super) half_space_p_slowness_squared: f64,
    pub(super) surface_vs: f64,
    /// The slowest body wave: a solid's shear wave, or sound in the water.
    pub(super) slowest: f64,
}

impl Medium {
    pub(super) fn load(&mut self, earth: &Earth) {
        let (top, solid) = (&earth.layers()[0], earth.solid_layers());
        self.slabs.clear();
        self.slabs.extend(solid.windows(2).rev().map(|pair| Slab::new(&pair[0], &pair[1])));
        self.water = top.is_water().then(|| Slab::new(top, &solid[0]));
        self.half_space_vs = earth.half_space().vs();
        self.half_space_p_slowness_squared = earth.half_space().vp().powi(-2);
        self.surface_vs = solid[0].vs();
        self.slowest = solid.iter().map(Layer::vs).fold(top.vp(), f64::min);
    }

    /// The phase velocity at `t`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn velocity(&self, t: f64) -> f64 {
        self.half_space_vs * 2.0 * t / (1.0 + t * t)
    }

    /// The `t` of a phase velocity.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn parameter(&self, velocity: f64) -> f64 {
        let sine = (velocity / self.half_space_vs).min(1.0);
        (sine / (1.0 + (1.0 - sine * sine).sqrt())).min(CUT_OFF)
    }

    /// The secular function and the mode count at angular frequency `omega`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn secular<S: Simd, N: Number<S>>(
        &self,
        simd: S,
        wave: Wave,
        omega: N,
        t: N,
    ) -> Secular<S, N> {
        // A function of its own for each wave is compiled once, however many callers it has.
        match wave {
            Wave::Rayleigh => simd.vectorize(
                #[inline(always)]
                || rayleigh::secular(simd, self, &Trial::new(self, omega, t)),
            ),
            Wave::Love => simd.vectorize(
                #[inline(always)]
                || love::secular(simd, self, &Trial::new(self, omega, t)),
            ),
        }
    }
}

pub(super) struct Secular<S: Simd, N> {
    /// Zero at each mode, free of poles, and positive where `count` is even.
    pub(super) value: N,
    /// How many modes are slower than the trial velocity.
    pub(super) count: f64x8<S>,
}

/// What every layer needs to know of eight trial waves.
pub(super) struct Trial<N> {
    pub(super) wavenumber: N,
    pub(super) velocity_squared: N,
    pub(super) slowness_squared: N,
    /// `√(1 − c²/Vs²)` in the half-space.
    pub(super) half_space_s: N,
    largest_wavenumber: f64,
    largest_omega: f64,
}

impl<N> Trial<N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new<S: Simd>(medium: &Medium, omega: N, t: N) -> Self
    where
        N: Number<S>,
    {
        let sum = t.horner(t, 1.0);
        let inverse_sum = sum.inverse();
        let numerator = t * (2.0 * medium.half_space_vs);
        let (velocity, slowness) = (numerator * inverse_sum, sum * numerator.inverse());
        let wavenumber = omega * slowness;
        Self {
            wavenumber,
            velocity_squared: velocity * velocity,
            slowness_squared: slowness * slowness,
            half_space_s: (-t).horner(t, 1.0) * inverse_sum,
            largest_wavenumber: wavenumber.value().reduce_max(),
            largest_omega: omega.value().reduce_max(),
        }
    }

    /// A bound on `k·h·√|1 − c²/v²|` in every lane, for body waves no slower than `1/slowness`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn largest_phase(&self, thickness: f64, slowness: f64) -> f64 {
        let vertical = self.largest_omega * slowness;
        thickness
            * if vertical > self.largest_wavenumber { vertical } else { self.largest_wavenumber }
    }
}

/// Layers between two calls of [`range_guard`].
pub(super) const GUARD_INTERVAL: usize = 8;

/// A factor that brings a growing or dwindling solution back into range. It is 1 in all but stacks
/// of very many layers, and continuous, so that the secular function keeps its roots and no jumps.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn range_guard<S: Simd>(size: f64x8<S>) -> f64x8<S> {
    let size = size.max(1e-290);
    size.max(1e-40).min(1e40) / size
}
