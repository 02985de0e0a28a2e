//! The can of one litre that takes the least metal, and is at most 10 cm wide.

use std::f64::consts::PI;

use metaheur::{Auto, Constraints, Run, Space, Variable};

fn main() -> Result<(), metaheur::Error> {
    let space = Space::new([Variable::linear(1.0, 20.0), Variable::linear(1.0, 50.0)])?;
    let area = metaheur::from_fn(space, |x| 2.0 * PI * x[0] * (x[0] + x[1]));
    let volume = metaheur::equalities(|x| [PI * x[0] * x[0] * x[1] - 1000.0], 1e-6);
    let width = metaheur::inequalities(|x| [2.0 * x[0] - 10.0]);
    let run = Run::new().with_seed(7).with_evaluations(2_000);
    let can = run.minimize_subject_to(&area, &volume.and(width), &Auto::default())?;
    println!("{:?} cm, with a violation of {}", can.point(), can.violation());
    Ok(())
}
