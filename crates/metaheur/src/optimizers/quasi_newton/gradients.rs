//! The gradients of the cost and of the constraints, by finite differences inside the unit cube.

use crate::{Scale, Variable};

/// A difference spans at least this share of its variable's size, or rounding would swallow it.
const RESOLUTION: f64 = 1e-11;

/// How often the differences may be divided by ten.
const SHARPENINGS: u32 = 2;

/// The difference for a variable, as a share of its range; `None` if it is stepped.
pub(super) fn difference_for(variable: &Variable, wanted: f64) -> Option<f64> {
    let size = variable.lower().abs().max(variable.upper().abs());
    let least = RESOLUTION * size / (variable.upper() - variable.lower());
    (!matches!(variable.scale(), Scale::Step(_))).then(|| wanted.max(least).min(0.25))
}

pub(super) struct Gradients {
    /// Each continuous variable, and its difference.
    differences: Vec<(usize, f64)>,
    sharpenings: u32,
    dimensions: usize,
    /// The cost's gradient, and then each constraint's.
    pub(super) values: Vec<f64>,
    /// What was told of the first side.
    first_side: Vec<f64>,
}

/// Each variable is probed on one side, and for a second-order difference on the other too.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    First,
    Second,
}

impl Side {
    /// Where to probe from `at`. Beside a wall, both probes lie on the inner side.
    fn probe(self, at: f64, difference: f64) -> f64 {
        let inward = if at + difference <= 1.0 { difference } else { -difference };
        match self {
            Self::First => at + inward,
            Self::Second if (0.0..=1.0).contains(&(at - inward)) => at - inward,
            Self::Second => at + 2.0 * inward,
        }
    }
}

impl Gradients {
    pub(super) fn new(differences: &[(usize, f64)], dimensions: usize, width: usize) -> Self {
        let values = vec![0.0; width * dimensions];
        Self {
            differences: differences.to_vec(),
            sharpenings: 0,
            dimensions,
            values,
            first_side: Vec::new(),
        }
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = usize> {
        self.differences.iter().map(|&(variable, _)| variable)
    }

    /// Makes the differences smaller, for a valley that is narrower than they are. False if they
    /// have already been made as small as they may be.
    pub(super) fn sharpen(&mut self) -> bool {
        if self.sharpenings == SHARPENINGS {
            return false;
        }
        self.sharpenings += 1;
        self.differences.iter_mut().for_each(|(_, difference)| *difference /= 10.0);
        true
    }

    /// Whether no variable's `step` is longer than so many of its differences.
    pub(super) fn is_within(&self, step: &[f64], differences: f64) -> bool {
        self.differences.iter().all(|&(at, size)| step[at].abs() <= differences * size)
    }

    /// Writes the positions that probe one `side` of `position`.
    pub(super) fn probe(&self, position: &[f64], side: Side, probes: &mut Vec<f64>) {
        probes.clear();
        for &(variable, difference) in &self.differences {
            let start = probes.len();
            probes.extend_from_slice(position);
            probes[start + variable] = side.probe(position[variable], difference);
        }
    }

    /// Takes the `rows` of the probes around `position`, whose own is `centre`. A slope that no
    /// probe gives is 0.
    pub(super) fn estimate(&mut self, position: &[f64], centre: &[f64], side: Side, rows: &[f64]) {
        if side == Side::First {
            rows.clone_into(&mut self.first_side);
        }
        for (index, &(variable, difference)) in self.differences.iter().enumerate() {
            let at = position[variable];
            let [a, b] = [Side::First, side].map(|side| side.probe(at, difference) - at);
            for (column, centre_value) in centre.iter().enumerate() {
                let entry = index * centre.len() + column;
                let slope_a = (self.first_side[entry] - centre_value) / a;
                let slope_b = (rows[entry] - centre_value) / b;
                // The slope at the centre of the parabola through all three, if there are three.
                let slopes = [(slope_a * b - slope_b * a) / (b - a), slope_a, slope_b];
                self.values[column * self.dimensions + variable] =
                    slopes.into_iter().find(|slope| slope.is_finite()).unwrap_or(0.0);
            }
        }
    }
}
