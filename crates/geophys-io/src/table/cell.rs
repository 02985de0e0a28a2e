//! Reading one cell.

use super::mentions::Mention;
use crate::source::SPREADSHEET_ERRORS;

/// A mark within a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Comma,
    Point,
    /// A space of any width, or an apostrophe. These only ever part thousands.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    pub(super) value: f64,
    /// The mark that was read as the decimal one.
    pub(super) decimal: Option<Mark>,
    /// The mark that surely parts thousands.
    pub(super) thousands: Option<Mark>,
    /// Whether `decimal` could as well part thousands, as in `1,234`.
    pub(super) is_ambiguous: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell {
    Missing,
    Number(Number),
    Text,
}

impl Cell {
    pub(super) fn read(cell: &str) -> Self {
        let (value, decimal) = match plain_number(cell) {
            Some(value) => (Some(value), cell.contains('.').then_some(Mark::Point)),
            None if cell.contains(',') => {
                (plain_number(&cell.replace(',', ".")), Some(Mark::Comma))
            }
            None => (None, None),
        };
        match value {
            Some(value) if value.is_nan() => Self::Missing,
            Some(value) => {
                let parts = cell.trim_start_matches(['-', '+']).split_once([',', '.']);
                let is_ambiguous =
                    parts.is_some_and(|(whole, part)| is_first_group(whole) && is_group(part));
                Self::Number(Number { value, decimal, thousands: None, is_ambiguous })
            }
            None if is_missing(cell) => Self::Missing,
            None => with_thousands(cell).map_or(Self::Text, Self::Number),
        }
    }

    pub(super) fn is_number(cell: &str) -> bool {
        matches!(Self::read(cell), Self::Number(_))
    }

    /// Whether it is a number, with or without a unit, or stands for one as the mode `?1` does.
    pub(super) fn is_numeric(cell: &str) -> bool {
        Self::is_number(cell.strip_prefix('?').unwrap_or(cell)) || amount(cell).is_some()
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether these digits could come before a number's first mark of thousands.
pub(super) fn is_first_group(text: &str) -> bool {
    matches!(text.len(), 1..=3) && is_digits(text) && !text.starts_with('0')
}

/// Whether these digits could follow a mark of thousands.
pub(super) fn is_group(text: &str) -> bool {
    text.len() == 3 && is_digits(text)
}

/// A number such as `301,766.5`, `7.556.000` or `48 988,8`, whose marks leave no doubt.
fn with_thousands(cell: &str) -> Option<Number> {
    let digits = cell.strip_prefix(['-', '+']).unwrap_or(cell);
    let sign = &cell[..cell.len() - digits.len()];
    let parting = digits.chars().find(|c| !c.is_ascii_digit())?;
    let thousands = match parting {
        ',' => Mark::Comma,
        '.' => Mark::Point,
        '\'' | '’' | '\u{66c}' => Mark::Other,
        space if space.is_whitespace() && !space.is_control() => Mark::Other,
        _ => return None,
    };
    let end = digits.find(|c: char| c != parting && !c.is_ascii_digit()).unwrap_or(digits.len());
    let (whole, decimals) = digits.split_at(end);
    let decimal = match decimals.chars().next() {
        None => None,
        Some(',') => Some(Mark::Comma),
        Some('.') => Some(Mark::Point),
        Some(_) => return None,
    };
    let groups: Vec<&str> = whole.split(parting).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let in_threes = middle.iter().all(|group| is_group(group));
    // India groups by twos above the thousands.
    let in_twos = parting == ',' && first.len() < 3 && middle.iter().all(|group| group.len() == 2);
    let decimals = decimals.get(1..).unwrap_or_default();
    if !(is_first_group(first) && (in_threes || in_twos) && is_group(last) && is_digits(decimals)) {
        return None;
    }
    let value = format!("{sign}{}.{decimals}", groups.concat()).parse().ok()?;
    Some(Number { value, decimal, thousands: Some(thousands), is_ambiguous: false })
}

/// A cell such as `1 %` or `12.5ft`, as its number's text and its unit's.
pub(super) fn split_amount(cell: &str) -> Option<(&str, &str)> {
    let starts_unit = |&(at, c): &(usize, char)| {
        let is_exponent = matches!(c, 'e' | 'E')
            && cell[at + 1..].starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '+');
        (c.is_alphabetic() || matches!(c, '%' | '°')) && !is_exponent
    };
    let (at, _) = cell.char_indices().find(starts_unit)?;
    let number = cell[..at].trim_end();
    // A lone letter is more often part of a label, as in 10S.
    let is_letter = cell.len() == at + 1 && !cell.ends_with(['m', '%']) && !cell.ends_with(" s");
    (!is_letter && Cell::is_number(number)).then(|| (number, &cell[at..]))
}

/// The unit of a cell that is a number and a unit.
pub(super) fn amount(cell: &str) -> Option<Mention> {
    Mention::whole(split_amount(cell)?.1)
}

pub(super) fn is_missing(cell: &str) -> bool {
    let words = ["na", "n/a", "null", "-", "–", "—", "half-space", "halfspace", "∞"].into_iter();
    cell.bytes().all(|byte| byte == b'*')
        || words.chain(SPREADSHEET_ERRORS).any(|word| cell.eq_ignore_ascii_case(word))
}

/// A number with a decimal point, and perhaps Fortran's `D` for its exponent.
pub(crate) fn plain_number(cell: &str) -> Option<f64> {
    let fortran =
        || cell.contains(['D', 'd']).then(|| cell.replace(['D', 'd'], "e").parse().ok())?;
    cell.parse().ok().or_else(fortran)
}
