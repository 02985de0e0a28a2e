//! Spreading a batch of points over threads, when that pays.

#[cfg(feature = "threads")]
pub(crate) use parallel::Workers;

#[cfg(not(feature = "threads"))]
#[derive(Debug)]
pub(crate) struct Workers;

#[cfg(not(feature = "threads"))]
impl Workers {
    pub(crate) fn new(_threads: usize) -> Result<Self, crate::Error> {
        Ok(Self)
    }

    pub(crate) fn threads(&self) -> usize {
        1
    }

    pub(crate) fn each<T: Send>(&self, items: &mut [T], work: impl Fn(&mut T) + Sync) {
        items.iter_mut().for_each(work);
    }

    pub(crate) fn share(
        &mut self,
        _count: usize,
        points: &[f64],
        results: &mut [f64],
        work: impl Fn(&[f64], &mut [f64]) + Sync,
    ) {
        work(points, results);
    }
}

#[cfg(feature = "threads")]
mod parallel {
    use std::sync::{Mutex, MutexGuard, PoisonError};
    use std::time::{Duration, Instant};

    use rayon_core::{ThreadPool, ThreadPoolBuilder};

    use crate::Error;

    /// Waking the threads takes tens of microseconds, so a quicker batch gains nothing from them.
    const WORTH_SHARING: Duration = Duration::from_micros(250);

    /// More parts than threads even out points of unequal cost.
    const PARTS_PER_THREAD: usize = 4;

    #[derive(Debug)]
    pub(crate) struct Workers {
        pool: Option<ThreadPool>,
        /// The processor time that one point took in the last batch.
        pace: Duration,
    }

    impl Workers {
        pub(crate) fn new(threads: usize) -> Result<Self, Error> {
            let build = || ThreadPoolBuilder::new().num_threads(threads).build();
            let pool = (threads != 1).then(build).transpose();
            let pool =
                pool.map_err(|error| Error::Threads { threads, cause: error.to_string() })?;
            Ok(Self { pool, pace: WORTH_SHARING })
        }

        pub(crate) fn threads(&self) -> usize {
            self.pool.as_ref().map_or(1, ThreadPool::current_num_threads)
        }

        pub(crate) fn each<T: Send>(&self, items: &mut [T], work: impl Fn(&mut T) + Sync) {
            match &self.pool {
                Some(pool) => drain(pool, items.iter_mut(), work),
                None => items.iter_mut().for_each(work),
            }
        }

        /// Calls `work` on matching parts of `points` and `results`, which each hold `count` rows.
        pub(crate) fn share(
            &mut self,
            count: usize,
            points: &[f64],
            results: &mut [f64],
            work: impl Fn(&[f64], &mut [f64]) + Sync,
        ) {
            let Some(pool) = &self.pool else { return work(points, results) };
            let timed = |(points, results): (&[f64], &mut [f64])| {
                let start = Instant::now();
                work(points, results);
                start.elapsed()
            };
            let busy = if count < 2 || self.pace.mul_f64(count as f64) < WORTH_SHARING {
                timed((points, results))
            } else {
                let rows = count.div_ceil(PARTS_PER_THREAD * pool.current_num_threads());
                let result_parts = results.chunks_mut(rows * (results.len() / count));
                let parts = points.chunks(rows * (points.len() / count)).zip(result_parts);
                let busy = Mutex::new(Duration::ZERO);
                drain(pool, parts, |part| {
                    let took = timed(part);
                    *lock(&busy) += took;
                });
                *lock(&busy)
            };
            self.pace = busy.div_f64(count as f64);
        }
    }

    /// Each thread takes the next of the `items` until none is left.
    fn drain<I>(pool: &ThreadPool, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: ExactSizeIterator + Send,
    {
        let helpers = items.len().min(pool.current_num_threads());
        let queue = Mutex::new(items);
        let next = || lock(&queue).next();
        run_on(pool, helpers, &|| std::iter::from_fn(next).for_each(&work));
    }

    /// Not generic, so that the pool's code is compiled once.
    fn run_on(pool: &ThreadPool, helpers: usize, job: &(dyn Fn() + Sync)) {
        pool.scope(|scope| {
            (1..helpers).for_each(|_| scope.spawn(|_| job()));
            job();
        });
    }

    fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
