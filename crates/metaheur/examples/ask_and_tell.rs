//! Driving a search by hand, for an objective that can fail or that runs elsewhere.

use metaheur::{DifferentialEvolution, Error, Run, Space, Variable};

fn simulate(point: &[f64]) -> Result<f64, &'static str> {
    if point[0] + point[1] > 4.0 {
        return Err("the simulation diverged");
    }
    Ok((point[0] - 1.0).powi(2) + (point[1] - 2.0).powi(2))
}

fn main() -> Result<(), Error> {
    let space = Space::new([Variable::linear(-5.0, 5.0); 2])?;
    let run = Run::new().with_evaluations(3_000);
    let mut session = run.start(&space, &DifferentialEvolution::default())?;
    while let Some(points) = session.ask() {
        // NaN ranks a point last. Returning the error would end the search instead.
        let costs: Vec<f64> = points.map(|point| simulate(point).unwrap_or(f64::NAN)).collect();
        session.tell(&costs)?;
    }
    let outcome = session.finish()?;
    println!("{:.3?} after {} evaluations", outcome.point(), outcome.evaluations());
    Ok(())
}
