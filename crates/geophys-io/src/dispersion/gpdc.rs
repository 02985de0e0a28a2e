//! The curves that Geopsy's gpdc prints.

use geophys_forward::dispersion::{Point, Wave};
use geophys_invert::dispersion::{Curve, Datum};

use super::{checked_curve, mode_number, number};
use crate::source::comment;
use crate::{Error, Loaded, Source};

const HELP: &str = "under each \"# Mode N\", gpdc gives rows of frequency (Hz) and slowness (s/m)";

pub(super) fn recognises(source: &Source) -> bool {
    source.lines().map_while(|(_, text)| comment(text)).any(|text| text.contains("dispersion mode"))
}

/// Reads gpdc's phase-velocity curves: one [`Curve`] for each model, with all its waves and modes.
///
/// # Errors
///
/// If a row is malformed, or comes before its wave and mode are named.
pub fn read_gpdc(source: &Source) -> Result<Loaded<Vec<Curve>>, Error> {
    let mut models: Vec<(Option<&str>, Vec<Datum>, Vec<usize>)> = Vec::new();
    let (mut model, mut wave, mut mode) = (None, None, None);
    let mut branches = Vec::new();
    for (line, text) in source.lines() {
        let mut words = comment(text).unwrap_or(text).split_whitespace();
        if comment(text).is_some() {
            match [(); 3].map(|()| words.next().unwrap_or("")) {
                ["Layered", "model", id] => model = Some(id),
                [_, "Rayleigh", "dispersion"] => (wave, mode) = (Some(Wave::Rayleigh), None),
                [_, "Love", "dispersion"] => (wave, mode) = (Some(Wave::Love), None),
                ["Mode", word, _] => {
                    mode = Some(mode_number(
                        source,
                        line,
                        number(source, line, "mode", Some(word), HELP)?,
                    )?);
                    // Models with no ID are told apart by a branch that comes again.
                    if models.last().is_none_or(|last| last.0 != model)
                        || branches.contains(&(wave, mode))
                    {
                        models.push((model, Vec::new(), Vec::new()));
                        branches.clear();
                    }
                    branches.push((wave, mode));
                }
                _ => {}
            }
            continue;
        }
        let (Some(wave), Some(mode), Some((_, data, lines))) = (wave, mode, models.last_mut())
        else {
            return Err(source.error(
                line,
                "this row comes before its wave and mode are named",
                HELP,
            ));
        };
        let mut next = |name| number(source, line, name, words.next(), HELP);
        let point = Point::new(next("frequency")?).with_wave(wave).with_mode(mode);
        data.push(Datum::new(point, next("slowness")?.recip()));
        lines.push(line);
    }
    if models.is_empty() {
        return Err(source.error(None, "the file has no curve", HELP));
    }
    let curves = models.into_iter().map(|(_, data, lines)| checked_curve(source, data, &lines));
    let curves = curves.collect::<Result<_, _>>()?;
    Ok(Loaded::new(curves, "gpdc curves: frequency and slowness, by wave and mode"))
}
