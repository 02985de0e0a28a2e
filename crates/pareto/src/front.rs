use metaheur::Stop;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::table::{Table, has_nan, lexical};

/// One point of a front.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Member {
    pub(crate) point: Vec<f64>,
    #[serde(with = "metaheur::float::list")]
    pub(crate) costs: Vec<f64>,
    #[serde(with = "metaheur::float", default, skip_serializing_if = "is_zero")]
    pub(crate) violation: f64,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

impl Member {
    /// A value for each variable.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// A cost for each objective.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The sum of the constraints' values that are above 0. It is 0 if the point is feasible, and in
    /// a search with no constraints.
    pub fn violation(&self) -> f64 {
        self.violation
    }
}

/// What a search found: the members of its last population that no other member dominates.
///
/// Under constraints only the feasible members count or, if there are none, those of least violation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Given")]
pub struct Front {
    pub(crate) members: Vec<Member>,
    pub(crate) evaluations: u64,
    pub(crate) stop: Stop,
    /// Rows of costs, one after another.
    pub(crate) tried: Vec<f64>,
}

impl Front {
    /// The members, in order of their first cost, then their second, and so on. There is at least
    /// one, and no cost is NaN. No two have both the same point and the same costs.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The costs of each member, as the indicators and picks take them.
    pub fn costs(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.members.iter().map(Member::costs)
    }

    /// Whether the members meet every constraint. Either all do, or none.
    pub fn is_feasible(&self) -> bool {
        self.members.iter().all(|member| member.violation == 0.0)
    }

    /// How many points were evaluated.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The costs of the feasible points tried, in order, if
    /// [`Nsga2::with_record`](crate::Nsga2::with_record) asked for them.
    pub fn tried(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.tried.chunks_exact(self.members[0].costs.len())
    }

    /// The next `count` fronts behind this one, among the points [tried](Self::tried), or as many as
    /// there are. Each is what no point dominates once the fronts before it are taken away, and holds
    /// rows of costs in the order of [`Front::members`].
    pub fn lower_fronts(&self, count: usize) -> Vec<Vec<&[f64]>> {
        let dominated = |row: &&[f64]| self.costs().any(|member| crate::dominates(member, row));
        let mut behind: Vec<&[f64]> = self.tried().filter(dominated).collect();
        behind.sort_by(|a, b| lexical(a, b));
        behind.dedup();
        let mut fronts: Vec<Vec<&[f64]>> = Vec::new();
        // In this order a row comes after every row that dominates it.
        for row in behind {
            let admits = |front: &Vec<&[f64]>| !front.iter().any(|own| crate::dominates(own, row));
            match fronts.iter().position(admits) {
                Some(rank) => fronts[rank].push(row),
                None if fronts.len() < count => fronts.push(vec![row]),
                None => {}
            }
        }
        fronts
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a front")]
struct Given {
    members: Vec<Member>,
    evaluations: u64,
    stop: Stop,
    #[serde(default)]
    tried: Vec<f64>,
}

impl TryFrom<Given> for Front {
    type Error = Error;

    fn try_from(Given { mut members, evaluations, stop, tried }: Given) -> Result<Self, Error> {
        Table::read(members.iter().map(Member::point), None)?.finite("points")?;
        let costs = Table::read(members.iter().map(Member::costs), None)?;
        if let Some(row) = costs.rows().position(has_nan) {
            return Err(Error::setting("a cost", format_args!("NaN in member {row}"), "a number"));
        }
        Table::read(tried.chunks(costs.width), Some(costs.width))?;
        members.sort_by(|a, b| lexical(&a.costs, &b.costs));
        Ok(Self { members, evaluations, stop, tried })
    }
}
