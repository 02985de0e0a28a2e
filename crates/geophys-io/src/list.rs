use crate::error::quoted;
use crate::table::plain_number;
use crate::{Error, Loaded, Source};

/// Reads a list of numbers: one to a line, or one line with commas or spaces. Comments, and a
/// first line with no digit, are skipped.
///
/// # Errors
///
/// If there is anything but finite numbers, or none, or more than `limit`.
pub fn read_list(source: &Source, limit: usize) -> Result<Loaded<Vec<f64>>, Error> {
    let mut lines = source.content().peekable();
    lines.next_if(|(_, text)| !text.contains(|c: char| c.is_ascii_digit()));
    let single = lines.clone().nth(1).is_none();
    let mut values = Vec::new();
    for (line, text) in lines {
        let text = text.split('#').next().unwrap_or(text).trim();
        let cells = text.split([',', ';', ' ', '\t']).map(|cell| cell.trim_matches('"'));
        let bare_comma = text.split_once(',').is_some_and(|(whole, part)| {
            whole.parse::<i64>().is_ok() && part.parse::<u64>().is_ok()
        });
        if bare_comma && !single {
            let cause = format!("{} could be one number or two", quoted(text));
            return Err(source.error(line, cause, "use decimal points, and one number to a line"));
        }
        let several = cells.clone().filter(|cell| !cell.is_empty()).count() > 1;
        if several && !single {
            return Err(source.error(
                line,
                "this is a table of several columns, not a list",
                "keep one column, or one line",
            ));
        }
        for cell in cells.filter(|cell| !cell.is_empty()) {
            let value = plain_number(cell).filter(|value| value.is_finite());
            let cause = || format!("{} is not a number", quoted(cell));
            values.push(value.ok_or_else(|| source.error(line, cause(), "give numbers only"))?);
            if values.len() > limit {
                return Err(source.error(
                    line,
                    format!("there are more than {limit} numbers"),
                    "give fewer",
                ));
            }
        }
    }
    if values.is_empty() {
        return Err(source.error(
            None,
            "there is no number in the file",
            "give one number to a line",
        ));
    }
    Ok(Loaded::new(values, "a list of numbers"))
}
