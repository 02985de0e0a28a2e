use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Run, Stop};

/// A [`Run`]'s clock and cancellation, for long work that counts as no evaluation: a factorisation,
/// say. That work asks [`Watch::interruption`] between its steps. The default never interrupts.
///
/// ```
/// use std::sync::{Arc, atomic::AtomicBool, atomic::Ordering};
/// use metaheur::{Run, Stop};
///
/// let flag = Arc::new(AtomicBool::new(false));
/// let watch = Run::new().with_cancel(flag.clone()).watch();
/// assert_eq!(watch.interruption(), None);
/// flag.store(true, Ordering::Relaxed);
/// assert_eq!(watch.interruption(), Some(Stop::Cancelled));
/// ```
#[derive(Clone, Debug)]
pub struct Watch {
    started: Instant,
    /// The time taken before a checkpoint.
    pub(crate) earlier: Duration,
    time: Option<Duration>,
    cancel: Option<Arc<AtomicBool>>,
}

impl Default for Watch {
    fn default() -> Self {
        Run::new().watch()
    }
}

impl Run {
    /// Starts a clock for this run's time limit and cancellation.
    pub fn watch(&self) -> Watch {
        Watch {
            started: Instant::now(),
            earlier: Duration::ZERO,
            time: self.time,
            cancel: self.cancel.clone(),
        }
    }
}

impl Watch {
    /// [`Stop::Cancelled`] or [`Stop::Time`], once the work must end.
    pub fn interruption(&self) -> Option<Stop> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Stop::Cancelled);
        }
        self.time.is_some_and(|time| self.elapsed() >= time).then_some(Stop::Time)
    }

    /// Whether there is an [interruption](Self::interruption).
    pub fn is_interrupted(&self) -> bool {
        self.interruption().is_some()
    }

    /// `run` as the next stage of the watched work. It gets the time that is left, if that is less
    /// than its own, and the cancellation, if there is one.
    pub fn limit(&self, mut run: Run) -> Run {
        if let Some(time) = self.time {
            // A run refuses a time of 0.
            let left = time.saturating_sub(self.elapsed()).max(Duration::from_nanos(1));
            run.time = Some(run.time.map_or(left, |own| own.min(left)));
        }
        if self.cancel.is_some() {
            run.cancel.clone_from(&self.cancel);
        }
        run
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed().saturating_add(self.earlier)
    }
}
