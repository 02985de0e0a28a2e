//! Cutting a line into cells, and reading a cell.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    One(char),
    /// Tabs that align the columns, any number at a time.
    Tabs,
    Spaces,
}

/// A line of more cells than this is cut short, so that it cannot exhaust the memory.
const MOST_CELLS: usize = 100_000;

impl Delimiter {
    /// Fills `cells`, without their quotes, a trailing comment, or trailing empty ones.
    pub(super) fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        let ends = |c: char| match self {
            Self::One(mark) => c == mark,
            Self::Tabs => c == '\t',
            Self::Spaces => c.is_whitespace(),
        };
        let padding = |c: char| c.is_whitespace() && self != Self::One(c);
        cells.clear();
        let mut rest = Some(line);
        while let Some(text) = rest.filter(|_| cells.len() < MOST_CELLS) {
            let text = text.trim_start_matches(padding);
            let quoted = text.starts_with('"');
            let skip = if quoted { closing_quote(text) } else { 0 };
            let end = text[skip..].char_indices().find(|&(_, c)| ends(c));
            let mut cell = end.map_or(text, |(at, _)| &text[..skip + at]).trim_end();
            rest = end.map(|(at, mark)| &text[skip + at + mark.len_utf8()..]);
            if quoted && skip > 1 && skip == cell.len() {
                cell = cell[1..skip - 1].trim();
            } else if let Some((value, _)) = cell.split_once(['#', '!', '%']) {
                let alone = value.is_empty() && self == Self::Spaces && !cells.is_empty();
                if (alone && !is_missing(cell))
                    || plain_number(value.trim_end()).is_some() && value.ends_with(' ')
                {
                    (cell, rest) = (value.trim_end(), None);
                }
            }
            cells.push(cell);
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }

    pub(super) fn cells(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }
}

/// The index just past the quote that closes the one at 0; 0 if there is none.
fn closing_quote(text: &str) -> usize {
    let mut at = 1;
    while let Some(offset) = text[at..].find('"') {
        at += offset + 1;
        if !text[at..].starts_with('"') {
            return at;
        }
        at += 1;
    }
    0
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell {
    Missing,
    /// `grouped` if its one mark could as well separate thousands, as in `1,234`.
    Number {
        value: f64,
        mark: Option<char>,
        grouped: bool,
    },
    Text,
}

impl Cell {
    pub(super) fn read(cell: &str) -> Self {
        let comma = cell.contains(',');
        if comma && let Some(value) = with_thousands(cell) {
            return Self::Number { value, mark: None, grouped: false };
        }
        let value = if comma { plain_number(&cell.replace(',', ".")) } else { plain_number(cell) };
        match value {
            Some(value) if !value.is_nan() => {
                let mark = if comma { Some(',') } else { cell.contains('.').then_some('.') };
                let parts = cell.trim_start_matches(['-', '+']).split_once([',', '.']);
                let grouped = parts.is_some_and(|(whole, part)| {
                    let digits = part.bytes().all(|byte| byte.is_ascii_digit());
                    matches!(whole.len(), 1..=3)
                        && !whole.starts_with('0')
                        && part.len() == 3
                        && digits
                });
                Self::Number { value, mark, grouped }
            }
            _ if value.is_some() || is_missing(cell) => Self::Missing,
            _ => Self::Text,
        }
    }

    pub(super) fn is_number(cell: &str) -> bool {
        matches!(Self::read(cell), Self::Number { .. })
    }
}

/// A number such as `301,766.5` or `301.766,5`, whose two kinds of mark leave no doubt.
fn with_thousands(cell: &str) -> Option<f64> {
    let (whole, part) = cell.rsplit_once([',', '.'])?;
    let mark = if cell[whole.len()..].starts_with(',') { '.' } else { ',' };
    let (head, groups) = whole.split_once(mark)?;
    let grouped =
        head.trim_start_matches('-').len() <= 3 && groups.split(mark).all(|group| group.len() == 3);
    grouped.then(|| plain_number(&format!("{}.{part}", whole.replace(mark, ""))))?
}

fn is_missing(cell: &str) -> bool {
    let words = ["na", "n/a", "null", "-", "half-space", "halfspace", "∞"].into_iter();
    cell.bytes().all(|byte| byte == b'*')
        || words
            .chain(crate::source::SPREADSHEET_ERRORS)
            .any(|word| cell.eq_ignore_ascii_case(word))
}

/// A number with a decimal point, and perhaps Fortran's `D` for its exponent.
pub(crate) fn plain_number(cell: &str) -> Option<f64> {
    let fortran =
        || cell.contains(['D', 'd']).then(|| cell.replace(['D', 'd'], "e").parse().ok())?;
    cell.parse().ok().or_else(fortran)
}
