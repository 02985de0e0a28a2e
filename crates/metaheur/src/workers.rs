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
    use std::time::{Duration, Instant};

    use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};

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

        pub(crate) fn each<T: Send>(&self, items: &mut [T], work: impl Fn(&mut T) + Sync) {
            match &self.pool {
                Some(pool) => pool.install(|| items.par_iter_mut().for_each(&work)),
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
                let result_parts = results.par_chunks_mut(rows * (results.len() / count));
                let parts = points.par_chunks(rows * (points.len() / count)).zip(result_parts);
                pool.install(|| parts.map(timed).sum())
            };
            self.pace = busy.div_f64(count as f64);
        }
    }
}
