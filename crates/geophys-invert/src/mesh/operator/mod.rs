//! The matrix of a mesh's field, compressed by a tree code so that it grows about linearly.
//!
//! A station sees near cells one by one, by the exact kernel, and far cells only in groups, each
//! through 16 proxies. Every sum has a fixed order, so threads change no bit.

mod block;
mod proxies;
#[cfg(test)]
mod tests;
mod tile;
mod tree;

use fearless_simd::{Level, Simd, dispatch};
use geophys_forward::prisms::Mesh;
use metaheur::Budget;

use self::block::Block;
use self::tile::{Chunk, Square, Tile, WIDTH, ZERO};
use self::tree::Tree;
use super::Kernel;
use crate::Error;

/// Cells are grouped beyond this many of the group's radii. The gravity of a usual cell of the nearest group
/// is then off by about 1%, and that of a body by far less.
const REACH: f64 = 2.3;

/// The same for [`Groups::field`], which is 50 times as accurate.
const FINE_REACH: f64 = 6.0;

/// The cells that one thread takes at a time.
pub(super) const CELLS_PER_TASK: usize = 16_384;

/// The cells in a tree of groups, and the stations in blocks.
#[derive(Debug)]
pub(super) struct Groups {
    tree: Tree,
    blocks: Vec<Block>,
    stations: usize,
}

impl Groups {
    pub(super) fn new(mesh: &Mesh, is_unknown: &[bool], stations: &[[f64; 3]]) -> Self {
        let tree = Tree::new(mesh, is_unknown);
        Self { tree, blocks: Block::all(stations), stations: stations.len() }
    }

    /// The field of these values of the mesh's `cells`, to about 1e-4 of its size and with no matrix.
    /// It is NaN where `is_stopped` ended the work.
    pub(super) fn field(
        &self,
        (kernel, mesh): (&impl Kernel, &Mesh),
        cells: &[f32],
        threads: &Budget,
        is_stopped: impl Fn() -> bool + Sync,
    ) -> Vec<f64> {
        let mut sources = vec![ZERO; self.tree.nodes.len()];
        self.tree.sum_up(cells, &mut sources, threads);
        let mut field = vec![0.0; self.stations];
        self.each_block(&mut field, threads, |block| {
            if is_stopped() {
                return [f64::NAN; WIDTH];
            }
            let kernel = block.kernel(kernel);
            let mut sums = [0.0; WIDTH];
            for node in block.seen(&self.tree, FINE_REACH, |node| sources[node] != ZERO) {
                let fields = block.fields(&kernel, mesh, &self.tree.nodes[node as usize]);
                for (field, &source) in fields.iter().zip(&sources[node as usize]) {
                    sums.iter_mut().zip(field).for_each(|(sum, at)| *sum += f64::from(source) * at);
                }
            }
            sums
        });
        field
    }

    fn each_block(
        &self,
        field: &mut [f64],
        threads: &Budget,
        work: impl Fn(&Block) -> [f64; WIDTH] + Sync,
    ) {
        let mut tasks: Vec<_> = self.blocks.iter().map(|block| (block, [0.0; WIDTH])).collect();
        threads.each(&mut tasks, |(block, values)| *values = work(block));
        for (block, values) in tasks {
            block.members.iter().zip(values).for_each(|(&station, value)| field[station] = value);
        }
    }
}

/// [`Groups`] whose blocks hold their tiles. It acts on all of a mesh's cells, and the columns of
/// those that are not unknowns are 0.
#[derive(Debug)]
pub(super) struct Operator(Groups);

/// Room for the sources of every node.
#[derive(Default)]
pub(super) struct Sources(Vec<Chunk>);

impl Operator {
    /// `None` if the run is interrupted.
    pub(super) fn new(
        mut groups: Groups,
        (kernel, mesh): (&impl Kernel, &Mesh),
        threads: &Budget,
    ) -> Result<Option<Self>, Error> {
        let Groups { tree, blocks, stations } = &mut groups;
        let watch = threads.watch();
        threads.each(blocks, |block| {
            if !watch.is_interrupted() {
                block.nodes = block.seen(tree, REACH, |_| true);
            }
        });
        let tiles: usize = blocks.iter().map(|block| block.nodes.len()).sum();
        let numbers = tiles * size_of::<Tile>() / size_of::<f64>();
        let work = format_args!("{} cells and {stations} stations", mesh.cell_count());
        Error::unless_memory_for(work, numbers as f64, "use larger cells, or fewer stations")?;
        threads.each(blocks, |block| {
            if !watch.is_interrupted() {
                let kernel = block.kernel(kernel);
                let fields = |&node: &u32| block.fields(&kernel, mesh, &tree.nodes[node as usize]);
                let tile = |fields| dispatch!(Level::new(), _simd => Tile::new(&fields));
                block.tiles = block.nodes.iter().map(fields).map(tile).collect();
            }
        });
        Ok((!watch.is_interrupted()).then_some(Self(groups)))
    }

    pub(super) fn groups(&self) -> &Groups {
        &self.0
    }

    /// Writes the `field` of these values of the `cells`.
    pub(super) fn product(
        &self,
        cells: &[f32],
        field: &mut [f64],
        Sources(sources): &mut Sources,
        threads: &Budget,
    ) {
        sources.resize(self.0.tree.nodes.len(), ZERO);
        self.0.tree.sum_up(cells, sources, threads);
        let product = |block: &Block| dispatch!(Level::new(), simd => block.product(simd, sources));
        self.0.each_block(field, threads, product);
    }

    /// Writes the transposed product with the stations' `values` into `cells`.
    pub(super) fn transposed_product(
        &self,
        values: &[f64],
        cells: &mut [f32],
        Sources(sources): &mut Sources,
        threads: &Budget,
    ) {
        let by_lane = |block: &Block| {
            std::array::from_fn(|lane| block.members.get(lane).map_or(0.0, |&at| values[at] as f32))
        };
        let values: Vec<Chunk> = self.0.blocks.iter().map(by_lane).collect();
        sources.resize(self.0.tree.nodes.len(), ZERO);
        threads.each(&mut self.0.tree.split(sources), |(first, sources)| {
            dispatch!(Level::new(), simd => self.transposed_part(simd, &values, *first, sources));
        });
        self.read_leaves(sources, cells, threads);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn transposed_part<S: Simd>(
        &self,
        simd: S,
        values: &[Chunk],
        first: usize,
        part: &mut [Chunk],
    ) {
        part.fill(ZERO);
        for (block, values) in self.0.blocks.iter().zip(values) {
            for (node, tile) in block.tiles_of(first, part.len()) {
                tile.add_transposed(simd, values, &mut part[node]);
            }
        }
        self.0.tree.hand_down(simd, first, part);
    }

    /// The squared length of each cell's column.
    pub(super) fn squared_norms(&self, threads: &Budget) -> Vec<f32> {
        let mut squares = vec![ZERO; self.0.tree.nodes.len()];
        threads.each(&mut self.0.tree.split(&mut squares), |(first, squares)| {
            if !threads.watch().is_interrupted() {
                dispatch!(Level::new(), simd => self.norms_of_part(simd, *first, squares));
            }
        });
        let mut cells = vec![0.0; self.0.tree.slots.len()];
        self.read_leaves(&squares, &mut cells, threads);
        cells
    }

    /// A node's Gram matrix is that of its own tiles, plus its parent's as seen through the transfer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn norms_of_part<S: Simd>(&self, simd: S, first: usize, squares: &mut [Chunk]) {
        let mut grams: Vec<Square> = vec![[ZERO; WIDTH]; squares.len()];
        for block in &self.0.blocks {
            for (node, tile) in block.tiles_of(first, grams.len()) {
                tile.add_gram(simd, block.members.len(), &mut grams[node]);
            }
        }
        for (index, squares) in squares.iter_mut().enumerate() {
            if let Some((parent, transfer)) = self.0.tree.parent(first + index) {
                for (lane, source) in transfer.up.iter().enumerate() {
                    let mut above = ZERO;
                    tile::add_product(simd, &grams[parent - first], source, &mut above);
                    tile::add_product(simd, &transfer.down, &above, &mut grams[index][lane]);
                }
            }
            *squares = std::array::from_fn(|lane| grams[index][lane][lane]);
        }
    }

    fn read_leaves(&self, sources: &[Chunk], cells: &mut [f32], threads: &Budget) {
        let sources = sources.as_flattened();
        let slots = self.0.tree.slots.chunks(CELLS_PER_TASK);
        let mut tasks: Vec<_> = cells.chunks_mut(CELLS_PER_TASK).zip(slots).collect();
        threads.each(&mut tasks, |(cells, slots)| {
            for (cell, &slot) in cells.iter_mut().zip(*slots) {
                *cell = sources.get(slot as usize).copied().unwrap_or(0.0);
            }
        });
    }
}
