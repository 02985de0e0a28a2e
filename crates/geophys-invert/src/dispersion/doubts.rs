//! The warnings that go with a profile.

use metaheur::Objective;

use super::problem::PER_LAYER;
use super::{Datum, Fit, Problem};
use crate::{Concern, Warning};

pub(super) fn about(problem: &Problem, fit: &Fit) -> Vec<Warning> {
    let tagged = |concern| move |message: String| Warning::new(concern, message);
    (problem.weights.warning.clone().into_iter())
        .chain(poor_fit(problem, fit).into_iter().map(tagged(Concern::PoorFit)))
        .chain(implausible(fit).into_iter().map(tagged(Concern::Implausible)))
        .chain(on_bounds(problem, fit))
        .chain(unresolved(problem, fit).into_iter().map(tagged(Concern::Unresolved)))
        .collect()
}

fn poor_fit(problem: &Problem, fit: &Fit) -> Vec<String> {
    let mut messages = Vec::new();
    let missing = fit.predicted().iter().filter(|velocity| velocity.is_none()).count();
    if missing > 0 {
        messages.push(format!(
            "the profile lacks the mode of {missing} of the data; check their mode numbers, or \
             allow a faster half-space"
        ));
    }
    let share = fit.rms() / crate::misfit::rms(problem.curve.data().iter().map(Datum::velocity));
    let remedy = "try more layers or wider bounds, and check the picks for jumps between modes";
    match fit.chi() {
        Some(chi) if chi > 2.0 => messages.push(format!(
            "the misfit is {chi:.1} times the data's sigma; unless that is too small, {remedy}"
        )),
        None if share > 0.05 => {
            messages
                .push(format!("the misfit is {:.0}% of the velocities; {remedy}", 100.0 * share));
        }
        _ => {}
    }
    messages
}

fn implausible(fit: &Fit) -> Vec<String> {
    let (layers, mut messages) = (fit.earth().layers(), Vec::new());
    for (number, pair) in (2..).zip(layers.windows(2)) {
        let (above, vs) = (pair[0].vs(), pair[1].vs());
        if vs < 0.75 * above {
            messages.push(format!(
                "vs falls from {above:.0} to {vs:.0} m/s at the top of layer {number}; such a \
                 reversal can be an artefact, so compare a fit in which vs only increases"
            ));
        }
    }
    for (number, layer) in (1..).zip(layers) {
        let (vp, vs) = (layer.vp(), layer.vs());
        if vp < 1.414 * vs || vp > 14_000.0 || (vs > 1500.0 && vp > 3.0 * vs) {
            messages.push(format!(
                "layer {number} has vp {vp:.0} and vs {vs:.0} m/s, a pair that is not found in \
                 natural ground"
            ));
        }
    }
    messages
}

fn on_bounds(problem: &Problem, fit: &Fit) -> Vec<Warning> {
    let variables = problem.space().variables().chunks_exact(PER_LAYER);
    let layers = fit.earth().layers().iter().zip(problem.bounds.layers()).zip(variables);
    let per_layer = (1..).zip(layers).flat_map(|(number, ((layer, bounds), variables))| {
        let values = [
            ("thickness", layer.thickness().unwrap_or(0.0)),
            ("vs", layer.vs()),
            if bounds.vp.is_some() {
                ("vp", layer.vp())
            } else {
                ("vp/vs", layer.vp() / layer.vs())
            },
        ];
        values.into_iter().zip(variables).filter_map(move |((name, value), variable)| {
            Warning::on_bound(format_args!("layer {number}'s {name}"), variable, value)
        })
    });
    per_layer.collect()
}

fn unresolved(problem: &Problem, fit: &Fit) -> Vec<String> {
    let (curve, mut messages) = (&problem.curve, Vec::new());
    let (unknowns, count) = (problem.space().dimensions(), curve.data().len());
    if unknowns > count {
        messages.push(format!(
            "there are {unknowns} unknowns and only {count} data, so many profiles fit equally well"
        ));
    }
    let (thinnest, reached) = (curve.thinnest_resolved(), curve.depth_reached());
    let base: f64 = fit.earth().solid_layers().iter().filter_map(|layer| layer.thickness()).sum();
    if base > 1.25 * reached {
        messages.push(format!(
            "the half-space begins at {base:.1} m, below the {reached:.1} m that the data reach"
        ));
    }
    if reached < 30.0 {
        messages.push(format!(
            "the data reach about {reached:.1} m (half the longest wavelength), so Vs30 is an \
             extrapolation"
        ));
    } else if thinnest > 30.0 {
        messages.push(format!(
            "the data resolve nothing thinner than about {thinnest:.0} m, so Vs30 and the site \
             class say nothing of the top 30 m"
        ));
    }
    messages
}
