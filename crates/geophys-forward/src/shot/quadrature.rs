//! The wavenumbers of the integral at one frequency, and their weights at each offset.
//!
//! The rule is the trapezoidal one, whose only error is aliasing: with steps of `2π/L` it adds the
//! wavefield of a ring of sources `L` away. A wave of wavenumber `k` fades as `exp(−η·k·r)` at the
//! least, so slow waves need only `L = 2·r`, and fast ones far more. The steps therefore grow with `k`.
//!
//! Beyond the slowest wave the integrand is smooth. There it is interpolated between a few values,
//! and tapered to nothing. The nodes do not depend on the model, which only chooses where that begins.

use std::f64::consts::{PI, TAU};

use super::complex::WIDTH;

/// For a larger `η` the steps are kept as for this one, since the layers' own depths then set them.
const MOST_FADING: f64 = 0.25;

/// The taper's length in wavenumber times the offset, and half of that length in the argument of its
/// erfc. Together they leave under 1e-4 of the integrand's size.
const TAPER_PHASE: f64 = 40.0;
const TAPER_REACH: f64 = 3.2;

/// The interpolated part starts this factor above the slowest wave's wavenumber.
const CLEARANCE: f64 = 1.2;

/// The poles of a static load lie about this far off the real axis of ln k, which sets how fast the
/// interpolation converges. Under soft cover the integrand there is this many times the signal.
const POLE_ANGLE: f64 = 1.1;
const CONTRAST: f64 = 20.0;

/// The first node lies at this share of a step, where it gives the integrand's slope at 0. The
/// Euler–Maclaurin formula then corrects the weights of the first two.
const FIRST_NODE: f64 = 0.1;
const SECOND_CORRECTION: f64 =
    -(1.0 / 120.0 + FIRST_NODE * FIRST_NODE / 12.0) / (1.0 - FIRST_NODE * FIRST_NODE);
const FIRST_WEIGHT: f64 = (1.0 / 12.0 - SECOND_CORRECTION) / FIRST_NODE;

/// The nodes lie at whole values of `(period·k + refinement·asinh(k/fastest)) / 2π`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nodes {
    period: f64,
    refinement: f64,
    /// The wavenumber under which the steps shrink no more.
    fastest: f64,
    /// The length in ln k that sixteen points interpolate to the tolerance.
    piece: f64,
}

/// Sixteen wavenumbers, and for each vector of offsets the weights of each of them.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub(super) wavenumbers: [f32; WIDTH],
    pub(super) weights: Vec<[[f32; WIDTH]; WIDTH]>,
}

#[derive(Clone, Debug)]
pub(super) struct Quadrature {
    nodes: Nodes,
    /// As many as any model has needed.
    blocks: Vec<Block>,
    /// For each block, those that stand for all after it, once a model has needed them.
    tails: Vec<Option<Vec<Block>>>,
}

impl Nodes {
    /// For waves that fade by `fading` for each radian, down to the wavenumber `fastest`, so that
    /// aliases are under `tolerance` of each wave at the `furthest` offset.
    pub(super) fn new(furthest: f64, fading: f64, fastest: f64, tolerance: f64) -> Self {
        let period = 2.0 * furthest;
        let refinement = -tolerance.ln() / fading.min(MOST_FADING);
        // The correction of the first weights needs steps in which J₀ changes little.
        let fastest = fastest.min(0.5 * refinement / period);
        let piece = 2.0 * POLE_ANGLE / ((CONTRAST / tolerance).ln() / WIDTH as f64).sinh();
        Self { period, refinement, fastest, piece }
    }

    fn count_under(&self, wavenumber: f64) -> f64 {
        (self.period * wavenumber + self.refinement * (wavenumber / self.fastest).asinh()) / TAU
    }

    fn step_at(&self, wavenumber: f64) -> f64 {
        TAU / (self.period + self.refinement / wavenumber.hypot(self.fastest))
    }

    /// The blocks that must be evaluated if no wave is slower than this wavenumber.
    pub(super) fn blocks_for(&self, slowest: f64) -> usize {
        // Where all waves are longer than the line, the near field must be followed a little way.
        let start = (CLEARANCE * slowest).max(TAU / self.period);
        (self.count_under(start) / WIDTH as f64).ceil() as usize
    }

    /// The wavenumber and the weight of each node from this one on.
    fn from(self, first: usize) -> impl Iterator<Item = [f64; 2]> {
        let mut wavenumber = 0.0;
        (first..).map(move |node| {
            let (count, weight) = match node {
                0 => (FIRST_NODE, FIRST_WEIGHT),
                1 => (1.0, 1.0 + SECOND_CORRECTION),
                _ => (node as f64, 1.0),
            };
            // The count is concave, so Newton's method comes up to the root from below.
            for _ in 0..200 {
                let missing = count - self.count_under(wavenumber);
                wavenumber += missing * self.step_at(wavenumber);
                if missing.abs() < 1e-5 {
                    break;
                }
            }
            [wavenumber, weight * self.step_at(wavenumber) / TAU]
        })
    }
}

impl Block {
    fn blank(offsets: usize) -> Self {
        let weights = vec![[[0.0; WIDTH]; WIDTH]; offsets.div_ceil(WIDTH)];
        Self { wavenumbers: [0.0; WIDTH], weights }
    }

    fn exact(nodes: Nodes, index: usize, offsets: &[f64]) -> Self {
        let mut block = Self::blank(offsets.len());
        for (lane, [wavenumber, weight]) in nodes.from(WIDTH * index).take(WIDTH).enumerate() {
            block.wavenumbers[lane] = wavenumber as f32;
            for (at, offset) in offsets.iter().enumerate() {
                let bessel = libm::j0(wavenumber * offset);
                block.weights[at / WIDTH][lane][at % WIDTH] = (weight * bessel) as f32;
            }
        }
        block
    }

    /// All nodes from this block on, folded onto pieces of Chebyshev's points in `ln(k − pole)`.
    fn tail(nodes: Nodes, index: usize, offsets: &[f64]) -> Vec<Self> {
        let mut rest = nodes.from(WIDTH * index).peekable();
        let start = rest.peek().map_or(0.0, |&[wavenumber, _]| wavenumber);
        let pole = start / CLEARANCE;
        let length = TAPER_PHASE / offsets.iter().copied().fold(f64::INFINITY, f64::min);
        let [low, high] = [start, start + length].map(|end| (end - pole).ln());
        let pieces = ((high - low) / nodes.piece).ceil().max(1.0) as usize;
        let width = (high - low) / pieces as f64;
        let angles: [f64; WIDTH] =
            std::array::from_fn(|point| PI * (point as f64 + 0.5) / WIDTH as f64);
        let points = angles.map(|angle| 0.5 * (1.0 - angle.cos()));
        let barycentric: [f64; WIDTH] =
            std::array::from_fn(|point| (PI * point as f64).cos() * angles[point].sin());

        let mut sums = vec![vec![[0.0; WIDTH]; offsets.len()]; pieces];
        for [wavenumber, weight] in rest.take_while(|&[at, _]| at < start + length) {
            let place = ((wavenumber - pole).ln() - low) / width;
            let piece = (place as usize).min(pieces - 1);
            let shares: [f64; WIDTH] = std::array::from_fn(|point| {
                let distance = place - piece as f64 - points[point];
                barycentric[point] / if distance == 0.0 { f64::EPSILON } else { distance }
            });
            let weight = weight / shares.iter().sum::<f64>();
            for (sums, offset) in sums[piece].iter_mut().zip(offsets) {
                let along = (wavenumber - start) * offset / TAPER_PHASE;
                if along < 1.0 {
                    let taper = 0.5 * libm::erfc(TAPER_REACH * (2.0 * along - 1.0));
                    let term = weight * taper * libm::j0(wavenumber * offset);
                    sums.iter_mut().zip(shares).for_each(|(sum, share)| *sum += term * share);
                }
            }
        }
        let block = |(piece, sums): (usize, &Vec<[f64; WIDTH]>)| {
            let mut block = Self::blank(offsets.len());
            let wavenumber = |point: f64| pole + (low + width * (piece as f64 + point)).exp();
            block.wavenumbers = points.map(|point| wavenumber(point) as f32);
            for (at, sums) in sums.iter().enumerate() {
                for (lane, &sum) in sums.iter().enumerate() {
                    block.weights[at / WIDTH][lane][at % WIDTH] = sum as f32;
                }
            }
            block
        };
        sums.iter().enumerate().map(block).collect()
    }
}

impl Quadrature {
    pub(super) fn new(nodes: Nodes) -> Self {
        Self { nodes, blocks: Vec::new(), tails: Vec::new() }
    }

    pub(super) fn nodes(&self) -> &Nodes {
        &self.nodes
    }

    /// The first `count` blocks, and those that stand for the rest.
    pub(super) fn blocks(&mut self, count: usize, offsets: &[f64]) -> impl Iterator<Item = &Block> {
        let nodes = self.nodes;
        for index in self.blocks.len()..count {
            self.blocks.push(Block::exact(nodes, index, offsets));
            self.tails.push(None);
        }
        let tail = self.tails[count - 1].get_or_insert_with(|| Block::tail(nodes, count, offsets));
        self.blocks[..count].iter().chain(&*tail)
    }
}
