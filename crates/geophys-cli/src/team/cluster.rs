//! MPI ranks. Rank 0 deals out the tasks, and works as the others do.
//!
//! Only the main thread calls MPI. It polls and sleeps, since MPI's own waits keep a core busy.

use std::mem::ManuallyDrop;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use mpi::environment::Universe;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};
use serde::{Serialize, de::DeserializeOwned};

use super::Next;
use crate::failure::{Failure, Result};

const PAUSE: Duration = Duration::from_millis(1);

/// What a rank tells rank 0.
const WANTS_A_TASK: u8 = 0;
const HAS_FINISHED: u8 = 1;

const NO_TASK: u64 = u64::MAX;

/// A rank that fails must leave MPI unfinalised: the launcher then ends the others, which would
/// otherwise wait for it for ever.
pub struct Ranks(ManuallyDrop<Universe>);

impl Ranks {
    /// `None` unless a launcher started this process.
    pub fn join() -> Result<Option<Self>> {
        if super::launched_ranks().is_none() && std::env::var_os("PMIX_RANK").is_none() {
            return Ok(None);
        }
        let refusal = || {
            Failure::system(
                "MPI could not start",
                "launch with the MPI that geophys was built against",
            )
        };
        let (universe, _) =
            mpi::initialize_with_threading(mpi::Threading::Funneled).ok_or_else(refusal)?;
        if super::launched_ranks().is_some_and(|ranks| ranks != universe.world().size() as usize) {
            return Err(refusal());
        }
        Ok(Some(Self(ManuallyDrop::new(universe))))
    }

    pub fn leads(&self) -> bool {
        self.0.world().rank() == 0
    }

    /// Lets `work` draw tasks from rank 0's `next`, and gathers what it did on every rank.
    pub fn share<R: Send + Serialize + DeserializeOwned>(
        self,
        next: impl Fn() -> Option<usize>,
        work: impl FnOnce(Next<'_>) -> Result<Vec<R>> + Send,
    ) -> Result<Vec<R>> {
        // No rank may write before each has seen the folder as it was.
        self.0.world().barrier();
        let (asker, questions) = mpsc::channel();
        let own = thread::scope(|scope| {
            let workers = scope.spawn(move || {
                work(&|| {
                    let (answerer, answer) = mpsc::channel();
                    asker.send(answerer).ok()?;
                    answer.recv().ok()?
                })
            });
            if self.leads() {
                self.deal(&questions, next)
            } else {
                self.relay(&questions)
            }
            workers.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
        let all = self.gather(&own)?;
        drop(ManuallyDrop::into_inner(self.0));
        Ok(all)
    }

    fn deal(
        &self,
        questions: &mpsc::Receiver<mpsc::Sender<Option<usize>>>,
        next: impl Fn() -> Option<usize>,
    ) {
        let world = self.0.world();
        let mut working = world.size() - 1;
        loop {
            match questions.recv_timeout(PAUSE) {
                Ok(answerer) => _ = answerer.send(next()),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) if working == 0 => break,
                Err(RecvTimeoutError::Disconnected) => thread::sleep(PAUSE),
            }
            while let Some((message, status)) = world.any_process().immediate_matched_probe() {
                if message.matched_receive::<u8>().0 == HAS_FINISHED {
                    working -= 1;
                } else {
                    world
                        .process_at_rank(status.source_rank())
                        .send(&next().map_or(NO_TASK, |task| task as u64));
                }
            }
        }
        (1..world.size()).for_each(|rank| world.process_at_rank(rank).send(&NO_TASK));
    }

    fn relay(&self, questions: &mpsc::Receiver<mpsc::Sender<Option<usize>>>) {
        let world = self.0.world();
        let leader = world.process_at_rank(0);
        let tell = |news: u8| {
            leader.send(&news);
            while leader.immediate_probe().is_none() {
                thread::sleep(PAUSE);
            }
            Some(leader.receive::<u64>().0)
                .filter(|&task| task != NO_TASK)
                .map(|task| task as usize)
        };
        questions.iter().for_each(|answerer| _ = answerer.send(tell(WANTS_A_TASK)));
        // The answer to this comes once every rank has finished.
        tell(HAS_FINISHED);
    }

    fn gather<R: Serialize + DeserializeOwned>(&self, own: &[R]) -> Result<Vec<R>> {
        let (world, mut all) = (self.0.world(), Vec::new());
        for rank in 0..world.size() {
            let mut bytes =
                if rank == world.rank() { serde_json::to_vec(own)? } else { Vec::new() };
            let (sender, mut length) = (world.process_at_rank(rank), bytes.len() as u64);
            sender.broadcast_into(&mut length);
            bytes.resize(length as usize, 0);
            // MPI counts in 32 bits.
            bytes.chunks_mut(1 << 30).for_each(|part| sender.broadcast_into(part));
            all.extend(serde_json::from_slice::<Vec<R>>(&bytes)?);
        }
        Ok(all)
    }
}
