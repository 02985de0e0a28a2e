//! The warnings that go with a sounding's model.

use metaheur::Objective;

use super::{Fit, Problem, equivalence};
use crate::{Concern, Warning};

pub(super) fn about(problem: &Problem, point: &[f64], fit: &Fit) -> Vec<Warning> {
    let mut warnings: Vec<_> = problem.weights.warning.iter().cloned().collect();
    warnings.extend(jumps(problem, fit).map(|message| Warning::new(Concern::Data, message)));
    warnings.extend(poor_fit(fit).map(|message| Warning::new(Concern::PoorFit, message)));
    for (index, (variable, &value)) in problem.space().variables().iter().zip(point).enumerate() {
        let (layer, name) = (index / 2 + 1, ["thickness", "resistivity"][index % 2]);
        warnings.extend(Warning::on_bound(format_args!("layer {layer}'s {name}"), variable, value));
    }
    let unresolved = surplus(problem, fit).into_iter().chain(equivalence::of(problem, point, fit));
    warnings.extend(unresolved.map(|message| Warning::new(Concern::Unresolved, message)));
    warnings
}

/// Steps between readings at one AB/2 with different MN, beyond the step that the model predicts.
fn jumps(problem: &Problem, fit: &Fit) -> Option<String> {
    let data = problem.sounding().data().iter().zip(fit.predicted());
    let mut readings: Vec<_> = data
        .map(|(datum, predicted)| {
            let (spacing, observed) = (datum.spacing(), datum.apparent());
            let share = datum.sigma().unwrap_or(0.0) / observed;
            ([spacing.ab2(), spacing.mn2()], (observed / predicted).ln(), share)
        })
        .collect();
    readings.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1])));
    let steps = readings.iter().zip(&readings[1..]).filter_map(|(a, b)| {
        let step = (b.1 - a.1).abs();
        let overlap = a.0[0] == b.0[0] && a.0[1] != b.0[1];
        (overlap && step > (3.0 * a.2.hypot(b.2)).max(0.15)).then_some((a.0[0], step))
    });
    let (ab2, step) = steps.clone().max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(format!(
        "the readings jump at {} change(s) of MN, by up to a factor of {:.2} at AB/2 = {ab2} m; flat \
         layers cannot do that, so check the ground near M and N, or shift the segments to meet",
        steps.count(),
        step.exp()
    ))
}

fn poor_fit(fit: &Fit) -> Option<String> {
    let size = match fit.chi() {
        Some(chi) if chi > 2.0 => format!("{chi:.1} times the data's sigma"),
        None if fit.log_rms() > 0.1 => format!("{:.0}%", 100.0 * fit.log_rms()),
        _ => return None,
    };
    Some(format!(
        "the sounding's misfit is {size}; try more layers or wider bounds, and look for bad \
         readings or ground that changes sideways"
    ))
}

/// Signs of more layers than the data can tell.
fn surplus(problem: &Problem, fit: &Fit) -> Vec<String> {
    let (sounding, earth, mut messages) = (problem.sounding(), fit.earth(), Vec::new());
    let (unknowns, readings) = (problem.space().dimensions(), sounding.data().len());
    if unknowns >= readings {
        messages.push(format!(
            "{readings} reading(s) cannot both fix and check {unknowns} unknown(s); use fewer layers"
        ));
    }
    for (number, pair) in (1..).zip(earth.layers().windows(2)) {
        let free = !problem.space().variables()[2 * number - 2].is_fixed();
        if free && (pair[0].resistivity() / pair[1].resistivity()).ln().abs() < 0.1 {
            messages.push(format!(
                "layers {number} and {} have nearly the same resistivity, so fewer layers may do",
                number + 1
            ));
        }
    }
    let (deepest, reached) = (earth.tops().last().unwrap_or(0.0), sounding.depth_reached());
    if deepest > reached {
        messages.push(format!(
            "the last interface, at {deepest:.1} m, is below the {reached:.1} m that the sounding reaches"
        ));
    }
    messages
}
