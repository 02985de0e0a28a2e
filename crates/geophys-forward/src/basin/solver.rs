use fearless_simd::{f64x8, prelude::*};

use super::contrast::Law;
use super::kernel::{Block, Mass, View};
use super::{Basin, Contrast, Error, TWO_G};
use crate::Instructions;
use crate::instructions::{LANES, dispatch};

/// A prism thinner than this, in metres, adds under 1e-9 mGal and is passed over.
const THINNEST: f64 = 1e-9;

/// Below this many decay lengths, the exponential part of a contrast is lost in rounding.
const FADED: f64 = 36.0;

/// Computes gravity at a fixed list of stations, for one [`Basin`] after another.
///
/// Each prism's share is good to about 1e-12 of a slab as thick. A solver allocates nothing once it
/// is made. Clone it to give each thread its own.
#[derive(Clone, Debug)]
pub struct Solver {
    instructions: Instructions,
    contrast: Contrast,
    count: usize,
    /// Distances and elevations, with the last station repeated to fill the last vector.
    stations: Vec<[[f64; LANES]; 2]>,
    values: Vec<[f64; LANES]>,
}

impl Solver {
    /// The most stations in one solver.
    pub const MAX_STATIONS: usize = 10_000_000;

    /// Takes each station as `[x, elevation]` in metres, in any order.
    ///
    /// # Errors
    ///
    /// If there are no stations or too many, or one is beyond [`Basin::MAX_DISTANCE`].
    pub fn new(
        stations: impl IntoIterator<Item = [f64; 2]>,
        contrast: Contrast,
    ) -> Result<Self, Error> {
        let given: Vec<_> = stations.into_iter().take(Self::MAX_STATIONS + 1).collect();
        if !(1..=Self::MAX_STATIONS).contains(&given.len()) {
            return Err(Error::Count {
                what: "stations",
                count: given.len(),
                limit: Self::MAX_STATIONS,
            });
        }
        let (places, reach) = (given.as_flattened(), -Basin::MAX_DISTANCE..=Basin::MAX_DISTANCE);
        if let Some(index) = places.iter().position(|value| !reach.contains(value)) {
            return Err(Error::Station { station: index / 2, value: places[index] });
        }
        let vectors = given.chunks(LANES).map(|chunk| {
            [0, 1].map(|axis| std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)][axis]))
        });
        let stations: Vec<_> = vectors.collect();
        let values = vec![[0.0; LANES]; stations.len()];
        let instructions = Instructions::best();
        Ok(Self { instructions, contrast, count: given.len(), stations, values })
    }

    /// Runs on these instructions in place of the best ones.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    /// The vertical gravity at each station in mGal, in the order given.
    pub fn gravity(&mut self, basin: &Basin) -> &[f64] {
        self.values.fill([0.0; LANES]);
        for prism in (0..basin.depths().len()).map(|prism| block(basin, prism)) {
            match self.contrast.0 {
                Law::Constant(contrast) => self.add_uniform(prism, contrast),
                Law::Linear { gradient, .. } => {
                    let half = 0.5 * prism.height;
                    self.add_graded(prism, [self.contrast.at(half), gradient * half].into_iter());
                }
                Law::Exponential { amplitude, length, limit } => {
                    self.add_exponential(prism, amplitude, length, limit);
                }
            }
        }
        &self.values.as_flattened()[..self.count]
    }

    /// One column of the Jacobian: how the gravity at each station grows as this `prism` deepens,
    /// in mGal/m. `None` if the basin has no such prism.
    pub fn jacobian_column(&mut self, basin: &Basin, prism: usize) -> Option<&[f64]> {
        let factor = TWO_G * self.contrast.at(*basin.depths().get(prism)?);
        let block = block(basin, prism);
        dispatch!(self.instructions.level(), simd => {
            for (stations, values) in self.stations.iter().zip(&mut self.values) {
                (view(simd, block, stations).bottom_angle() * factor).store_array(values);
            }
        });
        Some(&self.values.as_flattened()[..self.count])
    }

    /// Cuts the prism into blocks of at most two decay lengths, over which the series is short.
    fn add_exponential(&mut self, prism: Block, amplitude: f64, length: f64, limit: f64) {
        let graded = prism.height.min(FADED * length);
        let count = (0.5 * graded / length).ceil();
        let height = graded / count;
        for above in (0..count as usize).map(|index| index as f64 * height) {
            let middle = amplitude * (-(above + 0.5 * height) / length).exp();
            let series = (1..).scan(middle, |term, power| {
                *term *= -0.5 * height / length / f64::from(power);
                (term.abs() > 1e-15 * amplitude.abs()).then_some(*term)
            });
            let block = Block { top: prism.top - above, height, ..prism };
            self.add_graded(block, std::iter::once(middle + limit).chain(series));
        }
        self.add_uniform(
            Block { top: prism.top - graded, height: prism.height - graded, ..prism },
            limit,
        );
    }

    fn add_uniform(&mut self, block: Block, contrast: f64) {
        if block.height < THINNEST {
            return;
        }
        dispatch!(self.instructions.level(), simd => {
            for (stations, values) in self.stations.iter().zip(&mut self.values) {
                let sum = f64x8::load_array_ref(simd, values);
                let share = view(simd, block, stations).uniform();
                share.mul_add(TWO_G * contrast, sum).store_array(values);
            }
        });
    }

    fn add_graded(&mut self, block: Block, contrast: impl Iterator<Item = f64>) {
        if block.height >= THINNEST {
            self.add_mass(block, &Mass::new(block.height, contrast));
        }
    }

    fn add_mass(&mut self, block: Block, mass: &Mass) {
        dispatch!(self.instructions.level(), simd => {
            for (stations, values) in self.stations.iter().zip(&mut self.values) {
                let share = view(simd, block, stations).graded(mass);
                share.mul_add(TWO_G, f64x8::load_array_ref(simd, values)).store_array(values);
            }
        });
    }
}

fn block(basin: &Basin, prism: usize) -> Block {
    let edges = [basin.edges()[prism], basin.edges()[prism + 1]];
    Block { edges, top: basin.ground()[prism], height: basin.depths()[prism] }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn view<S: Simd>(simd: S, block: Block, [x, elevation]: &[[f64; LANES]; 2]) -> View<S> {
    View::new(block, f64x8::load_array_ref(simd, x), f64x8::load_array_ref(simd, elevation))
}
