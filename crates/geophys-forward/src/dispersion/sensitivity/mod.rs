//! Derivatives of velocities with respect to the layers.

mod jet;
mod secular;
mod tape;

use std::f64::consts::TAU;

use self::jet::Jet;
use self::secular::{OMEGA, STEPS_PER_LAYER, VELOCITY, first_place_of};
use self::tape::{Step, Tape};
use super::{Earth, Error, Kind, MAX_SENSITIVITIES, Point, Solver, Wave};

/// A root is polished by Newton's step if that is within these shares of it. A shorter step changes
/// no derivative, and a longer one exceeds the solver's error, so it can only come from rounding.
const POLISH: std::ops::Range<f64> = 1e-11..1e-4;

/// The partial derivatives of one velocity with respect to one layer's properties.
///
/// Each holds all else fixed, the other thicknesses included. It is 0 for what a layer lacks: the
/// half-space's thickness, and water's Vs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sensitivity([f64; 4]);

impl Sensitivity {
    /// With respect to thickness, in m/s per metre.
    pub fn thickness(&self) -> f64 {
        self.0[0]
    }

    /// With respect to Vp, in m/s per m/s.
    pub fn vp(&self) -> f64 {
        self.0[1]
    }

    /// With respect to Vs, in m/s per m/s.
    pub fn vs(&self) -> f64 {
        self.0[2]
    }

    /// With respect to density, in m/s per kg/m³.
    pub fn density(&self) -> f64 {
        self.0[3]
    }
}

/// Computes the sensitivity kernels of phase and group velocities at a fixed list of [`Point`]s, for
/// one model after another.
///
/// At a root of the secular function `F`, a phase velocity has `∂c/∂p = −F_p/F_c` for any property
/// `p`, and the group velocity `U` has `∂U/∂p = (U/c)·(2 − U/c)·∂c/∂p + (U/c)²·ω·d(∂c/∂p)/dω`. These
/// derivatives come from automatic differentiation, so there is no step to choose, and the work grows
/// only in proportion to the layers. They are unbounded at the tip of a fold, and lose digits where two
/// modes all but touch.
///
/// It allocates only when it meets a model with more layers than any before it.
///
/// ```
/// use geophys_forward::dispersion::{Earth, Layer, Point, SensitivitySolver};
///
/// let earth = Earth::new([
///     Layer::new(8.0, 400.0, 200.0, 1900.0),
///     Layer::half_space(800.0, 400.0, 1900.0),
/// ])?;
/// let mut solver = SensitivitySolver::new([Point::new(2.0), Point::new(60.0)])?;
/// let kernels: Vec<_> = solver.sensitivities(&earth)?.flatten().collect();
/// assert!(kernels[0][1].vs() > 0.7); // A long wave follows the half-space,
/// assert!(kernels[1][1].vs() < 1e-3); // and a short one does not reach it.
/// # Ok::<(), geophys_forward::dispersion::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SensitivitySolver {
    points: Vec<Point>,
    /// Of the points' phase velocities.
    solver: Solver,
    gradient: Gradient,
    exists: Vec<bool>,
    sensitivities: Vec<Sensitivity>,
}

impl SensitivitySolver {
    /// The most that the points times the layers may come to.
    pub const MAX_SENSITIVITIES: usize = MAX_SENSITIVITIES;

    /// Plans the work for these points.
    ///
    /// # Errors
    ///
    /// As [`Solver::new`].
    pub fn new(points: impl IntoIterator<Item = Point>) -> Result<Self, Error> {
        let points: Vec<_> = points.into_iter().take(Solver::MAX_POINTS + 1).collect();
        Ok(Self {
            solver: Solver::new(points.iter().map(|point| point.with_kind(Kind::Phase)))?,
            gradient: Gradient::default(),
            exists: vec![false; points.len()],
            sensitivities: Vec::new(),
            points,
        })
    }

    /// For each point in the order given, a [`Sensitivity`] to each layer from the top down. It is
    /// `None` where the mode does not exist, or has no finite derivative.
    ///
    /// # Errors
    ///
    /// If that is more than [`Self::MAX_SENSITIVITIES`].
    pub fn sensitivities<'a>(
        &'a mut self,
        earth: &Earth,
    ) -> Result<impl ExactSizeIterator<Item = Option<&'a [Sensitivity]>> + Clone + use<'a>, Error>
    {
        let (points, layers) = (self.points.len(), earth.layers().len());
        if points.saturating_mul(layers) > MAX_SENSITIVITIES {
            return Err(Error::TooManySensitivities { points, layers });
        }
        self.sensitivities.resize(points * layers, Sensitivity::default());
        self.gradient.make_room(layers);
        let phases = self.solver.velocities(earth);
        for (index, row) in self.sensitivities.chunks_mut(layers).enumerate() {
            self.exists[index] = false;
            if let Some(phase) = phases[index] {
                self.gradient.write_row(earth, self.points[index], phase, row);
                self.exists[index] = row.iter().flat_map(|layer| layer.0).all(f64::is_finite);
            }
        }
        let rows = self.sensitivities.chunks(layers);
        Ok(self.exists.iter().zip(rows).map(|(exists, row)| exists.then_some(row)))
    }
}

/// The secular function's derivative with respect to each place on the tape.
#[derive(Clone, Debug, Default)]
struct Gradient {
    steps: Vec<Step>,
    adjoints: Vec<Jet>,
}

impl Gradient {
    fn make_room(&mut self, layers: usize) {
        self.steps.clear();
        self.steps.reserve(STEPS_PER_LAYER * (layers + 1));
        self.adjoints.clear();
        self.adjoints.reserve(self.steps.capacity());
    }

    /// Returns the secular function itself.
    fn evaluate(&mut self, earth: &Earth, wave: Wave, omega: Jet, velocity: Jet) -> f64 {
        let tape = Tape::new(&mut self.steps, first_place_of(earth.layers().len()));
        let secular = secular::record(&tape, earth, wave, omega, velocity);
        secular.differentiate(&mut self.adjoints);
        secular.value()
    }

    /// The phase velocity's derivative with respect to the input at `place`.
    fn of_phase(&self, place: usize) -> Jet {
        let (by_input, by_velocity) = (self.adjoints[place], self.adjoints[VELOCITY]);
        let value = -by_input.value / by_velocity.value;
        Jet { value, slope: -(by_input.slope + value * by_velocity.slope) / by_velocity.value }
    }

    fn write_row(&mut self, earth: &Earth, point: Point, mut phase: f64, row: &mut [Sensitivity]) {
        let (wave, omega) = (point.wave(), TAU * point.frequency());
        let residual = self.evaluate(earth, wave, Jet::constant(omega), Jet::constant(phase));
        let step = -residual / self.adjoints[VELOCITY].value;
        if POLISH.contains(&(step / phase).abs()) && phase + step < earth.half_space().vs() {
            phase += step;
            self.evaluate(earth, wave, Jet::constant(omega), Jet::constant(phase));
        }
        // The weights of ∂c/∂p, and of its derivative with respect to ln ω along the curve.
        let mut weights = [1.0, 0.0];
        if point.kind() == Kind::Group {
            let along_curve = Jet { value: phase, slope: omega * self.of_phase(OMEGA).value };
            self.evaluate(earth, wave, Jet { value: omega, slope: omega }, along_curve);
            let group_over_phase = phase / (phase - along_curve.slope);
            weights = [group_over_phase * (2.0 - group_over_phase), group_over_phase.powi(2)];
        }
        for (layer, sensitivity) in row.iter_mut().enumerate() {
            sensitivity.0 = std::array::from_fn(|property| {
                let derivative = self.of_phase(first_place_of(layer) + property);
                weights[0] * derivative.value + weights[1] * derivative.slope
            });
        }
    }
}
