//! A local method, started again and again.

use super::population::{MAX_VALUES, Population, confine};
use crate::constraints::Score;
use crate::{Error, Random, Search, Setup, Space, Variable};

/// The best position so far.
#[derive(Clone)]
pub(super) struct Incumbent {
    pub(super) position: Vec<f64>,
    pub(super) score: Score,
}

impl Incumbent {
    pub(super) fn at(position: &[f64]) -> Self {
        Self { position: position.to_vec(), score: Score::WORST }
    }

    /// Takes the best of `positions`, whose `rows` each hold a cost and the constraints' values.
    pub(super) fn offer(&mut self, positions: &[f64], rows: &[f64]) {
        let positions = positions.chunks_exact(self.position.len());
        for (row, position) in rows.chunks_exact(rows.len() / positions.len()).zip(positions) {
            let score = Score::of(row);
            if score < self.score {
                self.score = score;
                self.position.copy_from_slice(position);
            }
        }
    }

    /// The cost that a descent must beat to be of use; infinite until there is a feasible one.
    pub(super) fn record(&self) -> f64 {
        if self.score.violation == 0.0 { self.score.cost } else { f64::INFINITY }
    }

    /// The position with one variable moved, or a few, as in iterated local search.
    pub(super) fn kicked(&self, space: &Space, random: &mut Random) -> Vec<f64> {
        let mut position = self.position.clone();
        loop {
            let index = random.index(position.len());
            let levels = space.free_variables().nth(index).and_then(Variable::levels);
            let at = position[index];
            position[index] = match levels {
                _ if random.chance(0.3) => random.uniform(),
                Some(levels) if random.chance(0.7) => {
                    (at + (1.0 / levels as f64).copysign(random.normal())).clamp(0.0, 1.0)
                }
                _ => confine(at, at + 0.1 * random.normal(), random),
            };
            if random.chance(0.7) {
                return position;
            }
        }
    }
}

/// Begins a descent from a position, which may give up once it cannot come near the record.
type Begin = dyn Fn(&[f64], f64) -> Box<dyn Search> + Send + Sync;

/// Descends from the best start, or else from the best of a first sample. Later descents set out in
/// turn from anywhere and from beside the best position.
pub(super) struct Multistart {
    begin: Box<Begin>,
    space: Space,
    random: Random,
    /// `None` while the first sample is out.
    descent: Option<Box<dyn Search>>,
    asked: Vec<f64>,
    best: Incumbent,
    restarts_left: u32,
    /// Whether the next descent sets out from beside the best position.
    is_near: bool,
}

impl Multistart {
    const SAMPLE: usize = 12;

    pub(super) fn new(setup: &Setup<'_>, restarts: u32, begin: Box<Begin>) -> Result<Self, Error> {
        let mut random = setup.random();
        let size = match setup.starts().len() {
            0 => Self::SAMPLE,
            starts => starts.min(MAX_VALUES / setup.dimensions()),
        };
        let sample = Population::spread(setup, size, &mut random)?;
        Ok(Self {
            begin,
            space: setup.space().clone(),
            random,
            descent: None,
            best: Incumbent::at(sample.position(0)),
            asked: sample.positions,
            restarts_left: restarts,
            is_near: false,
        })
    }
}

impl Search for Multistart {
    fn ask(&mut self, spent: f64) -> &[f64] {
        while let Some(descent) = &mut self.descent {
            descent.ask(spent).clone_into(&mut self.asked);
            if !self.asked.is_empty() || self.restarts_left == 0 {
                break;
            }
            let start = if self.is_near {
                self.best.kicked(&self.space, &mut self.random)
            } else {
                self.best.position.iter().map(|_| self.random.uniform()).collect()
            };
            *descent = (self.begin)(&start, self.best.record());
            self.is_near = !self.is_near;
            self.restarts_left -= 1;
        }
        &self.asked
    }

    fn tell(&mut self, rows: &[f64]) {
        self.best.offer(&self.asked, rows);
        match &mut self.descent {
            Some(descent) => descent.tell(rows),
            None => self.descent = Some((self.begin)(&self.best.position, f64::INFINITY)),
        }
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        self.best.score.cost = revised(self.best.score.cost);
        self.descent.as_mut().is_none_or(|descent| descent.revise(revised))
    }
}
