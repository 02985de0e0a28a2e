//! How each of [`Auto`](crate::Auto)'s methods has done, and so whose turn it is.
//!
//! The constants were chosen on instances 101 to 116 of the BBOB suite in 5, 10 and 20 dimensions,
//! and on 20 constrained problems from CEC 2006 and engineering design.

use crate::constraints::Score;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// A quasi-Newton descent from anywhere.
    Descent,
    /// A search along each variable's line through the best position.
    Lines,
    /// Differential evolution.
    Evolution,
    /// CMA-ES from anywhere.
    Strategy,
    /// CMA-ES with small steps from the best position.
    Refinement,
    /// A quasi-Newton descent from beside the best position.
    Hop,
    /// Nelder–Mead from anywhere.
    Simplex,
}

/// The factor on the share of a method that has found the best score by itself.
const LEADER: f64 = 4.0;

/// The same for descents, which are short, and so must be many to find a rare basin.
const LEADING_DESCENTS: f64 = 12.0;

/// Descents count as leading while their best lies this near the record, as a share of the way from
/// their best to their mean. The next may then well beat it.
const WITHIN_REACH: f64 = 0.3;

/// What a success adds to the share of a method that builds on the best position.
const SUCCESS: f64 = 2.0;

impl Method {
    /// For a method that builds on the best position, how much of a success outlasts a failure.
    fn memory(self) -> Option<f64> {
        match self {
            Self::Lines => Some(0.0),
            Self::Refinement => Some(0.5),
            Self::Hop => Some(0.95),
            _ => None,
        }
    }
}

struct Account {
    method: Method,
    /// Its share of the budget while it shows no merit.
    share: f64,
    bonus: f64,
    turns: u32,
    evaluations: f64,
    best: Score,
}

pub(super) struct Accounts {
    accounts: Vec<Account>,
    /// The first descent's feasible cost, and the number and sum of all such, less that one.
    first_end: Option<f64>,
    ends: f64,
    sum_of_ends: f64,
}

impl Accounts {
    /// The methods with a share above 0 take their first turns in this order.
    pub(super) fn new(shares: &[(Method, f64)]) -> Self {
        let open = |&(method, share): &(Method, f64)| Account {
            method,
            share,
            bonus: 0.0,
            turns: 0,
            evaluations: 0.0,
            best: Score::WORST,
        };
        let accounts = shares.iter().filter(|(_, share)| *share > 0.0).map(open).collect();
        Self { accounts, first_end: None, ends: 0.0, sum_of_ends: 0.0 }
    }

    fn of(&self, method: Method) -> Option<&Account> {
        self.accounts.iter().find(|account| account.method == method)
    }

    /// How many turns a method has had; `None` if it takes none.
    pub(super) fn turns(&self, method: Method) -> Option<u32> {
        self.of(method).map(|account| account.turns)
    }

    /// Books a turn that took so many `evaluations` to reach this `best`. It `succeeded` if that is
    /// a new record that is worth having.
    pub(super) fn book(&mut self, method: Method, evaluations: f64, best: Score, succeeded: bool) {
        for account in self.accounts.iter_mut().filter(|account| account.method == method) {
            account.turns = account.turns.saturating_add(1);
            account.evaluations += evaluations;
            match method.memory() {
                Some(_) if succeeded => account.bonus = SUCCESS,
                Some(memory) => account.bonus *= memory,
                None if best < account.best => account.best = best,
                None => {}
            }
        }
        if method == Method::Descent && best.violation == 0.0 && best.cost.is_finite() {
            self.sum_of_ends += best.cost - *self.first_end.get_or_insert(best.cost);
            self.ends += 1.0;
        }
    }

    /// How far the descents' best lies above the `record`, and their mean above their best. `None`
    /// until two have ended feasible.
    pub(super) fn descents(&self, record: f64) -> Option<[f64; 2]> {
        let best = self.of(Method::Descent).filter(|_| self.ends >= 2.0)?.best.cost;
        Some([best - record, self.sum_of_ends / self.ends - (best - self.first_end?)])
    }

    fn share(&self, account: &Account, record: f64) -> f64 {
        let leads = !self.accounts.iter().any(|other| other.best < account.best);
        let is_within_reach = |[gap, spread]: [f64; 2]| gap <= WITHIN_REACH * spread;
        let factor = match account.method {
            method if method.memory().is_some() => 1.0,
            Method::Descent if leads || self.descents(record).is_some_and(is_within_reach) => {
                LEADING_DESCENTS
            }
            _ if leads => LEADER,
            _ => 1.0,
        };
        factor * account.share + account.bonus
    }

    /// The method that is furthest behind its share, and that share as a part of them all.
    pub(super) fn next(&self, record: f64) -> (Method, f64) {
        let mut chosen = (f64::INFINITY, Method::Strategy, 1.0);
        let mut total = 0.0;
        for account in &self.accounts {
            let share = self.share(account, record);
            total += share;
            if account.evaluations / share < chosen.0 {
                chosen = (account.evaluations / share, account.method, share);
            }
        }
        (chosen.1, chosen.2 / total)
    }
}
