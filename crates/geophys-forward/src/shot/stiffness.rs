//! The surface's compliance at many wavenumbers, by carrying the stiffness up from the half-space.
//!
//! With `c = ω/k`, `r² = 1 − c²/vp²` and `s² = 1 − c²/vs²`, a layer's own waves that go down have
//! the stiffness
//!
//! ```text
//! Z₀ = [ m·r      2μ − m ]        m = ρc² / (1 − r·s)
//!      [ 2μ − m   m·s    ]
//! ```
//!
//! and those that go up have `Z₀ − S`, with `S = 2m·diag(r, s)`. Where the ground beneath has the
//! stiffness `Z₀ + D`, it reflects `X = (D⁻¹ + S⁻¹)⁻¹`. At the layer's top that has become `Eᵀ·X·E`,
//! where `E` takes a wave down through the layer. No exponential grows.
//!
//! Where `c` is far below `vs`, the P and S waves are almost one wave. The potentials of the
//! dispersion kernel then lose `(vs/c)⁴` of their precision, which single precision cannot spare
//! under a pavement. Here `r − s` and `1 − r·s` are formed without a subtraction, and nothing is lost.

use fearless_simd::{f32x16, prelude::*};

use super::complex::{Complex, WIDTH};

/// A wave that decays by more than e to this power in one layer is given that decay, since smaller
/// numbers would underflow, which is slow.
const MOST_DECAY: f32 = 16.0;

/// One layer's work is a long chain of roots and divisions. Each step is therefore taken for this many
/// vectors in turn, which the processor overlaps.
pub(super) const GROUP: usize = 6;

/// One layer at one frequency. Moduli are in any one unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slab {
    /// In metres; that of the half-space is not used.
    pub(super) thickness: f32,
    /// `(vs/vp)²`
    pub(super) ratio: f32,
    /// `μ`, and `1/(2μ)`.
    pub(super) rigidity: [f32; 2],
    pub(super) half_compliance: [f32; 2],
    /// `(ω/vs)²`, and its inverse.
    pub(super) shear_squared: [f32; 2],
    pub(super) inverse_shear_squared: [f32; 2],
}

/// A symmetric 2 × 2 matrix.
#[derive(Clone, Copy)]
struct Symmetric<S: Simd> {
    xx: Complex<S>,
    xz: Complex<S>,
    zz: Complex<S>,
}

#[derive(Clone, Copy)]
struct Roots<S: Simd> {
    /// `c²/vs²`
    inertia: Complex<S>,
    /// Each with its inverse.
    r: [Complex<S>; 2],
    s: [Complex<S>; 2],
}

/// The waves in one material.
#[derive(Clone, Copy)]
struct Waves<S: Simd> {
    /// `r − s`
    gap: Complex<S>,
    /// `c²/vs² / (1 − r·s)`, which is `m/μ`.
    coupling: Complex<S>,
    /// `Z₀`
    stiffness: Symmetric<S>,
    /// The diagonal of `S⁻¹`.
    compliance: [Complex<S>; 2],
}

/// Sixteen wavenumbers, and the index of the layer that is a half-space to them.
#[derive(Clone, Copy)]
pub(super) struct Lanes<'a> {
    pub(super) wavenumbers: &'a [f32; WIDTH],
    pub(super) deepest: usize,
}

/// `Zxx / det Z` on top of the `slabs`, for each of up to [`GROUP`] vectors that reach ever less deep.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn compliances<S: Simd>(
    simd: S,
    slabs: &[Slab],
    group: &[Lanes<'_>],
) -> [Complex<S>; GROUP] {
    let zero = Complex::splat(simd, [0.0; 2]);
    let blank = Symmetric { xx: zero, xz: zero, zz: zero };
    let mut wavenumbers = [zero.re; GROUP];
    let mut inverse_squares = [zero.re; GROUP];
    for (at, lanes) in group.iter().take(GROUP).enumerate() {
        wavenumbers[at] = f32x16::from_slice(simd, lanes.wavenumbers);
        inverse_squares[at] = (wavenumbers[at] * wavenumbers[at]).recip();
    }
    let mut roots = [Roots { inertia: zero, r: [zero; 2], s: [zero; 2] }; GROUP];
    let mut waves =
        [Waves { gap: zero, coupling: zero, stiffness: blank, compliance: [zero; 2] }; GROUP];
    let mut descents =
        [Descent { shear: zero, conversion: zero, determinant_squared: zero }; GROUP];
    let mut stiffnesses = [blank; GROUP];
    let mut crossing = 0;
    for (index, slab) in slabs[..=group[0].deepest].iter().enumerate().rev() {
        let reaching =
            group.iter().take(GROUP).filter(|lanes| lanes.deepest >= index).count().min(GROUP);
        for at in 0..reaching {
            roots[at] = Roots::new(simd, slab, inverse_squares[at]);
        }
        for at in 0..reaching {
            waves[at] = Waves::new(simd, slab, &roots[at]);
        }
        for at in 0..crossing {
            descents[at] = Descent::new(simd, slab, &roots[at], &waves[at], wavenumbers[at]);
        }
        for at in 0..crossing {
            stiffnesses[at] = waves[at].raise(stiffnesses[at], &roots[at], &descents[at]);
        }
        for at in crossing..reaching {
            stiffnesses[at] = waves[at].stiffness;
        }
        crossing = reaching;
    }
    let mut compliances = [zero; GROUP];
    for (compliance, stiffness) in compliances.iter_mut().zip(&stiffnesses).take(crossing) {
        *compliance = stiffness.xx * stiffness.determinant().inverse();
    }
    compliances
}

impl<S: Simd> Symmetric<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn determinant(&self) -> Complex<S> {
        (self.xx * self.zz).minus_product(self.xz, self.xz)
    }
}

impl<S: Simd> Roots<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(simd: S, slab: &Slab, inverse_square: f32x16<S>) -> Self {
        let inertia = Complex::splat(simd, slab.shear_squared).scaled(inverse_square);
        Self {
            inertia,
            r: inertia.affine(-slab.ratio, 1.0).root_and_inverse(),
            s: inertia.affine(-1.0, 1.0).root_and_inverse(),
        }
    }
}

impl<S: Simd> Waves<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(simd: S, slab: &Slab, roots: &Roots<S>) -> Self {
        let Roots { inertia, r: [r, inverse_r], s: [s, inverse_s] } = *roots;
        let relative_gap = (r + s).inverse().scaled(f32x16::splat(simd, 1.0 - slab.ratio));
        let gap = relative_gap * inertia;
        // 2·(1 − r·s) = (r − s)² + c²/vp² + c²/vs²
        let inverse_coupling = (gap * relative_gap).affine(0.5, 0.5 + 0.5 * slab.ratio);
        let coupling = inverse_coupling.inverse();
        let rigidity = Complex::splat(simd, slab.rigidity);
        let m = rigidity * coupling;
        let half_inverse_m = Complex::splat(simd, slab.half_compliance) * inverse_coupling;
        Self {
            gap,
            coupling,
            stiffness: Symmetric { xx: m * r, xz: rigidity + rigidity - m, zz: m * s },
            compliance: [half_inverse_m * inverse_r, half_inverse_m * inverse_s],
        }
    }

    /// The stiffness at the layer's top, from that at its bottom. Between the two, `X` and its
    /// determinant are carried times `scale`, which saves a division.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn raise(&self, below: Symmetric<S>, roots: &Roots<S>, descent: &Descent<S>) -> Symmetric<S> {
        let own = self.stiffness;
        let [along, across] = self.compliance;
        let excess =
            Symmetric { xx: below.xx - own.xx, xz: below.xz - own.xz, zz: below.zz - own.zz };
        let determinant = excess.determinant();
        let reflected = Symmetric {
            xx: excess.xx.plus_product(determinant, across),
            zz: excess.zz.plus_product(determinant, along),
            ..excess
        };
        let scale = (along * reflected.xx).plus_product(across, excess.zz).affine(1.0, 1.0);

        let raised = descent.transform(roots, reflected);
        let determinant = determinant * descent.determinant_squared;
        let xx = raised.xx.minus_product(determinant, across);
        let zz = raised.zz.minus_product(determinant, along);
        let inverse = scale.minus_product(along, xx).minus_product(across, raised.zz).inverse();
        Symmetric {
            xx: own.xx.plus_product(xx, inverse),
            xz: own.xz.plus_product(raised.xz, inverse),
            zz: own.zz.plus_product(zz, inverse),
        }
    }
}

/// `E = shear·I + conversion·[1, r]ᵀ·[1, −s]`
#[derive(Clone, Copy)]
struct Descent<S: Simd> {
    /// `exp(−k·h·s)`
    shear: Complex<S>,
    /// `(exp(−k·h·r) − exp(−k·h·s)) / (1 − r·s)`
    conversion: Complex<S>,
    determinant_squared: Complex<S>,
}

impl<S: Simd> Descent<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(
        simd: S,
        slab: &Slab,
        roots: &Roots<S>,
        waves: &Waves<S>,
        wavenumber: f32x16<S>,
    ) -> Self {
        let height = wavenumber * -slab.thickness;
        let mut exponent = roots.s[0].scaled(height);
        let mut further = waves.gap.scaled(height);
        let limited = exponent.re.max(-MOST_DECAY);
        further.re = (further.re + (exponent.re - limited)).max(-limited - MOST_DECAY);
        exponent.re = limited;
        let shear = exponent.exp();
        let difference = shear * further.exp_m1();
        let inverse_inertia =
            Complex::splat(simd, slab.inverse_shear_squared).scaled(wavenumber * wavenumber);
        Self {
            shear,
            conversion: difference * (waves.coupling * inverse_inertia),
            determinant_squared: (shear * (shear + difference)).squared(),
        }
    }

    /// `Eᵀ·X·E`
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transform(
        &self,
        &Roots { r: [r, _], s: [s, _], .. }: &Roots<S>,
        x: Symmetric<S>,
    ) -> Symmetric<S> {
        let image = [x.xx.plus_product(x.xz, r), x.xz.plus_product(x.zz, r)];
        let twice_converted = self.conversion.squared() * image[0].plus_product(image[1], r);
        let mixed = self.shear * self.conversion;
        let once_converted = [mixed * image[0], mixed * image[1]];
        let unconverted = self.shear.squared();
        let along = once_converted[0] + twice_converted;
        let across = (once_converted[1] + once_converted[1]).minus_product(s, twice_converted);
        Symmetric {
            xx: (along + once_converted[0]).plus_product(unconverted, x.xx),
            xz: once_converted[1].minus_product(s, along).plus_product(unconverted, x.xz),
            zz: (unconverted * x.zz).minus_product(s, across),
        }
    }
}
