//! A joint model in words and tables.

use geophys_figure::{rounded, span};
use geophys_forward::dispersion::Earth as Elastic;
use geophys_forward::resistivity::Earth as Electric;
use geophys_invert::dispersion::SiteClass;
use geophys_invert::joint::{Problem, TradeOff, quantities};
use geophys_io::joint::write_model;
use geophys_io::{Csv, Unit};
use metaheur::{Objective, Outcome, Run};
use serde_json::json;

use super::figures;
use crate::answer::Answer;
use crate::error::Result;
use crate::findings::{Findings, Model, Trace, misfit};
use crate::keys::Keys;
use crate::methods::site_classes::NEHRP;
use crate::methods::{dispersion, resistivity};
use crate::text::Text;
use crate::warning::Warning;

const COST: &str = "RMS misfit of all data (sigmas)";

/// The curve's parameters, and then the resistivities.
pub fn model(problem: &Problem, elastic: &Elastic, electric: &Electric) -> Model {
    let model = dispersion::findings::model(problem.dispersion().curve(), elastic);
    Model { parameters: quantities(elastic, electric), ..model }
}

/// The answer of one objective.
pub fn joined(problem: &Problem, outcome: Outcome, refits: &Run) -> Result<Findings> {
    let point = outcome.point().to_vec();
    of(problem, &point, Trace::of(outcome, COST.to_owned()), refits)
}

/// The answer of a front.
pub fn picked(problem: &Problem, front: &TradeOff, refits: &Run) -> Result<Findings> {
    let (members, pick, point) = (front.members(), front.pick(), front.picked().point());
    let cost = problem.cost(point);
    let trace =
        Trace::direct(point.to_vec(), front.evaluations(), front.stop(), cost, COST.to_owned());
    let mut findings = of(problem, point, trace, refits)?;

    let [curve, sounding] =
        [0, 1].map(|i| members.iter().map(|m| m.costs()[i]).collect::<Vec<_>>());
    findings
        .keys
        .add("front", json!({ "pick": pick, "curve_chi": curve, "sounding_chi": sounding }));
    let misses = format!(
        "{} models, which miss the curve by {} sigma and the sounding by {}",
        members.len(),
        span(curve),
        span(sounding)
    );
    let rule =
        format!("number {} from the curve's closest fit: the least misfit over all data", pick + 1);
    findings.text.append(Text::default().fit("Front", misses).fit("Pick", rule));
    let names = findings.model.parameters.iter().map(|(name, _)| name.as_str());
    let mut csv = Csv::new(["picked", "curve_chi", "sounding_chi"].into_iter().chain(names));
    for (row, member) in members.iter().enumerate() {
        let [elastic, electric] = problem.split(member.point())?;
        let elastic = problem.dispersion().earth(&elastic)?;
        let electric = problem.resistivity().earth(&electric)?;
        let values = quantities(&elastic, &electric).into_iter().map(|pair| pair.1);
        csv.number(f64::from(row == pick));
        member.costs().iter().copied().chain(values).fold(&mut csv, Csv::number).end_row();
    }
    findings.files.push(("front.csv", csv.into()));
    findings.figures.push(("front", figures::front(front)));
    Ok(findings)
}

fn of(problem: &Problem, point: &[f64], trace: Trace, refits: &Run) -> Result<Findings> {
    let fit = problem.fit_within(point, refits)?;
    let (curve, sounding) = (problem.dispersion().curve(), problem.resistivity().sounding());
    let (waves, currents) = (fit.dispersion(), fit.resistivity());
    let curve = &waves.numbered(curve);
    let (elastic, electric) = (waves.earth(), currents.earth());
    let (vs30, class) = (elastic.vs30(), SiteClass::from_vs30(elastic.vs30()));
    let mut layers = serde_json::to_value(elastic)?;
    for (index, layer) in electric.layers().iter().enumerate() {
        layers[index]["resistivity_ohm_m"] = layer.resistivity().into();
    }
    let answer = Answer::Joint(elastic.clone(), electric.clone());
    let of_the_sounding = Keys::default()
        .with("rms", currents.rms())
        .with("log_rms", currents.log_rms())
        .with("chi", currents.chi())
        .with("bounds", problem.resistivity().bounds().clone())
        .with("predicted", currents.predicted().to_vec())
        .with("data", sounding.clone());
    let mut findings = Findings {
        unit: Some(Unit::new("m/s")),
        keys: Keys::default()
            .with("chi", waves.chi())
            .with("model", json!({ "layers": layers, "vs30_m_s": vs30, "site_class": class, "site_class_code": NEHRP }))
            .with("bounds", problem.dispersion().bounds().clone())
            .with("predicted", waves.predicted().to_vec())
            .with("data", curve.clone())
            .with("sounding", of_the_sounding),
        cells: vec![
            ("sounding_rms", currents.rms().into()),
            ("sounding_chi", currents.chi().into()),
            ("site_class", json!(class)),
        ],
        setup: searched(problem),
        text: Text::default()
            .table("Layers", layer_table(elastic, electric))
            .fit("Curve", misfit(waves.rms(), "m/s", waves.chi()))
            .fit("Sounding", resistivity::findings::misfit(currents)),
        warnings: Warning::all(fit.warnings()),
        files: vec![
            ("model.csv", write_model(elastic, electric).into()),
            ("fit.csv", dispersion::findings::fit_csv(curve, waves).into()),
            ("sounding-fit.csv", resistivity::findings::fit_csv(sounding, currents)),
        ],
        figures: vec![
            ("fit", dispersion::figures::fit(curve, waves)),
            ("sounding-fit", resistivity::figures::fit(sounding, currents)),
            ("profile", figures::profile(problem, &fit)),
        ],
        ..Findings::new(answer, model(problem, elastic, electric), trace, waves.rms(), waves.chi())
    };
    dispersion::findings::site(curve, elastic).add_to(&mut findings);
    dispersion::modes::add_to(&mut findings, &[waves.branches()]);
    Ok(findings)
}

fn searched(problem: &Problem) -> Vec<(&'static str, String)> {
    let layers = problem.dispersion().bounds().layers();
    let ranges = [
        dispersion::findings::ranges(problem.dispersion().bounds()),
        resistivity::findings::resistivities(problem.resistivity().bounds()),
    ];
    let [curve, sounding] = [
        (problem.dispersion().is_weighted(), Problem::ASSUMED_CURVE_NOISE),
        (problem.resistivity().is_weighted(), Problem::ASSUMED_SOUNDING_NOISE),
    ]
    .map(|(weighted, assumed)| match weighted {
        true => "as given".to_owned(),
        false => format!("assumed to be {}%", 100.0 * assumed),
    });
    vec![
        (
            "Model",
            format!("{} layers with the half-space, which share their interfaces", layers.len()),
        ),
        ("Bounds", ranges.join(", ")),
        ("Sigmas", format!("the curve's {curve}, the sounding's {sounding}")),
    ]
}

fn layer_table(elastic: &Elastic, electric: &Electric) -> Vec<Vec<String>> {
    let header = ["Layer", "Top (m)", "Thickness (m)", "Vs (m/s)", "Vp (m/s)", "Resistivity (Ω·m)"];
    let mut rows = vec![Vec::from(header.map(String::from))];
    for ((layer, top), other) in elastic.layers().iter().zip(elastic.tops()).zip(electric.layers())
    {
        let values = [
            Some(top),
            layer.thickness(),
            Some(layer.vs()),
            Some(layer.vp()),
            Some(other.resistivity()),
        ];
        let cells =
            values.map(|value| value.map_or("half-space".to_owned(), |value| rounded(value, 3)));
        rows.push([rows.len().to_string()].into_iter().chain(cells).collect());
    }
    rows
}
