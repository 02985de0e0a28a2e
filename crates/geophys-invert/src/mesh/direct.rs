//! The solvers that factorise the whole matrix. On a small mesh they give a colony its starts, and they
//! repeat the results of the first release.

use metaheur::{Budget, Run, Tally};

use super::blocks::Blocks;
use super::grid::Grid;
use super::matrix::DenseSystem;
use super::slabs::Slabs;
use super::variation::Weighting;
use super::{closest, compact, variation};
use crate::Error;
use crate::dense::Vector;

/// No one weighting suits every body, so a colony starts from several. The first is the best alone.
const WEIGHTINGS: [(f64, f64); 5] = [(1.1, 0.3), (1.0, 1.0), (1.5, 1.0), (1.0, 0.1), (1.3, 0.1)];

/// The most multiplications in one iteration of total variation, about a second's worth, and in one
/// iteration each of several starts.
const WORK: f64 = 1e10;
const SHARED_WORK: f64 = 3e9;

/// A solver has missed its aim if its misfit is this many times that. It then aims at this many times
/// the closest fit within the limits, and that fit itself stands in if it misses again by this factor.
const MISSED: f64 = 1.5;
const ABOVE_THE_CLOSEST: f64 = 1.15;
const MISSED_AGAIN: f64 = 1.3;

/// Whether exact total variation is quick. If not, the solver here finds a compact model.
pub(super) fn is_small(grid: &Grid, stations: usize) -> bool {
    Slabs::work(grid, stations) <= WORK
}

/// Refuses a problem if the solver's work, and so many `more` values for a matrix that is yet to be made,
/// would not fit into memory.
pub(super) fn check_memory(grid: &Grid, stations: usize, more: f64) -> Result<(), Error> {
    // The matrices of stations by stations that a step holds at once.
    const SQUARES: f64 = 6.0;
    // For each cell: its variable, the models that are kept, and each solver's own vectors.
    const FOR_COMPACTNESS: f64 = 32.0;
    const FOR_VARIATION: f64 = 160.0;
    let cells = grid.unknowns() as f64;
    let own = if is_small(grid, stations) {
        let blocks: f64 = grid.slabs().map(|slab| 2.0 * (slab.len() as f64).powi(2)).sum();
        FOR_VARIATION * cells + blocks
    } else {
        FOR_COMPACTNESS * cells
    };
    let values = more + own + SQUARES * (stations as f64).powi(2);
    let held = if more == 0.0 { ", beside the matrix that they have," } else { "" };
    let work = format_args!("{cells} cells and {stations} stations{held}");
    Error::unless_memory_for(work, values, "use larger cells, a maximum depth, or fewer stations")
}

/// χ²/2, plus a penalty for each boundary between unequal cells if the values are stepped.
pub(super) fn cost(system: &DenseSystem, point: &[f64]) -> f64 {
    if system.levels.is_empty() {
        system.misfit(system.squares(point)).0
    } else {
        Blocks::new(system, point).cost()
    }
}

/// Finds and records at least one model, and no more than fit in this `share` of the budget. Each
/// iteration of a solver counts as an evaluation.
pub(super) fn find(
    system: &DenseSystem,
    run: &Run,
    tally: &mut Tally,
    share: f64,
) -> Result<Vec<Vec<f64>>, Error> {
    let stations = system.data.len();
    let mut trials = WEIGHTINGS.map(|weighting| (weighting, system.noise)).to_vec();
    if system.levels.is_empty() {
        trials.truncate(1);
    } else if !system.is_noise_known {
        // Data without sigmas may have no noise at all, and then the levels can fit them exactly.
        trials.splice(1.., WEIGHTINGS.map(|weighting| (weighting, 1.0)));
        trials.push((WEIGHTINGS[2], system.noise));
    }
    trials.truncate(((SHARED_WORK / Slabs::work(&system.grid, stations)) as usize).max(1));

    let (mut starts, nothing) = (Vec::new(), vec![0.0; system.grid.unknowns()]);
    let watch = tally.watch().clone();
    let mut threads = Budget::new(&watch.limit(run.clone()))?;
    // The run's threads have taken their own memory by now.
    if system.has_room.get().is_none() {
        check_memory(&system.grid, stations, 0.0)?;
        system.has_room.get_or_init(|| ());
    }
    for ((power, level), noise) in trials {
        let reserved = tally.remaining() <= 1 || tally.progress().spent() >= share;
        if !starts.is_empty() && reserved {
            break;
        }
        // An unfinished model is no candidate, so it has no cost.
        let mut proceed = || {
            (tally.remaining() > 1 && tally.progress().spent() < share)
                && tally.record(&nothing, &[f64::NAN]).is_ok()
        };
        let mut solve = |noise: f64, proceed: &mut dyn FnMut() -> bool| {
            if is_small(&system.grid, stations) {
                variation::minimize(system, Weighting { power, level }, noise, proceed)
            } else {
                compact::minimize(system, noise, &mut threads, proceed)
            }
        };
        let mut values = solve(noise, &mut proceed);
        // A solver that aims below what the limits allow ends far from any fit, so it aims again.
        let misfit = |values: &Vector| crate::vector::rms(system.residuals(values.as_slice()));
        if system.levels.is_empty() && misfit(&values) > MISSED * noise && !watch.is_interrupted() {
            let closest = closest::minimize(system, &mut proceed);
            let reachable = noise.max(ABOVE_THE_CLOSEST * misfit(&closest));
            if misfit(&values) > reachable {
                values = Some(solve(reachable, &mut proceed))
                    .filter(|again| misfit(again) < MISSED_AGAIN * reachable)
                    .unwrap_or(closest);
            }
        }
        let start: Vec<f64> = values.iter().map(|&value| system.allowed(value)).collect();
        tally.record(&start, &[cost(system, &start)])?;
        let exact = !system.is_noise_known && system.squares(&start) < system.data.len() as f64;
        if !starts.contains(&start) {
            starts.push(start);
        }
        if exact {
            break;
        }
    }
    Ok(starts)
}
