//! Finding a column's unit: in its heading, in its cells, in a column of units, or in a remark.

use super::cell::amount;
use super::column::{Column, Origin};
use super::heading::{Heading, is_power_of_ten};
use super::layout::Table;
use super::mentions::Mention;
use super::role::Role;
use super::statements::{Bearing, Form, Statement};
use super::unit_cells::UnitColumn;
use super::units::{self, Quantity, Unit};
use super::vocabulary::is_geographic;
use crate::Error;
use crate::error::quoted;

/// All that a table says of its units.
pub(super) struct Evidence<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) roles: &'a [&'a Role],
    /// The line that a fault of a heading is reported at.
    pub(super) line: usize,
    pub(super) headings: &'a [Heading],
    pub(super) statements: &'a [Statement],
    pub(super) unit_columns: &'a [UnitColumn],
}

impl Evidence<'_> {
    /// The column at `index` in this role. `vouched` if the user chose it.
    pub(super) fn column(
        &self,
        role: &'static Role,
        index: usize,
        vouched: bool,
    ) -> Result<Column, Error> {
        let mut column = Column {
            role,
            index,
            heading: self.headings.get(index).cloned().unwrap_or_default(),
            unit: None,
            stated: None,
            unit_column: None,
            warnings: Vec::new(),
        };
        if role.quantities.is_empty() {
            return self.check_pure(&column).map(|()| column);
        }
        if role.takes_any_unit() {
            keep_heading_unit(&mut column);
        } else {
            self.read_heading(&mut column, vouched)?;
        }
        self.read_cells(&mut column)?;
        self.read_statements(&mut column)?;
        if column.stated.is_none() {
            report_strange_words(&mut column);
        }
        Ok(column)
    }

    fn error(&self, line: usize, cause: String, help: impl std::fmt::Display) -> Error {
        self.table.source.error(line, cause, help)
    }

    fn unknown_unit(&self, line: usize, what: &str, role: &Role) -> Error {
        let cause = format!("{what} is in no known unit of {}", role.name);
        self.error(line, cause, format!("use one of {}", units::known(role.quantities)))
    }

    /// A pure number cannot be converted, so its heading may name no unit that would need it.
    fn check_pure(&self, column: &Column) -> Result<(), Error> {
        let firm = column.heading.units.iter().filter(|mention| !mention.is_homonym);
        if firm.flat_map(|mention| &mention.units).all(|unit| unit.is_standard()) {
            return Ok(());
        }
        let cause = format!("{} has a unit, and {} takes none", column.name(), column.role.name);
        Err(self.error(self.line, cause, "convert the numbers, and leave the unit out"))
    }

    fn read_heading(&self, column: &mut Column, vouched: bool) -> Result<(), Error> {
        let (role, name) = (column.role, column.name());
        let heading = column.heading.clone();
        let own = |mention: &Mention| mention.measuring(role.quantities);
        let is_angle = |mention: &Mention| mention.measuring(&[Quantity::Angle]).is_some();
        let in_degrees = heading.all.iter().any(|word| is_geographic(word))
            || heading.units.iter().any(is_angle);
        let is_length = role.quantities == [Quantity::Length];
        if is_length && in_degrees && heading.units.iter().all(|mention| own(mention).is_none()) {
            let cause = format!("{name} is in degrees, and the {} must be a length", role.name);
            return Err(self.error(self.line, cause, "project the places to metres, such as UTM"));
        }
        // "1000 m" may be the unit, or the size of something else.
        let scales = |mention: &&Mention| {
            own(mention).is_some() && mention.count.is_some_and(is_power_of_ten)
        };
        let is_bare = heading.units.iter().all(|mention| own(mention).is_none());
        let converts = |mention: &&Mention| own(mention).is_some_and(|unit| !unit.is_standard());
        let amounts =
            heading.amounts.iter().filter(|own| is_bare && (scales(own) || converts(own)));
        let amount = heading.units.iter().filter(scales).chain(amounts).next();
        let amount = amount.map(|own| format!("{} {}", own.count.unwrap_or(1.0), own.text));
        if let Some(scaling) = heading.scaling.clone().or(amount) {
            let cause = format!("{} in {name} may scale its numbers", quoted(&scaling));
            let help = format!("give plain numbers in one of {}", units::known(role.quantities));
            return Err(self.error(self.line, cause, help));
        }
        let mut fitting = heading.units.iter().filter_map(|mention| Some((mention, own(mention)?)));
        if let Some((mention, unit)) = fitting.next() {
            if let Some((other, _)) = fitting.find(|(_, other)| *other != unit) {
                let cause = format!("{name} names two units, {} and {}", mention.text, other.text);
                return Err(self.error(self.line, cause, "keep the one that the numbers are in"));
            }
            column.state(mention, Origin::Heading);
            return Ok(());
        }
        // "pt" may be a point, but not in the heading of a field.
        let fields = [Quantity::Gravity, Quantity::Magnetic];
        let is_field = role.quantities.iter().any(|quantity| fields.contains(quantity));
        let other = |mention: &Mention| {
            Some(mention.measuring(&fields).filter(|_| mention.count.is_none())?.quantity)
        };
        if let Some(other) = heading.units.iter().find_map(other).filter(|_| is_field) {
            let (found, wanted, problem) = match other {
                Quantity::Gravity => ("gravity", "magnetic", "density"),
                _ => ("magnetic", "gravity", "susceptibility"),
            };
            let cause =
                format!("{name} holds {found} data, and so is in no known unit of {wanted} data");
            let help = format!("give {wanted} data; `invert {problem}` takes a map of these");
            return Err(self.error(self.line, cause, help));
        }
        let is_remark = |mention: &&Mention| mention.is_homonym || mention.count.is_some();
        // Brackets may hold a remark and no unit, if the user vouches for the column.
        let foreign = heading.foreign.as_ref().filter(|text| !vouched || text.contains('/'));
        if foreign.is_some() || !heading.units.iter().all(|mention| is_remark(&mention)) {
            return Err(self.unknown_unit(self.line, &name, role));
        }
        let homonyms = heading.units.iter().filter(|own| own.count.is_none());
        let doubtful = homonyms.map(|mention| mention.text.clone()).chain(heading.foreign.clone());
        column.heading.strange.extend(doubtful);
        Ok(())
    }

    /// Takes a unit that follows the numbers, in their cells or in a column of its own.
    fn read_cells(&self, column: &mut Column) -> Result<(), Error> {
        let role = column.role;
        let mut amounts =
            self.table.cells(column.index).filter_map(|(line, cell)| Some((line, amount(cell)?)));
        let (line, mention, origin) = if let Some((line, mention)) = amounts.next() {
            (line, Some(mention), Origin::Cells)
        } else if let Some(own) =
            UnitColumn::of(self.unit_columns, role, column.index, &column.heading)
        {
            // A heading's own unit outranks a column of units that is not said to be for it.
            let is_next = own.index == column.index + 1;
            let is_named = own.has_subject() && !role.follows_datum();
            if column.stated.is_some() && !is_named && !is_next {
                return Ok(());
            }
            column.unit_column = Some(own.index);
            if own.mention.is_none() && role.takes_any_unit() {
                column.stated.get_or_insert((own.cell.clone(), Origin::Column(own.index)));
                return Ok(());
            }
            (own.line, own.mention.clone(), Origin::Column(own.index))
        } else {
            return Ok(());
        };
        let unit = mention.as_ref().and_then(|mention| mention.measuring(role.quantities));
        let Some(mention) = mention.filter(|_| unit.is_some() || role.takes_any_unit()) else {
            return Err(self.unknown_unit(line, &column.name(), role));
        };
        match &column.stated {
            None => column.state(&mention, origin),
            Some(_) if unit == column.unit => {}
            Some((stated, _)) => {
                let (name, other) = (column.name(), &mention.text);
                let cause = format!("{name} is headed {stated}, and this row gives it in {other}");
                return Err(self.error(line, cause, "keep the unit that the numbers are in"));
            }
        }
        Ok(())
    }

    /// Takes the unit that a title, a comment or a note gives, and reports those that might.
    fn read_statements(&self, column: &mut Column) -> Result<(), Error> {
        let (role, name) = (column.role, column.name());
        let bearing =
            |statement: &Statement| statement.bearing(role, &column.heading, self.headings);
        let statements: Vec<_> = self.statements.iter().map(|own| (own, bearing(own))).collect();
        let firm = || statements.iter().filter(|(own, _)| own.form == Form::Firm).copied();
        let fitting = |wanted: &'static [Bearing]| {
            let of_column = firm().filter(move |(_, bearing)| wanted.contains(bearing));
            of_column.filter_map(|(own, bearing)| Some((own, unit_for(role, own, bearing)?)))
        };
        let help =
            format!("put the unit in the heading, as in \"{} ({})\"", role.name, usual(role));

        let mut given: Vec<_> = fitting(&[Bearing::Direct, Bearing::Listed]).collect();
        if given.is_empty() && column.stated.is_none() {
            given = fitting(&[Bearing::General]).collect();
        }
        for (statement, unit) in given {
            let (line, text) = (statement.line, &statement.mention.text);
            let changes = statement.is_among_rows && !unit.is_standard();
            match &column.stated {
                None if !changes => column.state(&statement.mention, Origin::Line(line)),
                Some(_) if column.unit == Some(unit) => {}
                Some((own, Origin::Heading)) if !statement.is_among_rows => column
                    .warnings
                    .push(format!("line {line} says {text}, but {name} is read in its own {own}")),
                _ => {
                    let cause = format!("this line gives {name} in {text}, unlike other lines");
                    return Err(self.error(
                        line,
                        cause,
                        "give the whole column one unit, in its heading",
                    ));
                }
            }
        }
        if column.stated.is_some() {
            return Ok(());
        }

        for (statement, bearing) in statements {
            let (line, mention) = (statement.line, &statement.mention);
            let unit = unit_for(role, statement, bearing);
            let would_convert = unit.is_some_and(|unit| !unit.is_standard());
            let is_of_column = bearing == Bearing::Direct
                || bearing == Bearing::General && !role.follows_datum() && self.is_orphan(mention);
            let word = quoted(&mention.text);
            match (statement.form, bearing) {
                (_, Bearing::None) => {}
                (_, Bearing::Aside) if mention.is_homonym => {}
                (Form::Firm, Bearing::Direct) if role.takes_any_unit() => {
                    column.state(mention, Origin::Line(line));
                    break;
                }
                (Form::Firm, _)
                    if is_of_column && !role.takes_any_unit() && !mention.is_homonym =>
                {
                    return Err(self.unknown_unit(line, &format!("by its {word}, {name}"), role));
                }
                (Form::Firm, Bearing::Unclear) if would_convert && !mention.is_homonym => {
                    let cause = format!("this line says {word}, which may be the unit of {name}");
                    return Err(self.error(line, cause, help));
                }
                _ if would_convert || statement.form == Form::Unknown && is_of_column => {
                    let taken = taken_as(role);
                    column.warnings.push(format!(
                        "line {line} says {word}, but {name} {taken}; to settle it, {help}"
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether no column of such a table could be in this unit, so that one must be in a wrong one.
    fn is_orphan(&self, mention: &Mention) -> bool {
        let is_harmless = mention.measuring(&[Quantity::Time, Quantity::Share]).is_some();
        let is_taken =
            |role: &&Role| !role.is_sigma() && mention.measuring(role.quantities).is_some();
        !is_harmless && !self.roles.iter().any(is_taken)
    }
}

/// The unit that a statement would give to a column of this role.
fn unit_for(role: &Role, statement: &Statement, bearing: Bearing) -> Option<Unit> {
    let is_named = matches!(bearing, Bearing::Direct | Bearing::Listed);
    let quantities = match role {
        _ if is_named => role.quantities,
        _ if role.takes_any_unit() => &[Quantity::Gravity, Quantity::Magnetic],
        _ if role.is_sigma() && bearing == Bearing::General => &[Quantity::Share],
        _ if role.follows_datum() => &[],
        _ => role.quantities,
    };
    statement.mention.measuring(quantities)
}

impl Column {
    fn state(&mut self, mention: &Mention, origin: Origin) {
        self.unit = mention.measuring(self.role.quantities);
        self.stated = Some((mention.text.clone(), origin));
    }
}

/// Notes the unit of values that are not converted, so that it can be passed on with them.
fn keep_heading_unit(column: &mut Column) {
    let heading = column.heading.clone();
    let is_field =
        |own: &&Mention| own.measuring(&[Quantity::Gravity, Quantity::Magnetic]).is_some();
    let firm = heading.units.iter().rev().find(|own| !own.is_homonym && own.count.is_none());
    if let Some(mention) = heading.units.iter().find(is_field).or(firm) {
        column.state(mention, Origin::Heading);
    } else if let Some(foreign) = heading.foreign {
        column.stated = Some((foreign, Origin::Heading));
    }
    let scaled = heading.amounts.iter().filter(is_field).find(|_| column.stated.is_none());
    let scaled = scaled.map(|own| format!("{} {}", own.count.unwrap_or(1.0), own.text));
    if let Some(scaling) = heading.scaling.or(scaled) {
        let text = format!("{scaling} {}", column.symbol().unwrap_or_default());
        column.unit = None;
        column.stated = Some((text.trim_end().to_owned(), Origin::Heading));
    }
}

/// Warns of the words that could be the unit of a column that names no known one.
fn report_strange_words(column: &mut Column) {
    let (role, heading) = (column.role, &column.heading);
    let is_whole_name = role.is_called(&heading.words.concat());
    let is_strange = |word: &&String| {
        let word = word.to_lowercase();
        let is_role_word = word.len() > 1 && role.is_called(&word);
        !(is_role_word || is_whole_name && heading.words.contains(&word))
    };
    // Values that keep their unit may be of anything, so the first word is their name.
    let is_name =
        |word: &&String| role.takes_any_unit() && heading.all.first() == Some(&word.to_lowercase());
    let Some(word) = heading.strange.iter().filter(is_strange).rfind(|word| !is_name(word)) else {
        return;
    };
    column.warnings.push(format!(
        "{} in {} is no known unit, so the column {}; to settle it, add the unit in brackets",
        quoted(word),
        column.name(),
        taken_as(role),
    ));
}

/// The unit that a column of this role has if it names none.
pub(super) fn usual(role: &Role) -> &'static str {
    let unit = role.quantities.first().and_then(|&quantity| Unit::standard(quantity).symbol());
    unit.unwrap_or(if role.takes_any_unit() { "mGal" } else { "%" })
}

fn taken_as(role: &Role) -> String {
    match role.quantities {
        _ if role.takes_any_unit() => "is taken to have no unit".to_owned(),
        _ if role.follows_datum() => "is taken in its datum's unit".to_owned(),
        [Quantity::Share] => "is taken as a share of 1".to_owned(),
        _ => format!("is taken in {}", usual(role)),
    }
}
