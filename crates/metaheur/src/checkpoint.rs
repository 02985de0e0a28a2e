use std::{fmt, time::Duration};

use serde::{Deserialize, Serialize};

use crate::{Budget, Error, Run};

/// A search so far, which `serde` can store, and from which it goes on to the same bits as if it
/// had never stopped.
///
/// ```
/// use metaheur::{Auto, Checkpoint, Objective, Run, Space, Variable};
///
/// let space = Space::new([Variable::linear(-5.0, 5.0); 4])?;
/// let ripples = metaheur::from_fn(space, |x| x.iter().map(|x| x * x - (5.0 * x).cos()).sum());
/// let run = Run::new().with_seed(7).with_evaluations(3_000);
///
/// let mut session = run.start(ripples.space(), &Auto::default())?;
/// while session.progress().evaluations() < 1_000 && session.step(&ripples)? {}
/// let saved = serde_json::to_string(&session.checkpoint())?;
///
/// // In another process:
/// let checkpoint: Checkpoint = serde_json::from_str(&saved)?;
/// let mut session = run.start(ripples.space(), &Auto::default())?.resume(&checkpoint)?;
/// while session.step(&ripples)? {}
/// assert_eq!(session.finish()?, run.minimize(&ripples, &Auto::default())?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It holds the costs that were told, and a resumed search is told them again with no call to the
/// objective. So it works for any optimizer whose seed fixes its course, and is refused by a search
/// that takes another course. It cannot tell whether the objective has changed.
///
/// Each cost and each value of a constraint takes 16 bytes of text. The first
/// [`MAX_VALUES`](Self::MAX_VALUES) are kept, and a resumed search evaluates any later ones again.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Checkpoint {
    optimizer: String,
    seed: u64,
    budget: Option<u64>,
    evaluations: u64,
    elapsed: Duration,
    /// A hash of the points at both ends of each batch.
    course: u64,
    values: Vec<f64>,
    is_full: bool,
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Checkpoint").field("optimizer", &self.optimizer))
            .field("seed", &self.seed)
            .field("evaluations", &self.evaluations)
            .finish_non_exhaustive()
    }
}

impl Checkpoint {
    /// The most costs and values of constraints that one checkpoint holds.
    pub const MAX_VALUES: usize = 10_000_000;

    /// How many evaluations a resumed search is spared.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }
}

/// What a driver has been told, from which it makes a [`Checkpoint`].
#[derive(Debug)]
pub struct Journal(Checkpoint);

impl Journal {
    /// An empty one, for the `optimizer` of this name.
    pub fn new(run: &Run, optimizer: &str) -> Self {
        Self(Checkpoint {
            optimizer: optimizer.to_owned(),
            seed: run.seed(),
            budget: run.evaluations(),
            evaluations: 0,
            elapsed: Duration::ZERO,
            course: 0,
            values: Vec::new(),
            is_full: false,
        })
    }

    /// Adds a batch of `points` of so many `variables`, with all that a replay must be `told`.
    pub fn note(&mut self, points: &[f64], variables: usize, told: &[&[f64]]) {
        let log = &mut self.0;
        let added: usize = told.iter().map(|values| values.len()).sum();
        log.is_full |= log.values.len() + added > Checkpoint::MAX_VALUES;
        if log.is_full || points.is_empty() {
            return;
        }
        told.iter().for_each(|values| log.values.extend_from_slice(values));
        log.evaluations += (points.len() / variables) as u64;
        for value in points[..variables].iter().chain(&points[points.len() - variables..]) {
            log.course = mix(log.course, value.to_bits());
        }
    }

    /// All so far, with the time on the `budget`'s clock.
    pub fn checkpoint(&self, budget: &Budget) -> Checkpoint {
        Checkpoint { elapsed: budget.watch().elapsed(), ..self.0.clone() }
    }

    /// Begins to replay `saved`, whose time is added to the `budget`'s clock.
    pub fn replay<'a>(
        &self,
        saved: &'a Checkpoint,
        budget: &mut Budget,
    ) -> Result<Replay<'a>, Error> {
        let own = &self.0;
        let limit = |budget: Option<u64>| budget.map_or("no limit".to_owned(), |n| n.to_string());
        let cause = if budget.evaluations() > 0 {
            "this search has already been told costs".to_owned()
        } else if saved.optimizer != own.optimizer {
            format!("its optimizer was {}, and this one is {}", saved.optimizer, own.optimizer)
        } else if saved.seed != own.seed {
            format!("its seed was {}, and this one is {}", saved.seed, own.seed)
        } else if saved.budget != own.budget {
            let [theirs, ours] = [saved.budget, own.budget].map(limit);
            format!("its budget of evaluations was {theirs}, and this one is {ours}")
        } else {
            budget.backdate(saved.elapsed);
            return Ok(Replay { saved, left: &saved.values });
        };
        Err(Error::Checkpoint { cause })
    }
}

/// The values of a checkpoint that have yet to be told again.
#[derive(Debug)]
pub struct Replay<'a> {
    saved: &'a Checkpoint,
    left: &'a [f64],
}

impl<'a> Replay<'a> {
    /// Whether all have been taken.
    pub fn is_over(&self) -> bool {
        self.left.is_empty()
    }

    /// The next `count` values. It fails if there are fewer, or if the search asks for none.
    pub fn take(&mut self, count: usize) -> Result<&'a [f64], Error> {
        self.left.split_off(..count).filter(|_| count > 0).ok_or_else(another_course)
    }

    /// Checks that the search, whose `journal` this is, asked for the points that were saved.
    pub fn finish(self, journal: &Journal) -> Result<(), Error> {
        let same = journal.0.course == self.saved.course
            && journal.0.evaluations == self.saved.evaluations;
        if same { Ok(()) } else { Err(another_course()) }
    }
}

fn another_course() -> Error {
    let cause = "it evaluated other points, so the space, the starts, the constraints, the \
                 optimizer's settings or the release differ";
    Error::Checkpoint { cause: cause.to_owned() }
}

fn mix(hash: u64, bits: u64) -> u64 {
    (hash.rotate_left(26) ^ bits).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The words are hexadecimal, since not every reader of JSON gets a decimal's last bit right.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a checkpoint")]
struct Stored {
    optimizer: String,
    seed: u64,
    budget: Option<u64>,
    evaluations: u64,
    elapsed_ms: u64,
    /// The course, the bits of each value, and a checksum of those.
    words: String,
}

/// The hexadecimal digits of 64 bits.
const DIGITS: usize = 16;

impl From<Checkpoint> for Stored {
    fn from(checkpoint: Checkpoint) -> Self {
        let Checkpoint { optimizer, seed, budget, evaluations, elapsed, course, .. } = checkpoint;
        let bits = [course].into_iter().chain(checkpoint.values.iter().map(|v| v.to_bits()));
        let mut words = String::with_capacity(DIGITS * (checkpoint.values.len() + 2));
        for word in bits.clone().chain([bits.fold(1, mix)]) {
            let digits = (0..DIGITS).rev().map(|place| (word >> (4 * place)) as usize % 16);
            words.extend(digits.map(|digit| char::from(b"0123456789abcdef"[digit])));
        }
        let elapsed_ms = elapsed.as_millis().try_into().unwrap_or(u64::MAX);
        Self { optimizer, seed, budget, evaluations, elapsed_ms, words }
    }
}

impl TryFrom<Stored> for Checkpoint {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        const DAMAGED: &str = "the checkpoint is damaged: its words do not match their checksum";
        let Stored { optimizer, seed, budget, evaluations, elapsed_ms, words } = stored;
        let word = |digits| u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        let mut words: Vec<u64> =
            words.as_bytes().chunks(DIGITS).map(word).collect::<Option<_>>().ok_or(DAMAGED)?;
        let checksum = words.pop();
        if words.is_empty() || checksum != Some(words.iter().copied().fold(1, mix)) {
            return Err(DAMAGED);
        }
        Ok(Self {
            optimizer,
            seed,
            budget,
            evaluations,
            elapsed: Duration::from_millis(elapsed_ms),
            course: words[0],
            values: words[1..].iter().copied().map(f64::from_bits).collect(),
            is_full: false,
        })
    }
}
