//! Cutting a header into names, and a name into words and a unit.

use super::cells::Delimiter;
use super::units::{self, words};

/// One column's heading.
#[derive(Clone, Debug, Default)]
pub(super) struct Heading {
    pub(super) text: String,
    /// Without the unit.
    pub(super) words: Vec<String>,
    /// Empty if there is none. It may be a unit that is not known.
    pub(super) unit: Vec<String>,
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let is_unit = |words: &[String]| units::spelt(words).next().is_some();
        let (name, unit) = match text.rfind(['(', '[']) {
            Some(at) if at > 0 => (words(&text[..at]), words(&text[at..])),
            _ => {
                let mut name = words(text);
                let start = (1..name.len()).find(|&start| is_unit(&name[start..]));
                let unit = name.split_off(start.unwrap_or(name.len()));
                // "vs 1" is the first of several, not a pure number.
                (name, if unit == ["1"] { Vec::new() } else { unit })
            }
        };
        Self { text: text.to_owned(), words: name, unit }
    }
}

/// Cuts a line into names for `width` columns. The data's delimiter is tried first; aligned text and
/// comments have looser habits, so there a cut counts only if it gives exactly that many names.
pub(super) fn cut(line: &str, delimiter: Delimiter, width: usize) -> Option<Vec<String>> {
    let owned = |cells: Vec<&str>| cells.into_iter().map(str::to_owned).collect::<Vec<_>>();
    let between = |mark| owned(line.split(mark).map(str::trim).filter(|s| !s.is_empty()).collect());
    let tokens = Delimiter::Spaces.cells(line);
    let open = |name: &str| name.matches(['(', '[']).count() > name.matches([')', ']']).count();
    let cuts = [
        if delimiter == Delimiter::Spaces { Vec::new() } else { owned(delimiter.cells(line)) },
        between("|"),
        between("\t"),
        between(","),
        between("  "),
        joined(&tokens, |name, next| {
            open(name) || next.starts_with(['(', '[']) || (next.len() > 1 && are_units(&[next]))
        }),
        joined(&tokens, |name, _| !name.ends_with([')', ']'])),
    ];
    cuts.into_iter().find(|names| names.len() == width)
}

fn joined(tokens: &[&str], continues: impl Fn(&str, &str) -> bool) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for token in tokens {
        match names.last_mut().filter(|name| name.len() < 200 && continues(name, token)) {
            Some(name) => name.extend([" ", token]),
            None => names.push((*token).to_owned()),
        }
    }
    names
}

/// Whether these cells are a row of units under the names.
pub(super) fn are_units(cells: &[&str]) -> bool {
    let units = cells.iter().map(|cell| words(cell)).filter(|words| !words.is_empty());
    units.map(|words| units::spelt(&words).next().is_some()).reduce(|a, b| a && b) == Some(true)
}
