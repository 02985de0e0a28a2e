//! A search that saves itself every minute, and goes on from there if it is started again.

use std::time::{Duration, Instant};
use std::{error::Error, fs};

use metaheur::{Auto, Objective, Run, Space, Variable};

fn main() -> Result<(), Box<dyn Error>> {
    let space = Space::new([Variable::linear(-5.0, 5.0); 4])?;
    let objective = metaheur::from_fn(space, |x| x.iter().map(|x| x * x - (5.0 * x).sin()).sum());
    let run = Run::new().with_seed(7);
    let path = std::path::PathBuf::from("ripples-checkpoint.json");
    let draft = path.with_extension("draft");

    let mut session = run.start(objective.space(), &Auto::default())?;
    if let Ok(text) = fs::read_to_string(&path) {
        session = session.resume(&serde_json::from_str(&text)?)?;
    }
    let mut saved = Instant::now();
    while session.step(&objective)? {
        if saved.elapsed() > Duration::from_secs(60) {
            fs::write(&draft, serde_json::to_string(&session.checkpoint())?)?;
            fs::rename(&draft, &path)?;
            saved = Instant::now();
        }
    }
    let outcome = session.finish()?;
    println!("{} at {:?}", outcome.cost(), outcome.point());
    Ok(())
}
