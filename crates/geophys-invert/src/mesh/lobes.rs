//! Parting bodies that touch, by a watershed on the map.
//!
//! What the data fix best is the amount under each square metre. Where that has two distinct highs,
//! one centre between them would be no place to drill.

use geophys_forward::prisms::Mesh;

/// A high is a body of its own if the pass to a greater one is under this share of it.
const DEEP_PASS: f64 = 0.5;

/// A shallow pass will do if the high is clearly the weaker. The beads along one dike are about equal,
/// and a dipping body has no pass. All three shares are rules of thumb.
const SHALLOW_PASS: f64 = 0.95;
const WEAKER: f64 = 0.8;

/// A lobe with under this share of the amount stays with the greatest.
const LEAST_SHARE: f64 = 0.15;

/// The map is smoothed once for so many columns of the body, which blurs it over a tenth of its width, and
/// within these limits. A body of fewer columns is left whole.
const COLUMNS_PER_PASS: usize = 50;
const PASSES: [usize; 2] = [4, 64];

/// The lobes of a connected `body`, each as cells of the mesh. `value` is a cell's.
pub(super) fn lobes(
    mesh: &Mesh,
    body: Vec<usize>,
    value: impl Fn(usize) -> f64,
) -> Vec<Vec<usize>> {
    if body.len() < COLUMNS_PER_PASS {
        return vec![body];
    }
    let [east, north, down] = mesh.widths();
    let place = |cell: usize| [cell / down.len() % east.len(), cell / down.len() / east.len()];
    // The map has a margin of one column.
    let [first, last] = [usize::min, usize::max].map(|end| {
        [0, 1].map(|axis| body.iter().map(|&cell| place(cell)[axis]).reduce(end).unwrap_or(0))
    });
    let [width, length] = [0, 1].map(|axis| last[axis] - first[axis] + 3);
    let column = |cell: usize| {
        let [i, j] = place(cell);
        i - first[0] + 1 + width * (j - first[1] + 1)
    };
    let in_column = |cell: usize| value(cell).abs() * down[cell % down.len()];
    let mut map = vec![0.0; width * length];
    body.iter().for_each(|&cell| map[column(cell)] += in_column(cell));
    let footprint: Vec<usize> = (0..map.len()).filter(|&at| map[at] > 0.0).collect();
    if footprint.len() < COLUMNS_PER_PASS {
        return vec![body];
    }
    for _ in 0..(footprint.len() / COLUMNS_PER_PASS).clamp(PASSES[0], PASSES[1]) {
        map = blurred(&blurred(&map, 1), width);
    }

    let peaks = watershed(&map, width, footprint);
    let mut amounts = vec![0.0; map.len()];
    for &cell in &body {
        let [i, j] = place(cell);
        amounts[peaks[column(cell)]] += in_column(cell) * east[i] * north[j];
    }
    let least = LEAST_SHARE * amounts.iter().sum::<f64>();
    let mut kept: Vec<usize> = (0..map.len()).filter(|&peak| amounts[peak] >= least).collect();
    kept.sort_by(|&a, &b| amounts[b].total_cmp(&amounts[a]));
    let mut lobes = vec![Vec::new(); kept.len().max(1)];
    for &cell in &body {
        lobes[kept.iter().position(|&peak| peak == peaks[column(cell)]).unwrap_or(0)].push(cell);
    }
    lobes
}

/// One pass of the binomial filter, over neighbours that are `stride` apart.
fn blurred(map: &[f64], stride: usize) -> Vec<f64> {
    let at = |index: usize| map.get(index).copied().unwrap_or(0.0);
    let mean = |i: usize| (at(i.wrapping_sub(stride)) + 2.0 * map[i] + at(i + stride)) / 4.0;
    (0..map.len()).map(mean).collect()
}

/// The high that each column of the `footprint` belongs to, by flooding from the top down.
fn watershed(map: &[f64], width: usize, mut footprint: Vec<usize>) -> Vec<usize> {
    fn peak_of(uphill: &[Option<usize>], mut at: usize) -> usize {
        while let Some(next) = uphill[at].filter(|&next| next != at) {
            at = next;
        }
        at
    }
    footprint.sort_by(|&a, &b| map[b].total_cmp(&map[a]));
    let mut uphill = vec![None; map.len()];
    for &at in &footprint {
        let rows = [at - width, at, at + width].into_iter();
        let around = rows.flat_map(|middle| middle - 1..=middle + 1);
        let mut around: Vec<usize> = around.filter(|&next| uphill[next].is_some()).collect();
        around.sort_by(|&a, &b| map[b].total_cmp(&map[a]));
        uphill[at] = Some(around.first().map_or(at, |&highest| peak_of(&uphill, highest)));
        for next in around {
            let [own, other] = [at, next].map(|from| peak_of(&uphill, from));
            let (low, high) = if map[own] < map[other] { (own, other) } else { (other, own) };
            let pass = map[at] / map[low];
            if pass >= if map[low] < WEAKER * map[high] { SHALLOW_PASS } else { DEEP_PASS } {
                uphill[low] = Some(high);
            }
        }
    }
    (0..map.len()).map(|at| peak_of(&uphill, at)).collect()
}
