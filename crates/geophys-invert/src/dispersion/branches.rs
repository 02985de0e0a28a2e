//! The branches of a curve whose modes are not known, and the modes that each may have.

use std::collections::BTreeMap;
use std::fmt;

use geophys_forward::dispersion::{Kind, Wave};
use serde::{Deserialize, Serialize};

use super::{Curve, Datum};
use crate::Error;

/// A branch is tried as the lowest mode that it can be, and as this many above that. Higher ones
/// lie too close together for picks to tell apart.
const HIGHER_MODES: u32 = 3;

/// Two branches that differ by less than this share where they overlap may be one mode, picked twice.
const COINCIDENT: f64 = 0.01;

/// The mode that a profile gives to a branch whose [mode was unknown](Datum::with_unknown_mode).
///
/// It displays as the branch's name, such as `?1`, or `?2 (Love group)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BranchMode {
    label: u32,
    wave: Wave,
    kind: Kind,
    mode: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    probabilities: Vec<f64>,
}

impl BranchMode {
    /// One for each such branch of a curve, with the mode that its data have now.
    pub(crate) fn all(curve: &Curve) -> Vec<Self> {
        let of = |indices: Vec<usize>| {
            let datum = &curve.data()[indices[0]];
            let point = datum.point();
            let label = datum.unknown_branch()?;
            let (wave, kind, mode) = (point.wave(), point.kind(), point.mode());
            Some(Self { label, wave, kind, mode, probabilities: Vec::new() })
        };
        grouped(curve).into_iter().filter_map(of).collect()
    }

    pub(crate) fn with_probabilities(self, probabilities: Vec<f64>) -> Self {
        Self { probabilities, ..self }
    }

    /// Whether the branches of known mode on its `curve` leave it this one.
    pub(super) fn may_be(&self, mode: u32, curve: &Curve) -> Result<bool, Error> {
        let is_own = |branch: &&Branch| self.holds(&curve.data()[branch.indices[0]]);
        Ok(Branch::all(curve)?.iter().find(is_own).is_some_and(|own| own.modes.contains(&mode)))
    }

    /// The label that its data share.
    pub fn label(&self) -> u32 {
        self.label
    }

    /// The mode; 0 is the fundamental.
    pub fn mode(&self) -> u32 {
        self.mode
    }

    /// The share of a posterior's profiles that give it each mode from 0 up. It is empty for a single fit.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// Whether a datum is on this branch.
    pub fn holds(&self, datum: &Datum) -> bool {
        let point = datum.point();
        (datum.unknown_branch(), point.wave(), point.kind())
            == (Some(self.label), self.wave, self.kind)
    }
}

impl fmt::Display for BranchMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.label {
            0 => f.write_str("?")?,
            label => write!(f, "?{label}")?,
        }
        match (self.wave, self.kind) {
            (Wave::Rayleigh, Kind::Phase) => Ok(()),
            (Wave::Love, kind) => write!(f, " (Love {kind})"),
            (_, kind) => write!(f, " ({kind})"),
        }
    }
}

/// The indices of each branch's data by rising frequency. Those of unknown mode come first.
fn grouped(curve: &Curve) -> Vec<Vec<usize>> {
    let data = curve.data();
    let mut branches = BTreeMap::<_, Vec<usize>>::new();
    for (index, datum) in data.iter().enumerate() {
        branches.entry(datum.branch()).or_default().push(index);
    }
    let mut branches: Vec<_> = branches.into_values().collect();
    for branch in &mut branches {
        branch
            .sort_by(|&a, &b| data[a].point().frequency().total_cmp(&data[b].point().frequency()));
    }
    branches.sort_by_key(|branch| data[branch[0]].unknown_branch().is_none());
    branches
}

/// How one branch's mode must compare with another's, since they share frequencies.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Relation {
    Lower,
    Higher,
    /// Group velocities cross, so theirs is no order.
    Different,
}

impl Relation {
    fn between(data: &[Datum], own: &[usize], other: &[usize]) -> Option<Self> {
        let [first, second] = [own, other].map(|branch| data[branch[0]].point());
        if (first.wave(), first.kind()) != (second.wave(), second.kind()) {
            return None;
        }
        let reversed = excesses(data, other, own).map(|excess| -excess);
        let excesses: Vec<f64> = excesses(data, own, other).chain(reversed).collect();
        let [excess] = metaheur::quantiles(excesses, [0.5])?;
        match first.kind() {
            _ if excess.abs() < COINCIDENT => None,
            Kind::Phase if excess > 0.0 => Some(Self::Higher),
            Kind::Phase => Some(Self::Lower),
            _ => Some(Self::Different),
        }
    }

    fn allows(self, own: u32, other: u32) -> bool {
        match self {
            Self::Lower => own < other,
            Self::Higher => own > other,
            Self::Different => own != other,
        }
    }
}

/// The logarithm of each of a branch's velocities over the `other`'s, within the other's band.
fn excesses(data: &[Datum], own: &[usize], other: &[usize]) -> impl Iterator<Item = f64> {
    let frequency = |index: usize| data[index].point().frequency();
    own.iter().filter_map(move |&index| {
        let next = other.partition_point(|&at| frequency(at) < frequency(index));
        let above = *other.get(next)?;
        let mut velocity = data[above].velocity();
        if frequency(above) > frequency(index) {
            let below = other[next.checked_sub(1)?];
            let share =
                (frequency(above) - frequency(index)) / (frequency(above) - frequency(below));
            velocity += share * (data[below].velocity() - velocity);
        }
        Some((data[index].velocity() / velocity).ln())
    })
}

/// A branch of unknown mode.
#[derive(Clone, Debug)]
pub(super) struct Branch {
    /// Of its data in the curve.
    pub(super) indices: Vec<usize>,
    /// Those that the branches of known mode allow it, rising.
    pub(super) modes: Vec<u32>,
    /// To the other branches of unknown mode, by their indices.
    relations: Vec<(usize, Relation)>,
}

impl Branch {
    /// In the order of [`BranchMode::all`].
    pub(super) fn all(curve: &Curve) -> Result<Vec<Self>, Error> {
        let data = curve.data();
        if data.iter().all(|datum| datum.unknown_branch().is_none()) {
            return Ok(Vec::new());
        }
        let groups = grouped(curve);
        let count = groups.partition_point(|group| data[group[0]].unknown_branch().is_some());
        if count > Curve::MAX_UNKNOWN_BRANCHES {
            let most = Curve::MAX_UNKNOWN_BRANCHES;
            let cause = format!(
                "the curve has {count} branches of unknown mode, and at most {most} are decided"
            );
            return Err(Error::Data {
                cause,
                help: "give the picks of one branch one label, or leave out the short branches",
            });
        }
        let relations: Vec<Vec<(usize, Relation)>> = (0..count)
            .map(|own| {
                let related = |other: usize| {
                    Some((other, Relation::between(data, &groups[own], &groups[other])?))
                };
                (0..groups.len()).filter(|&other| other != own).filter_map(related).collect()
            })
            .collect();

        // Each pass lifts every branch above those that are slower, so a chain settles in its length.
        let mut lowest: Vec<u32> =
            groups.iter().map(|group| data[group[0]].point().mode()).collect();
        lowest[..count].fill(0);
        for own in (0..count).cycle().take(count * count) {
            let slower =
                relations[own].iter().filter(|(_, relation)| *relation == Relation::Higher);
            lowest[own] =
                slower.map(|&(other, _)| lowest[other].saturating_add(1)).max().unwrap_or(0);
        }
        let branch = |(own, relations): (usize, Vec<(usize, Relation)>)| {
            let (relations, known): (Vec<_>, Vec<_>) =
                relations.into_iter().partition(|(other, _)| *other < count);
            let is_allowed = |&mode: &u32| {
                known.iter().all(|&(other, relation)| relation.allows(mode, lowest[other]))
            };
            let modes = (lowest[own]..=lowest[own].saturating_add(HIGHER_MODES))
                .filter(is_allowed)
                .collect();
            Self { indices: groups[own].clone(), modes, relations }
        };
        let branches: Vec<Self> = relations.into_iter().enumerate().map(branch).collect();
        if cheapest(&branches, |_, _| 0.0).is_none() {
            let names = BranchMode::all(curve);
            let stuck = branches.iter().position(|branch| branch.modes.is_empty());
            let which =
                stuck.map_or("the branches".to_owned(), |at| format!("branch {}", names[at]));
            return Err(Error::Data {
                cause: format!(
                    "no mode is left for {which}, since of two that share frequencies the faster is the higher mode"
                ),
                help: "check the modes that are numbered, or write ? and a label for those too",
            });
        }
        Ok(branches)
    }

    /// Whether the modes of the first few `branches` suit one another, as indices into their lists.
    pub(super) fn agree(branches: &[Self], choices: &[usize]) -> bool {
        choices.iter().zip(branches).all(|(&choice, branch)| {
            branch.relations.iter().all(|&(other, relation)| {
                choices.get(other).is_none_or(|&theirs| {
                    relation.allows(branch.modes[choice], branches[other].modes[theirs])
                })
            })
        })
    }
}

/// The choices that [agree](Branch::agree) at the least total `cost` of branch and choice, by branch
/// and bound; `None` if no choices agree.
pub(super) fn cheapest(
    branches: &[Branch],
    cost: impl Fn(usize, usize) -> f64,
) -> Option<Vec<usize>> {
    // The least that the branches from each one on can cost.
    let mut rest = vec![0.0; branches.len() + 1];
    for (own, branch) in branches.iter().enumerate().rev() {
        let least = (0..branch.modes.len()).map(|choice| cost(own, choice)).reduce(f64::min)?;
        rest[own] = rest[own + 1] + least;
    }
    let mut best: Option<(f64, Vec<usize>)> = None;
    let mut open = vec![(0.0, Vec::new())];
    while let Some((spent, choices)) = open.pop() {
        let own = choices.len();
        if best.as_ref().is_some_and(|(least, _)| spent + rest[own] >= *least) {
            continue;
        }
        if own == branches.len() {
            best = Some((spent, choices));
            continue;
        }
        let longer =
            |choice: usize| (spent + cost(own, choice), [&choices[..], &[choice]].concat());
        let first = open.len();
        let next = (0..branches[own].modes.len()).rev().map(longer);
        open.extend(next.filter(|(_, choices)| Branch::agree(branches, choices)));
        open[first..].sort_by(|a, b| b.0.total_cmp(&a.0));
    }
    best.map(|(_, choices)| choices)
}
