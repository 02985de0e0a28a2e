//! A model in the form that the secular functions read, and the variable in which roots are sought.
//!
//! That variable is `t` in 0…1, with `c = Vs·2t/(1 + t²)` for the half-space's `Vs`. Then
//! `√(1 − c²/Vs²) = (1 − t²)/(1 + t²)`, so the secular function has no branch point at a mode's
//! cut-off (`t = 1`), and interpolation converges as fast there as anywhere.

use fearless_simd::prelude::*;

use super::number::{Lanes, Number, Stored, Whole};
use super::{Earth, Layer, Wave, love, rayleigh};

/// The largest `t` tried: 5e-15 below the half-space's Vs. At Vs itself, rounding would give a
/// uniform earth a Love mode.
pub(super) const CUT_OFF: f64 = 1.0 - 1e-7;

/// A layer, with what its interface with the one beneath does to the wave.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slab {
    pub(super) thickness: Stored,
    pub(super) p_slowness_squared: Stored,
    pub(super) s_slowness_squared: Stored,
    /// Of its slowest body wave.
    pub(super) slowness: f64,
    /// The [`rough_log`] of its thickness, and of the time that this wave takes to cross it.
    sizes: [u64; 2],
    /// ρ beneath / ρ
    pub(super) density_ratio: Stored,
    /// ρ / ρ beneath
    pub(super) inverse_density_ratio: Stored,
    /// μ beneath / μ
    pub(super) rigidity_ratio: Stored,
    /// 2(μ − μ beneath) / ρ
    pub(super) rigidity_step: Stored,
}

impl Slab {
    fn new(layer: &Layer, beneath: &Layer) -> Self {
        let s_slowness = layer.vs().recip();
        let density_ratio = beneath.density() / layer.density();
        let rigidity_beneath = density_ratio * beneath.vs() * beneath.vs();
        let thickness = layer.thickness().unwrap_or(0.0);
        let slowness = if layer.is_water() { layer.vp().recip() } else { s_slowness };
        Self {
            thickness: Stored::new(thickness),
            p_slowness_squared: Stored::new((layer.vp() * layer.vp()).recip()),
            s_slowness_squared: Stored::new(s_slowness * s_slowness),
            slowness,
            sizes: [thickness, thickness * slowness].map(rough_log),
            density_ratio: Stored::new(density_ratio),
            inverse_density_ratio: Stored::new(layer.density() / beneath.density()),
            rigidity_ratio: Stored::new(rigidity_beneath * s_slowness * s_slowness),
            rigidity_step: Stored::new(2.0 * (layer.vs() * layer.vs() - rigidity_beneath)),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Medium {
    /// The solid layers above the half-space, from the bottom up.
    pub(super) slabs: Vec<Slab>,
    pub(super) water: Option<Slab>,
    pub(super) half_space_vs: f64,
    pub(super) half_space_p_slowness_squared: Stored,
    /// The `rigidity_step` from the top solid to the void above it.
    pub(super) surface_step: Stored,
    /// The slowest body wave: a solid's shear wave, or sound in the water.
    pub(super) slowest: f64,
    /// The `t` under which scouts do not look.
    pub(super) floor: f64,
    /// The fastest shear wave above the half-space.
    fastest: f64,
}

impl Medium {
    pub(super) fn load(&mut self, earth: &Earth) {
        let (top, solid) = (&earth.layers()[0], earth.solid_layers());
        self.slabs.clear();
        self.slabs.extend(solid.windows(2).rev().map(|pair| Slab::new(&pair[0], &pair[1])));
        self.water = top.is_water().then(|| Slab::new(top, &solid[0]));
        self.half_space_vs = earth.half_space().vs();
        self.half_space_p_slowness_squared = Stored::new(earth.half_space().vp().powi(-2));
        self.surface_step = Stored::new(-2.0 * solid[0].vs() * solid[0].vs());
        self.fastest = solid[..solid.len() - 1].iter().map(Layer::vs).fold(0.0, f64::max);
        self.slowest = solid.iter().map(Layer::vs).fold(top.vp(), f64::min);
        self.floor = 0.35 * self.slowest / self.half_space_vs;
    }

    /// Whether single precision has the digits and the range to find most roots.
    pub(super) fn suits_scouts(&self) -> bool {
        self.fastest < 8.0 * self.slowest && self.slabs.len() < 50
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

    /// [`Self::secular`] in the first half of the lanes. The second half repeats it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn secular_of_half<S: Simd, V: Whole<S>>(
        &self,
        simd: S,
        wave: Wave,
        omega: V,
        t: V,
    ) -> Secular<S, V> {
        let Secular { value, count } = self.secular(simd, wave, omega.first_half(), t.first_half());
        Secular { value: V::twice(value), count: V::twice(count) }
    }

    /// The secular function alone, which spares the work of the count.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn value<S: Simd, N: Number<S>>(&self, simd: S, wave: Wave, omega: N, t: N) -> N {
        match wave {
            Wave::Rayleigh => simd.vectorize(
                #[inline(always)]
                || rayleigh::secular(simd, self, &Trial::new(self, omega, t)).value,
            ),
            Wave::Love => self.secular(simd, wave, omega, t).value,
        }
    }
}

pub(super) struct Secular<S: Simd, N: Number<S>> {
    /// Zero at each mode, free of poles, and positive where `count` is even.
    pub(super) value: N,
    /// How many modes are slower than the trial velocity.
    pub(super) count: N::Lanes,
}

impl<S: Simd, V: Lanes<S>> Secular<S, V> {
    /// The [`rising`] value, and the count less
    /// `mode + ½`, which is −½ just below that root and ½ just above.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn about(&self, mode: u32) -> (V, V) {
        (rising(self.value, mode), self.count.plus(-0.5 - f64::from(mode)))
    }
}

/// A secular function, with the sign that makes it rise through `mode`'s root.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn rising<S: Simd, V: Lanes<S>>(value: V, mode: u32) -> V {
    if mode.is_multiple_of(2) { -value } else { value }
}

/// What every layer needs to know of a vector of trial waves.
pub(super) struct Trial<N> {
    pub(super) wavenumber: N,
    velocity_squared: N,
    pub(super) slowness_squared: N,
    /// `√(1 − c²/Vs²)` in the half-space.
    pub(super) half_space_s: N,
    /// The [`rough_log`] of the largest wavenumber, and of the largest angular frequency.
    largest: [u64; 2],
}

impl<N> Trial<N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new<S: Simd>(medium: &Medium, omega: N, t: N) -> Self
    where
        N: Number<S>,
    {
        let sum = t.horner(t, 1.0);
        let inverse_sum = sum.inverse();
        let numerator = t.times(2.0 * medium.half_space_vs);
        let (velocity, slowness) = (numerator * inverse_sum, sum * numerator.inverse());
        let wavenumber = omega * slowness;
        Self {
            wavenumber,
            velocity_squared: velocity * velocity,
            slowness_squared: slowness * slowness,
            half_space_s: (-t).horner(t, 1.0) * inverse_sum,
            largest: [
                rough_log(N::Lanes::widen_element(wavenumber.value().reduce_max())),
                rough_log(N::Lanes::widen_element(omega.value().reduce_max())),
            ],
        }
    }

    /// `1 − c²/v²` for a body wave of speed `v`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn r_squared<S: Simd>(&self, simd: S, slowness_squared: Stored) -> N
    where
        N: Number<S>,
    {
        (-self.velocity_squared).horner(N::stored(simd, slowness_squared), 1.0)
    }

    /// An `n` with `k·h·√|1 − c²/v²| < 2ⁿ` in every lane, for a slab's body waves. Finding it in
    /// integers leaves the vector units to the layer's own work.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn order(&self, slab: &Slab) -> usize {
        // 3/16 of an octave makes up for what two rough logarithms may lack.
        const SHORTFALL: u64 = 3 << 48;
        let phase = (self.largest[0] + slab.sizes[0]).max(self.largest[1] + slab.sizes[1]);
        ((phase + SHORTFALL) >> 52).saturating_sub(2 * 1023 - 1) as usize
    }
}

/// `1023 + log₂|x|` with 52 binary places, short by at most 0.087: the number's own bits.
#[cfg_attr(not(debug_assertions), inline(always))]
fn rough_log(x: f64) -> u64 {
    x.abs().to_bits()
}

/// Layers between two calls of [`range_guard`].
pub(super) const GUARD_INTERVAL: usize = 8;

/// A factor that brings a growing or dwindling solution back into range. It is 1 in all but stacks
/// of very many layers, and continuous, so that the secular function keeps its roots and no jumps.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn range_guard<S: Simd, V: Lanes<S>>(size: V) -> V {
    if V::SINGLE {
        // A scout's values must match those in double precision, and it gives up if they overflow.
        return V::constant(size.token(), 1.0);
    }
    let size = size.at_least(1e-290);
    size.at_least(1e-40).at_most(1e40) / size
}
