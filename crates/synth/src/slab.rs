//! A dipping slab that is both dense and magnetic, under level or hilly ground.

use std::f64::consts::TAU;

use geophys_forward::prisms::{MagneticPrism, MagneticSolver, MainField, Prism, Solver};

/// The slab's width from west to east and its length along the strike, in metres.
const WIDTH: f64 = 130.0;
const LENGTH: f64 = 326.0;
/// The elevations of its bottom and its top, in metres.
const ELEVATIONS: [f64; 2] = [-303.0, -63.0];
/// It is built of this many level plates, whose steps of 2 m no station can see.
const PLATES: u32 = 120;

/// The side of the square survey in metres, and the stations along it.
const SIDE: f64 = 1000.0;
const STATIONS: u32 = 20;

const VALID: &str = "the slab is a valid model";

/// A slab that dips 45° to the east, under 20 × 20 stations on a square kilometre.
///
/// It is 130 m wide and 326 m long, and reaches from 63 to 303 m below elevation 0. No side of it lies on
/// a round mesh.
///
/// ```
/// let slab = synth::slab::Slab::default().with_relief(40.0);
/// assert_eq!(slab.gravity().len(), 400);
/// assert!(slab.contains(slab.centre()));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Slab {
    relief: f64,
}

impl Slab {
    /// The density contrast, in kg/m³.
    pub const DENSITY: f64 = 500.0;

    /// The susceptibility, in SI.
    pub const SUSCEPTIBILITY: f64 = 0.05;

    /// Puts the stations on hills that span this many metres from trough to crest, about elevation 0.
    /// It is held to between 0 and 120 m, so that the slab stays buried.
    #[must_use]
    pub fn with_relief(self, relief: f64) -> Self {
        Self { relief: if relief > 0.0 { relief.min(120.0) } else { 0.0 } }
    }

    /// The ground's elevation at a place, in metres.
    pub fn ground(&self, easting: f64, northing: f64) -> f64 {
        let hills = (TAU * easting / 700.0).sin() * (TAU * northing / 900.0).cos();
        self.relief / 2.0 * hills + 0.0
    }

    /// Each station's easting, northing and elevation, in metres. They stand on the ground.
    pub fn stations(&self) -> Vec<[f64; 3]> {
        let along = |index: u32| SIDE * f64::from(index) / f64::from(STATIONS - 1);
        let station = |index: u32| {
            let easting = along(index % STATIONS);
            let northing = along(index / STATIONS);
            [easting, northing, self.ground(easting, northing)]
        };
        (0..STATIONS * STATIONS).map(station).collect()
    }

    /// The easting, northing and elevation of the slab's centre, in metres.
    pub fn centre(&self) -> [f64; 3] {
        [SIDE / 2.0, SIDE / 2.0, ELEVATIONS[0].midpoint(ELEVATIONS[1])]
    }

    /// In m³.
    pub fn volume(&self) -> f64 {
        WIDTH * LENGTH * (ELEVATIONS[1] - ELEVATIONS[0])
    }

    /// Whether an easting, northing and elevation lie in the slab.
    pub fn contains(&self, point: [f64; 3]) -> bool {
        let [easting, northing] = self.outline(point[2]);
        let sides = [easting, northing, ELEVATIONS];
        sides.iter().zip(point).all(|(&[low, high], at)| (low..=high).contains(&at))
    }

    /// The slab as thin plates of [`Slab::DENSITY`].
    pub fn prisms(&self) -> Vec<Prism> {
        let [bottom, top] = ELEVATIONS;
        let level = |index: u32| bottom + (top - bottom) * f64::from(index) / f64::from(PLATES);
        let plate = |index: u32| {
            let elevation = [level(index), level(index + 1)];
            let [easting, northing] = self.outline(elevation[0].midpoint(elevation[1]));
            Prism::new(easting, northing, elevation, Self::DENSITY).expect(VALID)
        };
        (0..PLATES).map(plate).collect()
    }

    /// The same plates with [`Slab::SUSCEPTIBILITY`], as `field` magnetises them.
    pub fn magnetic_prisms(&self, field: MainField) -> Vec<MagneticPrism> {
        let magnetisation = field.induced(Self::SUSCEPTIBILITY);
        let twin = |plate: &Prism| {
            MagneticPrism::new(plate.easting(), plate.northing(), plate.elevation(), magnetisation)
                .expect(VALID)
        };
        self.prisms().iter().map(twin).collect()
    }

    /// The slab's gravity at each station, in mGal.
    pub fn gravity(&self) -> Vec<f64> {
        Solver::new(self.stations()).expect(VALID).gravity(&self.prisms())
    }

    /// The slab's total-field anomaly at each station, in nT.
    pub fn anomaly(&self, field: MainField) -> Vec<f64> {
        let solver = MagneticSolver::new(self.stations(), field).expect(VALID);
        solver.anomaly(&self.magnetic_prisms(field))
    }

    /// The slab's sides east and north at this elevation.
    fn outline(&self, elevation: f64) -> [[f64; 2]; 2] {
        let [easting, northing, middle] = self.centre();
        let easting = easting + (middle - elevation);
        [
            [easting - WIDTH / 2.0, easting + WIDTH / 2.0],
            [northing - LENGTH / 2.0, northing + LENGTH / 2.0],
        ]
    }
}
