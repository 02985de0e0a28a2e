//! All of a site's shots, against one run of the kernel for each frequency.

use std::collections::BTreeMap;

use geophys_forward::dispersion::Earth;
use geophys_forward::shot::Solver;

use super::band::{Band, Wave};
use super::filter::{Filter, argument};
use super::fit::ShotFit;
use super::redundancy::Redundancy;
use super::shot::Shot;
use crate::Error;
use crate::scratch::Scratch;
use crate::vector::{extent, upper_median};

/// The kernel's error may be this share of a wave, far under that of the data. It resolves waves up
/// to this many times the fastest that was seen, in ground of this Q; faster ones are weak.
const TOLERANCE: f64 = 0.03;
const FASTER: f64 = 3.0;
const GREATEST_QUALITY: f64 = 40.0;

/// Offsets are rounded to this many metres, so that shots share their predictions.
const OFFSET_STEP: f64 = 1e-3;

#[derive(Clone, Debug)]
pub(in crate::site) struct ShotsTerm {
    shots: Vec<Shot>,
    /// One for each shot. That of a shot which is not fitted has no waves.
    bands: Vec<Band>,
    panels: Vec<Panel>,
    scratch: Scratch<Workspace>,
}

/// The shots at one frequency and one damping.
#[derive(Clone, Debug)]
struct Panel {
    spreads: Vec<Spread>,
}

/// One shot at one frequency.
#[derive(Clone, Debug)]
pub(super) struct Spread {
    pub(super) shot: usize,
    pub(super) wave: Wave,
    /// The index of each receiver that is fitted, and of its offset among the solver's.
    pub(super) receivers: Vec<(usize, usize)>,
    filter: Filter,
}

#[derive(Clone, Debug)]
struct Workspace {
    /// One for each panel.
    solvers: Vec<Solver>,
    phases: Vec<f64>,
}

impl ShotsTerm {
    /// `None` if no shot holds a wave.
    pub(in crate::site) fn new(shots: Vec<Shot>) -> Result<Option<Self>, Error> {
        let bands: Vec<Band> = shots.iter().map(Band::of).collect();
        let mut grouped = BTreeMap::<_, Vec<(usize, Wave)>>::new();
        for (index, (shot, band)) in shots.iter().zip(&bands).enumerate() {
            for &wave in &band.waves {
                let key = [wave.frequency, shot.damping()].map(f64::to_bits);
                grouped.entry(key).or_default().push((index, wave));
            }
        }
        let usual =
            |waves: &Vec<(usize, Wave)>| upper_median(waves.iter().map(|(_, own)| own.velocity));
        let [_, fastest] = extent(grouped.values().filter_map(usual));
        let mut panels = Vec::new();
        let mut solvers = Vec::new();
        for waves in grouped.values() {
            let (panel, offsets) = Panel::new(&shots, &bands, waves);
            let (shot, wave) = waves[0];
            let solver = Solver::new([wave.frequency], offsets, shots[shot].damping())?;
            let solver = solver.with_tolerance(TOLERANCE)?;
            solvers.push(
                solver.for_ground((FASTER * fastest).clamp(500.0, 8000.0), GREATEST_QUALITY)?,
            );
            panels.push(panel);
        }
        let scratch = Scratch::new(Workspace { solvers, phases: Vec::new() });
        Ok((!panels.is_empty()).then_some(Self { shots, bands, panels, scratch }))
    }

    pub(in crate::site) fn shots(&self) -> &[Shot] {
        &self.shots
    }

    pub(in crate::site) fn count(&self) -> usize {
        self.spreads().map(|spread| spread.filter.count()).sum()
    }

    fn spreads(&self) -> impl Iterator<Item = &Spread> {
        self.panels.iter().flat_map(|panel| &panel.spreads)
    }

    /// The velocity and the wavelength of the strongest wave at each frequency.
    pub(in crate::site) fn waves(&self) -> impl Iterator<Item = [f64; 2]> + Clone {
        self.panels.iter().filter_map(|panel| {
            let velocity = upper_median(panel.spreads.iter().map(|spread| spread.wave.velocity))?;
            Some([velocity, velocity / panel.spreads[0].wave.frequency])
        })
    }

    /// Writes the residuals. It says whether it could: the kernel refuses a model that is too slow.
    pub(in crate::site) fn evaluate(
        &self,
        earth: &Earth,
        qualities: &[f64],
        mut residuals: &mut [f64],
    ) -> bool {
        self.predict(earth, qualities, |spread, phases| {
            let own;
            (own, residuals) = std::mem::take(&mut residuals).split_at_mut(spread.filter.count());
            spread.filter.residuals(phases, own);
        })
    }

    /// One for each shot.
    pub(in crate::site) fn fits(&self, earth: &Earth, qualities: &[f64]) -> Vec<ShotFit> {
        let mut predictions = vec![Vec::new(); self.shots.len()];
        self.predict(earth, qualities, |spread, phases| {
            predictions[spread.shot].push((spread.clone(), phases.to_vec()));
        });
        let each = self.shots.iter().zip(&self.bands).zip(&predictions);
        each.map(|((shot, band), predictions)| ShotFit::new(shot, band, predictions)).collect()
    }

    /// Gives `take` each spread in turn, with the phases at its solver's offsets.
    fn predict(
        &self,
        earth: &Earth,
        qualities: &[f64],
        mut take: impl FnMut(&Spread, &[f64]),
    ) -> bool {
        self.scratch.with(|Workspace { solvers, phases }| {
            for (panel, solver) in self.panels.iter().zip(solvers) {
                let Ok(predicted) = solver.displacements(earth, qualities) else { return false };
                phases.clear();
                phases.extend(predicted.iter().copied().map(argument));
                panel.spreads.iter().for_each(|spread| take(spread, phases));
            }
            true
        })
    }
}

impl Panel {
    /// Of these shots' waves, with the offsets that they need.
    fn new(shots: &[Shot], bands: &[Band], waves: &[(usize, Wave)]) -> (Self, Vec<f64>) {
        let mut slots = BTreeMap::new();
        let mut offsets = Vec::new();
        let spread = |&(index, wave): &(usize, Wave)| {
            let shot = &shots[index];
            let with_slot = |receiver: usize| {
                let steps = (shot.offset(receiver) / OFFSET_STEP).round().max(1.0);
                let slot = *slots.entry(steps as u64).or_insert_with(|| {
                    offsets.push(steps * OFFSET_STEP);
                    offsets.len() - 1
                });
                (receiver, slot)
            };
            let receivers: Vec<_> =
                bands[index].receivers(shot, &wave).into_iter().map(with_slot).collect();
            let redundancy = Redundancy::new(shot, &wave, receivers.len(), waves.len());
            let filter = Filter::new(shot, &wave, &receivers, redundancy);
            Spread { shot: index, wave, receivers, filter }
        };
        let spreads = waves.iter().map(spread).collect();
        (Self { spreads }, offsets)
    }
}
