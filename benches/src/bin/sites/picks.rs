//! The blind test of `process pick`: the tables in docs/picking.md.
//!
//! Its arguments follow the word `picks`. With `rough`, the shots have errors that flat layers cannot make.

use std::time::Instant;

use geophys_forward::dispersion::{Earth, Point, Solver};
use geophys_process::waves::{Image, Picker, Record};
use metaheur::Random;

use crate::shots::{self, Spread};
use crate::{Result, boreholes, processor_seconds, survey};

const USAGE: &str = "usage: sites picks PROFILES.csv blind|fitted DRAWS [rough]";

/// A pick is off the fundamental beyond this share of its velocity, and a curve beyond this share of picks.
const PICK_OFF: f64 = 0.1;
const CURVE_OFF: f64 = 0.25;

/// The shots hold signal up to about this many hertz.
const HIGHEST: f64 = 100.0;

/// A site is sound if its image peaks within this share of the fundamental's velocity, at this share of
/// the frequencies at which the line resolves that mode.
const PEAK_OFF: f64 = 0.05;
const SOUND_SHARE: f64 = 0.9;

pub fn run(arguments: &[String]) -> Result<()> {
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let (path, half, draws, spread) = match arguments[..] {
        [path, half, draws] => (path, half, draws, Spread::Careful),
        [path, half, draws, "rough"] => (path, half, draws, Spread::Rough),
        _ => return Err(USAGE.into()),
    };
    let first = ["fitted", "blind"].iter().position(|&name| name == half).ok_or(USAGE)?;
    let all = boreholes::read(path.as_ref())?;
    let mut scores = Vec::new();
    for draw in 0..draws.parse::<u64>()? {
        for (index, hole) in (0_u64..).zip(&all).skip(first).step_by(2) {
            let mut random = Random::new(1000 * draw + index);
            let truth = survey::ground(hole, &mut random)?;
            scores.push(Score::new(&truth, &shots::records(&truth, spread, &mut random)?)?);
        }
    }
    print(&scores);
    print_times()
}

/// One site's picks, against its truth.
#[derive(Default)]
struct Score {
    picks: usize,
    picks_off: usize,
    warned: bool,
    /// For a sound site, the share of the resolved frequencies that lie within the picks.
    kept: Option<f64>,
}

fn fundamental(earth: &Earth, frequencies: impl Iterator<Item = f64>) -> Result<Vec<Option<f64>>> {
    Ok(Solver::new(frequencies.map(Point::new))?.velocities(earth).to_vec())
}

impl Score {
    fn new(truth: &Earth, records: &[Record]) -> Result<Self> {
        let Ok(found) = Picker::active().pick(records) else { return Ok(Self::default()) };
        let picks = found.picks();
        let velocities = fundamental(truth, picks.iter().map(|pick| pick.frequency()))?;
        let off = picks.iter().zip(velocities).filter(|(pick, velocity)| {
            velocity.is_none_or(|velocity| (pick.velocity() / velocity - 1.0).abs() > PICK_OFF)
        });
        let band = picks[0].frequency()..=picks[picks.len() - 1].frequency();
        let kept = |resolved: Vec<f64>| {
            resolved.iter().filter(|f| band.contains(f)).count() as f64 / resolved.len() as f64
        };
        Ok(Self {
            picks: picks.len(),
            picks_off: off.count(),
            warned: !found.warnings().is_empty(),
            kept: sound_frequencies(truth, found.image())?.map(kept),
        })
    }

    fn is_off(&self) -> bool {
        self.picks_off as f64 > CURVE_OFF * self.picks as f64
    }
}

/// The frequencies at which the line resolves the fundamental, if the site is sound.
fn sound_frequencies(truth: &Earth, image: &Image) -> Result<Option<Vec<f64>>> {
    let [shortest, longest] = image.wavelengths().ok_or("an image has no limits")?;
    let velocities = fundamental(truth, image.frequencies().iter().copied())?;
    let mut resolved = Vec::new();
    let mut on_peak = 0.0;
    for ((&frequency, row), velocity) in
        image.frequencies().iter().zip(image.powers()).zip(velocities)
    {
        let Some(velocity) = velocity else { continue };
        if frequency > HIGHEST || !(shortest..longest).contains(&(velocity / frequency)) {
            continue;
        }
        let cells = row.iter().map(|power| power.unwrap_or(0.0)).zip(image.velocities());
        let (_, peak) = cells.max_by(|a, b| a.0.total_cmp(&b.0)).ok_or("an image is empty")?;
        resolved.push(frequency);
        on_peak += f64::from((peak / velocity - 1.0).abs() < PEAK_OFF);
    }
    Ok((on_peak > SOUND_SHARE * resolved.len() as f64).then_some(resolved))
}

fn print(scores: &[Score]) {
    let share = |part: usize, all: usize| {
        format!("{part} of {all}, {:.1}%", 100.0 * part as f64 / all as f64)
    };
    let sites = |test: fn(&Score) -> bool| {
        share(scores.iter().filter(|score| test(score)).count(), scores.len())
    };
    let total = |of: fn(&Score) -> usize| scores.iter().map(of).sum::<usize>();
    let sound = total(|score| score.kept.is_some().into());
    let kept = scores.iter().filter_map(|score| score.kept).sum::<f64>() / sound as f64;
    let rows = [
        ("Sites with picks", sites(|score| score.picks > 0)),
        ("Off the fundamental, with no warning", sites(|score| score.is_off() && !score.warned)),
        ("Off it, with a warning", sites(|score| score.is_off() && score.warned)),
        ("Picks 10% off", share(total(|score| score.picks_off), total(|score| score.picks))),
        ("Sites with a warning", sites(|score| score.warned)),
        ("Sound sites with one", share(total(|s| (s.kept.is_some() && s.warned).into()), sound)),
        ("Their resolved band that is picked", format!("{:.1}%", 100.0 * kept)),
    ];
    println!("| Measure | Value |\n|---|---|");
    rows.iter().for_each(|(measure, value)| println!("| {measure} | {value} |"));
}

/// Times one shot of 2,000 samples on ever longer lines.
fn print_times() -> Result<()> {
    let case = synth::dispersion::Case::model_b();
    let started = Instant::now();
    println!("\n| Traces | Processor seconds |\n|---|---|");
    for count in [24, 96, 240, 960] {
        let line = synth::records::Line::new(count, 1.0)?;
        let traces = line.shot(case.earth(), -5.0)?;
        let single = traces.iter().map(|trace| trace.iter().map(|&value| value as f32).collect());
        let record = Record::new(line.interval(), line.receivers(), single.collect())?;
        let records = [record.with_source(-5.0)?];
        let mut least = f64::INFINITY;
        for _ in 0..3 {
            let before = processor_seconds(started);
            Picker::active().pick(&records)?;
            least = least.min(processor_seconds(started) - before);
        }
        println!("| {count} | {least:.3} |");
    }
    Ok(())
}
