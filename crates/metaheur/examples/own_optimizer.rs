//! An optimizer of your own, which gains every scale, stop rule and thread of a `Run`.

use metaheur::{Error, Optimizer, Random, Run, Search, Setup, Space, Variable};

/// Tries random steps from the best position so far, and shortens them as the budget runs out.
struct HillClimb {
    step: f64,
}

impl Optimizer for HillClimb {
    fn name(&self) -> &str {
        "hill-climb"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        Error::unless_within("step", self.step, 0.0, 1.0)?;
        // A search works on positions from 0 to 1, whatever the variables' bounds and scales.
        let best = setup.starts().next().map_or(vec![0.5; setup.dimensions()], <[f64]>::to_vec);
        let (random, trial) = (setup.random(), best.clone());
        Ok(Box::new(Climb { step: self.step, random, best, trial, lowest: None }))
    }
}

struct Climb {
    step: f64,
    random: Random,
    best: Vec<f64>,
    trial: Vec<f64>,
    lowest: Option<f64>,
}

impl Search for Climb {
    fn ask(&mut self, spent: f64) -> &[f64] {
        if self.lowest.is_some() {
            let step = self.step * 1e-6_f64.powf(spent);
            for (trial, best) in self.trial.iter_mut().zip(&self.best) {
                *trial = (best + step * self.random.normal()).clamp(0.0, 1.0);
            }
        }
        &self.trial
    }

    fn tell(&mut self, costs: &[f64]) {
        if self.lowest.is_none_or(|lowest| costs[0] <= lowest) {
            self.lowest = Some(costs[0]);
            self.best.copy_from_slice(&self.trial);
        }
    }
}

fn main() -> Result<(), Error> {
    let space = Space::new([Variable::linear(-5.0, 5.0), Variable::log(1.0, 1e4)])?;
    let bowl = metaheur::from_fn(space, |x| (x[0] - 2.0).powi(2) + (x[1] / 30.0).ln().powi(2));
    let outcome = Run::new().with_target(1e-8).minimize(&bowl, &HillClimb { step: 0.3 })?;
    println!("{:.2?}: {}", outcome.point(), outcome.stop());
    Ok(())
}
