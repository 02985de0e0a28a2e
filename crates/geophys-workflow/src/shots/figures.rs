//! The figures of a picking: the image with what was kept and what was not, and the traces.

use std::borrow::Cow;
use std::path::Path;

use geophys_figure::{Colour, Figure, GREY, INK, PALETTE, Panel, Series, extent};
use geophys_process::waves::{BranchKind, Image, Pick, Picker, Picking, Record};

use super::panels::{self, Gather};
use super::pick::labelled_modes;

const WHITE: Colour = Colour([255; 3]);

/// Of the labelled branches in turn: those of the palette that show on the image and are not the picks'.
const BRANCH_COLOURS: [Colour; 4] = [PALETTE[3], PALETTE[5], PALETTE[4], PALETTE[0]];

/// The most records whose traces are drawn, and the seconds of ambient noise that are.
const MOST_RECORDS: usize = 4;
const NOISE_SECONDS: f64 = 4.0;

pub(super) fn image(picking: &Picking, picker: &Picker) -> Figure {
    let image = picking.image();
    let mut panel =
        panels::image("Frequency (Hz)", image.frequencies(), image.velocities(), image.powers());
    if let Some([_, longest]) = image.wavelengths() {
        panel.add(wavelength(image, longest).named("Longest wave resolved"));
    }
    let mut left_out = vec![
        (BranchKind::SideLobe, GREY, "Left out: side lobe"),
        (BranchKind::AirWave, INK, "Left out: air wave"),
    ];
    if !picker.takes_all_modes() {
        left_out.insert(0, (BranchKind::UnknownMode, PALETTE[3], "Left out: other modes"));
    }
    for (kind, colour, name) in left_out {
        let branches = picking.branches().iter().filter(|branch| branch.kind() == kind);
        let picks: Vec<Pick> = branches.flat_map(|branch| branch.picks()).copied().collect();
        mark(&mut panel, image, &picks, colour, name);
    }
    if picker.takes_all_modes() {
        for ((label, picks), &colour) in labelled_modes(picking).zip(BRANCH_COLOURS.iter().cycle())
        {
            mark(&mut panel, image, picks, colour, &format!("Mode {label}"));
        }
    }
    let bars = picking.picks().iter().map(|pick| (point(pick), Some(pick.sigma())));
    panel.add(Series::error_bars(bars, Colour([0; 3])).sized(1.8));
    mark(&mut panel, image, picking.picks(), PALETTE[1], "Picks, with one sigma");
    let title = match picker.is_passive() {
        true => "Slant stack of ambient noise, picked at its slow edge",
        false => "Phase-shift image, picked along the fundamental mode",
    };
    Figure::new(title, [960.0, 660.0]).with(panel.with_colour_bar(panels::power_shading()))
}

fn point(pick: &Pick) -> [f64; 2] {
    [pick.frequency(), pick.velocity()]
}

/// Draws the `picks` that lie in the image, if any do, each in a white ring.
fn mark(panel: &mut Panel, image: &Image, picks: &[Pick], colour: Colour, name: &str) {
    let points: Vec<_> = picks.iter().map(point).filter(|&[_, c]| shows(image, c)).collect();
    if !points.is_empty() {
        panel.add(Series::dots(points.clone(), WHITE).sized(4.2));
        panel.add(Series::dots(points, colour).sized(3.0).named(name));
    }
}

fn shows(image: &Image, velocity: f64) -> bool {
    let [slowest, fastest] = extent(image.velocities().iter().copied());
    (slowest..=fastest).contains(&velocity)
}

/// The line along which waves are this many metres long.
fn wavelength(image: &Image, metres: f64) -> Series {
    let points = image.frequencies().iter().map(|&frequency| [frequency, frequency * metres]);
    Series::line(points.filter(|&[_, velocity]| shows(image, velocity)), GREY).sized(1.5)
}

pub(super) fn traces(records: &[Record], passive: bool) -> Figure {
    let drawn = records.len().min(MOST_RECORDS);
    let mut title = "Traces, each scaled to its own peak".to_owned();
    if drawn < records.len() {
        title += &format!(": {drawn} of the {} records", records.len());
    }
    let columns = drawn.min(2);
    let size = if columns == 1 {
        [960.0, 660.0]
    } else {
        [1200.0, 100.0 + 460.0 * drawn.div_ceil(2) as f64]
    };
    let mut figure = Figure::new(title, size).in_columns(columns);
    for index in 0..drawn {
        // Spread over the records, since neighbours are often repeats.
        let record = &records[index * records.len() / drawn];
        let shown = if passive { Cow::Borrowed(record) } else { record.after_trigger() };
        let gather = Gather::from(&*shown);
        let duration =
            if passive { NOISE_SECONDS.min(shown.duration()) } else { gather.signal_duration() };
        figure = figure.with(gather.panel(&label(record, passive), duration));
    }
    figure
}

fn label(record: &Record, passive: bool) -> String {
    let file = record.name().and_then(|name| Path::new(name).file_name());
    let mut label = "Place (m)".to_owned();
    if let Some(file) = file {
        label += &format!(" in {}", file.to_string_lossy());
    }
    if let Some(source) = record.source().filter(|_| !passive) {
        label += &format!("; source at {source:.1}");
    }
    label
}
