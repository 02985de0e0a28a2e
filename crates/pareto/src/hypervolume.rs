use crate::Error;
use crate::dominance::covers;
use crate::table::{Table, lexical};

/// The volume that the rows dominate, up to a `reference` point. Higher is better.
///
/// It is exact. A row with a NaN, or that is not below the reference in every objective, adds
/// nothing. For `n` rows it takes O(n log n) with two objectives and O(n² log n) with three; beyond
/// that, each further objective makes it several times slower.
///
/// ```
/// assert_eq!(pareto::hypervolume([[1.0, 2.0], [2.0, 1.0]], &[3.0, 3.0])?, 3.0);
/// # Ok::<(), pareto::Error>(())
/// ```
///
/// # Errors
///
/// If the reference is empty or not finite, or a row is not as long as it.
pub fn hypervolume(
    rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    reference: &[f64],
) -> Result<f64, Error> {
    Table::read([reference], None)?.finite("reference")?;
    let costs = Table::read(rows, Some(reference.len()))?;
    let inside = |row: &&[f64]| row.iter().zip(reference).all(|(cost, limit)| cost < limit);
    let volume = volume(costs.rows().filter(inside).collect(), reference);
    // Only a difference of two infinite volumes gives NaN.
    Ok(if volume.is_nan() { f64::INFINITY } else { volume })
}

/// The volume of rows that all lie below the reference.
///
/// Taken in order of their first cost, each row adds a slab from there to the reference. Its
/// section is the row's own box in the other objectives, less what the earlier rows cover of that
/// box.
pub(crate) fn volume(mut rows: Vec<&[f64]>, reference: &[f64]) -> f64 {
    if let [row] = rows[..] {
        return cuboid(row, reference);
    }
    rows.sort_unstable_by(|a, b| lexical(a, b));
    match *reference {
        [_] => rows.first().map_or(0.0, |row| cuboid(row, reference)),
        [right, top] => area(&rows, right, top),
        _ => {
            let mut earlier: Vec<&[f64]> = Vec::new();
            let mut overlaps = Table::new(reference.len() - 1);
            let mut total = 0.0;
            for row in rows {
                let (corner, limit) = (&row[1..], &reference[1..]);
                if earlier.iter().any(|other| covers(other, corner)) {
                    continue;
                }
                overlaps.values.clear();
                for other in &earlier {
                    overlaps.values.extend(other.iter().zip(corner).map(|(a, b)| a.max(*b)));
                }
                let section = cuboid(corner, limit) - volume(overlaps.rows().collect(), limit);
                total += (reference[0] - row[0]) * section;
                earlier.retain(|other| !covers(corner, other));
                earlier.push(corner);
            }
            total
        }
    }
}

fn cuboid(corner: &[f64], reference: &[f64]) -> f64 {
    corner.iter().zip(reference).map(|(low, high)| high - low).product()
}

fn area(sorted: &[&[f64]], right: f64, mut top: f64) -> f64 {
    let mut area = 0.0;
    for row in sorted {
        if row[1] < top {
            area += (right - row[0]) * (top - row[1]);
            top = row[1];
        }
    }
    area
}
