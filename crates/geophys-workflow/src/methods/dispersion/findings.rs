//! A profile in words and tables.

use geophys_figure::{Axis, rounded, span};
use geophys_forward::dispersion::{Earth, Layer};
use geophys_invert::dispersion::{
    Bounds, Curve, Datum, Density, Fit, LayerBounds, Problem, SiteClass, quantities,
};
use geophys_io::dispersion::write_model;
use geophys_io::{Csv, Unit};
use metaheur::Outcome;
use serde_json::{Value, json};

use super::figures;
use crate::answer::Answer;
use crate::findings::{Findings, Model, Trace, misfit};
use crate::keys::Keys;
use crate::methods::site_classes::{NEHRP, Site};
use crate::text::Text;
use crate::warning::Warning;

pub fn extent(curve: &Curve) -> String {
    let data = curve.data();
    let frequencies = span(data.iter().map(|datum| datum.point().frequency()));
    format!(
        "{} velocities, {frequencies} Hz, wavelengths {} m",
        data.len(),
        span(data.iter().map(Datum::wavelength))
    )
}

/// Vs30 comes first.
pub fn model(curve: &Curve, earth: &Earth) -> Model {
    model_down_to(curve.depth_reached(), earth)
}

pub fn model_down_to(bottom: f64, earth: &Earth) -> Model {
    let parameters = quantities(earth);
    let axes = [
        Axis::linear("Vs (m/s)").including(0.0),
        Axis::linear("Depth (m)").spanning([0.0, bottom]).downward(),
    ];
    Model::new(parameters, figures::staircase(earth, Layer::vs, bottom).collect(), axes)
}

/// The `model` of `result.json`.
pub fn model_keys(earth: &Earth) -> Value {
    let class = SiteClass::from_vs30(earth.vs30());
    json!({ "layers": earth, "vs30_m_s": earth.vs30(), "site_class": class, "site_class_code": NEHRP })
}

pub fn of(problem: &Problem, fit: &Fit, outcome: Outcome) -> Findings {
    let (curve, earth, bounds) = (&fit.numbered(problem.curve()), fit.earth(), problem.bounds());
    let class = SiteClass::from_vs30(earth.vs30());
    let unit = if fit.chi().is_some() { "sigmas" } else { "m/s" };
    let measure =
        format!("RMS misfit ({unit}){}", if bounds.has_prior() { " × prior" } else { "" });
    let answer = Answer::Dispersion(earth.clone());
    let trace = Trace::of(outcome, measure);
    let mut findings = Findings {
        unit: Some(Unit::new("m/s")),
        keys: Keys::default()
            .with("chi", fit.chi())
            .with("model", model_keys(earth))
            .with("bounds", bounds.clone())
            .with("predicted", fit.predicted().to_vec())
            .with("data", curve.clone()),
        cells: vec![("site_class", json!(class))],
        setup: searched(bounds, problem.is_weighted()),
        text: Text::default()
            .table("Layers", layer_table(earth))
            .fit("Misfit", misfit(fit.rms(), "m/s", fit.chi())),
        warnings: Warning::all(fit.warnings()),
        files: vec![
            ("model.csv", write_model(earth).into()),
            ("fit.csv", fit_csv(curve, fit).into()),
        ],
        figures: vec![
            ("fit", figures::fit(curve, fit)),
            ("profile", figures::profile(curve, earth)),
        ],
        ..Findings::new(answer, model(curve, earth), trace, fit.rms(), fit.chi())
    };
    site(curve, earth).add_to(&mut findings);
    super::modes::add_to(&mut findings, &[fit.branches()]);
    findings
}

/// The site that a profile from this curve describes.
pub fn site<'a>(curve: &Curve, earth: &'a Earth) -> Site<'a> {
    Site::new(earth, [curve.thinnest_resolved(), curve.depth_reached()]).with_nehrp()
}

/// The ranges that were searched, as a phrase.
pub fn ranges(bounds: &Bounds) -> String {
    let layers = bounds.layers();
    let over =
        |of: fn(&LayerBounds) -> Option<[f64; 2]>| span(layers.iter().filter_map(of).flatten());
    let thickness = match layers.len() {
        1 => String::new(),
        _ => format!("thickness {} m, ", over(LayerBounds::thickness)),
    };
    let vs = over(|layer| Some(layer.vs()));
    let order = if bounds.is_increasing() { " increasing with depth" } else { "" };
    let vp = match layers.iter().any(|layer| layer.vp().is_some()) {
        true => format!("Vp {} m/s", over(LayerBounds::vp)),
        false => format!("Vp/Vs {}", over(|layer| Some(layer.vp_vs()))),
    };
    format!("{thickness}Vs {vs} m/s{order}, {vp}")
}

fn searched(bounds: &Bounds, is_weighted: bool) -> Vec<(&'static str, String)> {
    let layers = bounds.layers();
    let density = match layers[layers.len() - 1].density() {
        Density::Fixed(_) => "density fixed",
        Density::Gardner => "density from Vp by Gardner's law",
        _ => "density from Vp as for soil",
    };
    let mut lines = vec![
        ("Model", format!("{} layers with the half-space, {density}", layers.len())),
        ("Bounds", ranges(bounds)),
    ];
    if let Some(depth) = bounds.water_table() {
        let line =
            format!("from {} m down, Vp is at least 1500 m/s; a layer is split there", span(depth));
        lines.push(("Water", line));
    }
    let prior = match bounds.has_prior() {
        true => "leans to a smooth rise of Vs and a usual Vp/Vs (--no-prior drops it)",
        false => {
            "none, so a thin fast or slow layer may only fit the noise (--increasing keeps those out)"
        }
    };
    if bounds.has_prior() || !bounds.is_increasing() {
        lines.push(("Prior", prior.to_owned()));
    }
    if !is_weighted {
        let line =
            "none, so the misfit is in m/s and the fast picks count most (--sigma 5% evens that)";
        lines.push(("Sigmas", line.to_owned()));
    }
    lines
}

pub fn layer_table(earth: &Earth) -> Vec<Vec<String>> {
    let header = ["Layer", "Top (m)", "Thickness (m)", "Vs (m/s)", "Vp (m/s)", "Density (kg/m³)"];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    for (number, (top, layer)) in (1_u32..).zip(earth.tops().zip(earth.layers())) {
        let thickness = layer.thickness().map_or("half-space".to_owned(), |h| rounded(h, 3));
        let mut row = vec![number.to_string(), rounded(top, 3), thickness];
        row.extend([layer.vs(), layer.vp(), layer.density()].map(|value| rounded(value, 3)));
        rows.push(row);
    }
    rows
}

/// The sigma comes last.
pub const FIT_COLUMNS: [&str; 8] = [
    "wave",
    "kind",
    "mode",
    "frequency_hz",
    "observed_m_s",
    "predicted_m_s",
    "residual_m_s",
    "sigma_m_s",
];

/// Those of [`FIT_COLUMNS`] before the sigma.
pub fn add_fit_cells(csv: &mut Csv, datum: &Datum, predicted: Option<f64>) {
    let point = datum.point();
    let observed = datum.velocity();
    csv.text(&point.wave().to_string()).text(&point.kind().to_string());
    csv.number(f64::from(point.mode())).number(point.frequency()).number(observed);
    csv.number(predicted).number(predicted.map(|predicted| observed - predicted));
}

pub fn fit_csv(curve: &Curve, fit: &Fit) -> Csv {
    let weighted = curve.data()[0].sigma().is_some();
    let mut csv = Csv::new(&FIT_COLUMNS[..FIT_COLUMNS.len() - usize::from(!weighted)]);
    for (datum, &predicted) in curve.data().iter().zip(fit.predicted()) {
        add_fit_cells(&mut csv, datum, predicted);
        if weighted {
            csv.number(datum.sigma());
        }
        csv.end_row();
    }
    csv
}
