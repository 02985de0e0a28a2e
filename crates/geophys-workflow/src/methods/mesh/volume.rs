//! A model as the figures and the grids look into it.

use geophys_figure::{Axis, Panel, Series, Shading, extent};
use geophys_forward::prisms::Mesh;

use super::inverse::Body;
use super::setup::Meshed;

/// The summary and the figures number no more bodies than this; the result has them all.
const MOST_BODIES: usize = 10;

/// Nor do they number a body with less than this share of the greatest one's amount. A close fit leaves
/// specks of a cell or two under single stations, which are no targets.
const SPECK: f64 = 0.005;

/// A map reaches this share of the survey's longer side beyond the stations.
const MARGIN: f64 = 0.08;

/// A section reaches below every cell with this share of the peak, by this share of its height.
const VISIBLE: f64 = 0.1;
const FLOOR_MARGIN: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Volume<'a> {
    pub mesh: &'a Mesh,
    values: &'a [Option<f64>],
    ground: &'a [f64],
    /// The greatest few.
    pub bodies: &'a [Body],
    /// The eastings and northings that are shown, which leave out the mesh's padding.
    pub window: [[f64; 2]; 2],
}

impl<'a> Volume<'a> {
    pub fn new(meshed: &'a Meshed, values: &'a [Option<f64>], bodies: &'a [Body]) -> Self {
        let mesh = meshed.problem.mesh();
        let is_target = |body: &&Body| body.amount.abs() >= SPECK * bodies[0].amount.abs();
        let bodies = &bodies[..bodies.iter().take(MOST_BODIES).take_while(is_target).count()];
        let stations = meshed.problem.survey().stations().iter();
        let places = stations.map(|station| [station.x(), station.northing().unwrap_or(0.0)]);
        let places = places.chain(bodies.iter().map(|body| [body.centre[0], body.centre[1]]));
        let spans = [0, 1].map(|axis| extent(places.clone().map(|place| place[axis])));
        let margin = MARGIN * length(spans[0]).max(length(spans[1]));
        let window = [0, 1].map(|axis| {
            let whole = extent(mesh.edges()[axis].iter().copied());
            let low = (spans[axis][0] - margin).max(whole[0]);
            let high = (spans[axis][1] + margin).min(whole[1]);
            if low < high { [low, high] } else { whole }
        });
        Self { mesh, values, ground: &meshed.ground, bodies, window }
    }

    /// Other values in the same cells, seen through the same window.
    pub fn with_values(self, values: &'a [Option<f64>]) -> Self {
        Self { values, ..self }
    }

    /// A column's cells, from the top down. Columns run east and then north.
    pub fn column(&self, column: usize) -> &'a [Option<f64>] {
        let layers = self.mesh.shape()[2];
        &self.values[column * layers..][..layers]
    }

    pub fn ground(&self, column: usize) -> f64 {
        self.ground[column]
    }

    /// How far a point lies below the ground.
    pub fn depth(&self, [easting, northing, elevation]: [f64; 3]) -> f64 {
        column_at(self.mesh, [easting, northing])
            .map_or(0.0, |column| self.ground[column] - elevation)
    }

    /// On a face between two layers, the lower one's.
    pub fn value(&self, column: usize, elevation: f64) -> Option<f64> {
        let faces = self.mesh.edges()[2];
        let layer = faces.partition_point(|&face| face >= elevation).checked_sub(1)?;
        *self.column(column).get(layer)?
    }

    /// The columns in the window, each with its south-west and north-east corners there.
    pub fn columns(&self) -> impl Iterator<Item = (usize, [[f64; 2]; 2])> + Clone + use<'a> {
        let Self { mesh, window, .. } = *self;
        let along = move |axis: usize| {
            let [low, high] = window[axis];
            let cut = mesh.edges()[axis]
                .windows(2)
                .map(move |ends| [ends[0].max(low), ends[1].min(high)]);
            cut.enumerate().filter(|(_, [low, high])| low < high)
        };
        along(1).flat_map(move |(j, y)| {
            along(0).map(move |(i, x)| (i + mesh.shape()[0] * j, [[x[0], y[0]], [x[1], y[1]]]))
        })
    }

    /// The values in the window.
    pub fn shown(&self) -> impl Iterator<Item = f64> + use<'a> {
        let volume = *self;
        self.columns().flat_map(move |(column, _)| volume.column(column).iter().flatten().copied())
    }

    /// The elevations that a section spans: from under the deepest source to the highest ground.
    pub fn height(&self) -> [f64; 2] {
        let faces = self.mesh.edges()[2];
        let least = VISIBLE * self.shown().map(f64::abs).fold(0.0, f64::max);
        let is_visible = |value: &Option<f64>| value.is_some_and(|value| value.abs() >= least);
        let layers = self
            .columns()
            .filter_map(|(column, _)| self.column(column).iter().rposition(is_visible));
        let deepest = faces[layers.max().map_or(faces.len() - 1, |layer| layer + 1)];
        let [_, summit] = extent(self.columns().map(|(column, _)| self.ground[column]));
        let is_rock = |value: &Option<f64>| value.is_some();
        let highest =
            self.columns().filter_map(|(column, _)| self.column(column).iter().position(is_rock));
        let top = summit.max(faces[highest.min().unwrap_or(0)]);
        let bottom = (deepest - FLOOR_MARGIN * (top - deepest)).max(faces[faces.len() - 1]);
        // A little sky keeps the ground's line off the frame.
        [bottom, top + 0.03 * (top - bottom)]
    }

    /// A map of the window with one value for each column. `note` follows the easting's label.
    pub fn map(
        &self,
        note: &str,
        shading: &Shading,
        value: impl Fn(usize) -> Option<f64>,
    ) -> Panel {
        let tiles = self.columns().filter_map(|(column, corners)| Some((corners, value(column)?)));
        let easting = Axis::linear(format!("Easting (m){note}")).spanning(self.window[0]);
        let northing = Axis::linear("Northing (m)").spanning(self.window[1]);
        Panel::new(easting, northing)
            .undistorted()
            .with(Series::tiles(tiles, shading))
            .with_colour_bar(shading.clone())
    }

    /// The window's length north over its width east.
    pub fn aspect(&self) -> f64 {
        length(self.window[1]) / length(self.window[0])
    }
}

pub fn length([low, high]: [f64; 2]) -> f64 {
    high - low
}

/// The cell along one axis of rising `edges` that holds a coordinate.
pub fn cell_at(edges: &[f64], at: f64) -> Option<usize> {
    let is_within = (edges[0]..=edges[edges.len() - 1]).contains(&at);
    is_within.then(|| edges[1..edges.len() - 1].partition_point(|&edge| edge <= at))
}

pub fn column_at(mesh: &Mesh, [easting, northing]: [f64; 2]) -> Option<usize> {
    let [x, y, _] = mesh.edges();
    Some(cell_at(x, easting)? + mesh.shape()[0] * cell_at(y, northing)?)
}

/// The columns that a line crosses, each with the distances along it at which it enters and leaves.
pub fn crossings(mesh: &Mesh, [from, to]: [[f64; 2]; 2]) -> Vec<(usize, [f64; 2])> {
    let run = [to[0] - from[0], to[1] - from[1]];
    let distance = run[0].hypot(run[1]);
    let mut shares = vec![0.0, 1.0];
    for axis in 0..2 {
        let at_edges = mesh.edges()[axis].iter().map(|edge| (edge - from[axis]) / run[axis]);
        shares.extend(at_edges.filter(|share| (0.0..1.0).contains(share)));
    }
    shares.sort_by(f64::total_cmp);
    let crossing = |ends: &[f64]| {
        let middle = ends[0].midpoint(ends[1]);
        let column = column_at(mesh, [0, 1].map(|axis| from[axis] + middle * run[axis]))?;
        let stretch = [ends[0] * distance, ends[1] * distance];
        (stretch[0] < stretch[1]).then_some((column, stretch))
    };
    shares.windows(2).filter_map(crossing).collect()
}
