//! What the sampler needs of a problem.

use super::layering::Profile;
use super::prior::Prior;

/// In a smaller population a narrow mode, such as a buried soft layer, dies out by chance.
pub(crate) const WALKERS: usize = 160;

pub(crate) trait Target: Sync {
    fn prior(&self) -> &Prior;

    fn residual_count(&self) -> usize;

    /// Writes the residuals, which are independent and in sigmas. It returns minus the logarithm of
    /// any further factor of the prior, or NaN to rule the model out.
    fn residuals(&self, profile: &Profile, residuals: &mut [f64]) -> f64;

    /// The size of the population that searches.
    fn walkers(&self) -> usize {
        WALKERS
    }

    /// The quantities in which the chains must agree. Every model has as many.
    fn monitored(&self, profile: &Profile) -> Vec<f64>;
}
