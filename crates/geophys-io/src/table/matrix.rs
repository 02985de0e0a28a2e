//! A table whose columns have no roles, such as the channels of a record.

use super::Table;
use super::cells::Cell;
use crate::Error;
use crate::error::quoted;

impl Table<'_> {
    /// The line of the first row of numbers.
    pub(crate) fn start(&self) -> usize {
        self.first_line
    }

    /// The first column's heading, if there is one.
    pub(crate) fn first_heading(&self) -> Option<String> {
        Some(self.headers.first()?.headings.as_ref()?.first()?.text.clone())
    }

    /// Hands over each row in turn, with its line. Every cell must be a finite number.
    pub(crate) fn each_row(
        &self,
        mut take: impl FnMut(usize, &[f64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut cells, mut row, width) = (Vec::new(), Vec::new(), self.numeric_width);
        for (line, text) in self.lines() {
            self.delimiter.split(text, &mut cells);
            if cells.is_empty() {
                continue;
            }
            if cells.len() < width || cells[width..].iter().any(|cell| Cell::is_number(cell)) {
                let cause = format!("this row has {} cells, and the others {width}", cells.len());
                return Err(self.source.error(line, cause, "check that the file is whole"));
            }
            row.clear();
            for (column, cell) in (1..).zip(&cells[..width]) {
                let (fault, help) = match Cell::read(cell) {
                    Cell::Number { mark: Some(mark), grouped: true, .. }
                        if (mark == ',') != self.decimal_commas =>
                    {
                        ("has a mark that may part thousands", "use decimal points throughout")
                    }
                    Cell::Number { value, .. } if value.is_finite() => {
                        row.push(value);
                        continue;
                    }
                    _ => ("is not a finite number", "give every column a number in every row"),
                };
                let cause = format!("{} in column {column} {fault}", quoted(cell));
                return Err(self.source.error(line, cause, help));
            }
            take(line, &row)?;
        }
        Ok(())
    }
}
