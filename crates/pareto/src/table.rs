//! Rows of equal length in one buffer.

use std::{cmp::Ordering, slice::ChunksExact};

use crate::Error;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    pub(crate) values: Vec<f64>,
    /// At least 1.
    pub(crate) width: usize,
}

impl Table {
    pub(crate) fn new(width: usize) -> Self {
        Self { values: Vec::new(), width }
    }

    /// Copies a caller's rows, which must be `width` long or, without one, as long as the first.
    pub(crate) fn read(
        rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
        width: Option<usize>,
    ) -> Result<Self, Error> {
        let mut rows = rows.into_iter().peekable();
        let expected = width.or(rows.peek().map(|row| row.as_ref().len())).unwrap_or(1);
        if expected == 0 {
            return Err(Error::Empty);
        }
        let mut table = Self::new(expected);
        for (row, values) in rows.enumerate() {
            let found = values.as_ref().len();
            if found != expected {
                return Err(Error::Width { row, found, expected });
            }
            table.push(values.as_ref());
        }
        Ok(table)
    }

    /// Refuses a table with no rows, or with a value that is not finite.
    pub(crate) fn finite(self, what: &'static str) -> Result<Self, Error> {
        if let Some(at) = self.values.iter().position(|value| !value.is_finite()) {
            let (row, column) = (at / self.width, at % self.width);
            return Err(Error::NotFinite { what, row, column, value: self.values[at] });
        }
        if self.values.is_empty() { Err(Error::Empty) } else { Ok(self) }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len() / self.width
    }

    pub(crate) fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.width..][..self.width]
    }

    pub(crate) fn rows(&self) -> ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }

    pub(crate) fn push(&mut self, row: &[f64]) {
        self.values.extend_from_slice(row);
    }

    /// The given rows, in the given order.
    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        let mut values = Vec::with_capacity(rows.len() * self.width);
        rows.iter().for_each(|&row| values.extend_from_slice(self.row(row)));
        Self { values, width: self.width }
    }

    /// The indices of the rows that hold no NaN.
    pub(crate) fn evaluated(&self) -> Vec<usize> {
        (0..self.len()).filter(|&row| !has_nan(self.row(row))).collect()
    }

    pub(crate) fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        self.rows().map(move |row| row[column])
    }

    pub(crate) fn map_column(&mut self, column: usize, map: impl Fn(f64) -> f64) {
        self.values.chunks_exact_mut(self.width).for_each(|row| row[column] = map(row[column]));
    }

    /// Maps the finite values of each column onto 0…1, and infinities to those ends. A flat column
    /// becomes 0.
    pub(crate) fn rescale(&mut self) {
        for column in 0..self.width {
            let finite = self.column(column).filter(|value| value.is_finite());
            let (low, high) = finite
                .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
            // Halved so that the range cannot overflow.
            let range = 0.5 * high - 0.5 * low;
            self.map_column(column, |value| {
                if range > 0.0 { ((0.5 * value - 0.5 * low) / range).clamp(0.0, 1.0) } else { 0.0 }
            });
        }
    }
}

pub(crate) fn has_nan(row: &[f64]) -> bool {
    row.iter().any(|value| value.is_nan())
}

/// Orders rows without NaN by their first value, then their second, and so on.
pub(crate) fn lexical(a: &[f64], b: &[f64]) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}
