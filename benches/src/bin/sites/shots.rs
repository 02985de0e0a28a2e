//! Shots as they would be recorded over a borehole.

use geophys_forward::dispersion::Earth;
use geophys_invert::site::{Problem, Shot};
use geophys_process::gathers::Gather;
use geophys_process::waves::Record;
use metaheur::Random;
use synth::shots::{Errors, Survey};

use crate::Result;

const GEOPHONES: u32 = 24;

/// In metres: between geophones, and from the first of them to each blow.
const SPACING: f64 = 2.0;
const OFFSETS: [f64; 2] = [5.0, 20.0];

const QUALITY: f64 = 25.0;

/// The standard deviations of a geophone's place in metres, and of its delay in seconds.
const MISPLACEMENT: f64 = 0.1;
const DELAY: f64 = 1e-3;

#[derive(Clone, Copy)]
pub enum Spread {
    /// Gains of ±20%, and white noise at 0.3% of the peak.
    Careful,
    /// Also misplaced geophones, delays at each station, and a Q that grows from 10 with depth.
    Rough,
}

pub fn records(earth: &Earth, spread: Spread, random: &mut Random) -> Result<Vec<Record>> {
    let survey = Survey::new((0..GEOPHONES).map(|index| SPACING * f64::from(index)))?;
    let survey = match spread {
        Spread::Careful => {
            survey.with_qualities([QUALITY]).with_errors(Errors::usual(), random.seed())
        }
        Spread::Rough => {
            let errors = Errors::usual().with_misplacement(MISPLACEMENT)?.with_delays(DELAY)?;
            let qualities = earth.tops().map(|depth| 10.0 + depth.min(50.0));
            survey.with_qualities(qualities).with_errors(errors, random.seed())
        }
    };
    let record = |offset: &f64| {
        let traces = survey.shot(earth, -offset, random.seed())?;
        let single = traces.iter().map(|trace| trace.iter().map(|&value| value as f32).collect());
        let record = Record::new(survey.interval(), survey.receivers().to_vec(), single.collect())?;
        Ok(record.with_source(-offset)?)
    };
    OFFSETS.iter().map(record).collect()
}

pub fn problem(records: &[Record]) -> Result<Problem> {
    let mut shots = Vec::new();
    for gather in Gather::all(records)? {
        let mut shot = Shot::new(gather.source(), gather.receivers().to_vec(), gather.damping())?;
        for noise in gather.noise() {
            let values = gather.spectrum(noise.frequency());
            shot =
                shot.with_spectrum(noise.frequency(), &values, noise.sizes(), noise.coherence())?;
        }
        shots.push(shot);
    }
    Ok(Problem::from_shots(shots, [])?)
}
