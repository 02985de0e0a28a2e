//! Filling the parts of a slice on several threads.

use super::Error;

#[derive(Clone, Debug, Default)]
pub(super) struct Workers {
    #[cfg(feature = "threads")]
    pool: Option<std::sync::Arc<rayon::ThreadPool>>,
}

impl Workers {
    pub(super) fn new(threads: usize) -> Result<Self, Error> {
        if threads > 1024 {
            return Err(Error::Threads { threads, cause: format!("{threads} is more than 1024") });
        }
        #[cfg(feature = "threads")]
        if threads != 1 {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let pool =
                pool.map_err(|error| Error::Threads { threads, cause: error.to_string() })?;
            return Ok(Self { pool: Some(pool.into()) });
        }
        Ok(Self::default())
    }

    /// Calls `work` on parts of at most `longest` items, each with the index of its first.
    pub(super) fn fill<T: Send>(
        &self,
        items: &mut [T],
        longest: usize,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) {
        #[cfg(feature = "threads")]
        if let Some(pool) = &self.pool {
            use rayon::prelude::*;
            let size = items.len().div_ceil(2 * pool.current_num_threads()).clamp(1, longest);
            let parts = items.par_chunks_mut(size).enumerate();
            return pool.install(|| parts.for_each(|(index, part)| work(index * size, part)));
        }
        items.chunks_mut(longest).enumerate().for_each(|(index, part)| work(index * longest, part));
    }
}
