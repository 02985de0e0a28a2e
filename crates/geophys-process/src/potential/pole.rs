use rustfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::direction::derivative;
use super::error::within;
use super::spectrum::{Spectrum, place};
use super::{Direction, Error, Grid, Warning};

/// Reduction to the pole: the total-field anomaly as it would be if the field and the magnetisation
/// were vertical, which centres each anomaly on its source.
///
/// A wave of azimuth `α` is divided by `θ_field · θ_magnetisation`, where
/// `θ = sin I + i·cos I·cos(D − α)`. The plane through the data's outline is taken for a regional
/// field, and passes unchanged. Blanks stay blank.
///
/// | Setting | Default | Purpose |
/// |---|---|---|
/// | magnetisation | Along the field | The direction of remanent sources |
/// | change | None | The differential form, for a field that turns across the grid |
/// | greatest gain | 15, which an inclination of 15° reaches | Stability at low inclination |
///
/// ```
/// # use geophys_process::potential::{Direction, Grid, ReductionToPole};
/// # let grid = Grid::new([0.0; 2], [50.0; 2], [2, 2], vec![1.0, 2.0, 3.0, 5.0])?;
/// let reduced = ReductionToPole::new(Direction::new(-53.0, 6.5)?).reduce(&grid)?;
/// assert!(reduced.warnings().is_empty());
/// # Ok::<(), geophys_process::potential::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Settings")]
#[must_use]
pub struct ReductionToPole(Settings);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    field: Direction,
    magnetization: Option<Direction>,
    #[serde(default)]
    inclination_change_deg: [f64; 2],
    #[serde(default)]
    declination_change_deg: [f64; 2],
    max_gain: Option<f64>,
}

/// A gain above this, which an inclination of about 20° has, earns a warning.
const NOISY_GAIN: f64 = 8.0;

/// The differential form interpolates between reductions for directions this many degrees apart.
const ANGLE_STEP: f64 = 2.0;
const MOST_STEPS: f64 = 16.0;

impl ReductionToPole {
    /// The greatest gain, unless another is set.
    pub const DEFAULT_MAX_GAIN: f64 = 15.0;

    /// For sources magnetised along a `field`, whose direction is that at the grid's centre.
    pub fn new(field: Direction) -> Self {
        let (magnetization, inclination_change_deg, declination_change_deg, max_gain) =
            Default::default();
        Self(Settings {
            field,
            magnetization,
            inclination_change_deg,
            declination_change_deg,
            max_gain,
        })
    }

    /// For sources whose whole magnetisation, remanence included, has this direction everywhere.
    pub fn with_magnetization(self, magnetization: Direction) -> Self {
        Self(Settings { magnetization: Some(magnetization), ..self.0 })
    }

    /// The degrees that the field's inclination gains from the grid's west edge to its east, and from
    /// its south edge to its north. Each node is then reduced with its own direction.
    ///
    /// # Errors
    ///
    /// If a change is beyond ±90, or takes a corner's inclination beyond that.
    pub fn with_inclination_change(self, change: [f64; 2]) -> Result<Self, Error> {
        Settings { inclination_change_deg: change, ..self.0 }.try_into()
    }

    /// As [`ReductionToPole::with_inclination_change`], for the declination.
    ///
    /// # Errors
    ///
    /// If a change is beyond ±90.
    pub fn with_declination_change(self, change: [f64; 2]) -> Result<Self, Error> {
        Settings { declination_change_deg: change, ..self.0 }.try_into()
    }

    /// No wave is multiplied by more than `gain`. One for which the exact filter has `g` times as much
    /// gets `gain / g`, with its phase still corrected.
    ///
    /// # Errors
    ///
    /// Unless it is from 1 to 10,000.
    pub fn with_max_gain(self, gain: f64) -> Result<Self, Error> {
        Settings { max_gain: Some(gain), ..self.0 }.try_into()
    }

    /// Reduces a grid of the total-field anomaly, measured on a level surface.
    ///
    /// # Errors
    ///
    /// If memory is short, or a value grows beyond what a grid holds.
    pub fn reduce(&self, grid: &Grid) -> Result<Reduced, Error> {
        let (spectrum, shape) = (Spectrum::of(grid)?, grid.shape());
        let background = |(node, value): (usize, &f64)| {
            if value.is_nan() { f64::NAN } else { spectrum.background.at(place(node, shape[0])) }
        };
        let mut values: Vec<f64> = grid.values().iter().enumerate().map(background).collect();
        let (centre, changes) = (self.0.field.angles(), self.0.changes());
        let swing = changes.map(swing);
        let steps = swing.map(|swing| (2.0 * swing / ANGLE_STEP).ceil().min(MOST_STEPS));
        // The share of a node's value that comes from one of the directions.
        let share = |node: usize, knot: [f64; 2]| -> f64 {
            let at = place(node, shape[0]);
            let [x, y] = [0, 1].map(|i| at[i] / (shape[i] - 1) as f64 - 0.5);
            let own = |i: usize| {
                (0.5 + (changes[i][0] * x + changes[i][1] * y) / (2.0 * swing[i])) * steps[i]
            };
            (0..2)
                .filter(|&i| steps[i] > 0.0)
                .map(|i| (1.0 - (own(i) - knot[i]).abs()).max(0.0))
                .product()
        };
        let [inclinations, declinations] = steps.map(|steps| (0..=steps as u8).map(f64::from));
        for knot in inclinations.flat_map(|i| declinations.clone().map(move |d| [i, d])) {
            if (0..values.len()).any(|node| share(node, knot) > 0.0) {
                let field = [0, 1]
                    .map(|i| centre[i] + swing[i] * (2.0 * knot[i] / steps[i].max(1.0) - 1.0));
                for (node, reduced) in spectrum.filtered(self.filter(field)).into_iter().enumerate()
                {
                    values[node] += share(node, knot) * reduced;
                }
            }
        }
        let grid = Grid::new(grid.origin(), grid.spacing(), shape, values)?;
        Ok(Reduced { grid, warnings: self.warning().into_iter().collect() })
    }

    fn max_gain(&self) -> f64 {
        self.0.max_gain.unwrap_or(Self::DEFAULT_MAX_GAIN)
    }

    /// `θ_field · θ_magnetisation`, for a wave along a unit vector.
    fn divisor(&self, field: [f64; 2]) -> impl Fn([f64; 2]) -> Complex64 {
        let magnetization = self.0.magnetization.map_or(field, |own| own.angles());
        let (field, magnetization) = (derivative(field), derivative(magnetization));
        move |wave| field(wave) * magnetization(wave)
    }

    fn filter(&self, field: [f64; 2]) -> impl Fn([f64; 2], f64) -> Complex64 {
        let (divisor, floor) = (self.divisor(field), self.max_gain().powi(-2));
        move |wave, size| {
            let divisor =
                if size == 0.0 { Complex64::ONE } else { divisor(wave.map(|k| k / size)) };
            divisor.conj() / divisor.norm_sqr().max(floor)
        }
    }

    /// By the exact filter's greatest gain, where the field is flattest.
    fn warning(&self) -> Option<Warning> {
        let [inclination, declination] = self.0.field.angles();
        let flattest = (inclination.abs() - swing(self.0.inclination_change_deg)).max(0.0);
        let divisor = self.divisor([flattest, declination]);
        let azimuths = (0..720).map(|step| (declination + 0.25 * f64::from(step)).to_radians());
        let gain = azimuths.map(|a| divisor(a.sin_cos().into()).norm().recip()).fold(0.0, f64::max);
        if gain > self.max_gain() * (1.0 + 1e-9) {
            return Some(Warning::Stabilised { gain: self.max_gain() });
        }
        (gain > NOISY_GAIN).then_some(Warning::Amplified { gain })
    }
}

/// How far an angle at a corner can be from that at the centre.
fn swing([eastward, northward]: [f64; 2]) -> f64 {
    0.5 * (eastward.abs() + northward.abs())
}

impl Settings {
    fn changes(&self) -> [[f64; 2]; 2] {
        [self.inclination_change_deg, self.declination_change_deg]
    }
}

impl TryFrom<Settings> for ReductionToPole {
    type Error = Error;

    fn try_from(settings: Settings) -> Result<Self, Error> {
        for &change in settings.changes().as_flattened() {
            within("the change across the grid", change, -90.0, 90.0)?;
        }
        let centre = settings.field.inclination();
        let steepest = centre + swing(settings.inclination_change_deg).copysign(centre);
        within("the inclination at a corner", steepest, -90.0, 90.0)?;
        settings.max_gain.map(|gain| within("the greatest gain", gain, 1.0, 1e4)).transpose()?;
        Ok(Self(settings))
    }
}

/// A grid reduced to the pole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reduced {
    grid: Grid,
    warnings: Vec<Warning>,
}

impl Reduced {
    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The grid alone.
    pub fn into_grid(self) -> Grid {
        self.grid
    }

    /// What limits it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
