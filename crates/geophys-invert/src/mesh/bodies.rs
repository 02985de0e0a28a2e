//! The separate bodies of a model: its connected components, by flood fill.

use geophys_forward::prisms::Mesh;

use super::lobes::lobes;

/// A cell belongs to a body if it has this share of the model's strong values. It is a rule of thumb,
/// which keeps a body half as strong as another and drops the faint halo of a smooth one.
const BODY_SHARE: f64 = 0.25;

/// The strong values are those that hold this share of the anomalous amount. The greatest alone
/// may be a speck under one station.
const STRONGEST: f64 = 0.1;

/// Cells of one sign that are joined by their faces, or one lobe of them.
pub(crate) struct Region {
    /// The easting, northing and elevation of the centroid of the property, in metres.
    pub(crate) centre: [f64; 3],
    /// The elevations of its highest face and its lowest, in metres.
    pub(crate) top: f64,
    pub(crate) bottom: f64,
    /// In m³.
    pub(crate) volume: f64,
    /// The property summed over that volume.
    pub(crate) amount: f64,
    /// Its value of the greatest size.
    pub(crate) peak: f64,
    /// The mesh's indices of its cells.
    pub(super) cells: Vec<usize>,
}

/// The least size of a value in a body.
pub(crate) fn body_threshold(mesh: &Mesh, cells: &[Option<f64>]) -> f64 {
    let sizes = mesh.cells().zip(cells).filter_map(|((_, size), value)| {
        let value = value.filter(|&value| value != 0.0)?.abs();
        Some((value, value * size.iter().product::<f64>()))
    });
    let mut sizes: Vec<(f64, f64)> = sizes.collect();
    sizes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = STRONGEST * sizes.iter().map(|(_, amount)| amount).sum::<f64>();
    let strong = sizes.iter().find(|(_, amount)| {
        left -= amount;
        left <= 0.0
    });
    strong.map_or(0.0, |(value, _)| BODY_SHARE * value)
}

/// The regions of the `cells` whose values are at least `threshold` in size, the greatest amount first.
pub(crate) fn regions(mesh: &Mesh, cells: &[Option<f64>], threshold: f64) -> Vec<Region> {
    let value = |cell: usize| cells[cell].unwrap_or(0.0);
    let geometry: Vec<_> = mesh.cells().collect();
    // A cell is set to 0 once it has joined a region.
    let mut left: Vec<f64> = cells
        .iter()
        .map(|cell| cell.filter(|value| value.abs() >= threshold).unwrap_or(0.0))
        .collect();
    let mut regions = Vec::new();
    for first in 0..left.len() {
        if left[first] == 0.0 {
            continue;
        }
        let sign = left[first].signum();
        let mut body = Vec::new();
        let mut waiting = vec![first];
        while let Some(cell) = waiting.pop() {
            if sign * left[cell] > 0.0 {
                left[cell] = 0.0;
                body.push(cell);
                waiting.extend(neighbours(mesh, cell));
            }
        }
        for lobe in lobes(mesh, body, value) {
            let mut region = Region {
                centre: [0.0; 3],
                top: f64::NEG_INFINITY,
                bottom: f64::INFINITY,
                volume: 0.0,
                amount: 0.0,
                peak: 0.0,
                cells: Vec::new(),
            };
            lobe.iter().for_each(|&cell| region.absorb(geometry[cell], value(cell)));
            regions.push(Region { cells: lobe, ..region });
        }
    }
    regions.sort_by(|a, b| b.amount.abs().total_cmp(&a.amount.abs()));
    regions
}

impl Region {
    fn absorb(&mut self, (centre, size): ([f64; 3], [f64; 3]), value: f64) {
        let volume: f64 = size.iter().product();
        self.volume += volume;
        self.amount += value * volume;
        self.top = self.top.max(centre[2] + 0.5 * size[2]);
        self.bottom = self.bottom.min(centre[2] - 0.5 * size[2]);
        if value.abs() > self.peak.abs() {
            self.peak = value;
        }
        let share = value * volume / self.amount;
        (0..3).for_each(|axis| self.centre[axis] += share * (centre[axis] - self.centre[axis]));
    }
}

/// The cells that share a face with this one. Cells run down, then east, then north.
fn neighbours(mesh: &Mesh, cell: usize) -> impl Iterator<Item = usize> + use<> {
    let [east, north, down] = mesh.shape();
    [(1, down), (down, east), (down * east, north)].into_iter().flat_map(move |(stride, count)| {
        let place = cell / stride % count;
        let before = (place > 0).then(|| cell - stride);
        let after = (place + 1 < count).then(|| cell + stride);
        before.into_iter().chain(after)
    })
}
