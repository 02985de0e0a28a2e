//! The profiles that explain a site's data, and what an engineer asks of them.

use geophys_forward::dispersion::Earth;
use metaheur::Stop;

use super::problem::Problem;
use super::quantities::{Bedrock, strongest_step, vs_at};
use super::shots::ShotFit;
use super::{representative, resolution, warnings};
use crate::dispersion::{CurveTerm, Fit};
use crate::profile::{Draw, Drawn};
use crate::{Ensemble, Error, Interval, Warning};

/// Profiles drawn in proportion to how likely a site's data make them.
#[derive(Clone, Debug)]
pub struct Posterior {
    profiles: Vec<Earth>,
    ensemble: Ensemble,
    representative: usize,
    fits: Vec<Fit>,
    shot_fits: Vec<ShotFit>,
    qualities: Vec<f64>,
    misfit: f64,
    depth_resolved: f64,
    noise_factor: f64,
    r_hat: f64,
    effective_size: f64,
    evaluations: u64,
    stop: Stop,
    warnings: Vec<Warning>,
}

impl Posterior {
    pub(super) fn new(problem: &Problem, drawn: Drawn) -> Result<Self, Error> {
        let Drawn { draws, level, is_level_settled, r_hat, effective_size, evaluations, stop } =
            drawn;
        let ground = &problem.ground;
        let profiles = draws.iter().map(|draw| Earth::new(ground.layers(&draw.profile)));
        let profiles: Vec<Earth> = profiles.collect::<Result<_, _>>()?;
        let noise = if is_level_settled { level } else { 1.0 };
        let attenuations: Vec<_> =
            draws.iter().map(|draw| ground.attenuation(&draw.profile)).collect();
        let depth_resolved = resolution::depth_resolved(problem, &profiles, &attenuations, noise);
        let representative = representative::choose(
            &ground.prior,
            &draws,
            &profiles,
            depth_resolved,
            problem.shots.is_some(),
        );
        let earth = &profiles[representative];
        let qualities = attenuations[representative].qualities(earth);
        let shot_fits = problem.shots.as_ref().map(|shots| shots.fits(earth, &qualities));
        let fit = |curve| Ok(Fit::new(&CurveTerm::new(curve)?, earth.clone()));
        let row = |(draw, earth): (&Draw, &Earth)| {
            let [depth, ratio] = strongest_step(earth, depth_resolved);
            [earth.vs30(), ground.water_table(&draw.profile), depth, ratio]
        };
        let names = ["vs30_m_s", "water_table_m", "step_depth_m", "step_ratio"];
        let mut posterior = Self {
            ensemble: Ensemble::new(names, draws.iter().zip(&profiles).flat_map(row))?,
            fits: problem.curves().iter().cloned().map(fit).collect::<Result<_, Error>>()?,
            misfit: (draws[representative].squares / problem.residual_count() as f64).sqrt(),
            shot_fits: shot_fits.unwrap_or_default(),
            qualities,
            profiles,
            representative,
            depth_resolved,
            noise_factor: level,
            r_hat,
            effective_size,
            evaluations,
            stop,
            warnings: Vec::new(),
        };
        posterior.warnings = warnings::of(problem, &posterior, is_level_settled);
        Ok(posterior)
    }

    /// One of the [profiles](Self::profiles) that stands for them all: it fits the data as most do, has
    /// about the median Vs30, and keeps nearest to the middle of the band. Unlike the median profile,
    /// it has sharp steps where the samples do.
    pub fn earth(&self) -> &Earth {
        &self.profiles[self.representative]
    }

    /// The index of [`Posterior::earth`] among the profiles, and so among the ensemble's rows.
    pub fn representative(&self) -> usize {
        self.representative
    }

    /// How that profile explains each curve.
    pub fn fits(&self) -> &[Fit] {
        &self.fits
    }

    /// How it explains each shot.
    pub fn shot_fits(&self) -> &[ShotFit] {
        &self.shot_fits
    }

    /// The quality factor of each of its layers, with which it explains the shots. The phases fix these
    /// only loosely, and there are none without shots.
    pub fn qualities(&self) -> &[f64] {
        if self.shot_fits.is_empty() { &[] } else { &self.qualities }
    }

    /// The RMS of its residuals once they are made independent, in sigmas. For curves alone, about 1 is
    /// a fit to the noise.
    pub fn misfit(&self) -> f64 {
        self.misfit
    }

    /// The samples. There is one at least.
    pub fn profiles(&self) -> &[Earth] {
        &self.profiles
    }

    /// A row for each profile: `vs30_m_s`, `water_table_m`, and the `step_depth_m` and `step_ratio` of
    /// its greatest rise in Vs within the depth that is resolved. With no rise, those are 0 and 1.
    pub fn ensemble(&self) -> &Ensemble {
        &self.ensemble
    }

    /// The 90% interval of any quantity of a profile; `None` if it is never a number.
    pub fn interval(&self, quantity: impl Fn(&Earth) -> f64) -> Option<Interval> {
        Interval::of(self.profiles.iter().map(quantity))
    }

    /// That of Vs at a depth in metres.
    pub fn vs_at(&self, depth: f64) -> Option<Interval> {
        self.interval(|earth| vs_at(earth, depth))
    }

    /// That of the travel-time average of Vs down to a depth in metres: at 30 m, Vs30.
    pub fn average_vs(&self, depth: f64) -> Option<Interval> {
        self.interval(|earth| earth.average_vs(depth))
    }

    /// Where Vs first reaches this many m/s, and the period of the ground above that.
    pub fn bedrock(&self, vs: f64) -> Bedrock {
        Bedrock::new(&self.profiles, vs, self.depth_resolved)
    }

    /// Below this depth in metres, the band is mostly the prior's. It is where a factor of 1.4 on all
    /// deeper Vs would move the data by three sigmas, and at most half of the longest wavelength.
    pub fn depth_resolved(&self) -> f64 {
        self.depth_resolved
    }

    /// How many times their sigmas the data's errors were taken to be. It is 1 unless no profile fits
    /// to the sigmas.
    pub fn noise_factor(&self) -> f64 {
        self.noise_factor
    }

    /// As [`metaheur::Samples::r_hat`], among Vs30, Vs at six depths, the water table and the misfit.
    pub fn r_hat(&self) -> f64 {
        self.r_hat
    }

    /// As [`metaheur::Samples::effective_size`], among the same.
    pub fn effective_size(&self) -> f64 {
        self.effective_size
    }

    /// Whether the chains agreed before the budget ended. If not, there is a warning too.
    pub fn is_converged(&self) -> bool {
        self.stop == Stop::Finished
    }

    /// How many profiles were evaluated.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Why the sampling ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Reasons to doubt the answer, the gravest first.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
