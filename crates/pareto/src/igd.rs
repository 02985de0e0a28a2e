use crate::Error;
use crate::table::Table;

/// Inverted generational distance: the mean, over the points of a `reference` front, of the
/// Euclidean distance to the nearest of the rows. Lower is better. Nothing is normalised.
///
/// ```
/// assert_eq!(pareto::igd([[3.0, 4.0]], [[0.0, 0.0], [3.0, 3.0]])?, 3.0);
/// # Ok::<(), pareto::Error>(())
/// ```
///
/// # Errors
///
/// If either set is empty, the rows differ in length, or a value is not finite.
pub fn igd(
    rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    reference: impl IntoIterator<Item = impl AsRef<[f64]>>,
) -> Result<f64, Error> {
    let reference = Table::read(reference, None)?.finite("reference")?;
    let costs = Table::read(rows, Some(reference.width))?.finite("costs")?;
    let nearest = |goal: &[f64]| {
        let squared = |row: &[f64]| row.iter().zip(goal).map(|(a, b)| (a - b).powi(2)).sum();
        costs.rows().map(squared).fold(f64::INFINITY, f64::min).sqrt()
    };
    Ok(reference.rows().map(nearest).sum::<f64>() / reference.len() as f64)
}
