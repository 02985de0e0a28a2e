//! Deciding which column holds what.

use super::Table;
use super::cells::Cell;
use super::header::Heading;
use super::layout::Header;
use super::units::{self, Quantity, Unit, words};
use crate::Error;
use crate::error::quoted;

/// Something that a column can hold.
#[derive(Debug)]
pub(crate) struct Role {
    /// As the user names it.
    pub(crate) name: &'static str,
    /// What its unit may measure. The first is assumed where there is none.
    pub(crate) quantities: &'static [Quantity],
    /// Whole headings, in lower case and without separators or unit.
    pub(crate) headings: &'static [&'static str],
    /// Words that mark it within a longer heading. Of several roles, the first listed wins.
    pub(crate) keywords: &'static [&'static str],
    /// For a column of words: the spellings that are read as 0, as 1, and so on.
    pub(crate) choices: &'static [&'static [&'static str]],
}

impl Role {
    pub(crate) const fn new(
        name: &'static str,
        quantities: &'static [Quantity],
        headings: &'static [&'static str],
        keywords: &'static [&'static str],
    ) -> Self {
        Self { name, quantities, headings, keywords, choices: &[] }
    }

    /// A standard deviation in one of these quantities.
    pub(crate) const fn sigma(quantities: &'static [Quantity]) -> Self {
        Self::new("sigma", quantities, &["velstd", "vstd", "dv", "dc"], SIGMA_WORDS)
    }

    /// 2 if the whole heading names this role; 1 if one of its words does, or it is a lone letter.
    fn fit(&self, heading: &Heading) -> u8 {
        let whole = heading.words.concat();
        let has = |list: &[&str]| heading.words.iter().any(|word| list.contains(&word.as_str()));
        if self.name == "sigma" && has(PLACE_WORDS) {
            0
        } else if whole == words(self.name).concat() {
            2
        } else if self.headings.contains(&whole.as_str()) {
            1 + u8::from(whole.len() > 1)
        } else {
            u8::from(has(self.keywords) && (self.name == "sigma" || !has(SIGMA_WORDS)))
        }
    }
}

pub(super) const SIGMA_WORDS: &[&str] = &[
    "sigma",
    "σ",
    "std",
    "stdev",
    "stddev",
    "sd",
    "deviation",
    "error",
    "err",
    "uncertainty",
    "unc",
];

/// The uncertainty of one of these is not the datum's.
const PLACE_WORDS: &[&str] = &[
    "f",
    "freq",
    "frequency",
    "period",
    "wavelength",
    "x",
    "y",
    "z",
    "position",
    "pos",
    "easting",
    "northing",
    "elev",
    "elevation",
    "height",
];

/// A column with its role.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(super) role: &'static Role,
    pub(super) index: usize,
    pub(super) heading: Heading,
    /// If the heading gives one.
    pub(crate) unit: Option<Unit>,
}

/// The columns of a table, to be picked by their roles.
#[derive(Debug)]
pub(crate) struct Selection<'a> {
    pub(super) table: &'a Table<'a>,
    roles: &'static [&'static Role],
    header_line: Option<usize>,
    pub(super) headings: Vec<Heading>,
    /// What the user, or the order of a table with no header, assigned.
    assigned: Vec<(&'static Role, usize)>,
}

impl<'a> Selection<'a> {
    /// `order` is how a table with no header is read. Roles in one group of it are alternatives, of
    /// which the first is assumed.
    pub(crate) fn new(
        table: &'a Table<'a>,
        roles: &'static [&'static Role],
        order: &[&[&'static Role]],
    ) -> Result<Self, Error> {
        let header = find_header(table, roles)?;
        let headings = header
            .and_then(|header| header.headings.clone())
            .unwrap_or_else(|| table.units.clone());
        let header_line = header.map(|header| header.line);
        let mut selection = Self { table, roles, header_line, headings, assigned: Vec::new() };
        for (role, column) in &table.options.columns {
            let pair = selection.resolve(role, column)?;
            selection.assigned.retain(|(role, _)| role.name != pair.0.name);
            if let Some((other, _)) = selection.assigned.iter().find(|(_, index)| *index == pair.1)
            {
                let cause =
                    format!("column {} is given as both {} and {role}", pair.1 + 1, other.name);
                return Err(table.source.error(None, cause, "give each role a column of its own"));
            }
            selection.assigned.push(pair);
        }
        if header_line.is_none() {
            let given = selection.assigned.clone();
            for (index, group) in order.iter().enumerate().take(table.width) {
                if !given
                    .iter()
                    .any(|(role, at)| *at == index || group.iter().any(|r| r.name == role.name))
                {
                    selection.assigned.push((group[0], index));
                }
            }
        }
        Ok(selection)
    }

    pub(crate) fn has_header(&self) -> bool {
        self.header_line.is_some()
    }

    pub(crate) fn width(&self) -> usize {
        self.headings.len()
    }

    /// Gives `role`, unless it has a column, to the one free column that passes `test`, if there is
    /// just one. The test is told the heading's letters, and whether it names no role.
    pub(crate) fn prefer(&mut self, role: &'static Role, test: impl Fn(&str, bool) -> bool) {
        let passes = |&index: &usize| {
            let heading = &self.headings[index];
            let unknown =
                !heading.words.is_empty() && self.roles.iter().all(|role| role.fit(heading) == 0);
            test(&heading.words.concat(), unknown)
                && self.assigned.iter().all(|&(_, taken)| taken != index)
        };
        let found: Vec<usize> = (0..self.headings.len()).filter(passes).collect();
        if found.len() == 1 && self.assigned.iter().all(|(given, _)| given.name != role.name) {
            self.assigned.push((role, found[0]));
        }
    }

    fn resolve(&self, role: &str, column: &str) -> Result<(&'static Role, usize), Error> {
        let Some(role) = self.roles.iter().find(|known| known.name.eq_ignore_ascii_case(role))
        else {
            let names = self.roles.iter().map(|role| role.name).collect::<Vec<_>>().join(", ");
            let cause = format!("{} is no role of a column here", quoted(role));
            return Err(self.table.source.error(None, cause, format!("the roles are {names}")));
        };
        let width = self.table.width.max(self.headings.len());
        let by_text = self.headings.iter().position(|heading| heading.text == column);
        let by_words = || {
            self.headings
                .iter()
                .position(|h| words(&h.text) == words(column) || h.words == words(column))
        };
        let by_number =
            || column.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < width);
        match by_text.or_else(by_number).or_else(by_words) {
            Some(index) => Ok((role, index)),
            None => {
                let cause = format!("there is no column {}{}", quoted(column), self.listing());
                Err(self
                    .error(cause, format!("give a column's name, or its number from 1 to {width}")))
            }
        }
    }

    /// The column of the first of these alternative roles that has one. The user's word comes first.
    pub(crate) fn optional(&self, roles: &[&'static Role]) -> Result<Option<Column>, Error> {
        let assigned = self
            .assigned
            .iter()
            .find(|(given, _)| roles.iter().any(|role| role.name == given.name));
        if let Some(&(role, index)) = assigned {
            return self.column(role, index, true).map(Some);
        }
        for (&role, fit) in
            [2, 1].into_iter().flat_map(|fit| roles.iter().map(move |role| (role, fit)))
        {
            let mut found = self.headings.iter().enumerate().filter(|&(index, heading)| {
                let best = self.roles.iter().rev().max_by_key(|role| role.fit(heading));
                role.fit(heading) == fit
                    && best.is_some_and(|best| best.name == role.name)
                    && self.assigned.iter().all(|&(_, taken)| taken != index)
            });
            match (found.next(), found.next()) {
                (Some((index, _)), None) => return self.column(role, index, false).map(Some),
                (Some((index, first)), Some((_, second))) => {
                    let (first, second, name) =
                        (quoted(&first.text), quoted(&second.text), role.name);
                    let cause = format!("both {first} and {second} could be the {name}");
                    return Err(self
                        .error(cause, format!("choose one, as in --column {name}={}", index + 1)));
                }
                (None, _) => {}
            }
        }
        Ok(None)
    }

    /// As [`Selection::optional`], for a column that must be there.
    pub(crate) fn required(&self, roles: &[&'static Role]) -> Result<Column, Error> {
        self.optional(roles)?.ok_or_else(|| {
            let each = |form: fn(&str) -> String| {
                roles.iter().map(|role| form(role.name)).collect::<Vec<_>>().join(" or ")
            };
            let (names, headings) = (each(str::to_owned), each(|name| format!("\"{name}\"")));
            let help = format!(
                "head a column {headings}, or say which it is with --column {}=NUMBER",
                if let [role] = roles { role.name } else { "ROLE" }
            );
            self.error(format!("no column holds the {names}{}", self.listing()), help)
        })
    }

    fn column(&self, role: &'static Role, index: usize, assigned: bool) -> Result<Column, Error> {
        let heading = self.headings.get(index).cloned().unwrap_or_default();
        let unit =
            units::spelt(&heading.unit).find(|unit| role.quantities.contains(&unit.quantity));
        // Brackets may hold a remark and no unit, if the user vouches for the column.
        let remark = assigned && !units::is_unit(&heading.unit) && !heading.text.contains('/');
        if unit.is_none() && !heading.unit.is_empty() && !role.quantities.is_empty() && !remark {
            let cause = format!("{} is in no known unit of {}", quoted(&heading.text), role.name);
            return Err(self.error(cause, format!("use one of {}", units::known(role.quantities))));
        }
        Ok(Column { role, index, heading, unit })
    }

    /// The headings, quoted, that name no role.
    pub(crate) fn unknown(&self) -> impl Iterator<Item = String> {
        let unknown = |heading: &&Heading| self.roles.iter().all(|role| role.fit(heading) == 0);
        self.headings
            .iter()
            .filter(|heading| !heading.text.is_empty())
            .filter(unknown)
            .map(|h| quoted(&h.text))
    }

    fn listing(&self) -> String {
        let names: Vec<_> =
            self.headings.iter().take(60).map(|heading| quoted(&heading.text)).collect();
        match self.header_line {
            Some(_) => format!("; the columns are {}", names.join(", ")),
            None => format!("; the table has no header and {} column(s)", self.table.width),
        }
    }

    pub(crate) fn error(&self, cause: String, help: String) -> Error {
        self.table.source.error(self.header_line.unwrap_or(self.table.first_line), cause, help)
    }
}

impl Column {
    pub(crate) fn is(&self, role: &Role) -> bool {
        self.role.name == role.name
    }

    pub(crate) fn mentions(&self, word: &str) -> bool {
        self.heading.words.iter().chain(&self.heading.unit).any(|own| own == word)
    }

    /// The last word of a heading of several, for units that are too short to recognise elsewhere.
    pub(crate) fn suffix(&self) -> Option<&str> {
        self.heading.words.iter().chain(&self.heading.unit).skip(1).last().map(String::as_str)
    }

    pub(crate) fn factor(&self) -> f64 {
        self.unit.map_or(1.0, |unit| unit.factor)
    }
}

/// The line that names the columns. A comment does so only if it names a role in each of two columns.
fn find_header<'a>(table: &'a Table<'a>, roles: &[&Role]) -> Result<Option<&'a Header<'a>>, Error> {
    let given = |heading: &Heading| {
        table
            .options
            .columns
            .iter()
            .any(|(_, name)| *name == heading.text && !Cell::is_number(name))
    };
    let known =
        |heading: &Heading| given(heading) || roles.iter().any(|role| role.fit(heading) > 0);
    let count = |header: &Header<'_>| header.headings.iter().flatten().filter(|h| known(h)).count();
    let nearest = table.headers.iter().find(|header| !header.is_comment);
    let named = nearest.filter(|header| count(header) > 0);
    let named = named.or_else(|| table.headers.iter().find(|header| count(header) >= 2));
    if let Some(header) = named.or(nearest.filter(|header| {
        header.headings.as_ref().is_some_and(|names| names.len() >= table.numeric_width)
    })) {
        return Ok(Some(header));
    }
    // Taking an unreadable header for a title would silently read its columns in the wrong roles.
    let mentions = |header: &&Header<'_>| {
        header.text.split_whitespace().filter(|word| known(&Heading::new(word))).count() >= 2
    };
    match nearest.filter(mentions).filter(|_| table.options.columns.is_empty()) {
        None => Ok(None),
        Some(header) => Err(table.source.error(
            header.line,
            format!("this header cannot be cut into a name for each of the {} columns", table.width),
            "put commas, tabs or two spaces between the names, or start the line with # if it is a title",
        )),
    }
}
