//! Grids as text: words, wrapped anywhere.

use crate::error::quoted;
use crate::table::plain_number;
use crate::{Error, Source};

/// A word, and its line.
pub(super) type Word<'a> = (usize, &'a str);

pub(super) fn words(source: &Source) -> impl Iterator<Item = Word<'_>> + Clone {
    source
        .content()
        .flat_map(|(line, text)| text.split_ascii_whitespace().map(move |word| (line, word)))
}

/// Only spaces separate these formats' numbers, so a comma is the decimal mark of the writer's locale.
pub(super) fn number(source: &Source, (line, word): Word<'_>, what: &str) -> Result<f64, Error> {
    plain_number(word).or_else(|| plain_number(&word.replace(',', "."))).ok_or_else(|| {
        let cause = format!("{what} is {}, which is not a number", quoted(word));
        source.error(
            line,
            cause,
            "correct it, with spaces between the numbers, or export the grid again",
        )
    })
}

pub(super) fn count(source: &Source, word: Word<'_>, what: &str) -> Result<usize, Error> {
    let value = number(source, word, what)?;
    if value >= 0.0 && value.fract() == 0.0 {
        return Ok(value as usize);
    }
    let cause = format!("{what} is {}, which is not a count", quoted(word.1));
    Err(source.error(word.0, cause, "correct the header"))
}

/// Exactly the values that the header promises, with NaN for those that are `blank`. They take memory
/// only as they are found.
pub(super) fn values<'a>(
    source: &Source,
    mut words: impl Iterator<Item = Word<'a>>,
    [columns, rows]: [usize; 2],
    blank: impl Fn(f64) -> bool,
) -> Result<Vec<f64>, Error> {
    let value =
        |word| number(source, word, "a node's value").map(|v| if blank(v) { f64::NAN } else { v });
    let values = words.by_ref().take(columns * rows).map(value).collect::<Result<Vec<_>, _>>()?;
    let promise = format!("the header promises {columns} × {rows} nodes");
    if values.len() < columns * rows {
        let cause = format!("{promise}, and the file ends after {}", values.len());
        let last = source.lines().last().map(|(line, _)| line);
        return Err(source.error(last, cause, "the file is cut short; copy or export it again"));
    }
    match words.next() {
        Some((line, _)) => Err(source.error(
            line,
            format!("{promise}, and the file has more"),
            "correct the header's counts",
        )),
        None => Ok(values),
    }
}

/// Adds a line of numbers, in the fewest digits that read back exactly, with `blank` for NaN.
pub(super) fn write_line(text: &mut String, values: &[f64], blank: f64) {
    let mut buffer = zmij::Buffer::new();
    for &value in values {
        let digits = buffer.format(if value.is_nan() { blank } else { value });
        text.extend([digits.strip_suffix(".0").unwrap_or(digits), " "]);
    }
    text.pop();
    text.push('\n');
}
