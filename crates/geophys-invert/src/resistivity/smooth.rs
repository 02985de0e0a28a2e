//! A smooth model of many layers, with its band.

use geophys_forward::resistivity::{Earth, Layer};
use metaheur::{CmaEs, Run, Sampler, Space, Stop, Variable};

use super::term::ASSUMED_NOISE;
use super::{Datum, Fit, Sounding, SoundingTerm};
use crate::profile::{self, Drawn, Prior, Profile, StepKind, Target};
use crate::uncertainty::unconverged;
use crate::vector::extent;
use crate::{
    Composite, Concern, DataTerm, Ensemble, Error, Inversion, NoiseModel, Parameterisation, Warning,
};

/// The model's layers, with the half-space.
const LAYERS: usize = 30;

/// The steps in ln ρ, and how many there are for each factor of e in depth. Resistivity then usually
/// changes threefold while the depth doubles, and now and then a hundredfold. These are judgements.
const STEPS: [StepKind; 2] = [
    StepKind { share: 0.85, mean: 0.0, drift: 0.0, deviation: 0.5 },
    StepKind { share: 0.15, mean: 0.0, drift: 0.0, deviation: 1.5 },
];
const RATE: f64 = 3.0;
const DISPERSION: f64 = 20.0;

/// No resistivity is further than this factor beyond the apparent ones.
const BEYOND: f64 = 100.0;

/// The layers' interfaces go down to this many times the depth that the sounding reaches.
const DEEPEST: f64 = 1.5;

/// How far the model may leave the posterior's mean so as to fit: the standard deviations of the
/// departure in ln ρ, and of its change from one layer to the next.
const DEPARTURE: f64 = 1.0;
const ROUGHNESS: f64 = 0.1;
const REFIT_EVALUATIONS: u64 = 6_000;

/// Errors this many times the sigmas are no chance.
const POOR: f64 = 1.6;

/// A sounding as a smooth model of 30 layers, with a band that needs no number of layers and no bounds.
///
/// The band is of profiles with any number of layers, as for a [site](crate::site). Their mean in
/// ln ρ is smooth but need not fit, since equivalent layers do not average to an equivalent one. The
/// model is the smooth change of that mean which does fit.
#[derive(Clone, Debug)]
pub struct Smooth {
    fit: Fit,
    ensemble: Ensemble,
    r_hat: f64,
    effective_size: f64,
    evaluations: u64,
    stop: Stop,
}

impl Smooth {
    /// Samples until the chains converge or the run ends. Readings with no sigmas get 3%.
    ///
    /// # Errors
    ///
    /// If a setting is out of range.
    pub fn sample(sounding: &Sounding, sampler: &Sampler, run: &Run) -> Result<Self, Error> {
        let term = SoundingTerm::new(sounding.clone())?;
        let sampled = Sampled::new(term.clone());
        let Drawn { draws, level, is_level_settled, r_hat, effective_size, evaluations, stop } =
            profile::sample(&sampled, sampler, run)?;
        let prior = &sampled.prior;
        let step = prior.place(prior.deepest) / (LAYERS - 1) as f64;
        let on_the_grid = |profile: &Profile| -> [f64; LAYERS] {
            std::array::from_fn(|layer| profile.value_at((layer as f64 + 0.5) * step))
        };
        let rows: Vec<_> = draws.iter().map(|draw| on_the_grid(&draw.profile)).collect();
        let mean = std::array::from_fn(|layer| {
            rows.iter().map(|row| row[layer]).sum::<f64>() / rows.len() as f64
        });
        let thicknesses: Vec<f64> = (1..LAYERS)
            .map(|layer| prior.depth(layer as f64 * step) - prior.depth((layer - 1) as f64 * step))
            .collect();
        let [low, high] = prior.limits;
        let near = NearTheMean {
            space: Space::new([Variable::linear(low, high); LAYERS])?,
            thicknesses,
            mean,
        };
        let names = (1..=LAYERS).map(|number| format!("resistivity{number}_ohm_m"));
        let ensemble = Ensemble::new(names, rows.iter().flatten().map(|value| value.exp()))?;

        let refit = Composite::new(near, InSigmas { term: term.clone(), level })?;
        let start = mean.map(|value| value.clamp(low, high));
        let short =
            Run::new().with_start(start).with_threads(1).with_evaluations(REFIT_EVALUATIONS);
        let best = Inversion::new(short).solve(&refit, &CmaEs::default())?;
        let mut warnings = Vec::new();
        if is_level_settled && level > POOR {
            let message = format!(
                "no layers fit the sounding to its errors, which are taken as {level:.1} times their sigmas; \
                 the ground may not be layered, or segments may need shifting"
            );
            warnings.push(Warning::new(Concern::PoorFit, message));
        }
        if stop != Stop::Finished {
            let message =
                format!("{}; give a larger budget", unconverged(stop, r_hat, effective_size));
            warnings.push(Warning::new(Concern::Unconverged, message));
        }
        let fit = Fit::new(&term, refit.model(best.point())?).with_warnings(warnings);
        Ok(Self { fit, ensemble, r_hat, effective_size, evaluations, stop })
    }

    /// The model, how well it explains the sounding, and the reasons to doubt it or its band.
    pub fn fit(&self) -> &Fit {
        &self.fit
    }

    /// Each sample's resistivity in the middle of each of the model's layers: `resistivity1_ohm_m`
    /// and so on.
    pub fn ensemble(&self) -> &Ensemble {
        &self.ensemble
    }

    /// As [`metaheur::Samples::r_hat`], among the resistivity at six depths and the misfit.
    pub fn r_hat(&self) -> f64 {
        self.r_hat
    }

    /// As [`metaheur::Samples::effective_size`], among the same.
    pub fn effective_size(&self) -> f64 {
        self.effective_size
    }

    /// How many profiles the sampling evaluated.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Why the sampling ended: [`Stop::Finished`] if it converged.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

/// `None` for impossible layers.
fn earth(thicknesses: impl Iterator<Item = f64>, values: &[f64]) -> Option<Earth> {
    let (half_space, above) = values.split_last()?;
    let layers =
        thicknesses.zip(above).map(|(thickness, value)| Layer::new(thickness, value.exp()));
    Earth::new(layers.chain([Layer::half_space(half_space.exp())])).ok()
}

/// The sounding's residuals in sigmas, at some multiple of its noise.
struct InSigmas {
    term: SoundingTerm,
    level: f64,
}

impl DataTerm<Earth> for InSigmas {
    fn noise(&self) -> NoiseModel {
        NoiseModel::known(self.term.sounding().data().len())
    }

    fn residuals(&self, earth: &Earth, residuals: &mut [f64]) {
        self.term.residuals(earth, residuals);
        let sigma = self.level * if self.term.weights.weighted { 1.0 } else { ASSUMED_NOISE };
        residuals.iter_mut().for_each(|residual| *residual /= sigma);
    }
}

struct Sampled {
    data: InSigmas,
    prior: Prior,
}

impl Sampled {
    fn new(term: SoundingTerm) -> Self {
        let data = term.sounding().data();
        let [shortest, _] = extent(data.iter().map(|datum| datum.spacing().ab2()));
        let [least, most] = extent(data.iter().map(Datum::apparent));
        let nearest = data.iter().find(|datum| datum.spacing().ab2() == shortest);
        let prior = Prior {
            scale_depth: 0.5 * shortest,
            deepest: (DEEPEST * term.sounding().depth_reached()).max(shortest),
            rate: RATE,
            dispersion: DISPERSION,
            kinds: STEPS.into(),
            surface: [nearest.map_or(least, Datum::apparent).ln(), 1.0],
            limits: [least / BEYOND, most * BEYOND].map(f64::ln),
            nuisances: 3,
        };
        Self { data: InSigmas { term, level: 1.0 }, prior }
    }
}

impl Target for Sampled {
    fn prior(&self) -> &Prior {
        &self.prior
    }

    fn residual_count(&self) -> usize {
        self.data.term.sounding().data().len()
    }

    fn residuals(&self, profile: &Profile, residuals: &mut [f64]) -> f64 {
        let bottoms =
            profile.layering.interfaces.iter().map(|interface| self.prior.depth(interface.place));
        let thicknesses =
            bottoms.scan(0.0, |top, bottom| Some(bottom - std::mem::replace(top, bottom)));
        let Some(earth) = earth(thicknesses, &profile.values) else { return f64::NAN };
        self.data.residuals(&earth, residuals);
        0.0
    }

    fn monitored(&self, profile: &Profile) -> Vec<f64> {
        profile.values_down_to(self.prior.place(self.data.term.sounding().depth_reached()))
    }
}

/// ln ρ in each of the model's layers, with a prior about the posterior's mean.
struct NearTheMean {
    space: Space,
    thicknesses: Vec<f64>,
    mean: [f64; LAYERS],
}

impl Parameterisation for NearTheMean {
    type Model = Earth;

    fn space(&self) -> &Space {
        &self.space
    }

    fn model(&self, point: &[f64]) -> Option<Earth> {
        earth(self.thicknesses.iter().copied(), point)
    }

    fn quantities(&self, earth: &Earth) -> Vec<(String, f64)> {
        super::quantities(earth)
    }

    fn prior_count(&self) -> usize {
        2 * LAYERS - 1
    }

    fn prior_residuals(&self, earth: &Earth, residuals: &mut [f64]) {
        let departure = |layer: usize| earth.layers()[layer].resistivity().ln() - self.mean[layer];
        let sizes = (0..LAYERS).map(|layer| departure(layer) / DEPARTURE);
        let changes =
            (1..LAYERS).map(|layer| (departure(layer) - departure(layer - 1)) / ROUGHNESS);
        residuals
            .iter_mut()
            .zip(sizes.chain(changes))
            .for_each(|(slot, residual)| *slot = residual);
    }
}
