use std::sync::{Arc, atomic::AtomicBool};
use std::{fmt, time::Duration};

use serde::{Deserialize, Serialize};

use crate::float::Float;
use crate::{Error, Progress};

/// How a search is run. The first stop rule that is met ends it.
///
/// | Setting | Default | Range | Purpose |
/// |---|---|---|---|
/// | `seed` | 0 | any | Fixes the result |
/// | `evaluations` | 10,000; no limit if only `time` is set | 1 or more | The most points to evaluate |
/// | `time` | none | above 0 | The longest the run may take |
/// | `target` | none | not NaN | A cost that is good enough |
/// | `stagnation` | none | 1 or more | The most evaluations with no new best |
/// | `threads` | 1 | 0 to 1024 | Threads that evaluate points; 0 is one for each core |
///
/// The evaluation limit is exact. The other rules are checked after each batch of points.
///
/// `serde` keeps these settings, with the time as `time_s`, and the starting points. It leaves out
/// observers and cancellation.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
#[must_use]
pub struct Run {
    pub(crate) seed: u64,
    evaluations: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) target: Option<f64>,
    pub(crate) stagnation: Option<u64>,
    pub(crate) threads: usize,
    starts: Vec<Vec<f64>>,
    pub(crate) observers: Vec<Observer>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

#[derive(Clone)]
pub(crate) struct Observer(pub(crate) Arc<dyn Fn(&Progress<'_>) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

impl Default for Run {
    fn default() -> Self {
        Self::new()
    }
}

impl Run {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            seed: 0,
            evaluations: None,
            time: None,
            target: None,
            stagnation: None,
            threads: 1,
            starts: Vec::new(),
            observers: Vec::new(),
            cancel: None,
        }
    }

    /// Sets the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Evaluates at most this many points.
    pub fn with_evaluations(self, evaluations: u64) -> Self {
        Self { evaluations: Some(evaluations), ..self }
    }

    /// Sets the evaluations only if neither they nor a time have been set. A problem that knows how
    /// much work it needs calls this on the run that it is given.
    pub fn with_default_evaluations(self, evaluations: u64) -> Self {
        if self.evaluations.is_some() || self.time.is_some() {
            return self;
        }
        self.with_evaluations(evaluations)
    }

    /// Stops after this long. At least one batch is evaluated.
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Stops once a cost is this low.
    pub fn with_target(self, cost: f64) -> Self {
        Self { target: Some(cost), ..self }
    }

    /// Stops once this many evaluations have brought no lower cost.
    pub fn with_stagnation(self, evaluations: u64) -> Self {
        Self { stagnation: Some(evaluations), ..self }
    }

    /// Evaluates on this many threads; 0 is one for each core. Batches too quick to gain from
    /// threads stay on the caller's, as does everything without the `threads` feature.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Adds a starting point. It is evaluated first and the optimizer builds on it, so the outcome
    /// is no worse. A stepped variable starts from its nearest level.
    pub fn with_start(mut self, point: impl Into<Vec<f64>>) -> Self {
        self.starts.push(point.into());
        self
    }

    /// Adds a function that is called after each batch. For one that borrows, see
    /// [`Run::minimize_observed`].
    pub fn with_observer(
        mut self,
        observer: impl Fn(&Progress<'_>) + Send + Sync + 'static,
    ) -> Self {
        self.observers.push(Observer(Arc::new(observer)));
        self
    }

    /// Stops, with the best point so far, once `flag` is set by an observer or another thread.
    pub fn with_cancel(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The most evaluations allowed; `None` if only time limits the run.
    pub fn evaluations(&self) -> Option<u64> {
        self.evaluations.or(self.time.is_none().then_some(10_000))
    }

    /// The longest the run may take, if that is set.
    pub fn time(&self) -> Option<Duration> {
        self.time
    }

    /// The cost that is good enough, if that is set.
    pub fn target(&self) -> Option<f64> {
        self.target
    }

    /// The most evaluations with no new best, if that is set.
    pub fn stagnation(&self) -> Option<u64> {
        self.stagnation
    }

    /// How many threads evaluate points; 0 is one for each core.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The starting points.
    pub fn starts(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.starts.iter().map(Vec::as_slice)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, count) in [("evaluations", self.evaluations), ("stagnation", self.stagnation)] {
            if count == Some(0) {
                return Err(Error::setting(name, 0, "at least 1"));
            }
        }
        if self.time == Some(Duration::ZERO) {
            return Err(Error::setting("time", 0, "above 0"));
        }
        if self.target.is_some_and(f64::is_nan) {
            return Err(Error::setting("target", f64::NAN, "a number"));
        }
        Error::unless_within("threads", self.threads, 0, 1024)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the settings of a run")]
struct Stored {
    seed: u64,
    evaluations: Option<u64>,
    time_s: Option<f64>,
    target: Option<Float>,
    stagnation: Option<u64>,
    threads: usize,
    starts: Vec<Vec<f64>>,
}

impl Default for Stored {
    fn default() -> Self {
        Run::new().into()
    }
}

impl From<Run> for Stored {
    fn from(run: Run) -> Self {
        let Run { seed, evaluations, time, target, stagnation, threads, starts, .. } = run;
        let time_s = time.map(|time| time.as_secs_f64());
        Self { seed, evaluations, time_s, target: target.map(Float), stagnation, threads, starts }
    }
}

impl TryFrom<Stored> for Run {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let Stored { seed, evaluations, time_s, target, stagnation, threads, starts } = stored;
        let time = time_s.map(duration).transpose()?;
        let target = target.map(|target| target.0);
        let run =
            Self { seed, evaluations, time, target, stagnation, threads, starts, ..Self::new() };
        run.check()?;
        Ok(run)
    }
}

/// A time too long to hold is the longest that can be, as `Duration::MAX` itself rounds up.
fn duration(seconds: f64) -> Result<Duration, Error> {
    if seconds > 0.0 {
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    } else {
        Err(Error::setting("time", seconds, "above 0"))
    }
}
