//! The 16 × 16 blocks of which every product is made, on vector instructions.

use fearless_simd::{f32x16, i16x32, prelude::*};

/// The stations in a block, the cells in a leaf, and the proxies of a group.
pub(super) const WIDTH: usize = 16;

/// One value for each station of a block, or for each source of a node.
pub(super) type Chunk = [f32; WIDTH];

/// A small matrix, by columns.
pub(super) type Square = [Chunk; WIDTH];

pub(super) const ZERO: Chunk = [0.0; WIDTH];

/// The field of a node's sources at a block's stations. Products are limited by the speed of
/// memory, so entries have 16 bits, which is 2e-5 of the largest of their source.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Tile {
    /// A row for each station, two to a vector.
    rows: [[i16; 2 * WIDTH]; WIDTH / 2],
    scales: Chunk,
}

impl Tile {
    /// From each source's field at each station.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(fields: &[[f64; WIDTH]; WIDTH]) -> Self {
        let mut tile = Self { rows: [[0; 2 * WIDTH]; WIDTH / 2], scales: ZERO };
        for (source, field) in fields.iter().enumerate() {
            let largest = field.iter().fold(f64::MIN_POSITIVE, |most, at| most.max(at.abs()));
            let scale = largest / f64::from(i16::MAX);
            let inverse = scale.recip();
            tile.scales[source] = scale as f32;
            for (row, value) in tile.rows.as_flattened_mut().chunks_exact_mut(WIDTH).zip(field) {
                row[source] = (value * inverse + 0.5_f64.copysign(*value)) as i16;
            }
        }
        tile
    }

    /// Adds each source's field to its own lane of each station's sum.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add_fields<S: Simd>(
        &self,
        simd: S,
        sources: &Chunk,
        sums: &mut [f32x16<S>; WIDTH],
    ) {
        let scaled = load(simd, sources) * load(simd, &self.scales);
        for (pair, rows) in self.rows.iter().enumerate() {
            let [even, odd] = widen(simd, rows);
            sums[2 * pair] = even.mul_add(scaled, sums[2 * pair]);
            sums[2 * pair + 1] = odd.mul_add(scaled, sums[2 * pair + 1]);
        }
    }

    /// Adds the transposed product with the stations' `values` to the `sources`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add_transposed<S: Simd>(&self, simd: S, values: &Chunk, sources: &mut Chunk) {
        let mut sums = [load(simd, &ZERO); 2];
        for (pair, rows) in self.rows.iter().enumerate() {
            let [even, odd] = widen(simd, rows);
            sums[0] = even.mul_add(values[2 * pair], sums[0]);
            sums[1] = odd.mul_add(values[2 * pair + 1], sums[1]);
        }
        let sum = sums[0] + sums[1];
        *sources = sum.mul_add(load(simd, &self.scales), load(simd, sources)).into();
    }

    /// Adds the products of the sources' fields, over the first so many `stations`, to `gram`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add_gram<S: Simd>(&self, simd: S, stations: usize, gram: &mut Square) {
        for station in 0..stations {
            let row = widen(simd, &self.rows[station / 2])[station % 2] * load(simd, &self.scales);
            for (column, entry) in gram.iter_mut().zip(Chunk::from(row)) {
                *column = row.mul_add(entry, load(simd, column)).into();
            }
        }
    }
}

/// Adds `matrix · vector` to `sum`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn add_product<S: Simd>(simd: S, matrix: &Square, vector: &Chunk, sum: &mut Chunk) {
    let mut total = load(simd, sum);
    for (column, &value) in matrix.iter().zip(vector) {
        total = load(simd, column).mul_add(value, total);
    }
    *sum = total.into();
}

pub(super) fn transposed(matrix: &Square) -> Square {
    std::array::from_fn(|row| std::array::from_fn(|column| matrix[column][row]))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn is_zero<S: Simd>(simd: S, chunk: &Chunk) -> bool {
    load(simd, chunk).simd_eq(0.0).all_true()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn load<S: Simd>(simd: S, chunk: &Chunk) -> f32x16<S> {
    f32x16::simd_from(simd, *chunk)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn widen<S: Simd>(simd: S, rows: &[i16; 2 * WIDTH]) -> [f32x16<S>; 2] {
    let (even, odd) = i16x32::simd_from(simd, *rows).widen();
    [even.to_float(), odd.to_float()]
}
