use crate::Error;
use crate::dominance::rank;
use crate::table::Table;

/// The index of the row at which the front bends most towards the ideal; of equals, the first.
///
/// Dominated rows are left out, each objective is mapped onto 0…1, and the row with the lowest sum
/// wins. With two objectives, that is the row farthest below the line between the front's ends. A
/// front that bulges the other way has no knee, and gives an end. For the corner of an L-curve,
/// pass logarithms.
///
/// ```
/// assert_eq!(pareto::knee([[0.0, 900.0], [1.0, 200.0], [5.0, 100.0], [9.0, 0.0]])?, 1);
/// # Ok::<(), pareto::Error>(())
/// ```
///
/// # Errors
///
/// If there are no rows, they differ in length, or a value is not finite.
pub fn knee(rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<usize, Error> {
    let costs = Table::read(rows, None)?.finite("costs")?;
    let ranks = rank(&costs);
    let front: Vec<usize> = (0..costs.len()).filter(|&row| ranks[row] == 0).collect();
    let mut places = costs.select(&front);
    places.rescale();
    let sums = places.rows().map(|row| row.iter().sum::<f64>()).zip(front);
    sums.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row)| row).ok_or(Error::Empty)
}
