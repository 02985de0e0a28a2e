//! Potential fields, held to those of a dipole and of a contact.

mod euler;
mod gridding;
mod grids;
mod pole;

use geophys_process::potential::Grid;
use proptest::test_runner::{Config, RngSeed};

const POLE: [f64; 2] = [90.0, 0.0];

/// A dipole's total-field anomaly at an offset from it, scaled to a peak of 1000 at the pole. Each
/// direction is an inclination and a declination.
fn dipole([east, north]: [f64; 2], depth: f64, field: [f64; 2], magnetization: [f64; 2]) -> f64 {
    let unit = |angles: [f64; 2]| {
        let [i, d] = angles.map(f64::to_radians);
        [i.cos() * d.sin(), i.cos() * d.cos(), i.sin()]
    };
    let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let (r, f, m) = ([east, north, -depth], unit(field), unit(magnetization));
    500.0 * depth.powi(3) * (3.0 * dot(r, f) * dot(r, m) / dot(r, r) - dot(f, m))
        / dot(r, r).powf(1.5)
}

/// A field on nodes 50 m apart, to `reach` nodes each side of the origin.
fn sampled(reach: i32, field: impl Fn([f64; 2]) -> f64) -> Grid {
    let axis = || (-reach..=reach).map(|node| 50.0 * f64::from(node));
    let values = axis().flat_map(|north| axis().map(move |east| [east, north])).map(field);
    Grid::new([-50.0 * f64::from(reach); 2], [50.0; 2], [axis().count(); 2], values.collect())
        .unwrap()
}

/// The largest difference from a field, over the nodes that are not blank.
fn error(grid: &Grid, field: impl Fn([f64; 2]) -> f64) -> f64 {
    let place = |node: usize| grid.place([node % grid.shape()[0], node / grid.shape()[0]]);
    grid.values()
        .iter()
        .enumerate()
        .map(|(node, value)| (value - field(place(node))).abs())
        .fold(0.0, f64::max)
}

/// Stations 20 m apart on lines 100 m apart, at an azimuth, within 1500 m of the origin each way.
fn flown(azimuth: f64, field: impl Fn([f64; 2]) -> f64) -> Vec<[f64; 3]> {
    let (sin, cos) = azimuth.to_radians().sin_cos();
    let places = (-22..=22)
        .flat_map(|line| (-110..=110).map(move |at| [20 * at, 100 * line].map(f64::from)));
    let turned =
        places.map(|[along, across]| [along * sin + across * cos, along * cos - across * sin]);
    let inside = turned.filter(|place| place.iter().all(|at| at.abs() < 1500.01));
    inside.map(|place| [place[0], place[1], field(place)]).collect()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() }
}
