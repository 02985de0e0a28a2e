//! What a column can hold, and the headings that say so.

use super::heading::Heading;
use super::tokens::words;
use super::units::{Quantity, lists};
use super::vocabulary::SIGMA_WORDS;

/// The uncertainty of one of these is not the datum's.
const PLACE_WORDS: &str =
    "f freq frequency period wavelength x y z position pos easting northing elev elevation height";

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
    /// For a column of numbers: the value of a cell that is a word.
    pub(crate) of_word: fn(&str) -> Option<f64>,
}

/// How well a heading names a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    None,
    /// By one of its words, or as a lone letter.
    Partly,
    Wholly,
}

impl Role {
    pub(crate) const fn new(
        name: &'static str,
        quantities: &'static [Quantity],
        headings: &'static [&'static str],
        keywords: &'static [&'static str],
    ) -> Self {
        Self { name, quantities, headings, keywords, choices: &[], of_word: |_| None }
    }

    /// A standard deviation in one of these quantities.
    pub(crate) const fn sigma(quantities: &'static [Quantity]) -> Self {
        Self::new("sigma", quantities, &["velstd", "vstd", "dv", "dc"], SIGMA_WORDS)
    }

    pub(super) fn is_sigma(&self) -> bool {
        self.name == "sigma"
    }

    /// Whether a column that names no unit is in its datum's.
    pub(super) fn follows_datum(&self) -> bool {
        lists("sigma lower upper", self.name)
    }

    /// Whether its values stay in their own unit.
    pub(super) fn takes_any_unit(&self) -> bool {
        self.quantities.contains(&Quantity::Any)
    }

    /// Whether its values tell rows apart, and measure nothing.
    pub(super) fn is_category(&self) -> bool {
        !self.choices.is_empty() || lists("mode branch model valid", self.name)
    }

    /// Whether this word is one of its names.
    pub(super) fn is_called(&self, word: &str) -> bool {
        self.name.split('_').any(|own| own == word)
            || self.headings.contains(&word)
            || self.keywords.contains(&word)
    }

    pub(super) fn fit(&self, heading: &Heading) -> Fit {
        let whole = heading.words.concat();
        let has = |list: &[&str]| heading.words.iter().any(|word| list.contains(&word.as_str()));
        let is_of_place = || heading.words.iter().any(|word| lists(PLACE_WORDS, word));
        if heading.is_auxiliary || self.is_sigma() && is_of_place() {
            Fit::None
        } else if whole == words(self.name).concat() {
            Fit::Wholly
        } else if self.headings.contains(&whole.as_str()) {
            if whole.len() > 1 { Fit::Wholly } else { Fit::Partly }
        } else if has(self.keywords) && (self.is_sigma() || !has(SIGMA_WORDS)) {
            Fit::Partly
        } else {
            Fit::None
        }
    }
}

/// The role that a heading names best; of equals, the first.
pub(super) fn best_role<'r>(roles: &[&'r Role], heading: &Heading) -> Option<&'r Role> {
    let best = roles.iter().rev().max_by_key(|role| role.fit(heading))?;
    (best.fit(heading) > Fit::None).then_some(*best)
}
