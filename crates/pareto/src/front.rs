use metaheur::Stop;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::table::{Table, has_nan, lexical};

/// One point of a front.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Member {
    pub(crate) point: Vec<f64>,
    pub(crate) costs: Vec<f64>,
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
}

/// What a search found: the members of its last population that no other member dominates.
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

    /// How many points were evaluated.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The costs of the points tried, in order, if
    /// [`Nsga2::with_record`](crate::Nsga2::with_record) asked for them.
    pub fn tried(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.tried.chunks_exact(self.members[0].costs.len())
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
