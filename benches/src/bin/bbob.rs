//! Our side of `peers/bbob.py`: `bbob OPTIMIZER DIMENSIONS EVALUATIONS SEED` searches −5…5.
//!
//! For each batch it writes the number of points and then the points, and reads their costs, all as
//! little-endian doubles. It ends with the search, or when its input does.

use std::env;
use std::error::Error;
use std::io::{Read, Write, stdin, stdout};

use metaheur::{Auto, CmaEs, DifferentialEvolution, Optimizer, Run, Space, Variable};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [name, dimensions, evaluations, seed] = &arguments[..] else {
        return Err("usage: bbob OPTIMIZER DIMENSIONS EVALUATIONS SEED".into());
    };
    let optimizers: [&dyn Optimizer; 3] =
        [&Auto::default(), &CmaEs::default(), &DifferentialEvolution::default()];
    let optimizer = (optimizers.into_iter().find(|optimizer| optimizer.name() == name))
        .ok_or("the optimizer must be auto, cma-es or de")?;
    let space = Space::new(vec![Variable::linear(-5.0, 5.0); dimensions.parse()?])?;
    let run = Run::new().with_seed(seed.parse()?).with_evaluations(evaluations.parse()?);

    let mut session = run.start(&space, optimizer)?;
    while let Some(points) = session.ask() {
        let mut reply = vec![[0; 8]; points.len()];
        let numbers = [points.len() as f64].into_iter().chain(points.flatten().copied());
        stdout().write_all(&numbers.flat_map(f64::to_le_bytes).collect::<Vec<_>>())?;
        stdout().flush()?;
        if stdin().read_exact(reply.as_flattened_mut()).is_err() {
            break;
        }
        session.tell(&reply.into_iter().map(f64::from_le_bytes).collect::<Vec<_>>())?;
    }
    Ok(())
}
