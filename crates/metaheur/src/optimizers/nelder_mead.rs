//! The Nelder–Mead simplex method.

use super::fold::{fold, unfold};
use super::multistart::Multistart;
use super::population::{Population, check_memory};
use crate::linear::add_scaled;
use crate::settings::settings;
use crate::{Error, Optimizer, Search, Setup};

settings! {
    /// Nelder–Mead, a local method: a simplex of `n + 1` points tumbles downhill, and stretches along
    /// valleys. Its coefficients suit the number of variables, after Gao and Han.
    ///
    /// It only compares costs, so it copes with kinks and steps. It evaluates one point at a time,
    /// slows beyond about ten variables, and takes at most 2,000.
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `step` | 0.1 | 10⁻⁶ to 1 | The first simplex's edges, as a share of each range |
    /// | `restarts` | 10⁶ | any | The most descents after the first; the run finishes after the last |
    ///
    /// The first descent sets out from the best starting point, if any is given. To refine that
    /// point and then stop, set `restarts` to 0.
    NelderMead {
        /// Sets the length of the first simplex's edges, as a share of each variable's range.
        step, with_step: f64 = 0.1,
        /// Sets the most descents after the first.
        restarts, with_restarts: u32 = 1_000_000,
    }
}

const MAX_DIMENSIONS: usize = 2000;

/// A simplex this narrow has converged.
const MIN_WIDTH: f64 = 1e-13;

/// A descent is futile once its costs differ by this share of their height above the record.
const FUTILE: f64 = 1e-4;

impl NelderMead {
    fn check(&self) -> Result<(), Error> {
        Error::unless_within("step", self.step, 1e-6, 1.0)
    }
}

impl Optimizer for NelderMead {
    fn name(&self) -> &str {
        "nelder-mead"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        let name = "the number of unknowns for nelder-mead";
        Error::unless_within(name, setup.dimensions(), 1, MAX_DIMENSIONS)?;
        // The simplex, and two copies of it while it is evaluated.
        check_memory(setup, setup.dimensions() + 1, 3.0)?;
        let step = self.step;
        let begin = move |position: &[f64], record| descend(position, step, record);
        Ok(Box::new(Multistart::new(setup, self.restarts, Box::new(begin))?))
    }
}

/// One descent from `position`, which gives up once it cannot come near the `record`.
pub(super) fn descend(position: &[f64], step: f64, record: f64) -> Box<dyn Search> {
    let n = position.len();
    let mut vertices = Population::blank(n + 1, n);
    for (vertex, corner) in vertices.positions.chunks_exact_mut(n).enumerate() {
        for (at, (corner, &x)) in corner.iter_mut().zip(position).enumerate() {
            let shift = if at + 1 == vertex { step.copysign(0.5 - x) } else { 0.0 };
            *corner = unfold((x + shift).clamp(0.0, 1.0));
        }
    }
    Box::new(Simplex {
        vertices,
        order: (0..=n).collect(),
        sum: vec![0.0; n],
        trial: vec![0.0; n],
        asked: Vec::new(),
        next: Move::Whole,
        replaced: 0,
        record,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Move {
    /// Every vertex is evaluated: at the start, and after a shrink.
    Whole,
    Reflect,
    /// After a reflection that had this cost.
    Expand(f64),
    ContractOutside(f64),
    ContractInside,
    Stop,
}

struct Simplex {
    /// They know no bounds, and are folded into the unit cube to be evaluated.
    vertices: Population,
    /// The vertices from best to worst.
    order: Vec<usize>,
    sum: Vec<f64>,
    trial: Vec<f64>,
    asked: Vec<f64>,
    next: Move,
    /// How many vertices have been replaced.
    replaced: usize,
    record: f64,
}

impl Simplex {
    /// The number of variables for Gao and Han's coefficients, which at 2 are the classic ones.
    fn scale(&self) -> f64 {
        self.sum.len().max(2) as f64
    }

    fn cost(&self, rank: usize) -> f64 {
        self.vertices.costs[self.order[rank]]
    }

    /// Puts the trial beyond the centroid of the others, by `reach` times the worst's distance.
    fn aim(&mut self, reach: f64) {
        let n = self.sum.len();
        let worst = self.vertices.position(self.order[n]);
        for ((trial, sum), worst) in self.trial.iter_mut().zip(&self.sum).zip(worst) {
            let centroid = (sum - worst) / n as f64;
            *trial = centroid + reach * (centroid - worst);
        }
    }

    fn replace_worst(&mut self, cost: f64) -> Move {
        let n = self.sum.len();
        let worst = self.order[n];
        add_scaled(&mut self.sum, -1.0, self.vertices.position(worst));
        add_scaled(&mut self.sum, 1.0, &self.trial);
        self.vertices.set(worst, &self.trial, cost);
        let rank = self.order[..n].partition_point(|&vertex| self.vertices.costs[vertex] <= cost);
        self.order[rank..].rotate_right(1);
        self.replaced += 1;
        if self.replaced.is_multiple_of(n) { self.review() } else { Move::Reflect }
    }

    fn shrink(&mut self) -> Move {
        let n = self.sum.len();
        let kept = 1.0 - 1.0 / self.scale();
        self.trial.copy_from_slice(self.vertices.position(self.order[0]));
        for vertex in self.vertices.positions.chunks_exact_mut(n) {
            vertex.iter_mut().zip(&self.trial).for_each(|(x, best)| *x = best + kept * (*x - best));
        }
        Move::Whole
    }

    /// Sums the vertices afresh, since rounding builds up, and decides whether to go on.
    fn review(&mut self) -> Move {
        let n = self.sum.len();
        let best = self.vertices.position(self.order[0]);
        let mut width = 0.0_f64;
        self.sum.fill(0.0);
        for vertex in self.vertices.positions.chunks_exact(n) {
            add_scaled(&mut self.sum, 1.0, vertex);
            width = vertex.iter().zip(best).fold(width, |width, (a, b)| width.max((a - b).abs()));
        }
        let [low, high] = [self.cost(0), self.cost(n)];
        let is_futile = low == high || high - low < FUTILE * (low - self.record);
        if is_futile || width < MIN_WIDTH { Move::Stop } else { Move::Reflect }
    }
}

impl Search for Simplex {
    fn ask(&mut self, _spent: f64) -> &[f64] {
        let contraction = 0.75 - 0.5 / self.scale();
        match self.next {
            Move::Stop => return &[],
            Move::Whole => {}
            Move::Reflect => self.aim(1.0),
            Move::Expand(_) => self.aim(1.0 + 2.0 / self.scale()),
            Move::ContractOutside(_) => self.aim(contraction),
            Move::ContractInside => self.aim(-contraction),
        }
        let unfolded =
            if self.next == Move::Whole { &self.vertices.positions } else { &self.trial };
        self.asked.clear();
        self.asked.extend(unfolded.iter().copied().map(fold));
        &self.asked
    }

    fn tell(&mut self, costs: &[f64]) {
        let n = self.sum.len();
        let cost = costs[0];
        self.next = match self.next {
            Move::Whole => {
                self.vertices.costs.copy_from_slice(costs);
                self.vertices.sort(&mut self.order);
                self.review()
            }
            Move::Reflect if cost < self.cost(0) => Move::Expand(cost),
            Move::Reflect if cost < self.cost(n - 1) => self.replace_worst(cost),
            Move::Reflect if cost < self.cost(n) => Move::ContractOutside(cost),
            Move::Reflect => Move::ContractInside,
            Move::Expand(reflected) if cost >= reflected => {
                self.aim(1.0);
                self.replace_worst(reflected)
            }
            Move::ContractOutside(reflected) if cost > reflected => self.shrink(),
            Move::ContractInside if cost >= self.cost(n) => self.shrink(),
            Move::Expand(_) | Move::ContractOutside(_) | Move::ContractInside => {
                self.replace_worst(cost)
            }
            Move::Stop => Move::Stop,
        };
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        if let Move::Expand(reflected) | Move::ContractOutside(reflected) = &mut self.next {
            *reflected = revised(*reflected);
        }
        self.record = revised(self.record);
        self.vertices.revise(revised);
        // A move that is under way must keep the vertex that it is to replace.
        let sorted = self.sum.len() + usize::from(self.next == Move::Reflect);
        self.vertices.sort(&mut self.order[..sorted]);
        true
    }
}
