//! The README's example. Run it from the root of the checkout.

use geophys::invert::Inversion;
use geophys::invert::dispersion::{Bounds, Problem};
use geophys::io::{Options, Source, dispersion::read_curve};
use geophys::metaheur::{CmaEs, Run};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = Source::read("docs/samples/site.csv")?;
    let curve = read_curve(&source, &Options::default())?.into_value();
    let bounds = Bounds::from_curve(&curve, Some(4))?;
    let problem = Problem::new(curve, bounds)?;
    let outcome = Inversion::new(Run::new().with_seed(7)).solve(&problem, &CmaEs::default())?;
    println!("Vs30 is {:.0} m/s", problem.fit(outcome.point())?.earth().vs30());
    Ok(())
}
