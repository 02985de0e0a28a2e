//! The secular functions of the modules `rayleigh` and `love`, which derive them, recorded on a tape
//! for one trial wave and without the mode count.

use super::jet::Jet;
use super::tape::{Tape, Variable};
use crate::dispersion::{Earth, Wave};

/// The places of the inputs on the tape. Each layer has four: thickness, Vp, Vs and density.
pub(super) const OMEGA: usize = 0;
pub(super) const VELOCITY: usize = 1;

pub(super) fn first_place_of(layer: usize) -> usize {
    2 + 4 * layer
}

/// More than the operations that one layer records, and than those of the half-space and surface.
pub(super) const STEPS_PER_LAYER: usize = 128;

/// The secular function at angular frequency `omega` and this phase velocity, but for a factor that
/// has no root.
pub(super) fn record<'a>(
    tape: &'a Tape<'a>,
    earth: &'a Earth,
    wave: Wave,
    omega: Jet,
    velocity: Jet,
) -> Variable<'a> {
    let velocity = tape.input(VELOCITY, velocity);
    let slowness = velocity.inverse();
    let trial = Trial {
        tape,
        earth,
        velocity,
        slowness_squared: slowness * slowness,
        wavenumber: tape.input(OMEGA, omega) * slowness,
    };
    match wave {
        Wave::Rayleigh => trial.rayleigh(),
        Wave::Love => trial.love(),
    }
}

struct Trial<'a> {
    tape: &'a Tape<'a>,
    earth: &'a Earth,
    velocity: Variable<'a>,
    slowness_squared: Variable<'a>,
    wavenumber: Variable<'a>,
}

#[derive(Clone, Copy)]
struct Slab<'a> {
    thickness: Variable<'a>,
    vp: Variable<'a>,
    vs: Variable<'a>,
    density: Variable<'a>,
}

/// With `x = k·h·r`: `cosh x`, `sinh x / r` and `r·sinh x`, each times `shrink`.
struct Crossing<'a> {
    cosh: Variable<'a>,
    sinh_over: Variable<'a>,
    sinh_times: Variable<'a>,
    /// `exp(−x)` for a wave that decays much across the layer, and otherwise 1.
    shrink: Variable<'a>,
}

impl<'a> Trial<'a> {
    fn slab(&self, index: usize) -> Slab<'a> {
        let layer = &self.earth.layers()[index];
        let input =
            |offset, value| self.tape.input(first_place_of(index) + offset, Jet::constant(value));
        Slab {
            thickness: input(0, layer.thickness().unwrap_or(0.0)),
            vp: input(1, layer.vp()),
            vs: input(2, layer.vs()),
            density: input(3, layer.density()),
        }
    }

    /// The half-space, and the solid layers above it from the bottom up.
    fn solids(&self) -> (Slab<'a>, impl Iterator<Item = Slab<'a>>) {
        let count = self.earth.layers().len();
        let first = count - self.earth.solid_layers().len();
        (self.slab(count - 1), (first..count - 1).rev().map(|index| self.slab(index)))
    }

    /// `1 − c²/v²`, in factors that keep their digits where `c` is close to `v`.
    fn r_squared(&self, speed: Variable<'a>) -> Variable<'a> {
        (speed - self.velocity) * (speed + self.velocity) * (speed * speed).inverse()
    }

    fn cross(&self, slab: &Slab<'a>, speed: Variable<'a>) -> Crossing<'a> {
        let depth = self.wavenumber * slab.thickness;
        let r_squared = self.r_squared(speed);
        let phase_squared = depth * depth * r_squared;
        let mut shrink = self.tape.constant(1.0);
        let (cosh, sinh_over_phase) = if phase_squared.value() > 1.0 {
            let phase = phase_squared.square_root();
            let decay = (-phase.value()).exp();
            shrink = phase.apply([decay, -decay, decay]);
            let twice = shrink * shrink;
            (twice.affine(0.5, 0.5), twice.affine(-0.5, 0.5) * phase.inverse())
        } else if phase_squared.value() < -1.0 {
            let phase = phase_squared.times(-1.0).square_root();
            let (sin, cos) = phase.value().sin_cos();
            (phase.apply([cos, -sin, -cos]), phase.apply([sin, cos, -sin]) * phase.inverse())
        } else {
            (series(phase_squared, 0), series(phase_squared, 1))
        };
        let sinh_over = depth * sinh_over_phase;
        Crossing { cosh, sinh_over, sinh_times: sinh_over * r_squared, shrink }
    }

    fn love(&self) -> Variable<'a> {
        let (half_space, slabs) = self.solids();
        let rigidity = |slab: &Slab<'a>| slab.density * slab.vs * slab.vs;
        let mut rigidity_beneath = rigidity(&half_space);
        let mut motion = [self.tape.constant(1.0), self.r_squared(half_space.vs).square_root()];
        for slab in slabs {
            let shear = self.cross(&slab, slab.vs);
            let own_rigidity = rigidity(&slab);
            let displacement = motion[0];
            let stress = motion[1] * rigidity_beneath * own_rigidity.inverse();
            motion = normalised([
                shear.cosh * displacement + shear.sinh_over * stress,
                shear.cosh * stress + shear.sinh_times * displacement,
            ]);
            rigidity_beneath = own_rigidity;
        }
        motion[1]
    }

    fn rayleigh(&self) -> Variable<'a> {
        let (mut beneath, slabs) = self.solids();
        let r = self.r_squared(beneath.vp).square_root();
        let s = self.r_squared(beneath.vs).square_root();
        let one = self.tape.constant(1.0);
        let mut minors = [one - r * s, one, s, r, one.times(-1.0)];
        for slab in slabs {
            let [u_w, u_psi, u_phi, w_psi, phi_psi] = minors;
            let density_ratio = beneath.density * slab.density.inverse();
            let step = slab.vs * slab.vs - density_ratio * beneath.vs * beneath.vs;
            let bottom = across_interface(
                [u_w * density_ratio.inverse(), u_psi, u_phi, w_psi, phi_psi * density_ratio],
                step.times(2.0) * self.slowness_squared,
            );
            let (p_wave, s_wave) = (self.cross(&slab, slab.vp), self.cross(&slab, slab.vs));
            minors = normalised(across_layer(bottom, &p_wave, &s_wave));
            beneath = slab;
        }
        let step = (beneath.vs * beneath.vs).times(-2.0) * self.slowness_squared;
        let [.., w_psi, stresses] = across_interface(minors, step);
        if !self.earth.layers()[0].is_water() {
            return stresses;
        }
        let water = self.slab(0);
        let sound = self.cross(&water, water.vp);
        stresses * sound.cosh - sound.sinh_over * w_psi * water.density * beneath.density.inverse()
    }
}

/// `[UW]`, `[UΨ]`, `[UΦ]`, `[WΨ]` and `[ΦΨ]`.
type Minors<'a> = [Variable<'a>; 5];

/// `step` is the rise of `2μ/(ρc²)` from beneath the interface to above it.
fn across_interface<'a>(minors: Minors<'a>, step: Variable<'a>) -> Minors<'a> {
    let [u_w, u_psi, u_phi, w_psi, phi_psi] = minors;
    let above = step * u_w + u_psi;
    [u_w, above, u_phi, w_psi, phi_psi - step * (above + u_psi)]
}

fn across_layer<'a>(minors: Minors<'a>, p: &Crossing<'a>, s: &Crossing<'a>) -> Minors<'a> {
    let raise = |wave: &Crossing<'a>, potential, slope| {
        (
            wave.cosh * potential - wave.sinh_over * slope,
            wave.cosh * slope - wave.sinh_times * potential,
        )
    };
    let [u_w, u_psi, u_phi, w_psi, phi_psi] = minors;
    let wronskian = u_psi + phi_psi;
    let slopes = u_w - u_psi - wronskian;
    let (phi_psi, w_psi) = raise(p, phi_psi, w_psi);
    let (u_phi, slopes) = raise(p, u_phi, slopes);
    let (phi_psi, u_phi) = raise(s, phi_psi, u_phi);
    let (w_psi, slopes) = raise(s, w_psi, slopes);
    let wronskian = wronskian * p.shrink * s.shrink;
    let u_psi = wronskian - phi_psi;
    [slopes + u_psi + wronskian, u_psi, u_phi, w_psi, phi_psi]
}

/// Divided by a constant, so that no stack of layers overflows.
fn normalised<const N: usize>(values: [Variable<'_>; N]) -> [Variable<'_>; N] {
    // Above a buried waveguide, a solution can cancel to exactly 0 at a root.
    const SMALLEST: f64 = f64::EPSILON;
    let size = values.iter().map(|value| value.value().abs()).fold(SMALLEST, f64::max);
    values.map(|value| value.times(size.recip()))
}

/// `Σ zʲ / (2j + offset)!` for `|z| ≤ 1`: `cosh √z` with an offset of 0, and `sinh √z / √z` with 1.
fn series(z: Variable<'_>, offset: u32) -> Variable<'_> {
    const TERMS: u32 = 11;
    let (mut value, mut first, mut second) = (1.0, 0.0, 0.0);
    for j in (1..TERMS).rev() {
        let ratio = f64::from((2 * j + offset) * (2 * j + offset - 1)).recip();
        second = ratio * (2.0 * first + z.value() * second);
        first = ratio * (value + z.value() * first);
        value = 1.0 + ratio * z.value() * value;
    }
    z.apply([value, first, second])
}
