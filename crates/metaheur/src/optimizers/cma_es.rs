//! The covariance matrix adaptation evolution strategy: its bounds and restarts.

use super::fold::{fold, unfold};
use super::gaussian::Gaussian;
use super::population::{MAX_POPULATION, MAX_VALUES, Population, check_memory};
use crate::settings::settings;
use crate::{Error, Optimizer, Random, Search, Setup};

settings! {
    /// CMA-ES: samples a normal distribution whose centre, size and shape learn from the ranks of
    /// the samples. When it has converged or stalled, it restarts elsewhere with more samples.
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `population` | 0, for `4 + 3·ln n` with `n` variables | 0, or 4 to 10⁶ | Samples in a generation, at first |
    /// | `step` | 0.2 | 10⁻⁶ to 1 | The first standard deviation, as a share of each range |
    /// | `start_step` | 0.01 | 10⁻⁶ to 1 | The same around the best starting point, if any is given |
    /// | `restarts` | 1000 | any | The most restarts; the run finishes after the last |
    /// | `growth` | 2 | 1 to 10 | The factor on the population at a restart, up to 100-fold in all |
    /// | `diagonal_above` | 100 | 0 to 2000 | With more variables, only their scales are learnt |
    ///
    /// Learning the whole shape takes time and evaluations that grow with `n²` or faster. Learning
    /// only the scales copes with any number of variables, but not with a slanting valley.
    CmaEs {
        /// Sets the number of samples in a generation before any restart; 0 suits it to the space.
        population, with_population: usize = 0,
        /// Sets the first standard deviation, as a share of each variable's range.
        step, with_step: f64 = 0.2,
        /// Sets the first standard deviation around a starting point.
        start_step, with_start_step: f64 = 0.01,
        /// Sets the most restarts.
        restarts, with_restarts: u32 = 1000,
        /// Sets the factor by which each restart multiplies the population.
        growth, with_growth: f64 = 2.0,
        /// Sets the most variables whose correlations are learnt.
        diagonal_above, with_diagonal_above: usize = 100,
    }
}

/// A distribution this narrow has converged: positions lie only 10⁻¹⁶ apart.
const MIN_WIDTH: f64 = 1e-14;

/// Costs that differ by this share of their size differ by little more than rounding.
const ROUNDING: f64 = 1e-14;

impl CmaEs {
    fn check(&self) -> Result<(), Error> {
        if (1..4).contains(&self.population) || self.population > MAX_POPULATION {
            let allowed = format_args!("0, or from 4 to {MAX_POPULATION}");
            return Err(Error::setting("population", self.population, allowed));
        }
        Error::unless_within("step", self.step, 1e-6, 1.0)?;
        Error::unless_within("start_step", self.start_step, 1e-6, 1.0)?;
        Error::unless_within("growth", self.growth, 1.0, 10.0)?;
        Error::unless_within("diagonal_above", self.diagonal_above, 0, 2000)
    }
}

impl Optimizer for CmaEs {
    fn name(&self) -> &str {
        "cma-es"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        let (dimensions, starts) = (setup.dimensions(), setup.starts().len());
        let most = MAX_VALUES / dimensions;
        let size = match self.population {
            0 => usual_population(dimensions).min(most),
            size => size,
        };
        Error::unless_within("population", size, 4, most)?;
        // Samples, and their normal draws and offsets.
        check_memory(setup, size, 3.0)?;
        let mut random = setup.random();
        let scouts = if starts > 0 { starts.min(most) } else { size };
        Ok(Box::new(Restarts {
            settings: CmaEs { population: size, ..self.clone() },
            samples: Population::spread(setup, scouts, &mut random)?,
            random,
            order: Vec::new(),
            descent: None,
            step: if starts > 0 { self.start_step } else { self.step },
            restarts: 0,
            record: f64::INFINITY,
        }))
    }
}

pub(super) fn usual_population(dimensions: usize) -> usize {
    4 + (3.0 * (dimensions as f64).ln()) as usize
}

/// One descent from `position`, which gives up once it cannot come near the `record`.
pub(super) fn descend(
    position: &[f64],
    step: f64,
    population: usize,
    record: f64,
    random: Random,
) -> Box<dyn Search> {
    let mut search = Restarts {
        settings: CmaEs { population, restarts: 0, ..CmaEs::default() },
        random,
        samples: Population::blank(0, position.len()),
        order: Vec::new(),
        descent: None,
        step,
        restarts: 0,
        record,
    };
    search.set_out(position);
    Box::new(search)
}

struct Restarts {
    settings: CmaEs,
    random: Random,
    samples: Population,
    /// The samples from best to worst.
    order: Vec<usize>,
    /// `None` while the samples are scouts, from the best of which the next descent sets out.
    descent: Option<Descent>,
    /// The next descent's first step.
    step: f64,
    restarts: u64,
    /// The lowest cost of the descents that have ended.
    record: f64,
}

struct Descent {
    gaussian: Gaussian,
    lowest: f64,
    /// Generations since `lowest` fell, and generations in a row that told nothing of use.
    idle: usize,
    futile: usize,
}

impl Descent {
    /// Learns from a generation, and says whether to go on.
    fn advance(&mut self, samples: &Population, order: &[usize], record: f64) -> bool {
        let [low, high] = [0, order.len() * 3 / 4].map(|rank| samples.costs[order[rank]]);
        self.idle = if low < self.lowest { 0 } else { self.idle + 1 };
        self.lowest = self.lowest.min(low);
        let (spread, width) = (high - low, self.gaussian.width());
        let settled = low == high || spread < ROUNDING * low.abs();
        // To refine a minimum that lies far above an earlier one would waste the budget.
        let futile = settled || spread < 1e-3 * (self.lowest - record);
        self.futile = if futile { self.futile + 1 } else { 0 };
        self.gaussian.update(order)
            && (MIN_WIDTH..10.0).contains(&width)
            && self.futile < 5
            && self.idle < 100 + 30 * samples.dimensions / order.len()
    }
}

impl Restarts {
    fn size(&self) -> usize {
        let growth = self.settings.growth.powf(self.restarts as f64).min(100.0);
        let size = (self.settings.population as f64 * growth) as usize;
        size.min(MAX_VALUES / self.samples.dimensions)
    }

    fn set_out(&mut self, position: &[f64]) {
        let mean = position.iter().copied().map(unfold).collect();
        let diagonal = position.len() > self.settings.diagonal_above;
        let gaussian = Gaussian::new(mean, self.step, self.size(), diagonal);
        self.descent = Some(Descent { gaussian, lowest: f64::INFINITY, idle: 0, futile: 0 });
        self.samples = Population::blank(self.size(), position.len());
    }
}

impl Search for Restarts {
    fn ask(&mut self, _spent: f64) -> &[f64] {
        if self.restarts > self.settings.restarts.into() {
            return &[];
        }
        if let Some(descent) = &mut self.descent {
            descent.gaussian.sample(&mut self.samples.positions, &mut self.random);
            self.samples.positions.iter_mut().for_each(|x| *x = fold(*x));
        }
        &self.samples.positions
    }

    fn tell(&mut self, costs: &[f64]) {
        self.samples.costs.copy_from_slice(costs);
        self.samples.rank(&mut self.order);
        let Some(descent) = &mut self.descent else {
            let mean = self.samples.position(self.order[0]).to_vec();
            return self.set_out(&mean);
        };
        if !descent.advance(&self.samples, &self.order, self.record) {
            self.record = self.record.min(descent.lowest);
            (self.descent, self.step) = (None, self.settings.step);
            self.restarts += 1;
            self.samples.positions.fill_with(|| self.random.uniform());
        }
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        self.record = revised(self.record);
        if let Some(descent) = &mut self.descent {
            descent.lowest = revised(descent.lowest);
        }
        true
    }
}
