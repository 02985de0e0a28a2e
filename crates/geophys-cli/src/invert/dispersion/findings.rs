//! A profile in words and tables.

use geophys::forward::dispersion::{Earth, Layer};
use geophys::invert::dispersion::{
    Bounds, Curve, Datum, Density, Fit, LayerBounds, Problem, SiteClass,
};
use geophys::io::Csv;
use serde_json::json;

use super::figures;
use crate::invert::Findings;
use crate::terminal::{short, span, table};

pub fn extent(curve: &Curve) -> String {
    let data = curve.data();
    let frequencies = span(data.iter().map(|datum| datum.point().frequency()));
    format!(
        "{} velocities, {frequencies} Hz, wavelengths {} m",
        data.len(),
        span(data.iter().map(Datum::wavelength))
    )
}

pub fn of(problem: &Problem, fit: &Fit) -> Findings {
    let (earth, bounds) = (fit.earth(), problem.bounds());
    let class = SiteClass::from_vs30(earth.vs30());
    let sigmas = fit.chi().map(|chi| format!(", or {} sigma", short(chi, 3))).unwrap_or_default();
    let answer = format!(
        "{}\nVs30     {} m/s, NEHRP site class {class}\nMisfit   {} m/s RMS{sigmas}\n",
        layer_table(earth),
        short(earth.vs30(), 3),
        short(fit.rms(), 4),
    );
    let unit = if fit.chi().is_some() { "sigmas" } else { "m/s" };
    Findings {
        keys: json!({
            "rms": fit.rms(),
            "chi": fit.chi(),
            "model": { "layers": earth, "vs30_m_s": earth.vs30(), "site_class": class },
            "bounds": bounds,
            "predicted": fit.predicted(),
            "data": problem.curve(),
        }),
        setup: searched(bounds),
        answer,
        warnings: fit.warnings().iter().map(ToString::to_string).collect(),
        model: model_csv(earth),
        fit: fit_csv(problem.curve(), fit),
        figures: vec![
            ("fit", figures::fit(problem.curve(), fit)),
            ("profile", figures::profile(problem.curve(), earth)),
        ],
        cost: format!("RMS misfit ({unit}){}", if bounds.has_prior() { " × prior" } else { "" }),
    }
}

fn searched(bounds: &Bounds) -> Vec<(&'static str, String)> {
    let layers = bounds.layers();
    let over =
        |of: fn(&LayerBounds) -> Option<[f64; 2]>| span(layers.iter().filter_map(of).flatten());
    let vp = match layers.iter().any(|layer| layer.vp().is_some()) {
        true => format!("Vp {} m/s", over(LayerBounds::vp)),
        false => format!("Vp/Vs {}", over(|layer| Some(layer.vp_vs()))),
    };
    let density = match layers[layers.len() - 1].density() {
        Density::Fixed(_) => "density fixed",
        Density::Gardner => "density from Vp by Gardner's law",
        _ => "density from Vp as for soil",
    };
    let thickness = if layers.len() > 1 {
        format!("thickness {} m, ", over(LayerBounds::thickness))
    } else {
        String::new()
    };
    let order = if bounds.is_increasing() { " increasing with depth" } else { "" };
    let vs = over(|layer| Some(layer.vs()));
    let mut lines = vec![
        ("Model", format!("{} layers with the half-space, {density}", layers.len())),
        ("Bounds", format!("{thickness}Vs {vs} m/s{order}, {vp}")),
    ];
    if bounds.has_prior() {
        lines.push((
            "Prior",
            "leans to a smooth rise of Vs and a usual Vp/Vs (--no-prior drops it)".into(),
        ));
    }
    lines
}

/// Each layer with the depth of its top.
pub fn with_tops(earth: &Earth) -> impl Iterator<Item = (f64, &Layer)> {
    earth.layers().iter().scan(0.0, |depth, layer| {
        let top = *depth;
        *depth += layer.thickness().unwrap_or(0.0);
        Some((top, layer))
    })
}

fn layer_table(earth: &Earth) -> String {
    let header = ["Layer", "Top (m)", "Thickness (m)", "Vs (m/s)", "Vp (m/s)", "Density (kg/m³)"];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    for (number, (top, layer)) in (1_u32..).zip(with_tops(earth)) {
        let thickness = layer.thickness().map_or("half-space".to_owned(), |h| short(h, 3));
        let mut row = vec![number.to_string(), short(top, 3), thickness];
        row.extend([layer.vs(), layer.vp(), layer.density()].map(|value| short(value, 3)));
        rows.push(row);
    }
    table(&rows)
}

fn model_csv(earth: &Earth) -> Csv {
    let mut csv = Csv::new(["thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3", "top_m"]);
    for (top, layer) in with_tops(earth) {
        csv.number(layer.thickness().unwrap_or(0.0)).number(layer.vp()).number(layer.vs());
        csv.number(layer.density()).number(top).end_row();
    }
    csv
}

fn fit_csv(curve: &Curve, fit: &Fit) -> Csv {
    let header = [
        "wave",
        "kind",
        "mode",
        "frequency_hz",
        "observed_m_s",
        "predicted_m_s",
        "residual_m_s",
        "sigma_m_s",
    ];
    let weighted = curve.data()[0].sigma().is_some();
    let mut csv = Csv::new(&header[..header.len() - usize::from(!weighted)]);
    for (datum, &predicted) in curve.data().iter().zip(fit.predicted()) {
        let (point, observed) = (datum.point(), datum.velocity());
        csv.text(&point.wave().to_string()).text(&point.kind().to_string());
        csv.number(f64::from(point.mode())).number(point.frequency()).number(observed);
        csv.number(predicted).number(predicted.map(|predicted| observed - predicted));
        if weighted {
            csv.number(datum.sigma());
        }
        csv.end_row();
    }
    csv
}
