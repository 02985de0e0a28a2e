//! The posterior of a profile.

use std::f64::consts::{PI, TAU};

use geophys_forward::dispersion::{Earth, Kind, Layer, Point};
use metaheur::{Objective, Random, Run, Sampler, Space, Variable};

use super::problem::PER_LAYER;
use super::{Curve, Datum, Problem};
use crate::misfit::rms;
use crate::uncertainty::{self, DataSet, Likelihood};
use crate::{Error, Posterior};

/// A wave that must decay by more than this from the source down to its guide, and again on its way
/// up to a geophone, arrives with under 2% of its amplitude.
const MOST_DECAY: f64 = 2.0;

/// No picks are better than this share of their velocity.
const FLOOR: f64 = 5e-3;

impl Problem {
    /// Samples the profiles that explain the curve, with some chains starting at the `best` point
    /// of a search.
    ///
    /// The prior is uniform in the logarithm of each parameter, within its bounds and among the
    /// profiles that could have given the records: those that have every datum's mode, and do not hide
    /// it under a stiff lid far more than the best one does. [`Bounds::with_prior`](super::Bounds::with_prior) plays no part.
    /// The columns are those of [`quantities`], and `noise_m_s` if the data have no sigmas.
    ///
    /// # Errors
    ///
    /// If the point is not in the space, or as [`Sampler::sample`].
    pub fn sample(&self, best: &[f64], sampler: &Sampler, run: &Run) -> Result<Posterior, Error> {
        let (profiles, best) = Profiles::new(self, best)?;
        uncertainty::sample(&profiles, best, sampler, run)
    }
}

/// A profile's numbers with their names: `vs30_m_s`, and then each layer's `thickness1_m`, `vs1_m_s`
/// and `vp1_m_s`.
pub fn quantities(earth: &Earth) -> Vec<(String, f64)> {
    let mut quantities = vec![("vs30_m_s".to_owned(), earth.vs30())];
    for (number, layer) in (1..).zip(earth.layers()) {
        quantities.extend(layer.thickness().map(|h| (format!("thickness{number}_m"), h)));
        quantities.push((format!("vs{number}_m_s"), layer.vs()));
        quantities.push((format!("vp{number}_m_s"), layer.vp()));
    }
    quantities
}

pub(crate) struct Profiles<'a> {
    problem: &'a Problem,
    /// Whether a profile that lacks a mode is ruled out. It is unless the best one does.
    strict: bool,
    /// The most that a wave may decay on its way up, as the logarithm of its amplitude.
    most_decay: f64,
}

impl<'a> Profiles<'a> {
    /// With `best` as a point of its own.
    pub(crate) fn new(problem: &'a Problem, best: &[f64]) -> Result<(Self, Vec<f64>), Error> {
        let fit = problem.fit(best)?;
        let most_decay = MOST_DECAY.max(2.0 * decay(&problem.curve, fit.earth(), fit.predicted()));
        let profiles =
            Self { problem, strict: fit.predicted().iter().all(Option::is_some), most_decay };
        let (mut point, mut above) = (best.to_vec(), 0.0);
        for ((index, whole), layer) in profiles.ordered().zip(fit.earth().layers()) {
            point[index] = whole.value(left_by(above, whole).position(layer.vs()));
            above = layer.vs();
        }
        Ok((profiles, point))
    }

    /// The usual steps in the logarithms of Vs and of Vp/Vs, at an interface that matters little.
    pub(crate) fn usual_steps(&self) -> [f64; 2] {
        let variables = self.problem.space().variables();
        [(1, 0.08), (2, 0.3)].map(|(index, share)| {
            share * (variables[index].upper() / variables[index].lower()).ln()
        })
    }

    /// The index and the range of each Vs, if they must increase.
    fn ordered(&self) -> impl Iterator<Item = (usize, &Variable)> {
        let variables = self.problem.space().variables().iter().enumerate();
        variables.skip(1).step_by(PER_LAYER).filter(|_| self.problem.bounds.is_increasing())
    }

    /// Calls `work` on the problem's own point, and adds minus the log-prior to what it returns.
    ///
    /// A search sorts the velocities, which would give the chains a copy of each mode for every
    /// order. Here each is placed in the range that the one above leaves.
    fn with_point<R>(&self, point: &[f64], work: impl FnOnce(&[f64]) -> R) -> (R, f64) {
        if !self.problem.bounds.is_increasing() {
            return (work(point), 0.0);
        }
        let (mut own, mut above, mut cost) = (point.to_vec(), 0.0, 0.0);
        for (index, whole) in self.ordered() {
            let left = left_by(above, whole);
            own[index] = left.value(whole.position(point[index]));
            above = own[index];
            if !whole.is_fixed() {
                cost -= (left.upper() / left.lower()).ln().max(1e-12).ln();
            }
        }
        (work(&own), cost)
    }
}

/// How much the most hidden of the waves, at these `velocities`, decays through the stiff layers above its guide.
fn decay(curve: &Curve, earth: &Earth, velocities: &[Option<f64>]) -> f64 {
    let layers = earth.solid_layers();
    if layers.is_sorted_by(|above, below| above.vs() <= below.vs()) {
        return 0.0;
    }
    let phases = curve
        .data()
        .iter()
        .zip(velocities)
        .filter(|(datum, _)| datum.point().kind() == Kind::Phase);
    phases
        .filter_map(|(datum, velocity)| Some(decay_of(datum.point(), (*velocity)?, layers)))
        .fold(0.0, f64::max)
}

/// A wave's guide lies under any stiff layers at the surface. It is also any buried run of slow layers
/// that holds enough of a cycle to trap the mode.
fn decay_of(point: Point, velocity: f64, layers: &[Layer]) -> f64 {
    // No Rayleigh wave is slower than this share of the Vs that it travels in.
    const SLOWEST: f64 = 0.87;
    let (wavenumber, trapping) =
        (TAU * point.frequency() / velocity, PI * (f64::from(point.mode()) + 0.5));
    let (mut decay, mut phase, mut hidden, mut at_the_top) = (0.0, 0.0, 0.0, true);
    for layer in layers {
        let ratio = velocity / layer.vs();
        let turn =
            wavenumber * layer.thickness().unwrap_or(0.0) * (1.0 - ratio * ratio).abs().sqrt();
        at_the_top &= ratio < SLOWEST;
        if ratio < SLOWEST {
            (decay, phase) = (decay + turn, if turn < 1.0 { phase } else { 0.0 });
        } else if ratio > 1.0 {
            phase += turn;
        }
        if at_the_top || phase > trapping {
            (hidden, phase) = (decay, 0.0);
        }
    }
    hidden
}

fn left_by(above: f64, whole: &Variable) -> Variable {
    if whole.is_fixed() { *whole } else { Variable::log(whole.lower().max(above), whole.upper()) }
}

impl Likelihood for Profiles<'_> {
    fn space(&self) -> &Space {
        self.problem.space()
    }

    fn data_sets(&self) -> Vec<DataSet> {
        let data = self.problem.curve.data();
        let mut order: Vec<usize> = (0..data.len()).collect();
        order.sort_by_key(|&index| {
            let point = data[index].point();
            (point.wave(), point.kind(), point.mode(), point.frequency().to_bits())
        });
        let column = (!self.problem.weights.weighted).then_some("noise_m_s");
        vec![DataSet::new(column, order, FLOOR * rms(data.iter().map(Datum::velocity)))]
    }

    fn residuals(&self, point: &[f64], residuals: &mut [f64]) -> f64 {
        let admitted = |earth: &Earth, velocities: &[Option<f64>]| {
            (!self.strict || velocities.iter().all(Option::is_some))
                && decay(&self.problem.curve, earth, velocities) <= self.most_decay
        };
        let (admitted, prior) =
            self.with_point(point, |point| self.problem.misfits(point, admitted, residuals));
        if admitted { prior } else { f64::NAN }
    }

    fn can_leap(&self) -> bool {
        !self.problem.bounds.is_increasing()
            && uncertainty::are_alike(self.space().variables(), PER_LAYER)
    }

    fn leap(&self, point: &mut [f64], random: &mut Random) -> f64 {
        uncertainty::restack(point, &self.space().variables()[0], self.usual_steps(), random)
    }

    fn quantities(
        &self,
        point: &[f64],
        _: f64,
        _: &mut Random,
    ) -> Result<Vec<(String, f64)>, Error> {
        Ok(quantities(&self.with_point(point, |point| self.problem.unchecked_earth(point)).0?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wave_is_hidden_only_by_what_lies_above_its_guide() {
        let at_200 = |layers: &[(f64, f64)]| {
            let layers: Vec<_> =
                layers.iter().map(|&(h, vs)| Layer::new(h, 2.0 * vs, vs, 1900.0)).collect();
            // The wavenumber is 1 per metre.
            decay_of(Point::new(200.0 / TAU), 200.0, &layers)
        };
        let through_the_lid = 10.0 * 0.75_f64.sqrt();
        assert!((at_200(&[(10.0, 400.0), (9.0, 190.0)]) - through_the_lid).abs() < 1e-9);
        assert!(
            (at_200(&[(0.5, 150.0), (10.0, 400.0), (9.0, 190.0)]) - through_the_lid).abs() < 1e-9
        );
        assert_eq!(at_200(&[(3.0, 150.0), (10.0, 400.0), (1.0, 190.0)]), 0.0);
    }
}
