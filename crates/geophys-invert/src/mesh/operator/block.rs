//! Sixteen stations that lie close together, and the nodes of the tree that they see.

use fearless_simd::{Level, Simd, dispatch};
use geophys_forward::prisms::Mesh;

use super::proxies;
use super::tile::{self, Chunk, Tile, WIDTH, ZERO};
use super::tree::{Node, Tree};
use crate::mesh::Kernel;
use crate::vector::extent;

#[derive(Debug)]
pub(super) struct Block {
    /// The survey's indices of its stations.
    pub(super) members: Vec<usize>,
    /// Their eastings, northings and elevations, filled up with copies of the last.
    places: [[f64; WIDTH]; 3],
    /// In ascending order, each with its tile.
    pub(super) nodes: Vec<u32>,
    pub(super) tiles: Vec<Tile>,
}

impl Block {
    /// All the `stations` in blocks, which have no tiles yet.
    pub(super) fn all(stations: &[[f64; 3]]) -> Vec<Self> {
        let mut order: Vec<usize> = (0..stations.len()).collect();
        cluster(&mut order, stations);
        let block = |members: &[usize]| {
            let member = |lane: usize| stations[members[lane.min(members.len() - 1)]];
            let places = [0, 1, 2].map(|axis| std::array::from_fn(|lane| member(lane)[axis]));
            Self { members: members.to_vec(), places, nodes: Vec::new(), tiles: Vec::new() }
        };
        order.chunks(WIDTH).map(block).collect()
    }

    /// The largest groups that lie `reach` radii or more from every station, and the leaves that are in none
    /// of those. Nodes that are not `wanted` are left out, with all under them.
    pub(super) fn seen(&self, tree: &Tree, reach: f64, wanted: impl Fn(usize) -> bool) -> Vec<u32> {
        let mut seen = Vec::new();
        let mut index = 0;
        while let Some(node) = tree.nodes.get(index) {
            if !wanted(index) {
                index = node.end;
            } else if node.is_leaf() || self.is_beyond(node.centre, reach * node.radius) {
                seen.push(index as u32);
                index = node.end;
            } else {
                index += 1;
            }
        }
        seen.shrink_to_fit();
        seen
    }

    fn is_beyond(&self, centre: [f64; 3], distance: f64) -> bool {
        let square = |lane: usize| -> f64 {
            (0..3).map(|axis| (self.places[axis][lane] - centre[axis]).powi(2)).sum()
        };
        (0..WIDTH).all(|lane| square(lane) >= distance * distance)
    }

    /// The kernel for these stations alone.
    pub(super) fn kernel<K: Kernel>(&self, kernel: &K) -> K {
        kernel.at(&std::array::from_fn::<_, WIDTH, _>(|lane| self.places.map(|axis| axis[lane])))
    }

    /// The field of each of a node's sources at each station, from this block's own `kernel`.
    pub(super) fn fields(
        &self,
        kernel: &impl Kernel,
        mesh: &Mesh,
        node: &Node,
    ) -> [[f64; WIDTH]; WIDTH] {
        let mut fields = [[0.0; WIDTH]; WIDTH];
        if node.is_leaf() {
            let mut lane = 0;
            for cells in node.columns(mesh) {
                let fields = &mut fields[lane..lane + cells.len()];
                lane += cells.len();
                kernel.sensitivities(mesh, cells, fields.as_flattened_mut());
            }
        } else {
            dispatch!(Level::new(), _simd => self.proxy_fields(kernel, node, &mut fields));
        }
        fields
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn proxy_fields(&self, kernel: &impl Kernel, node: &Node, fields: &mut [[f64; WIDTH]; WIDTH]) {
        let volume = node.radius.powi(3);
        let [east, north, up] = &self.places;
        for (field, place) in fields.iter_mut().zip(&*proxies::PLACES) {
            let [x, y, z] = [0, 1, 2].map(|axis| node.centre[axis] + node.radius * place[axis]);
            for (lane, field) in field.iter_mut().enumerate() {
                let offset = [east[lane] - x, north[lane] - y, up[lane] - z];
                *field = volume * kernel.point_field(offset);
            }
        }
    }

    /// The field at the stations of all the tree's `sources`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn product<S: Simd>(&self, simd: S, sources: &[Chunk]) -> [f64; WIDTH] {
        let mut sums = [tile::load(simd, &ZERO); WIDTH];
        for (tile, &node) in self.tiles.iter().zip(&self.nodes) {
            let sources = &sources[node as usize];
            if !tile::is_zero(simd, sources) {
                tile.add_fields(simd, sources, &mut sums);
            }
        }
        sums.map(|lanes| Chunk::from(lanes).into_iter().map(f64::from).sum())
    }

    /// The tiles of so many nodes from the `first`, each with its node's place among those.
    pub(super) fn tiles_of(
        &self,
        first: usize,
        count: usize,
    ) -> impl Iterator<Item = (usize, &Tile)> {
        let before = |end: usize| self.nodes.partition_point(|&node| (node as usize) < end);
        let found = before(first)..before(first + count);
        let places = self.nodes[found.clone()].iter().map(move |&node| node as usize - first);
        places.zip(&self.tiles[found])
    }
}

/// Halves the stations across their longest extent, down to single blocks.
fn cluster(order: &mut [usize], stations: &[[f64; 3]]) {
    if order.len() <= WIDTH {
        return;
    }
    let length = |axis: usize| {
        let [low, high] = extent(order.iter().map(|&station| stations[station][axis]));
        high - low
    };
    let axis = usize::from(length(1) > length(0));
    let key = |station: usize| (stations[station][axis], stations[station][1 - axis]);
    let middle = (order.len() / 2).next_multiple_of(WIDTH);
    order.select_nth_unstable_by(middle, |&a, &b| {
        key(a).0.total_cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1))
    });
    let (first, second) = order.split_at_mut(middle);
    cluster(first, stations);
    cluster(second, stations);
}
