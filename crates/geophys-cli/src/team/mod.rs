//! Sharing numbered tasks among threads, and among MPI ranks if there are any.

#[cfg(feature = "mpi")]
mod cluster;

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use serde::{Serialize, de::DeserializeOwned};

use crate::failure::{Failure, Result};
use crate::interrupt;

pub struct Team {
    threads: usize,
    #[cfg(feature = "mpi")]
    ranks: Option<cluster::Ranks>,
}

impl Team {
    /// This process alone. `None` and 0 give a thread for each core.
    pub fn local(threads: Option<usize>) -> Self {
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            threads: threads
                .filter(|&threads| threads > 0)
                .unwrap_or_else(cores)
                .min(crate::threads::MOST),
            #[cfg(feature = "mpi")]
            ranks: None,
        }
    }

    /// With the other ranks, if a launcher started several. Each of them must do the same, once.
    pub fn join(threads: Option<usize>) -> Result<Self> {
        #[cfg(feature = "mpi")]
        return Ok(Self { ranks: cluster::Ranks::join()?, ..Self::local(threads) });
        #[cfg(not(feature = "mpi"))]
        match launched_ranks() {
            Some(ranks @ 2..) => Err(Failure::input(
                format!(
                    "this geophys was built without MPI, so each of the {ranks} ranks would do all of the work"
                ),
                "install it with --features mpi, or run one process",
            )),
            _ => Ok(Self::local(threads)),
        }
    }

    /// Whether this is the one process that speaks for all.
    pub fn leads(&self) -> bool {
        #[cfg(feature = "mpi")]
        return self.ranks.as_ref().is_none_or(cluster::Ranks::leads);
        #[cfg(not(feature = "mpi"))]
        true
    }

    /// The threads that each of this many tasks may use.
    pub fn threads_for_each(&self, tasks: usize) -> usize {
        (self.threads / tasks.max(1)).max(1)
    }

    /// Does tasks 0 to `count`, each by whoever comes free, and gives every process every result.
    /// A task that Ctrl-C kept from starting has none.
    pub fn share<R: Send + Serialize + DeserializeOwned>(
        self,
        count: usize,
        work: impl Fn(usize) -> R + Sync,
    ) -> Result<Vec<Option<R>>> {
        let (counter, threads) = (AtomicUsize::new(0), self.threads.min(count));
        let next = || {
            Some(counter.fetch_add(1, Ordering::Relaxed))
                .filter(|&task| task < count && (task == 0 || !interrupt::happened()))
        };
        #[cfg(feature = "mpi")]
        let done = match self.ranks {
            Some(ranks) => ranks.share(next, |next| work_through(threads, next, &work))?,
            None => work_through(threads, &next, &work)?,
        };
        #[cfg(not(feature = "mpi"))]
        let done = work_through(threads, &next, &work)?;
        let mut results: Vec<_> = (0..count).map(|_| None).collect();
        done.into_iter().for_each(|(task, result)| results[task] = Some(result));
        Ok(results)
    }
}

/// How many ranks Open MPI's or MPICH's launcher says that it started.
fn launched_ranks() -> Option<usize> {
    ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]
        .iter()
        .find_map(|name| std::env::var(name).ok()?.parse().ok())
}

type Next<'a> = &'a (dyn Fn() -> Option<usize> + Sync);

fn work_through<R: Send>(
    threads: usize,
    next: Next<'_>,
    work: &(impl Fn(usize) -> R + Sync),
) -> Result<Vec<(usize, R)>> {
    let worker = || std::iter::from_fn(next).map(|task| (task, work(task))).collect::<Vec<_>>();
    thread::scope(|scope| {
        let others: std::io::Result<Vec<_>> =
            (1..threads).map(|_| thread::Builder::new().spawn_scoped(scope, worker)).collect();
        let others = others.map_err(|error| Failure::system(error, "try fewer --threads"))?;
        let mut done = worker();
        for other in others {
            done.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        Ok(done)
    })
}
