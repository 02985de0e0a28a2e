//! What ground is like: the prior of its Vs, and its Vp and density about a water table, and its attenuation.

use geophys_forward::dispersion::{Earth, Layer};

use crate::dispersion::Density;
use crate::profile::{Prior, Profile, StepKind};
use crate::vector::extent;

/// The steps in ln Vs at interfaces: the small ones that make up a gradient, those between beds, and
/// the contrast at bedrock. The beds' constants, and their share against the gradients', were fitted to 33
/// measured profiles around San Francisco Bay (docs/site.md). The rest are judgements.
const STEPS: [StepKind; 3] = [
    StepKind { share: 0.10, mean: 0.0, drift: 0.3, deviation: 0.08 },
    StepKind { share: 0.85, mean: 0.085, drift: 0.2, deviation: 0.30 },
    StepKind { share: 0.05, mean: 1.0, drift: 0.0, deviation: 0.6 },
];

/// Interfaces are about evenly spaced above this depth in metres, and further apart below it.
const SCALE_DEPTH: f64 = 4.0;

/// The mean number of interfaces for each unit of ln(depth + [`SCALE_DEPTH`]), and the shape of its
/// negative binomial distribution. The first is about the median of the same profiles.
const RATE: f64 = 2.5;
const DISPERSION: f64 = 3.0;

/// The top layer's Vs is about the slowest pick's, to within this in its logarithm.
const SURFACE_DEVIATION: f64 = 0.7;

/// No interface lies deeper than this share of the longest wavelength, or than [`LEAST_DEPTH`].
const DEEPEST_SHARE: f64 = 0.8;

/// In metres. Below the data the prior goes on by itself, so that Vs30 always has its full doubt.
const LEAST_DEPTH: f64 = 50.0;

/// Peat is no slower, and the upper mantle no faster, in m/s.
const VS_LIMITS: [f64; 2] = [25.0, 5000.0];

/// Ground is soil where the slowest pick is under the first of these velocities, and crust where it
/// is over the second, in m/s. The crust's steps are [`CRUST_ROUGHNESS`] of soil's: Vs goes from 3 to
/// 4.6 km/s in all of it. That is a judgement; no crustal profile was fitted.
const SOIL_AND_CRUST: [f64; 2] = [700.0, 2000.0];
const CRUST_ROUGHNESS: f64 = 0.25;

/// With no word of it, the water table lies above this depth in metres with this probability. Otherwise
/// it is anywhere down to the deepest interface, since some ground is dry as far as the data see.
const USUAL_WATER_TABLE: f64 = 30.0;
const USUALLY: f64 = 0.85;

/// Vp in saturated soil is about that of water, in m/s.
const VP_OF_WATER: f64 = 1500.0;

/// The range of Vp/Vs of the grains' skeleton in soil, which is a Poisson's ratio of 0.2 to 0.37; and
/// in the crust.
const SOIL_VP_VS: [f64; 2] = [1.63, 2.2];
const CRUST_VP_VS: [f64; 2] = [1.68, 1.82];

/// The range of the quality factor, which is a damping ratio of 0.5% to 12%.
const QUALITIES: [f64; 2] = [4.0, 100.0];

/// Stiffer ground seldom loses more. Its quality factor rises as a power of Vs, up to this one.
const STEEPEST_QUALITY: f64 = 2.0;

/// Where each unknown is among a profile's nuisances. Only shots feel the last two.
const WATER_TABLE: usize = 0;
const DRY_VP_VS: usize = 1;
const SATURATED_VP: usize = 2;
const QUALITY: usize = 3;
const QUALITY_EXPONENT: usize = 4;

/// The quality factor as a power of Vs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attenuation {
    /// At the velocity `slowest`.
    quality: f64,
    slowest: f64,
    exponent: f64,
}

impl Attenuation {
    /// One for each layer.
    pub(super) fn qualities(&self, earth: &Earth) -> Vec<f64> {
        let of = |layer: &Layer| {
            (self.quality * (layer.vs() / self.slowest).max(1.0).powf(self.exponent))
                .min(QUALITIES[1])
        };
        earth.layers().iter().map(of).collect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Ground {
    pub(super) prior: Prior,
    /// The range of its depth in metres, if it was given.
    pub(super) water_table: Option<[f64; 2]>,
    vp_vs: [f64; 2],
}

fn between([low, high]: [f64; 2], share: f64) -> f64 {
    low + share * (high - low)
}

impl Ground {
    /// Scaled to the data's `waves`, each a velocity and a wavelength.
    pub(super) fn under(waves: &[[f64; 2]], is_attenuating: bool) -> Self {
        let [slowest, fastest] = extent(waves.iter().map(|&[velocity, _]| velocity));
        let [shortest, longest] = extent(waves.iter().map(|&[_, wavelength]| wavelength));
        let [soil, crust] = SOIL_AND_CRUST;
        let crustal = ((slowest / soil).ln() / (crust / soil).ln()).clamp(0.0, 1.0);
        let roughness = between([1.0, CRUST_ROUGHNESS], crustal);
        let scaled = |kind: StepKind| StepKind {
            mean: roughness * kind.mean,
            drift: roughness * kind.drift,
            deviation: roughness * kind.deviation,
            ..kind
        };
        // Interfaces far above the shortest wavelength would all be lost on the data.
        let scale_depth = SCALE_DEPTH.max(shortest / 6.0);
        let prior = Prior {
            scale_depth,
            deepest: (DEEPEST_SHARE * longest).max(LEAST_DEPTH).max(4.0 * scale_depth),
            rate: RATE,
            dispersion: DISPERSION,
            kinds: STEPS.map(scaled).into(),
            surface: [slowest.ln(), SURFACE_DEVIATION],
            limits: [VS_LIMITS[0].min(0.5 * slowest), VS_LIMITS[1].max(1.2 * fastest)].map(f64::ln),
            nuisances: 1 + if is_attenuating { QUALITY_EXPONENT } else { SATURATED_VP },
        };
        let vp_vs = [0, 1].map(|end| between([SOIL_VP_VS[end], CRUST_VP_VS[end]], crustal));
        Self { prior, water_table: None, vp_vs }
    }

    pub(super) fn water_table_range(&self) -> [f64; 2] {
        self.water_table.unwrap_or([0.0, self.prior.deepest])
    }

    /// In metres. The first nuisance is uniform in ln(depth + [`SCALE_DEPTH`]).
    pub(super) fn water_table(&self, profile: &Profile) -> f64 {
        let range = self.water_table_range();
        let ends = range.map(|depth| (depth + SCALE_DEPTH).ln());
        (between(ends, profile.layering.nuisances[WATER_TABLE]).exp() - SCALE_DEPTH)
            .clamp(range[0], range[1])
    }

    /// Minus the logarithm of how much rarer a water table this deep is than the usual ones.
    pub(super) fn rarity(&self, profile: &Profile) -> f64 {
        if self.water_table.is_some() || self.water_table(profile) <= USUAL_WATER_TABLE {
            return 0.0;
        }
        let [top, usual, deepest] =
            [0.0, USUAL_WATER_TABLE, self.prior.deepest].map(|depth| (depth + SCALE_DEPTH).ln());
        (USUALLY / (usual - top) * (deepest - usual) / (1.0 - USUALLY)).ln().max(0.0)
    }

    /// The profile's layers, with the one that holds the water table cut in two there.
    pub(super) fn layers(&self, profile: &Profile) -> Vec<Layer> {
        let water_table = self.water_table(profile);
        let vp_vs = between(self.vp_vs, profile.layering.nuisances[DRY_VP_VS]);
        let places = profile.layering.interfaces.iter().map(|interface| interface.place);
        let bottoms = places.map(|place| self.prior.depth(place)).chain([f64::INFINITY]);
        let mut layers = Vec::with_capacity(profile.values.len() + 1);
        let mut top = 0.0;
        for (bottom, value) in bottoms.zip(&profile.values) {
            let vs = value.exp();
            let dry = vp_vs * vs;
            if top < water_table {
                let end = bottom.min(water_table);
                layers.push(layer(end - top, dry, vs));
                top = end;
            }
            if top < bottom {
                layers.push(layer(
                    bottom - top,
                    between(saturated(dry), profile.layering.nuisances[SATURATED_VP]),
                    vs,
                ));
                top = bottom;
            }
        }
        layers
    }

    pub(super) fn attenuation(&self, profile: &Profile) -> Attenuation {
        let nuisances = profile.layering.nuisances;
        Attenuation {
            quality: between(QUALITIES.map(f64::ln), nuisances[QUALITY]).exp(),
            slowest: self.prior.surface[0].exp(),
            exponent: STEEPEST_QUALITY * nuisances[QUALITY_EXPONENT],
        }
    }

    pub(super) fn earth(&self, profile: &Profile) -> Option<Earth> {
        Earth::new(self.layers(profile)).ok()
    }
}

/// The range of Vp under the water table, for a skeleton whose own Vp is `dry`. At the least it is that of
/// water or of the skeleton, whichever is greater. At the most their moduli add, as in Gassmann's relation.
fn saturated(dry: f64) -> [f64; 2] {
    [VP_OF_WATER.max(dry), (VP_OF_WATER * VP_OF_WATER + dry * dry).sqrt()]
}

fn layer(thickness: f64, vp: f64, vs: f64) -> Layer {
    // The first law is too light for rock, and the second for soil.
    let density = Density::Soil.at(vp).max(Density::Gardner.at(vp));
    if thickness.is_finite() {
        Layer::new(thickness, vp, vs, density)
    } else {
        Layer::half_space(vp, vs, density)
    }
}
