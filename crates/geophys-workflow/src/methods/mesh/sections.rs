//! Vertical sections through a model, under a map that shows where they run.

use geophys_figure::{Axis, Figure, INK, Panel, Series, Shading, extent};

use super::Section;
use super::maps::strongest;
use super::round::{label, round_up, roundest};
use super::volume::{Volume, cell_at, crossings, length};

/// So many sections are chosen along each axis.
const SECTIONS: usize = 3;

/// They lie at least this share of the map's longer side apart, so that their letters do not overlap.
const APART: f64 = 0.07;

/// In pixels: the width of the frames, the height of a section's, and the greatest height of the map's.
const WIDTHS: [f64; 2] = [440.0, 760.0];
const HEIGHTS: [f64; 2] = [130.0, 320.0];
const MAP_HEIGHT: f64 = 320.0;

/// In pixels: what the axes and a colour bar add to a frame, and what the title adds to the figure.
const SURROUND: [f64; 2] = [202.0, 62.0];
const HEAD: f64 = 68.0;

/// Sections that each have one coordinate along `axis`: through the greatest bodies' centres, and then
/// through the flanks of the first.
pub fn through_the_bodies(volume: &Volume<'_>, axis: usize) -> Vec<Section> {
    let edges = volume.mesh.edges()[axis];
    let [low, high] = volume.window[axis];
    let apart = APART * length(volume.window[0]).max(length(volume.window[1]));
    let (middle, reach) = match volume.bodies.first() {
        Some(body) => (body.centre[axis], (0.4 * body.volume.cbrt()).max(1.01 * apart)),
        None => (low.midpoint(high), 0.25 * (high - low)),
    };
    let centres = volume.bodies.iter().map(|body| body.centre[axis]);
    let mut places: Vec<f64> = Vec::new();
    for at in centres.chain([middle, middle - reach, middle + reach]).map(|at| at.clamp(low, high))
    {
        if places.len() < SECTIONS && places.iter().all(|other| (at - other).abs() >= apart) {
            places.push(at);
        }
    }
    places.sort_by(f64::total_cmp);
    let mut cells: Vec<usize> = places.into_iter().filter_map(|at| cell_at(edges, at)).collect();
    cells.dedup();
    // From north to south, or from west to east, as the eye reads the map.
    if axis == 1 {
        cells.reverse();
    }
    let place = |cell: usize| roundest([edges[cell].max(low), edges[cell + 1].min(high)]);
    cells.into_iter().map(place).map([Section::Easting, Section::Northing][axis]).collect()
}

/// All the sections have one scale, and the title states its exaggeration.
pub fn figure(
    title: &str,
    volume: &Volume<'_>,
    sections: &[Section],
    exaggeration: Option<f64>,
    shading: &Shading,
) -> Figure {
    let lines: Vec<Line> =
        (b'A'..).zip(sections).map(|(letter, &own)| Line::new(letter, own, volume)).collect();
    let height = volume.height();
    let longest = lines.iter().map(Line::length).fold(0.0, f64::max);
    let shape = length(height) / longest;
    let exaggeration = exaggeration.unwrap_or(round_up(HEIGHTS[0] / WIDTHS[1] / shape).max(1.0));
    let width = (HEIGHTS[1] / (shape * exaggeration)).clamp(WIDTHS[0], WIDTHS[1]);
    let section_height = (width * shape * exaggeration).clamp(HEIGHTS[0] / 2.0, 2.0 * HEIGHTS[1]);
    let map_height = (width * volume.aspect()).clamp(HEIGHTS[0], MAP_HEIGHT);

    let mut map =
        strongest(volume, shading, &lines.iter().map(|line| line.ends).collect::<Vec<_>>());
    map.add(Series::badges(lines.iter().flat_map(|line| line.ends.into_iter().zip(line.names()))));
    let heights = map_height + section_height * lines.len() as f64;
    let size = [width + SURROUND[0], HEAD + heights + SURROUND[1] * (lines.len() + 1) as f64];
    let scale = match exaggeration {
        1.0 => "no vertical exaggeration".to_owned(),
        factor => format!("vertical exaggeration {}", label(factor)),
    };
    let figure = Figure::new(format!("{title} ({scale})"), size).with(map.with_share(map_height));
    lines.iter().fold(figure, |figure, line| {
        let panel = line.panel(volume, height, longest, shading);
        figure.with(panel.exaggerated(exaggeration).with_share(section_height))
    })
}

/// A section's trace on the map.
struct Line {
    letter: char,
    section: Section,
    ends: [[f64; 2]; 2],
}

impl Line {
    fn new(letter: u8, section: Section, volume: &Volume<'_>) -> Self {
        Self { letter: letter.into(), section, ends: section.ends(volume.window) }
    }

    fn names(&self) -> [String; 2] {
        [self.letter.to_string(), format!("{}′", self.letter)]
    }

    fn length(&self) -> f64 {
        let [from, to] = self.ends;
        (to[0] - from[0]).hypot(to[1] - from[1])
    }

    /// The horizontal axis's label, and its value at the first end.
    fn axis(&self) -> (String, f64) {
        let [first, last] = self.names();
        let [from, to] = self.ends;
        match self.section {
            Section::Easting(easting) => (
                format!("Northing (m), along {first}–{last} at easting {} m", label(easting)),
                from[1],
            ),
            Section::Northing(northing) => (
                format!("Easting (m), along {first}–{last} at northing {} m", label(northing)),
                from[0],
            ),
            Section::Between(..) => {
                let [from, to] = [from, to].map(|end| end.map(label).join(", "));
                (format!("Distance (m) from {first} ({from}) to {last} ({to})"), 0.0)
            }
        }
    }

    /// `width` is the length that the horizontal axis spans.
    fn panel(&self, volume: &Volume<'_>, height: [f64; 2], width: f64, shading: &Shading) -> Panel {
        let (name, start) = self.axis();
        let faces = volume.mesh.edges()[2];
        let crossed = crossings(volume.mesh, self.ends);
        let mut tiles = Vec::new();
        for &(column, [near, far]) in &crossed {
            let layers = volume.column(column).iter().zip(faces.windows(2));
            for (value, ends) in layers.take_while(|(_, ends)| ends[0] > height[0]) {
                let corners = [[start + near, ends[0]], [start + far, ends[1].max(height[0])]];
                tiles.extend(value.map(|value| (corners, value)));
            }
        }
        let ground = |&(column, [near, far]): &(usize, [f64; 2])| {
            [start + near.midpoint(far), volume.ground(column)]
        };
        let across = Axis::linear(name).spanning([start, start + width]);
        Panel::new(across, Axis::linear("Elevation (m)").spanning(height))
            .with(Series::tiles(tiles, shading))
            .with(Series::line(crossed.iter().map(ground), INK).sized(1.2))
            .with(self.bodies(volume, start))
            .with_colour_bar(shading.clone())
    }

    /// The numbers of the bodies that it passes close to the middle of.
    fn bodies(&self, volume: &Volume<'_>, start: f64) -> Series {
        let [from, to] = self.ends;
        let unit = [0, 1].map(|axis| (to[axis] - from[axis]) / self.length());
        let badges = (1_u32..).zip(volume.bodies).filter_map(|(number, body)| {
            let offset = [0, 1].map(|axis| body.centre[axis] - from[axis]);
            let along = offset[0] * unit[0] + offset[1] * unit[1];
            let aside = offset[1] * unit[0] - offset[0] * unit[1];
            let [_, widest] =
                extent([body.volume.cbrt(), (body.volume / (body.top - body.bottom)).sqrt()]);
            let is_met = aside.abs() <= widest / 2.0 && (0.0..=self.length()).contains(&along);
            is_met.then(|| ([start + along, body.centre[2]], number.to_string()))
        });
        Series::badges(badges)
    }
}
