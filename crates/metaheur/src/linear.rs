//! Arithmetic on vectors.

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn squared_length(vector: &[f64]) -> f64 {
    dot(vector, vector)
}

/// The largest size of an entry.
pub(crate) fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |largest, entry| largest.max(entry.abs()))
}

/// Adds `factor` times `vector` to `sum`.
///
/// It has dozens of callers, and a vectorised copy in each would be slow to compile.
#[inline(never)]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}
