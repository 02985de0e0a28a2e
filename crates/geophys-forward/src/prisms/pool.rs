//! Working memory that outlives a call, so that the next one does not allocate.

use std::fmt;
use std::sync::{Mutex, PoisonError};

/// Lends one `T` to each thread that asks, through `&self`.
pub(super) struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default> Pool<T> {
    pub(super) fn with(&self, work: impl FnOnce(&mut T)) {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut memory = spare.unwrap_or_default();
        work(&mut memory);
        idle().push(memory);
    }
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// A clone starts empty, since what is lent holds nothing but room.
impl<T> Clone for Pool<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T> fmt::Debug for Pool<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pool").finish_non_exhaustive()
    }
}
