//! Stations in groups of eight that lie close together, so that most groups are wholly far from a
//! prism and skip its closed form.

use crate::instructions::LANES;

/// The eastings, northings and elevations of eight stations.
pub(super) type Group = [[f64; LANES]; 3];

#[derive(Clone, Debug)]
pub(super) struct Stations {
    /// The last is filled up with copies of its last station.
    pub(super) groups: Vec<Group>,
    /// Each station's place among the groups' lanes.
    slots: Vec<usize>,
}

impl Stations {
    pub(super) fn new(positions: &[[f64; 3]]) -> Self {
        let mut order: Vec<usize> = (0..positions.len()).collect();
        cluster(&mut order, positions);
        let group = |members: &[usize]| {
            let member = |lane: usize| positions[members[lane.min(members.len() - 1)]];
            [0, 1, 2].map(|axis| std::array::from_fn(|lane| member(lane)[axis]))
        };
        let mut slots = vec![0; order.len()];
        order.iter().enumerate().for_each(|(slot, &station)| slots[station] = slot);
        Self { groups: order.chunks(LANES).map(group).collect(), slots }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// Writes values by lane in the stations' own order.
    pub(super) fn ungroup(&self, lanes: &[[f64; LANES]], out: &mut [f64]) {
        for (value, &slot) in out.iter_mut().zip(&self.slots) {
            *value = lanes.as_flattened()[slot];
        }
    }

    /// The stations' values by lane, with 0 for the copies.
    pub(super) fn group(&self, values: &[f64]) -> Vec<[f64; LANES]> {
        let mut lanes = vec![[0.0; LANES]; self.groups.len()];
        self.slots.iter().zip(values).for_each(|(&slot, &v)| lanes.as_flattened_mut()[slot] = v);
        lanes
    }
}

/// Halves the stations across their longest extent, down to single groups.
fn cluster(order: &mut [usize], positions: &[[f64; 3]]) {
    if order.len() <= LANES {
        return;
    }
    let extents = [0, 1, 2].map(|axis| {
        let values = order.iter().map(|&station| positions[station][axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    });
    let axis = (1..3).fold(0, |best, axis| if extents[axis] > extents[best] { axis } else { best });
    let middle = (order.len() / 2).next_multiple_of(LANES);
    order
        .select_nth_unstable_by(middle, |&a, &b| positions[a][axis].total_cmp(&positions[b][axis]));
    let (first, second) = order.split_at_mut(middle);
    cluster(first, positions);
    cluster(second, positions);
}
