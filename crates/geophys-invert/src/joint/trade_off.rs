use metaheur::Stop;
use pareto::Member;
use serde::{Deserialize, Serialize};

/// The models that no other fits better on both data sets, and the pick among them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct TradeOff {
    pub(super) members: Vec<Member>,
    pub(super) pick: usize,
    pub(super) evaluations: u64,
    pub(super) stop: Stop,
}

impl TradeOff {
    /// The front, from the curve's closest fit to the sounding's.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The index of the member with the least joined cost: the likeliest, if the sigmas are right.
    pub fn pick(&self) -> usize {
        self.pick
    }

    /// That member.
    pub fn picked(&self) -> &Member {
        &self.members[self.pick]
    }

    /// How many points were evaluated, in the polish too.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Why the search ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

#[derive(Deserialize)]
struct Stored {
    members: Vec<Member>,
    pick: usize,
    evaluations: u64,
    stop: Stop,
}

impl TryFrom<Stored> for TradeOff {
    type Error = &'static str;

    fn try_from(Stored { members, pick, evaluations, stop }: Stored) -> Result<Self, Self::Error> {
        members.get(pick).ok_or("the pick is not one of the members")?;
        Ok(Self { members, pick, evaluations, stop })
    }
}
