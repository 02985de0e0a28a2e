use std::sync::Arc;

use geophys_forward::dispersion::Earth;
use metaheur::{Objective, Random, Run, Sampler, Space};

use super::starts::plausible_profile;
use super::{Bounds, Curve, CurveTerm, Fit, ambiguity, binding, prior, warnings};
use crate::{Composite, Error, Layered, LeastSquares, Parameterisation, Posterior};

/// The misfit between a [`Curve`] and the models within [`Bounds`].
///
/// The cost is the RMS of the residuals: in sigmas if the data have them, and otherwise in m/s. The
/// [prior](Bounds::with_prior), if on, multiplies it. Every parameter is searched on a log scale.
///
/// A model that lacks a datum's mode gets a finite residual, which grows with how far it is from
/// having the mode and so leads the search back.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) term: Arc<CurveTerm>,
    composite: Composite<Layered<Bounds>>,
    depth_reached: f64,
    /// The layers before a water table splits and saturates them, if there is one.
    dry: Option<Layered<Bounds>>,
}

impl Problem {
    /// Sets up the search.
    ///
    /// # Errors
    ///
    /// If Vs must increase with depth and its bounds forbid that, or as [`CurveTerm::new`].
    pub fn new(curve: Curve, bounds: Bounds) -> Result<Self, Error> {
        let dry = bounds.water_table().map(|_| Layered::new(bounds.dry())).transpose()?;
        let layers = Layered::new(bounds)?;
        let depth_reached = curve.depth_reached();
        let term = Arc::new(CurveTerm::new(curve)?);
        let starts = {
            let term = term.clone();
            let space = layers.space().clone();
            move |random: &mut Random| plausible_profile(term.curve(), space.variables(), random)
        };
        let composite = Composite::of(layers, term.part().in_data_units())?.with_starts(starts);
        Ok(Self { term, composite, depth_reached, dry })
    }

    /// The data.
    pub fn curve(&self) -> &Curve {
        self.term.curve()
    }

    /// Whether the data have sigmas, by which their residuals are weighted.
    pub fn is_weighted(&self) -> bool {
        self.term.weights.weighted
    }

    /// The bounds.
    pub fn bounds(&self) -> &Bounds {
        self.composite.parameters().bounds()
    }

    /// The same layers, data and starts as a [`Composite`], which more terms can join. Its cost is in
    /// sigmas, and the [prior](Bounds::with_prior) plays no part in it.
    pub fn composite(&self) -> Composite<Layered<Bounds>> {
        self.composite.clone().in_sigmas()
    }

    /// The model at a point of the problem's space.
    ///
    /// # Errors
    ///
    /// If the point is not in the space.
    pub fn earth(&self, point: &[f64]) -> Result<Earth, Error> {
        self.composite.parameters().checked_model(point)
    }

    /// The model at a point of the problem's space, with its predictions and warnings. If a parameter
    /// is on a bound, it refits the curve to see whether that matters, in a few thousand evaluations.
    /// It spends as many on each neighbouring mode of a branch whose mode was unknown.
    ///
    /// # Errors
    ///
    /// If the point is not in the space.
    pub fn fit(&self, point: &[f64]) -> Result<Fit, Error> {
        let fit = Fit::new(&self.term, self.earth(point)?);
        let dry = self.dry_earth(point);
        let mut warnings = warnings::about(self, &fit, dry.as_ref().unwrap_or(fit.earth()));
        warnings.extend(ambiguity::warning(self, &fit)?);
        warnings.extend(binding::warning(self, point)?);
        Ok(fit.with_warnings(warnings))
    }

    /// The layers at a point as the bounds number them, if a water table makes the model's differ.
    pub(super) fn dry_earth(&self, point: &[f64]) -> Option<Earth> {
        self.dry.as_ref()?.model(point.split_last()?.1)
    }

    /// Samples the profiles that explain the curve, with some chains starting at the `best` point
    /// of a search.
    ///
    /// The prior is uniform in the logarithm of each parameter, within its bounds and among the
    /// profiles that could have given the records: those that have every datum's mode, and do not hide
    /// it under a stiff lid far more than the best one does. [`Bounds::with_prior`](super::Bounds::with_prior) plays no part.
    /// The columns are those of [`quantities`](super::quantities), and `noise_m_s` if the data have no sigmas.
    ///
    /// # Errors
    ///
    /// If the point is not in the space, or as [`Sampler::sample`].
    pub fn sample(&self, best: &[f64], sampler: &Sampler, run: &Run) -> Result<Posterior, Error> {
        self.composite.sample(best, sampler, run)
    }

    /// The cost with the prior. It fills as much of `residuals` as there is.
    fn cost_with_prior(&self, point: &[f64], residuals: &mut [f64]) -> f64 {
        let cost = self.composite.with_residuals(point, |earth, of_the_data| {
            let root_count = (of_the_data.len() as f64).sqrt();
            let mut squares: f64 = of_the_data.iter().map(|residual| residual * residual).sum();
            let least = if self.is_weighted() { prior::LEAST_CHI * root_count } else { 0.0 };
            let mut slots = residuals.iter_mut();
            of_the_data.iter().zip(&mut slots).for_each(|(own, slot)| *slot = *own);
            let dry = self.dry_earth(point);
            let layers = dry.as_ref().unwrap_or(earth).solid_layers();
            for penalties in prior::penalties(layers, self.depth_reached, squares.sqrt(), least) {
                penalties.iter().for_each(|penalty| squares += penalty * penalty);
                penalties.iter().zip(&mut slots).for_each(|(own, slot)| *slot = *own);
            }
            // Water has no penalties.
            slots.for_each(|slot| *slot = 0.0);
            squares.sqrt() / root_count
        });
        cost.unwrap_or(f64::NAN)
    }
}

impl Objective for Problem {
    fn space(&self) -> &Space {
        self.composite.space()
    }

    fn cost(&self, point: &[f64]) -> f64 {
        if self.bounds().has_prior() {
            self.cost_with_prior(point, &mut [])
        } else {
            self.composite.cost(point)
        }
    }

    fn is_log_probability(&self) -> bool {
        false
    }
}

impl LeastSquares for Problem {
    fn residual_count(&self) -> usize {
        let penalties = if self.bounds().has_prior() { prior::TERMS_PER_LAYER } else { 0 };
        self.composite.residual_count() + penalties * self.bounds().layers().len()
    }

    fn residuals(&self, point: &[f64], residuals: &mut [f64]) -> f64 {
        if self.bounds().has_prior() {
            self.cost_with_prior(point, residuals)
        } else {
            self.composite.residuals(point, residuals)
        }
    }

    /// Layers that thicken and mostly stiffen with depth, near the velocities that the data show.
    fn plausible_point(&self, random: &mut Random) -> Option<Vec<f64>> {
        self.composite.plausible_point(random)
    }
}
