//! Reference directions, spread evenly over the simplex of the objectives.

use crate::table::Table;

/// At most `limit` directions, which must be no fewer than the `objectives`. Each sums to 1.
///
/// They are the finest lattice of Das and Dennis that fits. A lattice with fewer divisions than
/// objectives has no inner point, so a second one of half the size then fills what room is left.
pub(super) fn spread(objectives: usize, limit: usize) -> Table {
    let mut directions = Table::new(objectives);
    let outer = divisions(objectives, limit);
    push_lattice(outer, 1.0, &mut directions);
    let room = limit - directions.len();
    if outer < objectives && room >= objectives {
        push_lattice(divisions(objectives, room), 0.5, &mut directions);
    }
    directions
}

/// The most divisions of an edge whose lattice has at most `limit` points; at least 1.
fn divisions(objectives: usize, limit: usize) -> usize {
    let mut divisions = 1;
    let mut points = objectives;
    loop {
        points = points * (objectives + divisions) / (divisions + 1);
        if points > limit || objectives == 1 {
            return divisions;
        }
        divisions += 1;
    }
}

/// Adds every way to share so many `divisions` among the objectives, shrunk about the centre to `size`.
fn push_lattice(divisions: usize, size: f64, directions: &mut Table) {
    let objectives = directions.width;
    let mut shares = vec![0; objectives];
    shares[0] = divisions;
    let place =
        |&share: &usize| size * share as f64 / divisions as f64 + (1.0 - size) / objectives as f64;
    loop {
        directions.values.extend(shares.iter().map(place));
        let Some(first) = shares[..objectives - 1].iter().position(|&share| share > 0) else {
            return;
        };
        let taken = std::mem::take(&mut shares[first]);
        shares[0] = taken - 1;
        shares[first + 1] += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_populations_of_deb_and_jain_get_their_numbers_of_distinct_directions() {
        for (objectives, population, count) in
            [(1, 9, 1), (2, 100, 100), (3, 92, 91), (5, 212, 210), (8, 156, 156), (15, 136, 135)]
        {
            let directions = spread(objectives, population);
            assert_eq!(directions.len(), count);
            for (index, direction) in directions.rows().enumerate() {
                assert!((direction.iter().sum::<f64>() - 1.0).abs() < 1e-12);
                assert!(directions.rows().take(index).all(|other| other != direction));
            }
        }
    }
}
