//! The points nearest to a place on the map, by a k-d tree.

/// Places on the map, each with a label.
pub(super) struct Map<T>(Vec<([f64; 2], T)>);

impl<T: Copy + PartialOrd> Map<T> {
    pub(super) fn new(points: impl IntoIterator<Item = ([f64; 2], T)>) -> Self {
        let mut points: Vec<_> = points.into_iter().collect();
        arrange(&mut points, 0);
        Self(points)
    }

    /// The squared distances and labels of up to `count` points that are `wanted`, the nearest first. Of
    /// equally near points the greatest label comes first, so that their order does not count.
    pub(super) fn nearest(
        &self,
        place: [f64; 2],
        count: usize,
        wanted: impl Fn(T) -> bool,
    ) -> Vec<(f64, T)> {
        let mut search = Search { place, count, wanted, found: Vec::with_capacity(count + 1) };
        search.descend(&self.0, 0);
        search.found
    }
}

/// Puts each part's root in its middle.
fn arrange<T>(points: &mut [([f64; 2], T)], axis: usize) {
    if points.len() > 1 {
        let middle = points.len() / 2;
        let (before, _, after) =
            points.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        arrange(before, 1 - axis);
        arrange(after, 1 - axis);
    }
}

struct Search<T, F> {
    place: [f64; 2],
    count: usize,
    wanted: F,
    found: Vec<(f64, T)>,
}

impl<T: Copy + PartialOrd, F: Fn(T) -> bool> Search<T, F> {
    fn descend(&mut self, tree: &[([f64; 2], T)], axis: usize) {
        let (before, [(root, label), after @ ..]) = tree.split_at(tree.len() / 2) else { return };
        let square = (root[0] - self.place[0]).powi(2) + (root[1] - self.place[1]).powi(2);
        if square <= self.farthest() && (self.wanted)(*label) {
            let is_ahead = |other: &(f64, T)| (other.0, *label) < (square, other.1);
            self.found.insert(self.found.partition_point(is_ahead), (square, *label));
            self.found.truncate(self.count);
        }
        let offset = self.place[axis] - root[axis];
        let (near, far) = if offset < 0.0 { (before, after) } else { (after, before) };
        self.descend(near, 1 - axis);
        if offset * offset <= self.farthest() {
            self.descend(far, 1 - axis);
        }
    }

    fn farthest(&self) -> f64 {
        self.found.get(self.count - 1).map_or(f64::INFINITY, |last| last.0)
    }
}
