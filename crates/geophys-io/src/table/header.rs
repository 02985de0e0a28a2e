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
        let remarks = ["utm", "mean", "observed", "picked", "rayleigh", "love", "phase", "group"];
        let bracketed = text.rfind(['(', '[']).map(|at| (words(&text[..at]), words(&text[at..])));
        let (name, unit) = match bracketed {
            Some((name, unit)) if !unit.iter().all(|word| remarks.contains(&word.as_str())) => {
                (name, unit)
            }
            _ => without_unit(words(text)),
        };
        Self { text: text.to_owned(), words: name, unit }
    }
}

/// Takes the longest unit out of a name: `velocity_ft_s_mean` gives `velocity mean` and `ft s`.
fn without_unit(mut name: Vec<String>) -> (Vec<String>, Vec<String>) {
    name.truncate(50);
    if let Some(at) =
        name.iter().position(|word| ["%", "percent", "relative", "rel"].contains(&word.as_str()))
    {
        let unit = if name.remove(at).starts_with("rel") && !name.contains(&"%".to_owned()) {
            "1"
        } else {
            "%"
        };
        if name.iter().any(|word| super::roles::SIGMA_WORDS.contains(&word.as_str())) || unit == "%"
        {
            return (name, vec![unit.to_owned()]);
        }
    }
    let spans =
        (1..=3).rev().flat_map(|length| (1..name.len()).map(move |start| start..start + length));
    // A lone letter is a unit only at the end, and "vs 1" is the first of several, not a pure number.
    let mut spans = spans.filter(|span| {
        name.get(span.clone()).is_some_and(|words| {
            units::is_unit(words)
                && words != ["1"]
                && (words.concat().len() > 1 || span.end == name.len())
        })
    });
    let unit = spans.next().map(|span| name.drain(span).collect());
    (name, unit.unwrap_or_default())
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

/// Whether these cells are a row of units: most are known ones, or all are in brackets.
pub(super) fn are_units(cells: &[&str]) -> bool {
    let filled = cells.iter().filter(|cell| cell.contains(char::is_alphabetic));
    let known = filled.clone().filter(|cell| units::is_unit(&words(cell))).count();
    known > 0
        && (2 * known > filled.clone().count()
            || filled.clone().all(|cell| cell.starts_with(['(', '['])))
}
