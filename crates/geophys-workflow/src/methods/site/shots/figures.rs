//! Each shot beside its prediction: as a dispersion image, and as traces.

use geophys_figure::{Colour, Figure, INK, PALETTE, Series, extent};
use geophys_forward::dispersion::{Earth, Layer, Point};
use geophys_invert::site::{Posterior, ShotFit};
use geophys_process::gathers::Gather;

use super::metres;
use super::wavefield::{FLANK, Wavefield};
use crate::error::Result;
use crate::methods::dispersion::figures::predicted_line;
use crate::shots::panels;

const SIDES: [&str; 2] = ["Recorded", "Predicted"];

/// In CSS pixels: the figure's width, the height of a row of panels, and the room for the title.
const WIDTH: f64 = 1100.0;
const ROW: f64 = 360.0;
const TITLE: f64 = 80.0;

/// The cells of an image each way, and the modes that are drawn on it.
const CELLS: u32 = 72;
const MODES: u32 = 4;

/// The traces run for this many times what the strongest waves take to cross the line. Their
/// synthesis repeats after twice that.
const CROSSINGS: f64 = 1.6;
const MOST_FREQUENCIES: f64 = 600.0;
const SAMPLES: u32 = 500;

/// A gather that was fitted, with its number from 1.
pub struct Shown<'a> {
    pub number: usize,
    pub gather: &'a Gather,
    pub fit: &'a ShotFit,
}

impl Shown<'_> {
    fn band(&self) -> [f64; 2] {
        extent(self.fit.frequencies().iter().copied())
    }

    fn label(&self, side: &str, axis: &str) -> String {
        format!("{side}, shot {} from {} m: {axis}", self.number, metres(self.gather.source()))
    }
}

fn two_columns(title: String, rows: usize) -> Figure {
    Figure::new(title, [WIDTH, TITLE + ROW * rows as f64]).in_columns(2)
}

fn shares(count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| f64::from(step) / f64::from(count - 1))
}

pub fn images(shown: &[Shown<'_>], posterior: &Posterior, which: &str) -> Result<Figure> {
    let earth = posterior.earth();
    let title = format!("Dispersion images{which}, with the modes of the representative profile");
    let mut figure = two_columns(title, shown.len());
    for shot in shown {
        let [low, high] = shot.band();
        let frequencies: Vec<f64> =
            shares(CELLS).map(|share| low * (high / low).powf(share)).collect();
        let mode = |mode| predicted_line(earth, Point::new(low).with_mode(mode), [low, high]);
        let modes: Vec<Vec<[f64; 2]>> = (0..MODES).map(mode).collect();
        let [slowest, fastest] = velocity_range(earth, &modes[0]);
        let velocities: Vec<f64> =
            shares(CELLS).map(|share| slowest + share * (fastest - slowest)).collect();
        let wavefield =
            Wavefield::new(shot.gather, earth, posterior.qualities(), frequencies.clone())?;
        for (side, powers) in SIDES.into_iter().zip(wavefield.images(&velocities)) {
            let label = shot.label(side, "frequency (Hz)");
            let higher = modes[1..].concat();
            let panel = panels::image(&label, &frequencies, &velocities, &powers)
                .with(Series::line(modes.concat(), Colour([255; 3])).sized(3.2))
                .with(Series::line(modes[0].clone(), PALETTE[1]).sized(1.8).named("Fundamental"))
                .with(Series::line(higher, INK).sized(1.4).named("Higher modes"));
            figure = figure.with(panel);
        }
    }
    Ok(figure)
}

/// Round the fundamental, with room for the modes above it.
fn velocity_range(earth: &Earth, fundamental: &[[f64; 2]]) -> [f64; 2] {
    let [slowest, fastest] = extent(fundamental.iter().map(|&[_, velocity]| velocity));
    let [softest, _] = extent(earth.layers().iter().map(Layer::vs));
    let slowest = slowest.min(2.0 * softest);
    [0.6 * slowest, (1.4 * fastest).max(3.0 * slowest)]
}

pub fn traces(shown: &[Shown<'_>], posterior: &Posterior, which: &str) -> Result<Figure> {
    let title = format!(
        "Traces{which} as they are fitted: band-passed, damped with time, and each scaled to its peak"
    );
    let mut figure = two_columns(title, shown.len());
    for shot in shown {
        let Shown { gather, .. } = shot;
        let [low, high] = shot.band();
        let duration = CROSSINGS * gather.crossing_time() + 1.0 / low;
        let step = (0.5 / duration).max(FLANK * high / MOST_FREQUENCIES);
        let bins = (low / FLANK / step).ceil() as u32..=(FLANK * high / step) as u32;
        let frequencies = bins.map(|bin| step * f64::from(bin)).collect();
        let times: Vec<f64> = shares(SAMPLES).map(|share| share * duration).collect();
        let wavefield =
            Wavefield::new(gather, posterior.earth(), posterior.qualities(), frequencies)?;
        for (side, traces) in SIDES.into_iter().zip(wavefield.traces([low, high], &times)) {
            let drawn = panels::Gather {
                places: gather.receivers(),
                start: gather.onset(),
                interval: times[1],
                traces: &traces,
            };
            figure = figure.with(drawn.panel(&shot.label(side, "place on the line (m)"), duration));
        }
    }
    Ok(figure)
}
