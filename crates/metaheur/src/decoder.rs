use crate::vectorised::vectorised;
use crate::{Space, Variable};

/// Turns whole batches of positions into points.
pub(crate) struct Decoder {
    pub(crate) space: Space,
    /// If every variable is linear and free, the lower and upper bounds of several points in a row.
    /// One long loop over them fills the vector registers, where a loop for each point would not.
    tiles: Option<[Vec<f64>; 2]>,
}

const TILE_LENGTH: usize = 512;

impl Decoder {
    pub(crate) fn new(space: &Space) -> Self {
        let variables = space.variables();
        let plain = |v: &Variable| *v == Variable::linear(v.lower(), v.upper()) && !v.is_fixed();
        let length = TILE_LENGTH.next_multiple_of(variables.len());
        let tile = |bound: fn(&Variable) -> f64| variables.iter().map(bound).cycle().take(length);
        let tiles = (variables.iter().all(plain))
            .then(|| [tile(Variable::lower).collect(), tile(Variable::upper).collect()]);
        Self { space: space.clone(), tiles }
    }

    /// Appends the point at each of `positions`, as [`Space::push_point`] would.
    pub(crate) fn push_points(&self, positions: &[f64], points: &mut Vec<f64>) {
        let Some([lowers, uppers]) = &self.tiles else {
            let positions = positions.chunks_exact(self.space.dimensions());
            return positions.for_each(|position| self.space.push_point(position, points));
        };
        for positions in positions.chunks(lowers.len()) {
            push_linear(positions, lowers, uppers, points);
        }
    }
}

vectorised! {
    fn push_linear(positions: &[f64], lowers: &[f64], uppers: &[f64], points: &mut Vec<f64>) {
        let start = points.len();
        points.extend_from_slice(positions);
        for ((at, &lower), &upper) in points[start..].iter_mut().zip(lowers).zip(uppers) {
            *at = Variable::linear(lower, upper).value(*at);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_gives_the_same_bits_as_one_point_at_a_time() {
        let space = Space::new([0.1, 3.0, 1e9].map(|top| Variable::linear(-0.7, top))).unwrap();
        let mut positions: Vec<f64> = (0..1200).map(|i| f64::from(i - 100) / 1000.0).collect();
        positions[600] = f64::NAN;
        let (mut batch, mut single) = (Vec::new(), Vec::new());
        Decoder::new(&space).push_points(&positions, &mut batch);
        positions.chunks(3).for_each(|position| space.push_point(position, &mut single));
        assert_eq!(batch, single);
    }
}
