//! Crossover and mutation. They take points, and work on each variable's own scale.

use metaheur::{Error, Random, Space, Variable};
use serde::{Deserialize, Serialize};

use super::settings::Settings;

/// How two parents are mixed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Crossover {
    /// Simulated binary crossover (SBX): half of the variables are drawn anew, near the value of
    /// either parent and on the scale of their difference. One that passes a bound stops on it.
    #[non_exhaustive]
    SimulatedBinary {
        /// The distribution index: the higher, the nearer to a parent.
        index: f64,
    },
    /// The variables before a random cut come from one parent, and the rest from the other.
    OnePoint,
}

impl Crossover {
    /// [`Crossover::SimulatedBinary`], with this distribution `index`.
    pub const fn simulated_binary(index: f64) -> Self {
        Self::SimulatedBinary { index }
    }

    pub(super) fn check(self) -> Result<(), Error> {
        let Self::SimulatedBinary { index } = self else { return Ok(()) };
        Error::unless_within("the crossover's index", index, 0.0, 1000.0)
    }
}

/// How a child is changed. Fixed variables are passed over.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Mutation {
    /// On average one variable takes a step, mostly a small one; a stepped one, at least a level.
    #[non_exhaustive]
    Polynomial {
        /// The distribution index: the higher, the smaller the steps.
        index: f64,
    },
    /// Some variables are drawn anew, anywhere within their bounds.
    #[non_exhaustive]
    Redraw {
        /// How many, or all if there are no more.
        genes: usize,
    },
}

impl Mutation {
    /// [`Mutation::Polynomial`], with this distribution `index`.
    pub const fn polynomial(index: f64) -> Self {
        Self::Polynomial { index }
    }

    /// [`Mutation::Redraw`], of this many `genes`.
    pub const fn redraw(genes: usize) -> Self {
        Self::Redraw { genes }
    }

    pub(super) fn check(self) -> Result<(), Error> {
        match self {
            Self::Polynomial { index } => {
                Error::unless_within("the mutation's index", index, 0.0, 1000.0)
            }
            Self::Redraw { genes } => Error::unless_within("genes", genes, 1, 1000),
        }
    }
}

#[derive(Debug)]
pub(super) struct Variation {
    settings: Settings,
    variables: Vec<Variable>,
    /// The indices of the variables that are not fixed.
    free: Vec<usize>,
    /// The indices of the stepped ones.
    stepped: Vec<usize>,
    /// Whether values can be mixed as they are, without the trip through a position.
    all_linear: bool,
    /// The logarithm of the chance that polynomial mutation passes over a variable.
    log_spared: f64,
}

impl Variation {
    pub(super) fn new(settings: Settings, space: &Space) -> Self {
        let variables = space.variables().to_vec();
        let indices = || 0..variables.len();
        let free = indices().filter(|&at| !variables[at].is_fixed()).collect();
        let stepped = indices().filter(|&at| variables[at].levels().is_some()).collect();
        let log_spared = (-1.0 / space.dimensions() as f64).ln_1p();
        let all_linear =
            space.free_variables().all(|v| *v == Variable::linear(v.lower(), v.upper()));
        Self { settings, variables, free, stepped, all_linear, log_spared }
    }

    /// Whether the space is a single point.
    pub(super) fn is_fixed(&self) -> bool {
        self.free.is_empty()
    }

    /// Writes a point from anywhere in the space.
    pub(super) fn draw(&self, random: &mut Random, point: &mut [f64]) {
        for (value, variable) in point.iter_mut().zip(&self.variables) {
            *value = variable.value(random.uniform());
        }
    }

    /// Brings `point` into the space, taking from `fallback` where it is NaN.
    pub(super) fn confine(&self, fallback: &[f64], point: &mut [f64]) {
        for ((value, &fallback), variable) in point.iter_mut().zip(fallback).zip(&self.variables) {
            let (lower, upper) = (variable.lower(), variable.upper());
            if !(lower..=upper).contains(value) {
                *value = if value.is_nan() { fallback } else { value.clamp(lower, upper) };
            }
        }
        for &at in &self.stepped {
            point[at] = self.variables[at].value(self.variables[at].position(point[at]));
        }
    }

    /// Crosses `child` with `mate` and mutates it, each by chance.
    pub(super) fn apply(&self, mate: &[f64], random: &mut Random, child: &mut [f64]) {
        // An operator may pass any slice.
        if child.len() != mate.len() || self.is_fixed() {
            return;
        }
        if random.chance(self.settings.crossover_chance) {
            match self.settings.crossover {
                Crossover::SimulatedBinary { index } => self.spread(index, mate, random, child),
                Crossover::OnePoint => {
                    let cut = 1 + random.index(self.free.len() - 1);
                    let cut = self.free.get(cut).copied().unwrap_or(child.len());
                    child[cut..].copy_from_slice(&mate[cut..]);
                }
            }
        }
        if random.chance(self.settings.mutation_chance) {
            match self.settings.mutation {
                Mutation::Polynomial { index } => self.nudge(index, random, child),
                Mutation::Redraw { genes } => self.redraw(genes, random, child),
            }
        }
    }

    fn spread(&self, index: f64, mate: &[f64], random: &mut Random, child: &mut [f64]) {
        for block in self.free.chunks(32) {
            // One draw tosses two coins for each variable: whether it crosses, and to which side.
            let coins = random.seed();
            let mut crossing = coins as u32 >> (32 - block.len());
            let spreads = &mut [0.0; 32][..crossing.count_ones() as usize];
            draw_spreads(index, random, spreads);
            for spread in spreads {
                let bit = crossing.trailing_zeros();
                crossing &= crossing - 1;
                let at = block[bit as usize];
                let share = 0.5 + *spread * (f64::from((coins >> (32 + bit)) as u32 & 1) - 0.5);
                let (variable, a, b) = (&self.variables[at], child[at], mate[at]);
                if self.all_linear {
                    child[at] = (a + share * (b - a)).clamp(variable.lower(), variable.upper());
                } else if a != b {
                    let (a, b) = (variable.position(a), variable.position(b));
                    child[at] = variable.value(a + share * (b - a));
                }
            }
        }
    }

    fn nudge(&self, index: f64, random: &mut Random, child: &mut [f64]) {
        // The gaps between mutations are geometric, and drawing them saves a draw for each
        // variable.
        let mut rest = self.free.iter();
        while let Some(&at) = rest.nth((random.uniform().ln() / self.log_spared) as usize) {
            let variable = &self.variables[at];
            let size = 1.0 - random.uniform().powf(1.0 / (index + 1.0));
            let size = variable.levels().map_or(size, |levels| size.max(1.0 / levels as f64));
            let step = if random.chance(0.5) { size } else { -size };
            child[at] = variable.value(variable.position(child[at]) + step);
        }
    }

    fn redraw(&self, mut genes: usize, random: &mut Random, child: &mut [f64]) {
        // Selection sampling, which picks no variable twice and needs no list of those picked.
        for (passed, &at) in self.free.iter().enumerate() {
            if random.index(self.free.len() - passed) < genes {
                child[at] = self.variables[at].value(random.uniform());
                genes -= 1;
            }
        }
    }
}

/// Draws ratios of a child's distance from its parents' middle to theirs. They are drawn together
/// so that the arithmetic runs on vector instructions.
fn draw_spreads(index: f64, random: &mut Random, spreads: &mut [f64]) {
    spreads.fill_with(|| 2.0 * random.uniform());
    let power = |twice: f64| twice.min(1.0) / (2.0 - twice).min(1.0);
    // For the default index, two square roots are several times quicker than a power.
    if index == 3.0 {
        spreads.iter_mut().for_each(|spread| *spread = power(*spread).sqrt().sqrt());
    } else {
        spreads.iter_mut().for_each(|spread| *spread = power(*spread).powf(1.0 / (index + 1.0)));
    }
}
