//! A global search along each variable's line through one position, for variables that act apart.
//!
//! Each line is searched by Brent–STEP (Baudiš and Pošík): it takes the minimum of a parabola through
//! three neighbours where that promises a gain, and otherwise halves the interval in which a gain
//! needs the least curvature. A round takes one point from every line, and those points together
//! show whether their changes of cost add up. Only then is a long search worth its cost.

use crate::ranking::sort_keyed;
use crate::{Random, Search};

/// The rounds that are spread evenly along each line.
const EVEN_ROUNDS: usize = 4;

/// The most rounds, where the variables act together and where they act apart.
const COUPLED_ROUNDS: usize = 8;
const SEPARABLE_ROUNDS: usize = 300;

/// Changes add up if their sum is missed by less than this share of their sizes.
const ADDITIVE: f64 = 1e-3;

/// The gain that is sought, as a share of the range of a line's even points.
const GAIN: f64 = 1e-6;

/// A line is given up after so many rounds with no such gain.
const PATIENCE: usize = 70;

/// An interval this narrow is not halved.
const MIN_INTERVAL: f64 = 1e-6;

struct Line {
    /// Places in order, each with its change of cost.
    points: Vec<(f64, f64)>,
    best: (f64, f64),
    gain: f64,
    idle: usize,
    /// The width of a level, or [`MIN_INTERVAL`].
    resolution: f64,
    /// The place that awaits its cost.
    asked: Option<f64>,
}

impl Line {
    fn add(&mut self, place: f64, change: f64) {
        let slot = self.points.partition_point(|point| point.0 < place);
        self.points.insert(slot, (place, change));
        if self.points.len() <= EVEN_ROUNDS + 1 && change.is_finite() {
            self.gain = self.gain.max(GAIN * change.abs());
        }
        self.idle = if change < self.best.1 - self.gain { 0 } else { self.idle + 1 };
        if change < self.best.1 {
            self.best = (place, change);
        }
    }

    fn next(&self) -> Option<f64> {
        if self.idle >= PATIENCE {
            return None;
        }
        self.most_promising_vertex().or_else(|| self.easiest_interval())
    }

    fn most_promising_vertex(&self) -> Option<f64> {
        let mut lowest = self.best.1 - self.gain;
        let mut chosen = None;
        for three in self.points.windows(3) {
            let [(a, fa), (b, fb), (c, fc)] = [three[0], three[1], three[2]];
            if fb < fa && fb < fc {
                let left = (fb - fa) / (b - a);
                let curvature = ((fc - fb) / (c - b) - left) / (c - a);
                let shift = -0.5 * (left / curvature + b - a);
                let promised = fb - curvature * shift * shift;
                if promised < lowest && shift.abs() > self.resolution {
                    lowest = promised;
                    chosen = Some(b + shift);
                }
            }
        }
        chosen
    }

    fn easiest_interval(&self) -> Option<f64> {
        let depth = |change: f64| (change - self.best.1 + self.gain).sqrt();
        let mut least = f64::INFINITY;
        let mut chosen = None;
        for pair in self.points.windows(2) {
            let width = pair[1].0 - pair[0].0;
            // An end with no cost says nothing of the interval.
            let [left, right] = [depth(pair[0].1), depth(pair[1].1)];
            let difficulty =
                if (left + right).is_finite() { left + right } else { 4.0 * left.min(right) }
                    / width;
            if difficulty < least && width > self.resolution {
                least = difficulty;
                chosen = Some(pair[0].0.midpoint(pair[1].0));
            }
        }
        chosen
    }
}

pub(super) struct Lines {
    origin: Vec<f64>,
    cost: f64,
    lines: Vec<Line>,
    random: Random,
    round: usize,
    rounds: usize,
    asked: Vec<f64>,
    is_over: bool,
}

impl Lines {
    /// Through `origin`, which has this finite `cost`. A stepped variable has its number of `levels`.
    pub(super) fn new(
        origin: &[f64],
        cost: f64,
        levels: impl Iterator<Item = Option<u64>>,
        random: Random,
    ) -> Self {
        let line = |(&at, levels): (&f64, Option<u64>)| Line {
            points: vec![(at, 0.0)],
            best: (at, 0.0),
            gain: 0.0,
            idle: 0,
            resolution: levels.map_or(MIN_INTERVAL, |levels| 1.0 / levels as f64),
            asked: None,
        };
        Self {
            origin: origin.to_vec(),
            cost,
            lines: origin.iter().zip(levels).map(line).collect(),
            random,
            round: 0,
            rounds: SEPARABLE_ROUNDS,
            asked: Vec::new(),
            is_over: false,
        }
    }

    fn ask_round(&mut self) {
        for (variable, line) in self.lines.iter_mut().enumerate() {
            line.asked = match self.round {
                0 | 1 => Some(self.random.between(0.25, 0.5) + 0.25 * self.round as f64),
                2..EVEN_ROUNDS => Some((self.round - 2) as f64),
                _ => line.next(),
            };
            if let Some(place) = line.asked {
                let start = self.asked.len();
                self.asked.extend_from_slice(&self.origin);
                self.asked[start + variable] = place;
            }
        }
        if self.round < 2 {
            self.asked.extend(self.lines.iter().filter_map(|line| line.asked));
        }
    }

    /// The lines' best places, taken together one after another from the greatest gain down.
    fn ask_combinations(&mut self) {
        let mut gains: Vec<_> = self.lines.iter().map(|line| line.best.1).zip(0..).collect();
        sort_keyed(&mut gains);
        for &(_, variable) in gains.iter().take_while(|(change, _)| *change < 0.0) {
            self.origin[variable] = self.lines[variable].best.0;
            self.asked.extend_from_slice(&self.origin);
        }
    }
}

impl Search for Lines {
    fn ask(&mut self, spent: f64) -> &[f64] {
        self.asked.clear();
        // The combinations must still fit into the budget.
        if !self.is_over && self.round < self.rounds && spent < 0.9 {
            self.ask_round();
        }
        if !self.is_over && self.asked.is_empty() {
            self.ask_combinations();
            self.is_over = true;
        }
        &self.asked
    }

    fn tell(&mut self, costs: &[f64]) {
        if self.is_over {
            return;
        }
        let mut changes = costs.iter().map(|cost| cost - self.cost);
        let mut sum = 0.0;
        let mut size = 0.0;
        for line in &mut self.lines {
            let Some(place) = line.asked.take() else { continue };
            let change = changes.next().unwrap_or(f64::INFINITY);
            line.add(place, change);
            sum += change;
            size += change.abs();
        }
        let adds_up = |joint: f64| size.is_finite() && (joint - sum).abs() <= ADDITIVE * size;
        if !changes.next().is_none_or(adds_up) {
            self.rounds = COUPLED_ROUNDS;
        }
        self.round += 1;
    }
}
