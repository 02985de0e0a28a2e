//! Surveys over known bodies, none of which lies on a mesh.

use std::f64::consts::TAU;

use geophys_forward::prisms::{MainField, Mesh, Prism, Solver};
use geophys_invert::density::Regional;
use geophys_invert::{Station, Survey};
use metaheur::Random;
use synth::slab::Slab;

use crate::Result;

pub const NAMES: [&str; 8] = [
    "slab",
    "slab-in-hills",
    "magnetic-slab",
    "plate",
    "deep-block",
    "mountains",
    "mountains-coarse",
    "million",
];

pub struct Case {
    pub survey: Survey,
    /// The main field of a magnetic survey.
    pub field: Option<MainField>,
    pub range: [f64; 2],
    pub regional: Regional,
    /// `None` for the default one.
    pub mesh: Option<Mesh>,
    /// The prisms of a single body, whose densities stand for susceptibilities in a magnetic survey.
    pub body: Vec<Prism>,
}

impl Case {
    pub fn named(name: &str) -> Result<Self> {
        let hills = Slab::default().with_relief(40.0);
        Ok(match name {
            "slab" => {
                let cubes = Mesh::uniform([-40.0, -40.0, 0.0], [30.0; 3], [36, 36, 18])?;
                let level = Slab::default();
                Self { mesh: Some(cubes), ..Self::over(&level.stations(), level.prisms())? }
            }
            "slab-in-hills" => Self::over(&hills.stations(), hills.prisms())?.with_plane(0.5)?,
            "magnetic-slab" => {
                let field = MainField::new(50_000.0, 25.0, 10.0)?;
                let twin = |plate: &Prism| {
                    Prism::new(
                        plate.easting(),
                        plate.northing(),
                        plate.elevation(),
                        Slab::SUSCEPTIBILITY,
                    )
                };
                let case = Self {
                    survey: noisy(&hills.stations(), &hills.anomaly(field), 1.0)?,
                    field: Some(field),
                    range: [0.0, 2.0 * Slab::SUSCEPTIBILITY],
                    regional: Regional::None,
                    mesh: None,
                    body: hills.prisms().iter().map(twin).collect::<std::result::Result<_, _>>()?,
                };
                case.with_plane(50.0)?
            }
            "plate" => {
                let plate = Prism::new([250.0, 700.0], [300.0, 600.0], [-100.0, -50.0], 300.0)?;
                Self::over(&hills.stations(), vec![plate])?
            }
            "deep-block" => {
                let block = Prism::new([350.0, 550.0], [450.0, 650.0], [-400.0, -240.0], 400.0)?;
                Self::over(&hills.stations(), vec![block])?
            }
            "mountains" => Self::in_mountains(3_000, 0.75, None)?,
            "mountains-coarse" => Self::in_mountains(3_000, 0.75, Some(graded(48, 16)?))?,
            "million" => Self::in_mountains(20_000, 0.0, Some(graded(160, 40)?))?,
            _ => return Err(format!("the cases are {}", NAMES.join(", ")).into()),
        })
    }

    /// Gravity with 0.01 mGal of noise, and a range up to twice the body's contrast.
    fn over(stations: &[[f64; 3]], body: Vec<Prism>) -> Result<Self> {
        let survey = noisy(stations, &Solver::new(stations.iter().copied())?.gravity(&body), 0.01)?;
        let range = [0.0, 2.0 * body[0].density()];
        Ok(Self { survey, field: None, range, regional: Regional::None, mesh: None, body })
    }

    /// Adds a plane of about this `size`, which is then to be fitted.
    fn with_plane(self, size: f64) -> Result<Self> {
        let tilted = |at: &Station| {
            let plane = 1.0 + 1e-3 * at.x() - 6e-4 * at.northing().unwrap_or(0.0);
            at.with_value(at.value() + size * plane)
        };
        let survey = Survey::new(self.survey.stations().iter().map(tilted))?;
        Ok(Self { survey, regional: Regional::Linear, ..self })
    }

    /// Stations over 100 km, of which a share is `clustered`, on 2.5 km of relief. Under them lie
    /// 60 blocks of 1 to 13 km and of either sign. The noise is 0.5 mGal.
    fn in_mountains(count: usize, clustered: f64, mesh: Option<Mesh>) -> Result<Self> {
        let mut random = Random::new(2);
        let anywhere = |random: &mut Random| [0; 2].map(|_| random.between(0.0, SIDE));
        let towns: Vec<_> = (0..30).map(|_| anywhere(&mut random)).collect();
        let station = |_| {
            let [east, north] = if random.chance(clustered) {
                let spread = random.between(500.0, 4_000.0);
                let town = towns[random.index(towns.len())];
                town.map(|at| (at + spread * random.normal()).clamp(0.0, SIDE))
            } else {
                anywhere(&mut random)
            };
            [east, north, mountains(east, north)]
        };
        let stations: Vec<_> = (0..count).map(station).collect();
        let mut blocks = Vec::new();
        for _ in 0..60 {
            let size = random.between(7.0, 9.5).exp();
            let [east, north] = anywhere(&mut random).map(|at| [at - size / 2.0, at + size / 2.0]);
            let top = -random.between(100.0, size);
            let density = random.between(-300.0, 300.0);
            blocks.push(Prism::new(east, north, [top - size / 2.0, top], density)?);
        }
        let survey = noisy(&stations, &Solver::new(stations.clone())?.gravity(&blocks), 0.5)?;
        let range = [-400.0, 400.0];
        Ok(Self { survey, field: None, range, regional: Regional::None, mesh, body: Vec::new() })
    }
}

/// Of the survey in the mountains, in metres.
const SIDE: f64 = 100_000.0;

fn mountains(east: f64, north: f64) -> f64 {
    let ridge = |(length, height, strike): (f64, f64, f64)| {
        height * (TAU * (east * strike.cos() + north * strike.sin()) / length).sin()
    };
    let ridges = [(6e4, 550.0, 0.3), (3e4, 350.0, 1.9), (1.3e4, 250.0, 1.0), (5e3, 120.0, 2.6)];
    1_500.0 + ridges.into_iter().map(ridge).sum::<f64>()
}

/// A mesh under the mountains whose last layer is six times as thick as its first, 25 km deep.
fn graded(columns: usize, layers: usize) -> Result<Mesh> {
    let shares: Vec<f64> =
        (0..layers).map(|k| 6_f64.powf(k as f64 / (layers - 1) as f64)).collect();
    let down = shares.iter().map(|share| 25_000.0 * share / shares.iter().sum::<f64>()).collect();
    let across = vec![1.1 * SIDE / columns as f64; columns];
    Ok(Mesh::new([-0.05 * SIDE, -0.05 * SIDE, 2_800.0], [across.clone(), across, down])?)
}

fn noisy(stations: &[[f64; 3]], values: &[f64], sigma: f64) -> Result<Survey> {
    let mut random = Random::new(1);
    let station = |(&[east, north, up], value): (&[f64; 3], &f64)| {
        let value = value + sigma * random.normal();
        Station::new(east, north, value).with_elevation(up).with_sigma(sigma)
    };
    Ok(Survey::new(stations.iter().zip(values).map(station))?)
}
