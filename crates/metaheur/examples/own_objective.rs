//! An objective that holds data: the amplitude and half-life of a decay.

use metaheur::{CmaEs, Error, Objective, Run, Space, Variable};

struct Decay {
    space: Space,
    /// Times and the values measured at them.
    samples: Vec<(f64, f64)>,
}

impl Objective for Decay {
    fn space(&self) -> &Space {
        &self.space
    }

    fn cost(&self, point: &[f64]) -> f64 {
        let (amplitude, half_life) = (point[0], point[1]);
        let residual = |&(time, value): &(f64, f64)| amplitude * (-time / half_life).exp2() - value;
        self.samples.iter().map(|sample| residual(sample).powi(2)).sum()
    }
}

fn main() -> Result<(), Error> {
    let decay = Decay {
        space: Space::new([Variable::linear(0.0, 200.0), Variable::log(0.01, 1000.0)])?,
        samples: vec![(0.0, 80.3), (3.0, 39.6), (6.0, 20.2), (9.0, 9.9), (12.0, 5.1)],
    };
    let outcome = Run::new().with_evaluations(2_000).minimize(&decay, &CmaEs::default())?;
    println!("amplitude {:.1}, half-life {:.2}", outcome.point()[0], outcome.point()[1]);
    Ok(())
}
