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
    SimulatedBinary {
        /// The distribution index: the higher, the nearer to a parent.
        index: f64,
    },
    /// The variables before a random cut come from one parent, and the rest from the other.
    OnePoint,
}

impl Crossover {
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
    Polynomial {
        /// The distribution index: the higher, the smaller the steps.
        index: f64,
    },
    /// Some variables are drawn anew, anywhere within their bounds.
    Redraw {
        /// How many, or all if there are no more.
        genes: usize,
    },
}

impl Mutation {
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
}

impl Variation {
    pub(super) fn new(settings: Settings, space: &Space) -> Self {
        let variables = space.variables().to_vec();
        let indices = || 0..variables.len();
        let free = indices().filter(|&at| !variables[at].is_fixed()).collect();
        let stepped = indices().filter(|&at| variables[at].levels().is_some()).collect();
        Self { settings, variables, free, stepped }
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
        let exponent = 1.0 / (index + 1.0);
        for block in self.free.chunks(32) {
            // One draw tosses two coins for each variable: whether it crosses, and to which side.
            let coins = random.seed();
            let mut crossing = coins as u32 >> (32 - block.len());
            while crossing != 0 {
                let bit = crossing.trailing_zeros();
                crossing &= crossing - 1;
                let at = block[bit as usize];
                if child[at] == mate[at] {
                    continue;
                }
                let variable = &self.variables[at];
                let (a, b) = (variable.position(child[at]), variable.position(mate[at]));
                let twice = 2.0 * random.uniform();
                let spread = if twice < 1.0 { twice } else { 1.0 / (2.0 - twice) }.powf(exponent);
                let side = (coins >> (32 + bit) & 1) as f64 - 0.5;
                child[at] = variable.value(0.5 * (a + b) + side * spread * (a - b));
            }
        }
    }

    fn nudge(&self, index: f64, random: &mut Random, child: &mut [f64]) {
        let chance = 1.0 / self.free.len() as f64;
        for &at in &self.free {
            if random.chance(chance) {
                let variable = &self.variables[at];
                let size = 1.0 - random.uniform().powf(1.0 / (index + 1.0));
                let size = variable.levels().map_or(size, |levels| size.max(1.0 / levels as f64));
                let step = if random.chance(0.5) { size } else { -size };
                child[at] = variable.value(variable.position(child[at]) + step);
            }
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
