//! The numbers in the chosen columns.

use super::cells::{Cell, Delimiter};
use super::doubts::Doubts;
use super::roles::{Column, Role};
use super::{Options, Selection, Table};
use crate::error::quoted;
use crate::{Error, Loaded, Source};

/// The most rows in one table.
const MAX_ROWS: usize = 10_000_000;

/// Rows of `N` values as the file has them; only [`Rows::by_roles`] applies units.
/// NaN marks a missing value, and
/// fills a column that the table does not have.
#[derive(Debug)]
pub(crate) struct Rows<const N: usize> {
    pub(crate) values: Vec<[f64; N]>,
    /// Each row's line in the file.
    pub(crate) lines: Vec<usize>,
    columns: [Option<Column>; N],
    incomplete: Vec<usize>,
    warnings: Vec<String>,
}

impl<const N: usize> Rows<N> {
    pub(crate) fn read(
        selection: &Selection<'_>,
        columns: [Option<&Column>; N],
    ) -> Result<Self, Error> {
        let table = selection.table;
        let (mut values, mut lines, mut cells) = (Vec::new(), Vec::new(), Vec::new());
        let mut marks = Marks { decimal_commas: table.decimal_commas, comma: None, point: None };
        let named =
            if selection.has_header() { selection.headings.len() } else { table.numeric_width };
        let repeats_header = |cells: &[&str]| {
            selection.has_header()
                && cells.iter().copied().eq(selection.headings.iter().map(|h| &h.text[..]))
        };
        let mut doubts = Doubts::default();
        for (line, text) in table.lines() {
            table.delimiter.split(text, &mut cells);
            if cells.is_empty() || repeats_header(&cells) {
                continue;
            }
            let surplus = cells.iter().skip(named).any(|cell| Cell::is_number(cell));
            if surplus && (table.delimiter == Delimiter::One(',') || named >= table.numeric_width) {
                let cause = format!(
                    "this row has {} cells, and the table has {named} columns",
                    cells.len()
                );
                let help =
                    "remove the extra cells; with decimal commas, put semicolons between cells";
                return Err(table.source.error(line, cause, help));
            }
            // With no mark for an empty cell, nothing says which one a short row lacks.
            let shifted =
                !matches!(table.delimiter, Delimiter::One(_)) && cells.len() < table.numeric_width;
            let mut row = [f64::NAN; N];
            for (value, column) in row.iter_mut().zip(columns) {
                let Some((column, cell)) = column.and_then(|c| Some((c, *cells.get(c.index)?)))
                else {
                    continue;
                };
                let read = column.value(cell, line, &mut marks);
                let read = read.map_err(|(cause, help)| table.source.error(line, cause, help))?;
                let counts = !column.role.choices.is_empty()
                    || ["mode", "model"].contains(&column.role.name);
                if !shifted && (counts || Some(read) != table.dummy) {
                    *value = read;
                }
            }
            if values.len() == MAX_ROWS {
                let cause = format!("the table has more than {MAX_ROWS} rows");
                return Err(table.source.error(line, cause, "split it, or thin it out"));
            }
            doubts.see(line, &cells, &row);
            values.push(row);
            lines.push(line);
        }
        if let Some((line, cell)) = if marks.decimal_commas { marks.point } else { marks.comma } {
            let (whole, decimal) = (cell.replace([',', '.'], ""), cell.replace(',', "."));
            let cause = format!("{} could mean {whole} or {decimal}", quoted(cell));
            let help = "use decimal points throughout, and no mark between thousands";
            return Err(table.source.error(line, cause, help));
        }
        let used = columns.iter().flatten().map(|column| column.index + 1).max().unwrap_or(0);
        Ok(Self {
            warnings: doubts.verdict(table.source, used)?,
            values,
            lines,
            columns: columns.map(|column| column.cloned()),
            incomplete: Vec::new(),
        })
    }

    /// A column for each role, of which the first `required` must be there, with its unit applied.
    pub(crate) fn by_roles(
        selection: &Selection<'_>,
        roles: [&'static Role; N],
        required: usize,
    ) -> Result<Self, Error> {
        let mut columns = [const { None }; N];
        for (index, (column, role)) in columns.iter_mut().zip(roles).enumerate() {
            let found = if index < required {
                selection.required(&[role]).map(Some)
            } else {
                selection.optional(&[role])
            };
            // No flag reaches these tables' columns.
            let help = || {
                format!(
                    "head the columns {}, with any unit in brackets",
                    roles.map(|role| role.name).join(", ")
                )
            };
            *column = found.map_err(|error| error.with_help(help()))?;
        }
        let mut rows = Self::read(selection, columns.each_ref().map(Option::as_ref))?;
        let factors = columns.map(|column| column.map_or(1.0, |column| column.factor()));
        for row in &mut rows.values {
            *row = std::array::from_fn(|i| row[i] * factors[i]);
        }
        Ok(rows)
    }

    /// A small table of a model, in the order of `roles` if it has no header, with no value missing.
    pub(crate) fn whole(
        source: &Source,
        roles: &'static [&'static Role; N],
        required: usize,
    ) -> Result<Self, Error> {
        let options = Options::default();
        let table = Table::new(source, &options)?;
        let selection = Selection::new(&table, roles, &roles.chunks(1).collect::<Vec<_>>())?;
        let rows = Self::by_roles(&selection, *roles, required)?;
        rows.refuse_gaps(source)?;
        Ok(rows)
    }

    /// Leaves out each row that misses a value in a column in use.
    pub(crate) fn complete(mut self) -> Self {
        let used = self.columns.each_ref().map(Option::is_some);
        self.incomplete =
            self.remove(|row| row.iter().zip(used).any(|(value, used)| used && value.is_nan()));
        self
    }

    /// Refuses a missing value, where leaving its row out would change the meaning of the others.
    pub(crate) fn refuse_gaps(&self, source: &Source) -> Result<(), Error> {
        for (row, &line) in self.values.iter().zip(&self.lines) {
            let gap = row
                .iter()
                .zip(&self.columns)
                .find_map(|(value, column)| column.as_ref().filter(|_| value.is_nan()));
            if let Some(column) = gap {
                let cause = format!("{} is missing, or the row is short", column.role.name);
                return Err(source.error(line, cause, "give the row a number in every column"));
            }
        }
        Ok(())
    }

    /// Removes rows, and returns their lines.
    pub(crate) fn remove(&mut self, unwanted: impl Fn(&[f64; N]) -> bool) -> Vec<usize> {
        let mut verdicts = self.values.iter().map(&unwanted);
        let removed = self.lines.extract_if(.., |_| verdicts.next() == Some(true)).collect();
        self.values.retain(|row| !unwanted(row));
        removed
    }

    /// Wraps what was made of the rows with how they were read.
    pub(crate) fn loaded<T>(&self, value: T) -> Loaded<T> {
        let describe = |column: &Column| match column.heading.text.as_str() {
            "" => format!("{} from column {}", column.role.name, column.index + 1),
            text => format!("{} from {}", column.role.name, quoted(text)),
        };
        let reading: Vec<_> = self.columns.iter().flatten().map(describe).collect();
        let loaded = Loaded { value, reading: reading.join(", "), warnings: self.warnings.clone() };
        loaded.leaving_out(&self.incomplete, "a value is missing")
    }

    /// A refusal of the rows' content, at the line of the datum or layer that it names.
    pub(crate) fn refusal(&self, source: &Source, error: &geophys_invert::Error) -> Error {
        let line = error.datum().or(error.layer()).and_then(|index| self.lines.get(index).copied());
        match self.incomplete.len() {
            count @ 1.. if line.is_none() => source.error(
                None,
                format!("{error} ({count} row(s) with a missing value were left out)"),
                error.help(),
            ),
            _ => source.error(line, error, error.help()),
        }
    }
}

/// The first cells whose comma, or point, could separate thousands.
struct Marks<'a> {
    decimal_commas: bool,
    comma: Option<(usize, &'a str)>,
    point: Option<(usize, &'a str)>,
}

impl Column {
    /// A cell's number, or the cause and the remedy.
    fn value<'a>(
        &self,
        cell: &'a str,
        line: usize,
        marks: &mut Marks<'a>,
    ) -> Result<f64, (String, String)> {
        let (name, choices) = (self.role.name, self.role.choices);
        match Cell::read(cell) {
            Cell::Missing => Ok(f64::NAN),
            _ if !choices.is_empty() => {
                let spelt = |spellings: &&[&str]| {
                    spellings.iter().any(|word| cell.eq_ignore_ascii_case(word))
                };
                choices.iter().position(spelt).map(|choice| choice as f64).ok_or_else(|| {
                    let known = choices.iter().map(|spellings| spellings[0]).collect::<Vec<_>>();
                    (format!("{name} is {}", quoted(cell)), format!("write {}", known.join(" or ")))
                })
            }
            Cell::Number { value, mark, grouped } => {
                match (mark, grouped) {
                    (Some(','), false) => marks.decimal_commas = true,
                    (Some(','), true) => marks.comma = marks.comma.or(Some((line, cell))),
                    (_, true) => marks.point = marks.point.or(Some((line, cell))),
                    _ => {}
                }
                Ok(value)
            }
            Cell::Text => Err((
                format!(
                    "{name} (column {}) is {}, which is not a number",
                    self.index + 1,
                    quoted(cell)
                ),
                "correct it, leave the cell empty, or start the line with # to skip it".to_owned(),
            )),
        }
    }
}
