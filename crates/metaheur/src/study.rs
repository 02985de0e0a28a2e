use std::{ops::Deref, time::Instant};

use serde::{Deserialize, Serialize};

use crate::{Error, Objective, Optimizer, Run, Stop, Summary};

/// Several optimizers, each run with several seeds on one budget.
///
/// ```
/// use metaheur::{CmaEs, Optimizer, Pso, Run, Space, Study, Variable};
///
/// let space = Space::new([Variable::linear(-5.0, 5.0); 3])?;
/// let bowl = metaheur::from_fn(space, |x: &[f64]| x.iter().map(|x| x * x).sum());
/// let optimizers: [&dyn Optimizer; 2] = [&Pso::default(), &CmaEs::default()];
/// let study = Study::new(Run::new().with_evaluations(3_000)).with_seeds(5);
/// for summary in study.compare(&bowl, &optimizers)? {
///     println!("{}: {:e}", summary.name(), summary.median());
///     assert_eq!(summary.success_rate(1e-3), 1.0);
/// }
/// # Ok::<(), metaheur::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Given")]
#[must_use]
pub struct Study {
    run: Run,
    seeds: u64,
}

impl Study {
    /// Ten seeds, counted up from the run's own. All else is as `run` says.
    pub fn new(run: Run) -> Self {
        Self { run, seeds: 10 }
    }

    /// Sets how many seeds each optimizer gets.
    pub fn with_seeds(self, seeds: u64) -> Self {
        Self { seeds, ..self }
    }

    fn check(&self) -> Result<(), Error> {
        if self.seeds == 0 { Err(Error::setting("seeds", 0, "at least 1")) } else { Ok(()) }
    }

    /// Makes the runs one at a time, so that their times compare, and gives a summary for each
    /// optimizer in order. A cancelled study gives the runs that were complete.
    ///
    /// # Errors
    ///
    /// If there are no seeds, or as [`Run::minimize`].
    pub fn compare<O: Optimizer + ?Sized>(
        &self,
        objective: &(impl Objective + ?Sized),
        optimizers: &[impl Deref<Target = O>],
    ) -> Result<Vec<Summary>, Error> {
        self.check()?;
        let mut runs = vec![Vec::new(); optimizers.len()];
        // Taking turns shares out any drift in the machine's speed.
        'study: for offset in 0..self.seeds {
            let run = self.run.clone().with_seed(self.run.seed().wrapping_add(offset));
            for (optimizer, runs) in optimizers.iter().zip(&mut runs) {
                let started = Instant::now();
                let outcome = run.minimize(objective, &**optimizer)?;
                if outcome.stop() == Stop::Cancelled {
                    break 'study;
                }
                runs.push((outcome, started.elapsed()));
            }
        }
        let complete = optimizers.iter().zip(runs).filter(|(_, runs)| !runs.is_empty());
        complete.map(|(optimizer, runs)| Summary::new(optimizer.name(), runs)).collect()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "the settings of a study")]
struct Given {
    #[serde(default)]
    run: Run,
    seeds: Option<u64>,
}

impl TryFrom<Given> for Study {
    type Error = Error;

    fn try_from(Given { run, seeds }: Given) -> Result<Self, Error> {
        let study = seeds.into_iter().fold(Self::new(run), Self::with_seeds);
        study.check()?;
        Ok(study)
    }
}
