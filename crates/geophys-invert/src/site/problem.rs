//! A site's curves and shots, as something to sample.

use geophys_forward::dispersion::Earth;
use metaheur::{Run, Sampler};

use super::ground::{Attenuation, Ground};
use super::picks::PicksTerm;
use super::posterior::Posterior;
use super::shots::{Shot, ShotsTerm};
use crate::Error;
use crate::dispersion::Curve;
use crate::dispersion::visibility::MOST_DECAY;
use crate::profile::{self, Prior, Profile, Target};
use crate::vector::extent;

/// A profile that hides a wave from the geophones is up to e to this power less likely. It is not
/// ruled out, since a curve may have been computed and not measured.
const MOST_PENALTY: f64 = 5.0;

/// A shot's misfit has more minima than a curve's, and takes this many walkers to search.
const WALKERS_FOR_SHOTS: usize = 320;

/// One site's dispersion curves and shots. It needs no number of layers and no bounds.
#[derive(Clone, Debug)]
pub struct Problem {
    curves: Vec<Curve>,
    pub(super) terms: Vec<PicksTerm>,
    pub(super) shots: Option<ShotsTerm>,
    pub(super) ground: Ground,
    /// The shortest and the longest, in metres.
    wavelengths: [f64; 2],
}

impl Problem {
    /// The most picks, once those within 4% in frequency on one branch are counted as one.
    pub const MAX_PICKS: usize = 5_000;

    /// The most shots, once repeats are stacked.
    pub const MAX_SHOTS: usize = 200;

    /// The evaluations of a problem with shots, if its run has no limit of its own.
    pub const EVALUATIONS_FOR_SHOTS: u64 = 400_000;

    /// Each curve has errors of its own, so give separate measurements separately.
    ///
    /// # Errors
    ///
    /// If there is no curve, or there are too many picks.
    pub fn new(curves: impl IntoIterator<Item = Curve>) -> Result<Self, Error> {
        let curves: Vec<Curve> = curves.into_iter().collect();
        if curves.is_empty() {
            let cause = "the site has no curve".to_owned();
            return Err(Error::Data { cause, help: "give one dispersion curve or more" });
        }
        Self::of(curves, None)
    }

    /// From shots, with or without `curves`. The frequencies that hold a wave are found in each shot,
    /// and one that has none is left out, with a warning.
    ///
    /// # Errors
    ///
    /// If no shot holds a wave, or there are too many shots or picks.
    pub fn from_shots(
        shots: impl IntoIterator<Item = Shot>,
        curves: impl IntoIterator<Item = Curve>,
    ) -> Result<Self, Error> {
        let shots: Vec<Shot> = shots.into_iter().take(Self::MAX_SHOTS + 1).collect();
        if shots.len() > Self::MAX_SHOTS {
            let cause = format!("the site has more than {} distinct shots", Self::MAX_SHOTS);
            return Err(Error::Data { cause, help: "give the shots of one spread" });
        }
        let term = ShotsTerm::new(shots)?.ok_or_else(|| Error::Data {
            cause: "no wave that travels from the source stands out from the noise".to_owned(),
            help: "check the spacing, the sampling and the source's end of the line, and that the \
                   records are shots",
        })?;
        Self::of(curves.into_iter().collect(), Some(term))
    }

    fn of(curves: Vec<Curve>, shots: Option<ShotsTerm>) -> Result<Self, Error> {
        let terms: Vec<_> = curves.iter().map(PicksTerm::new).collect::<Result<_, _>>()?;
        if terms.iter().map(PicksTerm::count).sum::<usize>() > Self::MAX_PICKS {
            let cause =
                format!("the site's curves have more than {} distinct picks", Self::MAX_PICKS);
            return Err(Error::Data {
                cause,
                help: "give one site's curves; average those that repeat",
            });
        }
        let picks = curves.iter().flat_map(Curve::data);
        let mut waves: Vec<_> = picks.map(|pick| [pick.velocity(), pick.wavelength()]).collect();
        waves.extend(shots.iter().flat_map(ShotsTerm::waves));
        Ok(Self {
            ground: Ground::under(&waves, shots.is_some()),
            wavelengths: extent(waves.iter().map(|&[_, wavelength]| wavelength)),
            curves,
            terms,
            shots,
        })
    }

    /// Sets the range of the water table's depth, in metres. Equal ends fix it. By default it is
    /// most likely within 30 m, and may be below all that the data see.
    ///
    /// # Errors
    ///
    /// If it is above the ground, not finite, or upside down.
    pub fn with_water_table(mut self, range: [f64; 2]) -> Result<Self, Error> {
        let [shallowest, deepest] = range;
        let refusal = |cause: String, help| Err(Error::Data { cause, help });
        if shallowest < 0.0 {
            let cause = format!("the water table is at {shallowest} m, which is above the ground");
            return refusal(
                cause,
                "give its depth below the ground; 0 if the ground is wet to the top",
            );
        }
        if !(shallowest <= deepest && deepest.is_finite()) {
            let cause = format!("the water table's range is {shallowest} to {deepest} m");
            return refusal(cause, "give two depths in metres, the lesser first");
        }
        self.ground.water_table = Some(range);
        Ok(self)
    }

    /// The curves, as they were given.
    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    /// The shots, as they were given.
    pub fn shots(&self) -> &[Shot] {
        self.shots.as_ref().map_or(&[], ShotsTerm::shots)
    }

    /// About the thinnest layer that the data resolve, in metres: a third of the shortest wavelength.
    pub fn thinnest_resolved(&self) -> f64 {
        self.wavelengths[0] / 3.0
    }

    /// The range of the water table's depth, in metres.
    pub fn water_table(&self) -> [f64; 2] {
        self.ground.water_table_range()
    }

    /// The sampler that suits the problem. Shots cost more than curves, and have more minima, so they
    /// ask for half of the usual effective size and for an R-hat of 1.1.
    pub fn usual_sampler(&self) -> Sampler {
        let usual = Sampler::default();
        match self.shots {
            Some(_) => usual.with_effective_size(200).with_r_hat(1.1),
            None => usual,
        }
    }

    /// Searches the prior, and samples the posterior until the chains converge or the run ends.
    ///
    /// A run with no limit of its own gets [`Sampler::DEFAULT_EVALUATIONS`]; a few hundred thousand
    /// are usual. With shots it gets [`Problem::EVALUATIONS_FOR_SHOTS`]. Its starts, target and stagnation do not apply.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or no profile gives the data.
    pub fn sample(&self, sampler: &Sampler, run: &Run) -> Result<Posterior, Error> {
        let run = match self.shots {
            Some(_) => run.clone().with_default_evaluations(Self::EVALUATIONS_FOR_SHOTS),
            None => run.clone(),
        };
        Posterior::new(self, profile::sample(&Sampled(self), sampler, &run)?)
    }

    /// Half of the longest wavelength, in metres.
    pub fn depth_reached(&self) -> f64 {
        self.wavelengths[1] / 2.0
    }

    pub(super) fn residual_count(&self) -> usize {
        let of_shots = self.shots.as_ref().map_or(0, ShotsTerm::count);
        self.terms.iter().map(PicksTerm::count).sum::<usize>() + of_shots
    }

    /// Writes each curve's residuals in turn and then the shots', and returns how deeply any picked
    /// wave is hidden. That is NaN if the shots cannot be predicted.
    pub(super) fn evaluate(
        &self,
        earth: &Earth,
        attenuation: &Attenuation,
        mut residuals: &mut [f64],
    ) -> f64 {
        let mut decay = 0.0;
        for term in &self.terms {
            let own;
            (own, residuals) = residuals.split_at_mut(term.count());
            decay = term.evaluate(earth, own).max(decay);
        }
        match &self.shots {
            Some(shots) if !shots.evaluate(earth, &attenuation.qualities(earth), residuals) => {
                f64::NAN
            }
            _ => decay,
        }
    }
}

struct Sampled<'a>(&'a Problem);

impl Target for Sampled<'_> {
    fn prior(&self) -> &Prior {
        &self.0.ground.prior
    }

    fn residual_count(&self) -> usize {
        self.0.residual_count()
    }

    fn residuals(&self, profile: &Profile, residuals: &mut [f64]) -> f64 {
        let Some(earth) = self.0.ground.earth(profile) else { return f64::NAN };
        let decay = self.0.evaluate(&earth, &self.0.ground.attenuation(profile), residuals);
        if decay.is_nan() {
            return decay;
        }
        let excess = (decay - MOST_DECAY).max(0.0);
        (excess * excess).min(MOST_PENALTY) + self.0.ground.rarity(profile)
    }

    fn walkers(&self) -> usize {
        if self.0.shots.is_some() { WALKERS_FOR_SHOTS } else { profile::WALKERS }
    }

    fn monitored(&self, profile: &Profile) -> Vec<f64> {
        let mut monitored = profile.values_down_to(self.prior().place(self.0.depth_reached()));
        monitored.push(self.0.ground.earth(profile).map_or(0.0, |earth| earth.vs30()));
        monitored.push(self.0.ground.water_table(profile));
        monitored
    }
}
