//! Two teams of walkers, each moved by what the other has learnt.
//!
//! A mixture that is fitted to a walker overrates the place where that walker stands, and so lets it
//! leave too soon. That drains the tails and the lesser modes, and the chains then agree on what is left.

use super::proposal::{Proposal, Record};
use crate::{Budget, Random};

/// The most positions that a mixture is fitted to.
const ARCHIVE: usize = 8192;

/// The positions of one team, one after another, and how many independent ones they are worth.
#[derive(Clone, Default)]
pub(super) struct Lesson {
    pub(super) positions: Vec<f64>,
    pub(super) worth: f64,
}

impl Lesson {
    /// Both together, each in proportion to its worth.
    pub(super) fn with(&self, later: &Self, size: usize) -> Self {
        let worth = self.worth + later.worth;
        let total = ((self.positions.len() + later.positions.len()) / size).min(ARCHIVE);
        let mut positions = Vec::new();
        for part in [self, later] {
            let (held, wanted) =
                (part.positions.len() / size, (total as f64 * part.worth / worth).ceil() as usize);
            for index in 0..wanted {
                positions.extend(&part.positions[index * held / wanted * size..][..size]);
            }
        }
        Self { positions, worth }
    }
}

/// For one temperature, the proposal that moves each team.
#[derive(Clone)]
pub(super) struct Teams(pub(super) [Proposal; 2]);

impl Teams {
    /// `lessons` are each team's own.
    pub(super) fn new(coldness: f64, lessons: [Lesson; 2], size: usize, memory: f64) -> Self {
        let [first, second] = lessons;
        Self([second, first].map(|lesson| Proposal::new(coldness, lesson, size, memory)))
    }

    pub(super) fn coldness(&self) -> f64 {
        self.0[0].coldness
    }

    /// Takes each team's record, and returns about how many independent positions its moves were worth.
    pub(super) fn tune(&mut self, records: [Record; 2]) -> [f64; 2] {
        [0, 1].map(|team| self.0[team].tune(&records[team]))
    }

    /// Fits each team's proposal to the other's lesson.
    pub(super) fn learn(&mut self, lessons: [Lesson; 2], budget: &Budget, random: &mut Random) {
        let pupils = self.0.iter_mut().zip(lessons.into_iter().rev());
        let mut work: Vec<_> = pupils.map(|pupil| (pupil, Random::new(random.seed()))).collect();
        budget.each(&mut work, |((proposal, lesson), random)| {
            proposal.learn(std::mem::take(lesson), random);
        });
    }

    /// What each team last taught.
    pub(super) fn lessons(&self) -> [Lesson; 2] {
        [1, 0].map(|pupil| self.0[pupil].archive.clone())
    }
}
