//! UBC-GIF's files of observations, as tables.

use geophys_forward::prisms::MainField;

use super::ubc::words;
use crate::table::plain_number;
use crate::{Error, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Gravity,
    /// Two lines before the count give the inducing field and the measured component.
    Magnetic,
}

/// A count, and then rows of easting, northing, elevation, and perhaps a value and its sigma.
pub(crate) struct Observations<'a> {
    source: &'a Source,
    pub(crate) field: Field,
    /// The line of the count.
    line: usize,
    count: usize,
    /// The numbers in the first row.
    pub(crate) width: usize,
}

impl<'a> Observations<'a> {
    /// `None` for another format.
    pub(crate) fn recognise(source: &'a Source) -> Option<Self> {
        let head: Vec<_> = source.content().take(4).map(numbers).collect();
        let is_direction = |numbers: &[f64]| numbers[0].abs() <= 90.0 && numbers[1].abs() <= 360.0;
        let (field, rest) = match &head[..] {
            [(_, _, field), (_, _, component), rest @ ..]
                if field.len() == 3
                    && matches!(component.len(), 2 | 3)
                    && is_direction(field)
                    && is_direction(component) =>
            {
                (Field::Magnetic, rest)
            }
            rest => (Field::Gravity, rest),
        };
        let &(line, text, _) = rest.first()?;
        let [count] = words(text).take(2).collect::<Vec<_>>()[..] else { return None };
        let width = rest.get(1).map(|(.., numbers)| numbers.len());
        let count = count.parse().ok().filter(|_| width != Some(0))?;
        Some(Self { source, field, line, count, width: width.unwrap_or(0) })
    }

    /// The inducing field of a magnetic file, whose data must be the anomaly along it.
    pub(crate) fn main_field(&self) -> Result<Option<MainField>, Error> {
        /// The cosine of 1°, which allows for angles that were rounded differently.
        const ALIGNED: f64 = 0.999_847;
        if self.field == Field::Gravity {
            return Ok(None);
        }
        let head: Vec<_> = self.source.content().take(2).map(numbers).collect();
        let [(first, _, field), (second, _, component)] = &head[..] else { return Ok(None) };
        let along = |angles: &[f64]| {
            MainField::new(field[2], angles[0], angles[1]).map_err(|error| {
                let help =
                    "the first line has the inclination, the declination, and the field in nT";
                self.source.error(*first, error, help)
            })
        };
        let main = along(field)?;
        let measured = along(component)?.direction();
        let cosine: f64 = main.direction().iter().zip(measured).map(|(a, b)| a * b).sum();
        let cause = if component.get(2) == Some(&0.0) {
            "the 0 here says that each station has its own component of the field"
        } else if cosine < ALIGNED {
            "these data are a component that does not lie along the inducing field"
        } else {
            return Ok(Some(main));
        };
        let help = "give total-field anomalies, for which this line repeats the field's angles and ends in 1";
        Err(self.source.error(*second, cause, help))
    }

    /// The rows as a table with the same line numbers: with a header if it is `named`.
    pub(crate) fn table(&self, named: bool) -> Result<Source, Error> {
        let Self { source, line, count, .. } = *self;
        let rows = source.content().filter(|&(own, _)| own > line).count();
        if rows != count {
            let cause = format!("this UBC file promises {count} stations, and has {rows}");
            let help = "correct the count, or check that the file is whole";
            return Err(source.error(line, cause, help));
        }
        let value = if self.field == Field::Magnetic { "value_nt" } else { "value_mgal" };
        let names = ["easting", "northing", "elevation", value, "sigma"];
        let header = names[..if named { self.width.min(names.len()) } else { 0 }].join("  ");
        let rest = source.text().split('\n').skip(line);
        let rest = rest.map(|text| text.split('!').next().unwrap_or(text));
        let lines: Vec<&str> =
            std::iter::repeat_n("", line - 1).chain([&*header]).chain(rest).collect();
        Source::new(source.name(), lines.join("\n"))
    }
}

/// A line, with the numbers that it starts with.
fn numbers((line, text): (usize, &str)) -> (usize, &str, Vec<f64>) {
    (line, text, words(text).take(20).map_while(plain_number).collect())
}
