//! The turns that [`Auto`](crate::Auto)'s methods take. Each runs until it has converged, given up
//! or used its allowance. The constants were chosen as those of [`Accounts`] were.

use super::accounts::{Accounts, Method};
use super::lines::Lines;
use crate::constraints::Score;
use crate::optimizers::multistart::Incumbent;
use crate::optimizers::population::{MAX_VALUES, Population, check_memory};
use crate::optimizers::quasi_newton::Plan;
use crate::optimizers::{cma_es, nelder_mead};
use crate::penalty::Penalty;
use crate::quantile::quantile;
use crate::{DifferentialEvolution, Error, Optimizer, QuasiNewton, Random, Search, Setup, Space};

/// The points of the first sample, beside the starts.
const SAMPLE: usize = 10;

/// With more variables, a simplex seldom beats the other methods.
const MAX_SIMPLEX_DIMENSIONS: usize = 8;

/// There seems to be one valley if descents end within this share of the way up to a typical cost.
const ONE_VALLEY: f64 = 1e-3;

/// A new record this far from the last, in any variable, lies in another basin.
const ELSEWHERE: f64 = 1e-3;

/// The shares of the budget that a descent may take if it is not the first, that a polish may, and
/// that a long turn leaves for its polish.
const DESCENT_SHARE: f64 = 0.15;
const POLISH_SHARE: f64 = 0.03;
const RESERVE_SHARE: f64 = 0.02;

/// The first steps of CMA-ES: from anywhere at first and later, and the range of those from the best
/// position.
const FIRST_STEP: f64 = 0.1;
const LATER_STEP: f64 = 0.2;
const SMALL_STEPS: [f64; 2] = [0.0015, 0.05];

/// With more variables a fresh start takes long to catch up, so CMA-ES first builds on the best.
const MANY: f64 = 100.0;

/// CMA-ES sets out from within this distance of the centre, which keeps its samples off the walls.
const STRATEGY_REACH: f64 = 0.25;

/// Its first population is at most this many times the usual one, and each later one this many times
/// the last. It is smaller if it could not otherwise converge on this share of what is left.
const MAX_FIRST_POPULATION: f64 = 8.0;
const GROWTH: f64 = 3.0;
const STRATEGY_SHARE: f64 = 0.7;

/// Differential evolution's turn has this many evaluations for each member.
const EVALUATIONS_PER_MEMBER: f64 = 150.0;

struct Turn {
    method: Method,
    search: Box<dyn Search>,
    /// The evaluations that it has made, and the most that it may.
    used: f64,
    allowance: f64,
    best: Score,
    /// The best of all before it began.
    before: Incumbent,
    /// Whether `search` is a descent, which needs no polish.
    is_polished: bool,
}

pub(super) struct Portfolio {
    space: Space,
    constraints: usize,
    budget: Option<u64>,
    starts: usize,
    /// `None` if the space does not suit a quasi-Newton descent.
    plan: Option<Plan>,
    random: Random,
    accounts: Accounts,
    /// `None` while the first sample is out.
    turn: Option<Turn>,
    asked: Vec<f64>,
    evaluations: f64,
    best: Incumbent,
    /// Where the first descent sets out: the best start, or else the best of the sample.
    opening: Incumbent,
    /// The lower quartile of the sample's costs.
    typical_cost: f64,
    /// The population of the last turn of [`Method::Strategy`], and the evaluations that it took.
    population: f64,
    strategy_cost: f64,
}

impl Portfolio {
    pub(super) fn new(setup: &Setup<'_>) -> Result<Self, Error> {
        let n = setup.dimensions();
        let starts = setup.starts().len();
        let size = (starts + SAMPLE).min(MAX_VALUES / n);
        check_memory(setup, size.max(cma_es::usual_population(n)), 5.0)?;
        let mut random = setup.random();
        let mut sample = Population::spread(setup, size, &mut random)?;
        // Near the centre, but not on it: symmetry often makes that a saddle.
        sample.positions[(size - 1) * n..].fill_with(|| random.between(0.48, 0.52));

        let plan = QuasiNewton::default().plan(setup).ok();
        let is_free = setup.constraints == 0;
        let is_stepped = setup.space.free_variables().any(|variable| variable.levels().is_some());
        let only_if = |condition: bool, share: f64| if condition { share } else { 0.0 };
        // Only a hop tries a neighbouring level with the continuous variables fitted to it.
        let hops = if is_stepped { 2.0 } else { 0.1 };
        let accounts = Accounts::new(&[
            (Method::Descent, only_if(plan.is_some(), if is_free { 0.3 } else { 1.0 })),
            (Method::Lines, only_if(is_free && n <= QuasiNewton::MAX_DIMENSIONS, 0.02)),
            (Method::Evolution, only_if(is_stepped || !is_free, 1.0)),
            (Method::Strategy, 1.0),
            (Method::Hop, only_if(plan.is_some(), hops)),
            (Method::Refinement, 0.1),
            (Method::Simplex, only_if(is_free && n <= MAX_SIMPLEX_DIMENSIONS, 0.1)),
        ]);
        Ok(Self {
            space: setup.space.clone(),
            constraints: setup.constraints,
            budget: setup.evaluations,
            starts,
            plan,
            random,
            accounts,
            turn: None,
            evaluations: 0.0,
            best: Incumbent::at(sample.position(0)),
            opening: Incumbent::at(sample.position(0)),
            asked: sample.positions,
            typical_cost: f64::NAN,
            population: 0.0,
            strategy_cost: 0.0,
        })
    }

    fn size(&self) -> f64 {
        self.space.dimensions() as f64
    }

    fn setup(&mut self) -> Setup<'_> {
        let Self { space, constraints, random, .. } = self;
        Setup {
            space,
            seed: random.seed(),
            evaluations: None,
            starts: &[],
            constraints: *constraints,
        }
    }

    /// A random position within `reach` of the centre.
    fn anywhere(&mut self, reach: f64) -> Vec<f64> {
        let draw = |_| self.random.between(0.5 - reach, 0.5 + reach);
        (0..self.space.dimensions()).map(draw).collect()
    }

    fn seems_one_valley(&self) -> bool {
        let record = self.best.record();
        let near = ONE_VALLEY * (self.typical_cost - record);
        self.accounts.descents(record).is_some_and(|[gap, spread]| gap + spread < near)
    }

    /// Polishes what the last turn found, or else books it and begins the next. The whole run has
    /// about `total` evaluations.
    fn pass_turn(&mut self, total: f64) -> Turn {
        if let Some(mut turn) = self.turn.take() {
            let gained = self.best.score < turn.before.score;
            if turn.method == Method::Strategy && !turn.is_polished {
                self.strategy_cost = turn.used;
            }
            if let Some(plan) = self.plan.as_ref().filter(|_| gained && !turn.is_polished) {
                turn.search = plan.descend(&self.best.position, f64::INFINITY);
                turn.allowance = turn.used + self.descent_allowance().min(POLISH_SHARE * total);
                turn.is_polished = true;
                return turn;
            }
            let mut moves = self.best.position.iter().zip(&turn.before.position);
            let is_elsewhere = moves.any(|(now, then)| (now - then).abs() > ELSEWHERE);
            let succeeded = gained && (is_elsewhere || turn.method == Method::Refinement);
            self.accounts.book(turn.method, turn.used.max(1.0), turn.best, succeeded);
        }
        self.begin_turn(total)
    }

    fn begin_turn(&mut self, total: f64) -> Turn {
        let n = self.size();
        let left = (total - self.evaluations).max(1.0);
        let (due, share) = self.accounts.next(self.best.record());
        let method = match due {
            // A second descent shows whether there is more than one valley.
            Method::Strategy if self.accounts.turns(Method::Descent) == Some(1) => Method::Descent,
            Method::Strategy if left < STRATEGY_SHARE * self.strategy_cost => Method::Refinement,
            due => due,
        };
        let turns = self.accounts.turns(method).unwrap_or(0);
        let reserve = RESERVE_SHARE * total;
        let most = if left > 2.0 * reserve { left - reserve } else { left };
        let (search, allowance) = match method {
            Method::Descent | Method::Hop => self.descent(method, turns, total),
            Method::Lines => (self.lines(), most),
            Method::Evolution => self.evolution(turns, share.max(0.5) * left),
            Method::Strategy => (self.strategy(turns, share.max(STRATEGY_SHARE) * left), most),
            Method::Refinement => (self.refinement(), most),
            Method::Simplex => (self.simplex(), most.min(300.0 * n)),
        };
        Turn {
            method,
            search: search.unwrap_or_else(|| Box::new(Pass)),
            used: 0.0,
            allowance,
            best: Score::WORST,
            before: self.best.clone(),
            is_polished: matches!(method, Method::Descent | Method::Hop),
        }
    }

    /// Enough gradients to follow a long curved valley.
    fn descent_allowance(&self) -> f64 {
        (self.size() + 2.0) * (100.0 + 10.0 * self.size())
    }

    fn descent(&mut self, method: Method, turns: u32, total: f64) -> (Attempt, f64) {
        let is_first = method == Method::Descent && turns == 0;
        let start = match method {
            Method::Hop => self.best.kicked(&self.space, &mut self.random),
            _ if is_first => self.opening.position.clone(),
            _ => self.anywhere(0.5),
        };
        let record = if is_first { f64::INFINITY } else { self.best.record() };
        let limit = if is_first { total } else { DESCENT_SHARE * total };
        let search = self.plan.as_ref().map(|plan| plan.descend(&start, record));
        (search, self.descent_allowance().min(limit))
    }

    fn lines(&mut self) -> Attempt {
        let cost = Some(self.best.record()).filter(|cost| cost.is_finite())?;
        let levels = self.space.free_variables().map(|variable| variable.levels());
        let random = Random::new(self.random.seed());
        Some(Box::new(Lines::new(&self.best.position, cost, levels, random)))
    }

    fn evolution(&mut self, turns: u32, affordable: f64) -> (Attempt, f64) {
        let allowance = affordable.min(1000.0 * self.size() * f64::from(turns + 1));
        let members = (allowance / EVALUATIONS_PER_MEMBER).clamp(10.0, 10.0 + 18.0 * self.size());
        let optimizer = DifferentialEvolution::default().with_population(members as usize);
        (optimizer.start_subject_to(&self.setup()).ok(), allowance)
    }

    /// A large population smooths over local minima, but is of no use unless it has time to converge.
    fn strategy(&mut self, turns: u32, affordable: f64) -> Attempt {
        let usual = cma_es::usual_population(self.space.dimensions()) as f64;
        let is_one_valley = self.seems_one_valley();
        let wanted = if turns > 0 {
            self.population * (affordable / self.strategy_cost).min(GROWTH)
        } else if is_one_valley {
            1.5 * usual
        } else {
            let generations = 200.0 + 25.0 * self.size();
            (affordable / STRATEGY_SHARE / generations).min(MAX_FIRST_POPULATION * usual)
        };
        // The room for a population is checked only for the usual one.
        let roomy = (MAX_VALUES / 100) as f64 / self.size();
        self.population = wanted.min(roomy).clamp(usual, 100.0 * usual).floor();
        let (start, step) = match turns {
            0 if self.size() > MANY => {
                (self.best.position.clone(), FIRST_STEP * MANY / self.size())
            }
            0 => (self.anywhere(STRATEGY_REACH), FIRST_STEP),
            _ => (self.anywhere(STRATEGY_REACH), LATER_STEP),
        };
        // On a ridge it seems to have converged for as long as it takes to learn the ridge's line.
        let record = if is_one_valley { f64::INFINITY } else { self.best.record() };
        self.gaussian(&start, step, self.population as usize, record)
    }

    fn refinement(&mut self) -> Attempt {
        let [least, most] = SMALL_STEPS;
        let step = least * (most / least).powf(self.random.uniform());
        let usual = cma_es::usual_population(self.space.dimensions());
        let record = if self.seems_one_valley() { f64::INFINITY } else { self.best.record() };
        self.gaussian(&self.best.position.clone(), step, usual, record)
    }

    fn gaussian(&mut self, start: &[f64], step: f64, population: usize, record: f64) -> Attempt {
        let setup = self.setup();
        // Penalised costs cannot be set against the record.
        let record = if setup.constraints == 0 { record } else { f64::INFINITY };
        let search = cma_es::descend(start, step, population, record, setup.random());
        Some(Penalty::around(search, &setup))
    }

    fn simplex(&mut self) -> Attempt {
        Some(nelder_mead::descend(&self.anywhere(0.5), LATER_STEP, self.best.record()))
    }
}

/// A turn's search, unless its method cannot start.
type Attempt = Option<Box<dyn Search>>;

/// The search of a method that passes its turn.
struct Pass;

impl Search for Pass {
    fn ask(&mut self, _spent: f64) -> &[f64] {
        &[]
    }

    fn tell(&mut self, _costs: &[f64]) {}
}

impl Search for Portfolio {
    fn ask(&mut self, spent: f64) -> &[f64] {
        while self.evaluations > 0.0 {
            // Where only time limits the run, the pace so far foretells its evaluations.
            let total = self.budget.map_or(self.evaluations / spent.max(1e-9), |all| all as f64);
            if let Some(turn) = self.turn.as_mut().filter(|turn| turn.used < turn.allowance) {
                turn.search.ask(turn.used / turn.allowance).clone_into(&mut self.asked);
                if !self.asked.is_empty() {
                    break;
                }
            }
            self.turn = Some(self.pass_turn(total));
        }
        &self.asked
    }

    fn tell(&mut self, rows: &[f64]) {
        let width = 1 + self.constraints;
        let count = rows.len() / width;
        self.evaluations += count as f64;
        self.best.offer(&self.asked, rows);
        let Some(turn) = &mut self.turn else {
            self.typical_cost = quantile(rows.iter().copied().step_by(width), 0.25);
            let eligible = if self.starts > 0 { self.starts.min(count) } else { count };
            let positions = &self.asked[..eligible * self.space.dimensions()];
            return self.opening.offer(positions, &rows[..eligible * width]);
        };
        turn.used += count as f64;
        for score in rows.chunks_exact(width).map(Score::of) {
            if score < turn.best {
                turn.best = score;
            }
        }
        turn.search.tell(rows);
    }
}
