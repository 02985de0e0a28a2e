//! The mesh halved again and again. Each node has 16 sources: a leaf its cells, and a group its proxies.

use std::collections::HashMap;
use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};
use geophys_forward::prisms::Mesh;
use metaheur::Budget;

use super::proxies;
use super::tile::{self, Chunk, Square, WIDTH, ZERO};

/// The mesh is halved this often before any cells are grouped. Threads share the parts.
const HALVINGS_INTO_PARTS: u32 = 5;

/// Nodes whose shapes agree to this share of their parents' radii share a [`Transfer`].
const SAME_SHAPE: f64 = 1e-7;

/// A box of cells, by their indices east, north and down.
type Cells = [Range<usize>; 3];

#[derive(Debug)]
pub(super) struct Node {
    pub(super) centre: [f64; 3],
    /// Half of the box's diagonal.
    pub(super) radius: f64,
    cells: Cells,
    /// The first node after this one's descendants.
    pub(super) end: usize,
    /// The parent, and the [`Transfer`] to it.
    parent: Option<(usize, usize)>,
}

impl Node {
    pub(super) fn is_leaf(&self) -> bool {
        count(&self.cells) <= WIDTH
    }

    /// The mesh's indices of its cells, column by column.
    pub(super) fn columns(&self, mesh: &Mesh) -> impl Iterator<Item = Range<usize>> + use<> {
        columns(self.cells.clone(), mesh.shape())
    }
}

/// From a node's sources to its parent's, and its transpose.
#[derive(Debug)]
pub(super) struct Transfer {
    pub(super) up: Square,
    pub(super) down: Square,
}

/// Every node comes before its descendants. Boxes that hold no unknown cell are left out.
#[derive(Debug)]
pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
    /// The nodes under each root.
    pub(super) parts: Vec<Range<usize>>,
    transfers: Vec<Transfer>,
    /// Each node's unknown cells, by lane.
    lanes: Vec<[Option<u32>; WIDTH]>,
    /// Each cell's place among all the sources; past them if it is not an unknown.
    pub(super) slots: Vec<u32>,
}

impl Tree {
    pub(super) fn new(mesh: &Mesh, is_unknown: &[bool]) -> Self {
        let mut builder = Builder {
            mesh,
            is_unknown,
            known_shapes: HashMap::new(),
            tree: Self {
                nodes: Vec::new(),
                parts: Vec::new(),
                transfers: Vec::new(),
                lanes: Vec::new(),
                slots: vec![u32::MAX; is_unknown.len()],
            },
        };
        builder.add_parts(mesh.shape().map(|count| 0..count), HALVINGS_INTO_PARTS);
        builder.tree
    }

    pub(super) fn parent(&self, node: usize) -> Option<(usize, &Transfer)> {
        self.nodes[node].parent.map(|(parent, transfer)| (parent, &self.transfers[transfer]))
    }

    /// Each part's first node, with its share of a value for each node.
    pub(super) fn split<'a, T>(&self, mut values: &'a mut [T]) -> Vec<(usize, &'a mut [T])> {
        let take = |part: &Range<usize>| Some((part.start, values.split_off_mut(..part.len())?));
        self.parts.iter().filter_map(take).collect()
    }

    /// Writes every node's `sources` for these values of the mesh's `cells`.
    pub(super) fn sum_up(&self, cells: &[f32], sources: &mut [Chunk], threads: &Budget) {
        threads.each(&mut self.split(sources), |(first, sources)| {
            dispatch!(Level::new(), simd => self.sum_up_part(simd, cells, *first, sources));
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum_up_part<S: Simd>(&self, simd: S, cells: &[f32], first: usize, sources: &mut [Chunk]) {
        sources.fill(ZERO);
        for index in (0..sources.len()).rev() {
            if self.nodes[first + index].is_leaf() {
                for (source, cell) in sources[index].iter_mut().zip(&self.lanes[first + index]) {
                    *source = cell.map_or(0.0, |cell| cells[cell as usize]);
                }
            }
            let own = sources[index];
            if let Some((parent, transfer)) = self.parent(first + index)
                && !tile::is_zero(simd, &own)
            {
                tile::add_product(simd, &transfer.up, &own, &mut sources[parent - first]);
            }
        }
    }

    /// The transpose of summing up, for the part that begins at `first`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn hand_down<S: Simd>(&self, simd: S, first: usize, sources: &mut [Chunk]) {
        for index in 0..sources.len() {
            if let Some((parent, transfer)) = self.parent(first + index) {
                let above = sources[parent - first];
                tile::add_product(simd, &transfer.down, &above, &mut sources[index]);
            }
        }
    }
}

struct Builder<'a> {
    mesh: &'a Mesh,
    is_unknown: &'a [bool],
    known_shapes: HashMap<Vec<i32>, usize>,
    tree: Tree,
}

impl Builder<'_> {
    fn add_parts(&mut self, cells: Cells, halvings: u32) {
        // Smaller parts would not be worth a thread, and distant stations could not group them.
        const FEWEST_CELLS: usize = 8_192;
        if halvings > 0 && count(&cells) > FEWEST_CELLS {
            self.halves(cells).into_iter().for_each(|half| self.add_parts(half, halvings - 1));
            return;
        }
        let first = self.tree.nodes.len();
        self.add(cells, None);
        if self.tree.nodes.len() > first {
            self.tree.parts.push(first..self.tree.nodes.len());
        }
    }

    fn add(&mut self, cells: Cells, parent: Option<usize>) {
        let mut members = columns(cells.clone(), self.mesh.shape()).flatten();
        if !members.any(|cell| self.is_unknown[cell]) {
            return;
        }
        let (centre, size) = self.extent(&cells);
        let radius = size.iter().map(|side| side * side).sum::<f64>().sqrt() / 2.0;
        let index = self.tree.nodes.len();
        let mut node = Node { centre, radius, cells: cells.clone(), end: index + 1, parent: None };
        node.parent = parent.map(|parent| (parent, self.transfer(&node, parent)));
        let is_leaf = node.is_leaf();
        self.tree.nodes.push(node);
        self.tree.lanes.push([None; WIDTH]);
        if is_leaf {
            for (lane, cell) in columns(cells, self.mesh.shape()).flatten().enumerate() {
                if self.is_unknown[cell] {
                    self.tree.lanes[index][lane] = Some(cell as u32);
                    self.tree.slots[cell] = (index * WIDTH + lane) as u32;
                }
            }
        } else {
            self.halves(cells).into_iter().for_each(|half| self.add(half, Some(index)));
            self.tree.nodes[index].end = self.tree.nodes.len();
        }
    }

    /// Cuts the longest side after a power of two of cells, so that most leaves are full.
    fn halves(&self, cells: Cells) -> [Cells; 2] {
        let (_, size) = self.extent(&cells);
        let axes = (0..3).filter(|&axis| cells[axis].len() > 1);
        let axis = axes.max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
        let middle = cells[axis].start + (1 << (cells[axis].len() * 3 / 4).ilog2());
        let mut halves = [cells.clone(), cells];
        halves[0][axis].end = middle;
        halves[1][axis].start = middle;
        halves
    }

    /// The centre and the size of a box.
    fn extent(&self, cells: &Cells) -> ([f64; 3], [f64; 3]) {
        let edges = self.mesh.edges();
        let ends = [0, 1, 2].map(|i| [edges[i][cells[i].start], edges[i][cells[i].end]]);
        (ends.map(|[a, b]| a.midpoint(b)), ends.map(|[a, b]| (a - b).abs()))
    }

    /// The index of the transfer from `node` to its `parent`. A proxy's strength is counted in cubes
    /// of its group's radius, which keeps single precision in range.
    fn transfer(&mut self, node: &Node, parent: usize) -> usize {
        let Node { centre: origin, radius: unit, .. } = self.tree.nodes[parent];
        let offset = |centre: [f64; 3]| [0, 1, 2].map(|axis| (centre[axis] - origin[axis]) / unit);
        let scale = node.radius / unit;
        let mut shape = offset(node.centre).to_vec();
        shape.push(scale);
        if node.is_leaf() {
            for (widths, cells) in self.mesh.widths().iter().zip(&node.cells) {
                shape.extend(widths[cells.clone()].iter().map(|width| width / unit));
                shape.push(-1.0);
            }
        }
        let key: Vec<i32> = shape.iter().map(|part| (part / SAME_SHAPE).round() as i32).collect();
        if let Some(&known) = self.known_shapes.get(&key) {
            return known;
        }

        let mut up = [ZERO; WIDTH];
        if node.is_leaf() {
            let [east, north, down] = &node.cells;
            let places = north.clone().flat_map(|j| east.clone().map(move |i| (i, j)));
            let cells = places.flat_map(|(i, j)| down.clone().map(move |k| [i, j, k]));
            for (column, cell) in up.iter_mut().zip(cells) {
                let (centre, size) = self.extent(&cell.map(|index| index..index + 1));
                let size = size.map(|side| side / unit);
                *column = proxies::strengths(size.iter().product(), offset(centre), size);
            }
        } else {
            let centre = offset(node.centre);
            for (column, place) in up.iter_mut().zip(&*proxies::PLACES) {
                let place = [0, 1, 2].map(|axis| centre[axis] + scale * place[axis]);
                *column = proxies::strengths(scale.powi(3), place, [0.0; 3]);
            }
        }
        self.tree.transfers.push(Transfer { up, down: tile::transposed(&up) });
        self.known_shapes.insert(key, self.tree.transfers.len() - 1);
        self.tree.transfers.len() - 1
    }
}

fn count(cells: &Cells) -> usize {
    cells.iter().map(Range::len).product()
}

fn columns(
    [east, north, down]: Cells,
    [width, _, layers]: [usize; 3],
) -> impl Iterator<Item = Range<usize>> {
    let tops = north.flat_map(move |j| east.clone().map(move |i| layers * (i + width * j)));
    tops.map(move |top| top + down.start..top + down.end)
}
