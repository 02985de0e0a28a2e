//! The pheromone table of an ant colony.

use std::ops::Range;

use super::population::MAX_VALUES;
use crate::{Error, Random};

/// An amount of pheromone on each level of each variable, for [`AntColony`](crate::AntColony) and
/// for colonies of your own. Variables and levels count from 0.
///
/// ```
/// use metaheur::{Pheromone, Random};
///
/// // A thousand variables of 21 levels each.
/// let mut pheromone = Pheromone::new([21; 1000], 0.5)?.with_limits(0.05, 1.0)?;
/// pheromone.evaporate(0.5);
/// pheromone.deposit(7, 16, 2.0);
/// assert_eq!(pheromone.amounts(7)[15..18], [0.25, 1.0, 0.25]);
/// assert_eq!(pheromone.strongest(7), 16);
/// assert!(pheromone.choose(7, &mut Random::new(0)) < 21);
/// # Ok::<(), metaheur::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Pheromone {
    amounts: Vec<f64>,
    /// Where each variable's amounts begin, and where the last one's end.
    offsets: Vec<usize>,
    floor: f64,
    ceiling: f64,
}

/// Low enough that a variable's amounts have a finite sum.
const MAX_AMOUNT: f64 = 1e300;

impl Pheromone {
    /// A table with the given number of `levels` for each variable, and `amount` on every one.
    ///
    /// # Errors
    ///
    /// If a variable has no level, there are over 10⁸ in all, or `amount` is not from 0 to 10³⁰⁰.
    pub fn new(levels: impl IntoIterator<Item = usize>, amount: f64) -> Result<Self, Error> {
        check_amount("pheromone", amount)?;
        let (mut offsets, mut total) = (vec![0], 0_usize);
        for count in levels {
            Error::unless_within("levels", count, 1, MAX_VALUES)?;
            total += count;
            Error::unless_within("the number of levels in all", total, 1, MAX_VALUES)?;
            offsets.push(total);
        }
        Ok(Self { amounts: vec![amount; total], offsets, floor: 0.0, ceiling: MAX_AMOUNT })
    }

    /// Holds every amount between two limits. A floor above 0 keeps every level in play.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `floor` ≤ `ceiling` ≤ 10³⁰⁰.
    pub fn with_limits(mut self, floor: f64, ceiling: f64) -> Result<Self, Error> {
        check_amount("ceiling", ceiling)?;
        Error::unless_within("floor", floor, 0.0, ceiling)?;
        self.amounts.iter_mut().for_each(|amount| *amount = amount.clamp(floor, ceiling));
        Ok(Self { floor, ceiling, ..self })
    }

    /// The amount on each level of a variable; empty if there is no such variable.
    pub fn amounts(&self, variable: usize) -> &[f64] {
        &self.amounts[self.row(variable)]
    }

    /// The level with the most pheromone; of equals, the first. 0 if there is no such variable.
    pub fn strongest(&self, variable: usize) -> usize {
        let amounts = self.amounts(variable);
        (1..amounts.len()).fold(0, |best, at| if amounts[at] > amounts[best] { at } else { best })
    }

    /// Draws a level, with chances in proportion to the pheromone, or evenly if there is none. 0 if
    /// there is no such variable.
    pub fn choose(&self, variable: usize, random: &mut Random) -> usize {
        let amounts = self.amounts(variable);
        let mut left = random.uniform() * amounts.iter().sum::<f64>();
        let drawn = amounts.iter().position(|amount| {
            left -= amount;
            left < 0.0
        });
        drawn.unwrap_or_else(|| random.index(amounts.len()))
    }

    /// Takes a `share` of every amount away. A share beyond 0…1 is read as the nearer end, and NaN
    /// as 0.
    pub fn evaporate(&mut self, share: f64) {
        let kept = if share > 0.0 { 1.0 - share.min(1.0) } else { 1.0 };
        self.amounts.iter_mut().for_each(|amount| *amount = (kept * *amount).max(self.floor));
    }

    /// Adds to one level, within the limits. A level that does not exist, or an `amount` of NaN,
    /// changes nothing.
    pub fn deposit(&mut self, variable: usize, level: usize, amount: f64) {
        let row = self.row(variable);
        if let Some(held) = self.amounts[row].get_mut(level).filter(|_| !amount.is_nan()) {
            *held = (*held + amount).clamp(self.floor, self.ceiling);
        }
    }

    fn row(&self, variable: usize) -> Range<usize> {
        match self.offsets.get(variable..) {
            Some(&[start, end, ..]) => start..end,
            _ => 0..0,
        }
    }
}

fn check_amount(name: &'static str, amount: f64) -> Result<(), Error> {
    if (0.0..=MAX_AMOUNT).contains(&amount) {
        return Ok(());
    }
    Err(Error::setting(name, format_args!("{amount:?}"), format_args!("from 0 to {MAX_AMOUNT:e}")))
}
