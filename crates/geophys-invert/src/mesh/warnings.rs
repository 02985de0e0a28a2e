//! The warnings that go with a model on a mesh. Their thresholds are rules of thumb.

use super::bodies::{body_threshold, regions};
use super::{Anomaly, Kernel, Limits, Prediction, Problem, Property, System};
use crate::vector::{rms, upper_median};
use crate::warning::{NEAR_A_BOUND, POOR_CHI};
use crate::{Concern, Warning};

/// The sigmas swamp the anomaly if residuals of this share of it are within this many sigmas.
const UNEXPLAINED_SHARE: f64 = 0.7;
const SWAMPED_CHI: f64 = 0.5;

/// Without sigmas, a fit is poor once its RMS is this share of the anomaly's.
const POOR_SHARE: f64 = 0.3;

/// The percentages of the anomalous amount that may lie at a limit of the range, and along the sides.
const MOST_AT_A_LIMIT: f64 = 25.0;
const MOST_AT_THE_SIDES: f64 = 40.0;

/// A body is worth a warning if it has this share of the greatest one's amount.
const NOTABLE_BODY: f64 = 0.2;

/// A range all but forbids a sign if it reaches under this share as far that way as the other.
const ONE_SIDED: f64 = 0.25;

/// How many stations are compared with the topography.
const STATIONS_CHECKED: usize = 15;

impl<K: Kernel> Problem<K> {
    /// For the model at `point`, which makes this `prediction`.
    pub(crate) fn warnings(
        &self,
        limits: Limits<'_>,
        point: &[f64],
        prediction: &Prediction,
    ) -> Vec<Warning> {
        let system = &*self.system;
        let property = &K::PROPERTY;
        let volumes = system.grid.volumes(&system.mesh);
        let amounts: Vec<f64> =
            point.iter().zip(volumes).map(|(value, volume)| value.abs() * volume).collect();
        let mut warnings = Vec::from_iter(self.weights.warning.clone());
        let anomaly =
            rms(system.data.iter().zip(&system.row_factors).map(|(at, factor)| at / factor));
        warnings.extend(poor_fit(property, prediction.rms / anomaly, prediction.chi));
        warnings.extend(self.upside_down());
        warnings.extend(
            system
                .range
                .into_iter()
                .filter_map(|limit| at_a_limit(system, property, limit, point, &amounts)),
        );
        warnings.extend(at_the_sides(system, property, &amounts));
        warnings.extend(self.cut_off(limits, point));
        warnings.extend(self.burial(limits));
        warnings.extend(no_background(system, property));
        warnings
    }

    /// The survey's strongest anomaly.
    pub(crate) fn anomaly(&self) -> Option<Anomaly> {
        Anomaly::strongest(&self.system.stations, self.survey.values().collect())
    }

    /// Whether the strongest anomaly is that of a source of the sign that the range all but forbids.
    fn upside_down(&self) -> Option<Warning> {
        let [low, high] = self.system.range;
        let sign = (low + high).signum();
        let is_one_sided = (-low).min(high) < ONE_SIDED * (-low).max(high);
        if !is_one_sided || self.system.options.reference.is_some() {
            return None;
        }
        let Property { name, field, .. } = K::PROPERTY;
        let found = if sign > 0.0 { "negative" } else { "positive" };
        let remanence =
            if K::PROPERTY.is_singular { ", or the rock may have reversed remanence" } else { "" };
        let message = format!(
            "the strongest anomaly is that of a {found} {name} contrast, for which the range \
             {low}:{high} leaves little room; the {field} data may be upside down{remanence}"
        );
        let is_reversed = self.anomaly()?.prefers((&self.kernel, -sign), (&self.kernel, sign));
        is_reversed.then(|| Warning::new(Concern::Data, message))
    }

    /// Names the greatest body that lies on the floor, and the greatest that touches a side.
    fn cut_off(&self, limits: Limits<'_>, point: &[f64]) -> Vec<Warning> {
        let System { mesh, grid, .. } = &*self.system;
        let Ok(cells) = self.cells(point) else { return Vec::new() };
        let mut bodies = regions(mesh, &cells, body_threshold(mesh, &cells));
        let least = bodies.first().map_or(0.0, |greatest| NOTABLE_BODY * greatest.amount.abs());
        bodies.retain(|body| body.amount.abs() >= least);
        let mut is_floor = vec![false; cells.len()];
        for cell in grid.columns.iter().filter_map(|column| column.cells().last()) {
            is_floor[cell] = true;
        }

        let deeper = match limits.max_depth {
            Some(_) => "the maximum depth or the mesh's floor sets its shape",
            None => "its depth and shape are the mesh's; try a deeper one, or fit a regional field",
        };
        let wider = "it may lie beyond the mesh, or stand for a regional field";
        let on_floor = bodies.iter().position(|body| body.cells.iter().any(|&at| is_floor[at]));
        let [east, north, down] = mesh.shape();
        let is_outermost = |&cell: &usize| {
            [0, east - 1].contains(&(cell / down % east))
                || [0, north - 1].contains(&(cell / down / east))
        };
        let at_side = bodies.iter().position(|body| body.cells.iter().any(is_outermost));
        let warning = |index: Option<usize>, place: &str, meaning: &str| {
            let [east, north, _] = bodies[index?].centre;
            let number = index? + 1;
            let message = format!("body {number}, at {east:.0}, {north:.0}, {place}, so {meaning}");
            Some(Warning::new(Concern::Unresolved, message))
        };
        let floor = warning(on_floor, "lies on the mesh's floor", deeper);
        floor.into_iter().chain(warning(at_side, "touches the mesh's side", wider)).collect()
    }

    /// Whether the median depth of a sample of the stations under the ground is more than a layer.
    fn burial(&self, limits: Limits<'_>) -> Option<Warning> {
        let stations = &self.system.stations;
        let ground = limits.ground(stations);
        let depth = |station: &[f64; 3]| {
            let distance = |point: &[f64; 3]| (point[0] - station[0]).hypot(point[1] - station[1]);
            Some(ground.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?[2] - station[2])
        };
        let sample = stations.iter().step_by(stations.len().div_ceil(STATIONS_CHECKED));
        let depth = upper_median(sample.filter_map(depth))?;
        let levels = self.system.mesh.edges()[2];
        let message = format!(
            "the stations lie about {depth:.0} m under the topography; check that the two share a datum"
        );
        (depth > (levels[0] - levels[1]).abs()).then(|| Warning::new(Concern::Data, message))
    }
}

/// The residuals' RMS is this `share` of the anomaly's.
fn poor_fit(property: &Property, share: f64, chi: Option<f64>) -> Option<Warning> {
    if share > UNEXPLAINED_SHARE && chi.is_some_and(|chi| chi < SWAMPED_CHI) {
        let message = format!(
            "the sigmas exceed the anomaly, so an almost empty model fits; check that they are in {}",
            property.field_unit
        );
        return Some(Warning::new(Concern::Data, message));
    }
    let size = match chi {
        Some(chi) => (chi > POOR_CHI).then(|| format!("{chi:.1} sigmas")),
        None => (share > POOR_SHARE).then(|| format!("{:.0}% of the anomaly", 100.0 * share)),
    }?;
    let message = format!(
        "the residuals are {size}; look for bad readings and a regional field left in, or try a \
         wider range, a finer step, a larger mesh, more evaluations or a sigma of your own"
    );
    Some(Warning::new(Concern::PoorFit, message))
}

fn percent_in(cells: impl Iterator<Item = usize>, amounts: &[f64]) -> f64 {
    100.0 * cells.map(|cell| amounts[cell]).sum::<f64>() / amounts.iter().sum::<f64>()
}

fn at_a_limit(
    system: &System,
    property: &Property,
    limit: f64,
    point: &[f64],
    amounts: &[f64],
) -> Option<Warning> {
    let Property { amount, unit, .. } = property;
    let margin = NEAR_A_BOUND * (system.range[1] - system.range[0]);
    let percent =
        percent_in((0..point.len()).filter(|&cell| (point[cell] - limit).abs() <= margin), amounts);
    let message = format!(
        "{percent:.0}% of the anomalous {amount} is at the limit of {limit} {unit}, so the range \
         sets the size of those bodies"
    );
    (limit != 0.0 && percent > MOST_AT_A_LIMIT).then(|| Warning::new(Concern::OnBound, message))
}

fn at_the_sides(system: &System, property: &Property, amounts: &[f64]) -> Option<Warning> {
    let grid = &system.grid;
    let rim = (0..grid.columns.len()).filter(|&column| grid.neighbours(column).contains(&None));
    let percent = percent_in(rim.flat_map(|column| grid.columns[column].unknowns.clone()), amounts);
    let message = format!(
        "{percent:.0}% of the anomalous {} lies along the mesh's sides; a regional field may \
         be left in the data, or the mesh may be too small",
        property.amount
    );
    (percent > MOST_AT_THE_SIDES).then(|| Warning::new(Concern::Implausible, message))
}

fn no_background(system: &System, property: &Property) -> Option<Warning> {
    let nearest = system.allowed(0.0).abs();
    let message = format!(
        "no cell may have a contrast of 0, so the background is at least {nearest} {} from it; \
         {} here are contrasts with the host rock, so let the range and its steps include 0",
        property.unit, property.plural
    );
    (nearest > 1e-3 * property.negligible).then(|| Warning::new(Concern::Implausible, message))
}
