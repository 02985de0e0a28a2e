//! Finding a table in a text: its delimiter, its width, its header and its first row.

use super::Options;
use super::cells::{Cell, Delimiter, plain_number};
use super::geosoft;
use super::header::{self, Heading};
use crate::source::comment;
use crate::{Error, Source};

/// The layout is judged from this many lines at the top.
const SAMPLE: usize = 500;

/// A line above the data that may name the columns.
#[derive(Clone, Debug)]
pub(super) struct Header<'a> {
    pub(super) line: usize,
    pub(super) text: &'a str,
    /// `None` if the line cannot be cut into a name for each column.
    pub(super) headings: Option<Vec<Heading>>,
    pub(super) is_comment: bool,
}

#[derive(Debug)]
pub(crate) struct Table<'a> {
    pub(super) source: &'a Source,
    pub(super) options: &'a Options,
    pub(super) delimiter: Delimiter,
    /// How many cells a row has, up to its last number.
    pub(super) numeric_width: usize,
    /// The most cells in a row.
    pub(super) width: usize,
    /// The nearest to the data first.
    pub(super) headers: Vec<Header<'a>>,
    /// A row of units just above the data, as headings with no names.
    pub(super) units: Vec<Heading>,
    pub(super) first_line: usize,
    pub(super) dummy: Option<f64>,
    /// Whether some cell proves that commas mark decimals.
    pub(super) decimal_commas: bool,
}

type Row<'a> = (usize, Vec<&'a str>);

impl<'a> Table<'a> {
    pub(crate) fn new(source: &'a Source, options: &'a Options) -> Result<Self, Error> {
        let sample: Vec<_> = outside_labels(source).take(SAMPLE).collect();
        let delimiter = sniff(&sample);
        let rows: Vec<Row<'_>> =
            sample.iter().map(|&(line, text)| (line, delimiter.cells(text))).collect();
        let Some(first) = first_data_row(&rows) else {
            let help =
                "give one row of numbers for each datum, under a header that names the columns";
            return Err(source.error(
                sample.last().map(|row| row.0),
                "there is no row of numbers",
                help,
            ));
        };
        let (first_line, data) = (rows[first].0, &rows[first..]);
        let last_number = |cells: &[&str]| cells.iter().rposition(|cell| Cell::is_number(cell));
        let proof = |cell: &&str| {
            matches!(Cell::read(cell), Cell::Number { mark: Some(','), grouped: false, .. })
        };
        let above: Vec<_> = source.lines().take_while(|&(line, _)| line < first_line).collect();
        let declared = above.iter().find_map(|(_, text)| declared_dummy(text));
        let mut table = Self {
            source,
            options,
            delimiter,
            numeric_width: commonest(data.iter().filter_map(|(_, cells)| last_number(cells))) + 1,
            width: data.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0),
            headers: Vec::new(),
            units: Vec::new(),
            first_line,
            dummy: options.dummy.or(declared),
            decimal_commas: data.iter().flat_map(|(_, cells)| cells).any(proof),
        };
        table.find_headers(&above[above.len().saturating_sub(SAMPLE)..], data);
        Ok(table)
    }

    pub(crate) fn numeric_width(&self) -> usize {
        self.numeric_width
    }

    fn find_headers(&mut self, above: &[(usize, &'a str)], data: &[Row<'_>]) {
        let usual_width = commonest(data.iter().map(|(_, cells)| cells.len()));
        let in_blocks = above.iter().any(|(_, text)| geosoft::opens_block(text));
        let worded = |text: &str| text.contains(char::is_alphabetic) && !geosoft::opens_block(text);
        for &(line, whole) in above.iter().rev().filter(|(_, text)| worded(text)) {
            let (text, is_comment) = (comment(whole).unwrap_or(whole), comment(whole).is_some());
            let (cells, nearest) = (self.delimiter.cells(text), self.headers.is_empty());
            if nearest && self.units.is_empty() && header::are_units(&cells) {
                let unit = |cell: &&str| {
                    Heading::new(&format!("({})", cell.trim_matches(['(', ')', '[', ']'])))
                };
                self.units = cells.iter().map(unit).collect();
                continue;
            }
            let cut = |width| header::cut(text, self.delimiter, width);
            // R writes no name above its row labels, which are words or are quoted like the names.
            let labelled = || {
                let words = data.iter().all(|(_, cells)| {
                    cells.first().is_none_or(|cell| Cell::read(cell) == Cell::Text)
                });
                let quoted = self
                    .lines()
                    .take(SAMPLE)
                    .all(|(_, row)| row.starts_with('"') && !row.ends_with('"'));
                let names = cut(usual_width - 1).filter(|_| words || quoted)?;
                Some([String::new()].into_iter().chain(names).collect())
            };
            let delimited =
                matches!(self.delimiter, Delimiter::One(_)) && cells.len() > 1 && !is_comment;
            let channels = geosoft::channels(whole, usual_width).filter(|_| in_blocks);
            let is_comment = is_comment && channels.is_none();
            let names = channels
                .or_else(|| cut(usual_width))
                .or_else(|| (self.numeric_width..=self.width).take(20).find_map(cut))
                .or_else(labelled)
                .or_else(|| delimited.then(|| cut(cells.len()))?)
                .or_else(|| (2..self.numeric_width).rev().take(20).find_map(cut));
            let heading =
                |(index, name): (usize, &String)| match (Heading::new(name), self.units.get(index))
                {
                    (own, Some(unit))
                        if nearest && own.unit.is_empty() && !unit.unit.is_empty() =>
                    {
                        Heading::new(&format!("{name} {}", unit.text))
                    }
                    (own, _) => own,
                };
            let headings = names.map(|names| names.iter().enumerate().map(heading).collect());
            self.headers.push(Header { line, text, headings, is_comment });
        }
    }

    pub(crate) fn columns(&self) -> usize {
        self.numeric_width
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> {
        outside_labels(self.source).skip_while(|&(line, _)| line < self.first_line)
    }
}

/// The lines that are not blank, comments, or the labels of Geosoft's blocks.
fn outside_labels(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    source.content().filter(|(_, text)| !geosoft::opens_block(text))
}

/// The delimiter that gives the most numbers and the least wreckage.
fn sniff(sample: &[(usize, &str)]) -> Delimiter {
    // Titles are at the top, and the numbers among their words would mislead.
    let lower = &sample[sample.len() / 2..];
    let score = |delimiter: Delimiter| -> i64 {
        let worth = |cell: &str| match Cell::read(cell) {
            Cell::Number { .. } => 4,
            Cell::Text
                if cell
                    .split([' ', '\t', ',', ';'])
                    .filter(|part| Cell::is_number(part))
                    .count()
                    > 1 =>
            {
                -6
            }
            Cell::Text | Cell::Missing => 0,
        };
        lower.iter().flat_map(|(_, text)| delimiter.cells(text)).map(worth).sum()
    };
    // Spaces also occur inside cells, so a mark that most rows have needs only to make some sense.
    let usual = |&mark: &char| {
        2 * lower.iter().filter(|(_, text)| text.trim().contains(mark)).count() >= lower.len()
    };
    let marks = [',', ';', '\t'].into_iter().filter(usual).map(Delimiter::One);
    let best = marks
        .max_by_key(|&mark| score(mark))
        .filter(|&mark| score(mark) > 0 && 2 * score(mark) > score(Delimiter::Spaces));

    // Empty cells between tabs only align the columns if all rows, header too, have as many full ones.
    let rows = sample.iter().map(|(_, text)| Delimiter::Tabs.cells(text));
    let full =
        rows.filter(|cells| cells.len() > 1 || cells.iter().any(|cell| Cell::is_number(cell)));
    let full = full.map(|cells| cells.len());
    match best {
        Some(Delimiter::One('\t')) if full.clone().min() == full.max() => Delimiter::Tabs,
        best => best.unwrap_or(Delimiter::Spaces),
    }
}

/// The first row with as many numbers as most rows have, or a damaged row just above it.
fn first_data_row(rows: &[Row<'_>]) -> Option<usize> {
    let numbers = |(_, cells): &Row<'_>| cells.iter().filter(|cell| Cell::is_number(cell)).count();
    let usual = commonest(rows.iter().map(numbers).filter(|&count| count > 0)).max(1);
    let full = rows.iter().position(|row| numbers(row) >= usual)?;
    let under_names = rows[..full]
        .iter()
        .any(|(_, cells)| cells.len() > 1 && !cells.iter().any(|cell| Cell::is_number(cell)));
    let damaged = |row: &&Row<'_>| {
        let starts_with_number = row.1.first().is_some_and(|cell| Cell::is_number(cell));
        numbers(row) > 0 && (under_names || starts_with_number || row.1.len() == rows[full].1.len())
    };
    let first = full - rows[..full].iter().rev().take_while(damaged).count();
    // A header that comes again has data above it.
    let earliest = first
        .checked_sub(1)
        .and_then(|header| rows.iter().position(|row| row.1.len() > 1 && row.1 == rows[header].1));
    Some(earliest.map_or(first, |header| header + 1))
}

/// The value that occurs most often; of equals, the largest.
fn commonest(values: impl Iterator<Item = usize>) -> usize {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
}

/// The number in a line such as `# dummy = -9999`.
fn declared_dummy(line: &str) -> Option<f64> {
    let line = comment(line).unwrap_or(line).trim().to_lowercase();
    let rest =
        ["dummy", "nodata", "no_data", "missing"].iter().find_map(|key| line.strip_prefix(key))?;
    let rest = rest.trim_start_matches([' ', '_']);
    plain_number(
        rest.strip_prefix("value").unwrap_or(rest).trim_matches([' ', '\t', '=', ':', ',', ';']),
    )
}
