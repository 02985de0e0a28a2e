use std::f64::consts::TAU;

use fearless_simd::{f32x16, prelude::*};

use super::complex::{Complex, WIDTH};
use super::error::{Error, within};
use super::quadrature::{Block, Nodes, Quadrature};
use super::stiffness::{GROUP, Lanes, Slab, compliances};
use crate::Instructions;
use crate::dispersion::{Earth, Layer};
use crate::instructions::dispatch;

const FREQUENCIES: [f64; 2] = [1e-4, 1e5];
const OFFSETS: [f64; 2] = [1e-3, 1e6];
const DAMPINGS: [f64; 2] = [1e-5, 1e6];
const QUALITIES: [f64; 2] = [1.0, f64::INFINITY];

/// The furthest offset is at most this many times the nearest, whose taper takes as many steps.
const MOST_SPREAD: f64 = 1e4;

/// Ground is left out from where a wave has faded by the tolerance on its way down and back, and by
/// e to this power more each way. That covers the factor (k·h)² of a static load.
const SPARE_DECAY: f64 = 2.5;

/// Computes the surface's motion at fixed frequencies and offsets, for one model after another.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [Tolerance](Solver::with_tolerance) | 0.001 | 0.0001 to 0.1 |
/// | [Ground](Solver::for_ground) | Vp up to 8,000 m/s, and no attenuation | |
///
/// The integrand is in single precision, so a wave under 1e-5 of the nearest trace is lost in rounding.
///
/// A solver allocates only for a model with more layers, or another slowest Vs, than it has seen; an
/// answer never depends on the models before it. Clone it to give each thread its own.
#[derive(Clone, Debug)]
pub struct Solver {
    instructions: Instructions,
    frequencies: Vec<f64>,
    offsets: Vec<f64>,
    damping: f64,
    tolerance: f64,
    fastest: f64,
    greatest_quality: f64,
    /// One for each frequency.
    quadratures: Vec<Quadrature>,
    slabs: Vec<Slab>,
    /// The real and the imaginary parts at each vector of offsets.
    sums: Vec<[[f32; WIDTH]; 2]>,
    displacements: Vec<[f64; 2]>,
    crossings: u64,
}

impl Solver {
    /// The most frequencies, and the most offsets, in one solver.
    pub const MAX_POINTS: usize = 2000;

    /// The most weights, which are the wavenumbers of all frequencies times the offsets. Each takes
    /// four bytes, and a few times that once models of every slowness have been seen.
    pub const MAX_WEIGHTS: usize = 50_000_000;

    /// Takes `frequencies` in Hz, `offsets` from the source in metres, and the `damping` σ per second.
    ///
    /// The less the damping, the more wavenumbers are needed. About 2 over the time that the slowest
    /// wave takes to the furthest offset is a good choice.
    ///
    /// # Errors
    ///
    /// If a number is not positive or is beyond any survey, if there are none or too many, or if the
    /// furthest offset is over 10,000 times the nearest.
    pub fn new(
        frequencies: impl IntoIterator<Item = f64>,
        offsets: impl IntoIterator<Item = f64>,
        damping: f64,
    ) -> Result<Self, Error> {
        let frequencies = list("a frequency (Hz)", frequencies, FREQUENCIES)?;
        let offsets = list("an offset (m)", offsets, OFFSETS)?;
        let counts = [1.0, Self::MAX_POINTS as f64];
        within("the number of frequencies", frequencies.len() as f64, counts)?;
        within("the number of offsets", offsets.len() as f64, counts)?;
        let nearest = offsets.iter().copied().fold(f64::INFINITY, f64::min);
        for &offset in &offsets {
            within("an offset over the nearest", offset / nearest, [1.0, MOST_SPREAD])?;
        }
        let solver = Self {
            instructions: Instructions::best(),
            damping: within("the damping (1/s)", damping, DAMPINGS)?,
            tolerance: 1e-3,
            fastest: 8000.0,
            greatest_quality: f64::INFINITY,
            quadratures: Vec::new(),
            slabs: Vec::new(),
            sums: vec![[[0.0; WIDTH]; 2]; offsets.len().div_ceil(WIDTH)],
            displacements: vec![[0.0; 2]; frequencies.len() * offsets.len()],
            crossings: 0,
            frequencies,
            offsets,
        };
        Ok(solver.with_nodes())
    }

    /// Sets the error that is allowed in each wave at the furthest offset, as a share of that wave.
    /// Under a stiff crust, where a wave's energy outruns its crests, it may be a few times that.
    ///
    /// # Errors
    ///
    /// If it is out of range.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        let tolerance = within("the tolerance", tolerance, [1e-4, 0.1])?;
        Ok(Self { tolerance, ..self }.with_nodes())
    }

    /// Saves wavenumbers, for ground in which no wave that matters is over `fastest` m/s and no quality
    /// factor over `greatest_quality`. Other ground is still computed, but not to the tolerance.
    ///
    /// # Errors
    ///
    /// If the velocity is not from 15 to 1e6 m/s, or the quality factor is under 1.
    pub fn for_ground(self, fastest: f64, greatest_quality: f64) -> Result<Self, Error> {
        let fastest = within("the fastest wave's velocity (m/s)", fastest, [15.0, 1e6])?;
        let greatest_quality = within("a quality factor", greatest_quality, QUALITIES)?;
        Ok(Self { fastest, greatest_quality, ..self }.with_nodes())
    }

    /// Runs on these instructions in place of the best ones.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    fn with_nodes(self) -> Self {
        let furthest = self.offsets.iter().copied().fold(0.0, f64::max);
        let quadrature = |frequency: &f64| {
            let omega = TAU * frequency;
            let fading = self.damping / omega + 0.5 / self.greatest_quality;
            let fastest = omega.hypot(self.damping) / self.fastest;
            Quadrature::new(Nodes::new(furthest, fading, fastest, self.tolerance))
        };
        Self { quadratures: self.frequencies.iter().map(quadrature).collect(), ..self }
    }

    /// The real and imaginary parts of the displacement in m/N: every offset of the first frequency,
    /// then those of the next. `qualities` has one Q for each layer or one for all; infinity is elastic.
    ///
    /// # Errors
    ///
    /// If the ground is under water, a Q is under 1 or missing, or the integral is too large.
    pub fn displacements(
        &mut self,
        earth: &Earth,
        qualities: &[f64],
    ) -> Result<&[[f64; 2]], Error> {
        let layers = earth.layers();
        check(layers, qualities)?;
        let slowest = layers.iter().map(slowest_wave).fold(f64::INFINITY, f64::min);
        let damping = self.damping;
        let blocks_at = |frequency: f64, quadrature: &Quadrature| {
            quadrature
                .nodes()
                .blocks_for(((TAU * frequency).powi(2) + damping * damping).sqrt() / slowest)
        };
        let counts = self.frequencies.iter().zip(&self.quadratures);
        let blocks: f64 = counts.map(|(&frequency, own)| blocks_at(frequency, own) as f64).sum();
        if blocks * (self.sums.len() * WIDTH * WIDTH) as f64 > Self::MAX_WEIGHTS as f64 {
            return Err(Error::TooLarge);
        }

        let unit = rigidity(&layers[0]);
        let opaque = (SPARE_DECAY - 0.5 * self.tolerance.ln()) as f32;
        let rows = self.displacements.chunks_exact_mut(self.offsets.len());
        self.crossings = 0;
        for ((&frequency, quadrature), row) in
            self.frequencies.iter().zip(&mut self.quadratures).zip(rows)
        {
            let materials = layers.iter().zip(qualities.iter().cycle());
            self.slabs.clear();
            self.slabs.extend(
                materials.map(|(layer, &q)| slab(layer, q, [TAU * frequency, -damping], unit)),
            );
            let count = blocks_at(frequency, quadrature);
            self.sums.fill([[0.0; WIDTH]; 2]);
            let blocks = quadrature.blocks(count, &self.offsets);
            let level = self.instructions.level();
            self.crossings += dispatch!(level, simd => integrate(simd, &self.slabs, blocks, opaque, &mut self.sums));
            for (at, displacement) in row.iter_mut().enumerate() {
                let parts = &self.sums[at / WIDTH];
                *displacement = [0, 1].map(|part| f64::from(parts[part][at % WIDTH]) / unit);
            }
        }
        Ok(&self.displacements)
    }

    /// The work that the last model took: at each wavenumber, the layers that the waves reach.
    pub fn crossings(&self) -> u64 {
        self.crossings
    }
}

fn list(
    quantity: &'static str,
    values: impl IntoIterator<Item = f64>,
    range: [f64; 2],
) -> Result<Vec<f64>, Error> {
    let values = values.into_iter().take(Solver::MAX_POINTS + 1);
    values.map(|value| within(quantity, value, range)).collect()
}

fn check(layers: &[Layer], qualities: &[f64]) -> Result<(), Error> {
    if layers[0].is_water() {
        return Err(Error::Water);
    }
    if qualities.len() != 1 && qualities.len() != layers.len() {
        return Err(Error::QualityCount { qualities: qualities.len(), layers: layers.len() });
    }
    qualities.iter().try_for_each(|&q| within("a quality factor", q, QUALITIES).map(drop))
}

fn rigidity(layer: &Layer) -> f64 {
    layer.density() * layer.vs() * layer.vs()
}

/// A velocity just under that of the material's own Rayleigh wave, whatever its Poisson's ratio.
fn slowest_wave(layer: &Layer) -> f64 {
    let ratio = (layer.vs() / layer.vp()).powi(2);
    layer.vs() * (1.5 * (1.0 - ratio)).min(0.76).sqrt()
}

/// At the complex angular frequency `omega`, with moduli in a `unit` of pascals.
fn slab(layer: &Layer, quality: f64, omega: [f64; 2], unit: f64) -> Slab {
    let product = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a * c - b * d, a * d + b * c];
    let inverse = |[re, im]: [f64; 2]| {
        let scale = (re * re + im * im).recip();
        [scale * re, -scale * im]
    };
    let single = |parts: [f64; 2], factor: f64| parts.map(|part| (factor * part) as f32);
    let loss = [1.0, quality.recip()];
    let lossy_squared = product(product(omega, omega), inverse(loss));
    let vs_squared = layer.vs() * layer.vs();
    let rigidity = rigidity(layer) / unit;
    Slab {
        thickness: layer.thickness().unwrap_or(0.0) as f32,
        ratio: (vs_squared / (layer.vp() * layer.vp())) as f32,
        rigidity: single(loss, rigidity),
        half_compliance: single(inverse(loss), 0.5 / rigidity),
        shear_squared: single(lossy_squared, vs_squared.recip()),
        inverse_shear_squared: single(inverse(lossy_squared), vs_squared),
    }
}

/// The index of the layer in which a wave has faded by e to the power `opaque`, or of the last.
fn layers_reached(slabs: &[Slab], wavenumber: f32, opaque: f32) -> usize {
    let mut decay = 0.0;
    let is_opaque = |slab: &Slab| {
        decay += slab.thickness * (wavenumber * wavenumber - slab.shear_squared[0]).max(0.0).sqrt();
        decay > opaque
    };
    slabs.iter().position(is_opaque).unwrap_or(slabs.len() - 1)
}

/// Adds up the integral at every offset, and returns the layers that each wavenumber reached, in all.
#[cfg_attr(not(debug_assertions), inline(always))]
fn integrate<'a, S: Simd>(
    simd: S,
    slabs: &[Slab],
    mut blocks: impl Iterator<Item = &'a Block>,
    opaque: f32,
    sums: &mut [[[f32; WIDTH]; 2]],
) -> u64 {
    let mut crossings = 0;
    let mut deepest = slabs.len() - 1;
    while let Some(first) = blocks.next() {
        let mut members = [first; GROUP];
        let mut count = 1;
        for (member, block) in members[1..].iter_mut().zip(&mut blocks) {
            *member = block;
            count += 1;
        }
        let mut group = [Lanes { wavenumbers: &first.wavenumbers, deepest }; GROUP];
        for (lanes, Block { wavenumbers, .. }) in group.iter_mut().zip(&members[..count]) {
            deepest = layers_reached(&slabs[..=deepest], wavenumbers[0], opaque);
            *lanes = Lanes { wavenumbers, deepest };
            crossings += (WIDTH * (deepest + 1)) as u64;
        }
        let integrands = compliances(simd, slabs, &group[..count]);
        for (block, integrand) in members[..count].iter().zip(&integrands) {
            add(simd, block, integrand, sums);
        }
    }
    crossings
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn add<S: Simd>(simd: S, block: &Block, integrand: &Complex<S>, sums: &mut [[[f32; WIDTH]; 2]]) {
    let mut values = [[0.0; WIDTH]; 2];
    integrand.re.store_slice(&mut values[0]);
    integrand.im.store_slice(&mut values[1]);
    for (weights, sums) in block.weights.iter().zip(sums) {
        for (values, sums) in values.iter().zip(sums) {
            let mut sum = f32x16::from_slice(simd, sums);
            for (weights, &value) in weights.iter().zip(values) {
                sum = f32x16::from_slice(simd, weights).mul_add(value, sum);
            }
            sum.store_slice(sums);
        }
    }
}
