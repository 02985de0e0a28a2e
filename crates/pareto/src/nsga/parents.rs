use std::fmt;

use metaheur::Random;

use super::population::Population;
use super::variation::Variation;

/// A function that turns a copy of the chosen parent into a child.
pub(super) type Operator<'a> = dyn Fn(&Parents<'_>, &mut Random, &mut [f64]) + Sync + 'a;

/// How often an operator may leave a child unchanged before that child is evaluated anyway.
const TRIES: usize = 4;

/// How many members on either side count as near.
const NEIGHBOURS: usize = 5;

/// The population, as an operator of your own sees it while it makes one child.
///
/// Members are numbered from 0 in order of their first cost, so with two objectives, those with
/// close numbers are neighbours along the front. Dominated members are among them; those with a NaN
/// cost are not. Under constraints, those that count as infeasible come last. A number past the end stands for the last member.
#[derive(Clone, Copy)]
pub struct Parents<'a> {
    population: &'a Population,
    variation: &'a Variation,
    chosen: usize,
}

impl fmt::Debug for Parents<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parents = f.debug_struct("Parents");
        parents.field("count", &self.count()).field("chosen", &self.chosen).finish_non_exhaustive()
    }
}

impl<'a> Parents<'a> {
    /// How many members there are: at least 1.
    pub fn count(&self) -> usize {
        self.population.len()
    }

    /// The member that the child is a copy of: the winner of a [`Parents::tournament`].
    pub fn chosen(&self) -> usize {
        self.chosen
    }

    /// A member's point.
    pub fn point(&self, member: usize) -> &'a [f64] {
        self.population.points.row(member.min(self.count() - 1))
    }

    /// A member's costs.
    pub fn costs(&self, member: usize) -> &'a [f64] {
        self.population.costs.row(member.min(self.count() - 1))
    }

    /// A member's rank: 0 if no other dominates it.
    pub fn rank(&self, member: usize) -> usize {
        self.population.ranks[member.min(self.count() - 1)]
    }

    /// Of two members drawn at random, the one of lower rank, or else the less crowded.
    pub fn tournament(&self, random: &mut Random) -> usize {
        self.population.tournament(random)
    }

    /// One of the `reach` members on either side of the chosen one, at random; the chosen one only
    /// if there is no other.
    pub fn neighbour(&self, reach: usize, random: &mut Random) -> usize {
        let first = self.chosen.saturating_sub(reach);
        let last = self.chosen.saturating_add(reach).min(self.count() - 1);
        let drawn = first + random.index(last - first);
        if drawn < self.chosen { drawn } else { last.min(drawn + 1) }
    }

    /// Applies the search's own crossover and mutation to `child`.
    ///
    /// Where little of the space is feasible, half of the children instead step along the difference
    /// of two neighbours. That follows a constraint which a change of single variables would break.
    pub fn vary(&self, random: &mut Random, child: &mut [f64]) {
        if self.population.feasibility.is_tight() && random.chance(0.5) {
            let reach = if random.chance(0.7) { NEIGHBOURS } else { self.count() };
            let [a, b] = [(); 2].map(|()| self.point(self.neighbour(reach, random)));
            let share = random.uniform();
            return child.iter_mut().zip(a).zip(b).for_each(|((x, a), b)| *x += share * (a - b));
        }
        let mate = self.point(self.tournament(random));
        self.variation.apply(mate, random, child);
    }
}

/// Writes one child of the population, or a random point while there are no members.
pub(super) fn breed(
    population: &Population,
    variation: &Variation,
    operator: &Operator<'_>,
    random: &mut Random,
    child: &mut [f64],
) {
    if population.len() == 0 {
        return variation.draw(random, child);
    }
    for _ in 0..TRIES {
        let chosen = population.tournament(random);
        let parent = population.points.row(chosen);
        child.copy_from_slice(parent);
        operator(&Parents { population, variation, chosen }, random, child);
        variation.confine(parent, child);
        if child != parent {
            return;
        }
    }
}
