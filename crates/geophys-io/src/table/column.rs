//! A column that has been given a role and a unit, and the reading of its cells.

use super::cell::{Cell, is_missing, split_amount};
use super::heading::Heading;
use super::marks::Marks;
use super::mentions::Mention;
use super::role::Role;
use super::tokens::words;
use super::units::Quantity::{Gravity, Length, Magnetic};
use super::units::{self, Unit};
use crate::error::quoted;

/// A cause, and its remedy.
pub(super) type Fault = (String, String);

/// Where a column's unit was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Heading,
    /// After each number, as in `1 %`.
    Cells,
    /// In the column of this index.
    Column(usize),
    /// In a remark on this line.
    Line(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(super) role: &'static Role,
    pub(super) index: usize,
    pub(super) heading: Heading,
    /// If the file gives one that is known.
    pub(crate) unit: Option<Unit>,
    /// How the unit is written, known or not, and where it was found.
    pub(super) stated: Option<(String, Origin)>,
    /// The index of the column that gives each row's unit.
    pub(super) unit_column: Option<usize>,
    pub(super) warnings: Vec<String>,
}

/// The last unit that a column's cells named, and its size in the column's unit. It spares reading
/// the same words in each row.
#[derive(Clone, Copy, Default)]
pub(super) struct LastUnit<'a>(Option<(&'a str, f64)>);

impl Column {
    pub(crate) fn is(&self, role: &Role) -> bool {
        self.role.name == role.name
    }

    pub(crate) fn mentions(&self, word: &str) -> bool {
        self.heading.all.iter().any(|own| own == word)
    }

    /// Whether each word of its heading names its role, or is one of these.
    pub(crate) fn names_only(&self, words: &[&str]) -> bool {
        let is_known = |word: &String| self.role.is_called(word) || words.contains(&word.as_str());
        self.heading.all.iter().all(is_known)
    }

    /// Its unit in lower case, or else the last word of a heading of several, for units that are too
    /// short to recognise elsewhere.
    pub(crate) fn suffix(&self) -> Option<String> {
        let last = || self.heading.all.iter().skip(1).last().cloned();
        self.symbol().map(|symbol| words(symbol).concat()).or_else(last)
    }

    /// What turns its numbers into the standard unit; 1 if they stay in their own.
    pub(crate) fn factor(&self) -> f64 {
        self.unit.filter(|_| !self.role.takes_any_unit()).map_or(1.0, |unit| unit.factor)
    }

    pub(crate) fn keeps_its_unit(&self) -> bool {
        self.role.takes_any_unit()
    }

    /// What is in doubt about its unit.
    pub(crate) fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The unit that the file gives, in its usual spelling if it has one.
    pub(crate) fn symbol(&self) -> Option<&str> {
        // A conductivity's mS/m is no slowness, so of values that may be anything only these are named anew.
        let is_sure = |unit: &Unit| {
            !self.keeps_its_unit() || matches!(unit.quantity, Gravity | Magnetic | Length)
        };
        let usual = self.unit.filter(is_sure).and_then(Unit::symbol);
        usual.or(self.stated.as_ref().map(|(text, _)| text.as_str()))
    }

    /// Its heading in quotes, or else its number.
    pub(crate) fn name(&self) -> String {
        match self.heading.text.as_str() {
            "" => format!("column {}", self.index + 1),
            text => quoted(text),
        }
    }

    /// What it was taken for, with any unit that its heading does not show.
    pub(super) fn describe(&self) -> String {
        let unit = self.symbol().unwrap_or_default();
        let whence = match self.stated {
            Some((_, Origin::Cells)) => format!(" in {unit}"),
            Some((_, Origin::Column(index))) => format!(" in {unit} by column {}", index + 1),
            Some((_, Origin::Line(line))) => format!(" in {unit} by line {line}"),
            Some((_, Origin::Heading)) | None => String::new(),
        };
        format!("{} from {}{whence}", self.role.name, self.name())
    }

    /// Its number in a row, in the column's unit; NaN if it is missing or the `dummy`.
    pub(super) fn value<'a>(
        &self,
        (line, cells): (usize, &[&'a str]),
        dummy: Option<f64>,
        marks: &mut Marks<'a>,
        last: &mut LastUnit<'a>,
    ) -> Result<f64, Fault> {
        let cell = cells.get(self.index).copied().unwrap_or_default();
        let (number, digits, suffix) = match Cell::read(cell) {
            Cell::Missing => return Ok(f64::NAN),
            _ if !self.role.choices.is_empty() => return self.choice(cell),
            Cell::Number(number) => (number, cell, None),
            Cell::Text if (self.role.of_word)(cell).is_some() => {
                return Ok((self.role.of_word)(cell).unwrap_or(f64::NAN));
            }
            Cell::Text => match split_amount(cell).map(|parts| (Cell::read(parts.0), parts)) {
                Some((Cell::Number(number), (digits, unit))) => (number, digits, Some(unit)),
                _ => return Err(self.not_a_number(cell)),
            },
        };
        let value = marks.value(number, digits, line);
        if Some(value) == dummy && !self.role.is_category() {
            return Ok(f64::NAN);
        }
        let beside = self.unit_column.and_then(|index| cells.get(index).copied());
        let Some(unit) = suffix.or(beside.filter(|cell| !is_missing(cell))) else {
            return self.check_bare(cell, value).map(|()| value);
        };
        let size = match last.0 {
            Some((known, size)) if known == unit => size,
            _ if suffix.is_some() && Mention::whole(unit).is_none() => {
                return Err(self.not_a_number(cell));
            }
            _ => self.size_of(unit)?,
        };
        last.0 = Some((unit, size));
        Ok(value * size)
    }

    /// Refuses a number with no unit among numbers that each have theirs.
    fn check_bare(&self, cell: &str, value: f64) -> Result<(), Fault> {
        let Some((unit, Origin::Cells | Origin::Column(_))) = &self.stated else { return Ok(()) };
        if value == 0.0 || self.unit.is_some_and(Unit::is_standard) {
            return Ok(());
        }
        let name = self.role.name;
        let cause =
            format!("{name} is {} with no unit, and other rows are in {unit}", quoted(cell));
        Err((cause, "give every row its unit, or put the unit in the heading".to_owned()))
    }

    /// The size of a row's unit in the column's.
    fn size_of(&self, text: &str) -> Result<f64, Fault> {
        let unit = Mention::whole(text).and_then(|own| own.measuring(self.role.quantities));
        let name = self.role.name;
        match (unit, self.unit) {
            (Some(unit), Some(own)) if unit.quantity == own.quantity => {
                Ok(unit.factor / own.factor)
            }
            (Some(unit), None) if unit.is_standard() && self.stated.is_none() => Ok(1.0),
            (None, None) if self.symbol() == Some(text) => Ok(1.0),
            (None, _) if !self.role.quantities.is_empty() && !self.role.takes_any_unit() => Err((
                format!("{} is no known unit of {name}", quoted(text)),
                format!("use one of {}", units::known(self.role.quantities)),
            )),
            _ => Err((
                format!("{name} is in {} here, unlike the rest of its column", quoted(text)),
                "give the whole column one unit".to_owned(),
            )),
        }
    }

    fn choice(&self, cell: &str) -> Result<f64, Fault> {
        let choices = self.role.choices;
        let spelt =
            |spellings: &&[&str]| spellings.iter().any(|own| cell.eq_ignore_ascii_case(own));
        choices.iter().position(spelt).map(|choice| choice as f64).ok_or_else(|| {
            let known: Vec<_> = choices.iter().map(|spellings| spellings[0]).collect();
            let cause = format!("{} is {}", self.role.name, quoted(cell));
            (cause, format!("write {}", known.join(" or ")))
        })
    }

    fn not_a_number(&self, cell: &str) -> Fault {
        let (name, number) = (self.role.name, self.index + 1);
        (
            format!("{name} (column {number}) is {}, which is not a number", quoted(cell)),
            "correct it, leave the cell empty, or start the line with # to skip it".to_owned(),
        )
    }
}
