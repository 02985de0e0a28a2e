//! The figure of the best cost against the evaluations spent.

use geophys::metaheur::Outcome;

use crate::figure::{Axis, Figure, PALETTE, Panel, Series};

pub fn figure(optimizer: &str, cost: &str, outcome: &Outcome) -> Figure {
    let history = outcome.history();
    let ends = history.iter().skip(1).map(|next| next.evaluations()).chain([outcome.evaluations()]);
    let steps = history
        .iter()
        .zip(ends)
        .flat_map(|(best, end)| [best.evaluations(), end].map(|at| [at as f64, best.cost()]));
    let panel = Panel::new(Axis::log("Evaluations"), Axis::log(cost))
        .with(Series::line(steps, PALETTE[0]).named(optimizer));
    Figure::new("Convergence", [900.0, 560.0]).with(panel)
}
