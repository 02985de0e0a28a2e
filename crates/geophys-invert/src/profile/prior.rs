//! What profiles are like before there are data: a random walk downward, with a step at each interface.

use metaheur::Random;

use super::layering::{Interface, Layering, Profile};

/// The most interfaces in a model.
pub(super) const MOST_INTERFACES: usize = 40;

/// No layer is thinner than this on the prior's scale of depth, where it is about 1% of its depth.
const THINNEST: f64 = 0.01;

/// One of the Gaussian distributions whose mixture is that of the steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepKind {
    /// The share of the interfaces that are of this kind.
    pub(crate) share: f64,
    /// The step's mean is this, plus `drift` times the distance between the two layers' middles.
    pub(crate) mean: f64,
    pub(crate) drift: f64,
    pub(crate) deviation: f64,
}

/// The interfaces are scattered evenly on a scale of depth that is logarithmic below `scale_depth`.
/// Their number has a negative binomial distribution.
#[derive(Clone, Debug)]
pub(crate) struct Prior {
    /// In metres.
    pub(crate) scale_depth: f64,
    /// The depth of the deepest possible interface, in metres.
    pub(crate) deepest: f64,
    /// The mean number of interfaces in one unit of the scale.
    pub(crate) rate: f64,
    /// The shape of the number's distribution: the smaller, the more it varies between sites.
    pub(crate) dispersion: f64,
    pub(crate) kinds: Vec<StepKind>,
    /// The mean and the standard deviation of the top layer's value.
    pub(crate) surface: [f64; 2],
    /// The least and the greatest value.
    pub(crate) limits: [f64; 2],
    /// How many of a model's nuisances are used.
    pub(crate) nuisances: usize,
}

impl Prior {
    /// A depth in metres, as ln(1 + depth / scale depth).
    pub(crate) fn place(&self, depth: f64) -> f64 {
        (depth / self.scale_depth).ln_1p()
    }

    pub(crate) fn depth(&self, place: f64) -> f64 {
        self.scale_depth * place.exp_m1()
    }

    /// The place of the deepest possible interface.
    pub(super) fn span(&self) -> f64 {
        self.place(self.deepest)
    }

    /// The mean and the standard deviation of the step into a layer, or of the top layer's value.
    pub(super) fn step_into(&self, layering: &Layering, layer: usize, span: f64) -> [f64; 2] {
        let Some(above) = layer.checked_sub(1) else { return self.surface };
        let kind = self.kinds[layering.interfaces[above].kind];
        let between_middles = 0.5 * (layering.ends(layer, span)[1] - layering.ends(above, span)[0]);
        [kind.mean + kind.drift * between_middles, kind.deviation]
    }

    /// Minus the logarithm of the values' density, given the interfaces, but for a constant.
    pub(super) fn cost(&self, profile: &Profile) -> f64 {
        let span = self.span();
        let mut above = 0.0;
        let mut cost = 0.0;
        for (layer, &value) in profile.values.iter().enumerate() {
            let [mean, deviation] = self.step_into(&profile.layering, layer, span);
            cost += 0.5 * ((value - above - mean) / deviation).powi(2) + deviation.ln();
            above = value;
        }
        cost
    }

    /// How many times likelier `count + 1` interfaces are than `count`.
    pub(super) fn odds_of_one_more(&self, count: usize, span: f64) -> f64 {
        let mean = self.rate * span;
        (count as f64 + self.dispersion) / (count + 1) as f64 * mean / (mean + self.dispersion)
    }

    pub(super) fn admits_layering(&self, layering: &Layering, span: f64) -> bool {
        let is_thick_enough = |layer: usize| {
            let [top, bottom] = layering.ends(layer, span);
            bottom - top >= THINNEST
        };
        layering.interfaces.len() <= MOST_INTERFACES
            && (0..=layering.interfaces.len()).all(is_thick_enough)
            && layering.nuisances.iter().all(|nuisance| (0.0..=1.0).contains(nuisance))
    }

    pub(super) fn admits_values(&self, values: &[f64]) -> bool {
        values.iter().all(|value| (self.limits[0]..=self.limits[1]).contains(value))
    }

    pub(super) fn draw_interface(&self, span: f64, random: &mut Random) -> Interface {
        Interface { place: random.between(0.0, span), kind: self.draw_kind(random) }
    }

    pub(super) fn draw_kind(&self, random: &mut Random) -> usize {
        let mut left = random.uniform();
        let reached = self.kinds.iter().position(|kind| {
            left -= kind.share;
            left < 0.0
        });
        reached.unwrap_or(0)
    }

    /// `None` if the draw is outside the limits.
    pub(super) fn draw(&self, random: &mut Random) -> Option<Profile> {
        let span = self.span();
        // The negative binomial is a Poisson distribution whose mean has a gamma distribution.
        let gamma = random.chi_squared(2.0 * self.dispersion) / (2.0 * self.dispersion);
        let mut interfaces = Vec::new();
        let mut place = 0.0;
        while interfaces.len() <= MOST_INTERFACES {
            place -= (1.0 - random.uniform()).ln() / (self.rate * gamma);
            if place >= span {
                break;
            }
            interfaces.push(Interface { place, kind: self.draw_kind(random) });
        }
        let nuisance = |index| if index < self.nuisances { random.uniform() } else { 0.0 };
        let layering = Layering { interfaces, nuisances: std::array::from_fn(nuisance) };
        let mut value = 0.0;
        let next = |layer: usize| {
            let [mean, deviation] = self.step_into(&layering, layer, span);
            value += mean + deviation * random.normal();
            value
        };
        let values: Vec<f64> = (0..=layering.interfaces.len()).map(next).collect();
        let is_admitted = self.admits_layering(&layering, span) && self.admits_values(&values);
        is_admitted.then_some(Profile { layering, values })
    }
}
