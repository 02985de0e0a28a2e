//! A model on a mesh in words and files.

use geophys_figure::{Axis, Figure, Shading, rounded, span};
use geophys_forward::prisms::Mesh;
use geophys_invert::Survey;
use geophys_invert::density::Plane;
use geophys_io::cells::{write_table, write_ubc, write_vtk};
use geophys_io::{Unit, density, susceptibility};
use serde_json::json;

use super::inverse::Found;
use super::setup::Meshed;
use super::targets::Targets;
use super::volume::Volume;
use super::words::Words;
use super::{maps, sections, slices};
use crate::answer::Answer;
use crate::error::Result;
use crate::findings::{Findings, Model, Trace, misfit, station_csv_with};
use crate::keys::{Joined, Keys};
use crate::text::Text;

/// A place, and the property summed over the cell there.
type Amount = ([f64; 3], f64);

fn amounts<'a>(mesh: &'a Mesh, values: &'a [Option<f64>]) -> impl Iterator<Item = Amount> + 'a {
    let amount = |((centre, size), value): (([f64; 3], [f64; 3]), &Option<f64>)| {
        (centre, value.unwrap_or(0.0) * size.iter().product::<f64>())
    };
    mesh.cells().zip(values).map(amount)
}

/// The sum of the amounts, and the centre of their magnitude.
fn moments(amounts: impl Iterator<Item = Amount>) -> (f64, [f64; 3]) {
    let mut total = 0.0;
    let mut weight = 0.0;
    let mut sums = [0.0; 3];
    for (centre, amount) in amounts {
        total += amount;
        weight += amount.abs();
        sums.iter_mut().zip(centre).for_each(|(sum, at)| *sum += amount.abs() * at);
    }
    (total, sums.map(|sum| sum / f64::max(weight, f64::MIN_POSITIVE)))
}

/// Its outline is the amount in each metre of elevation, by the mesh's layers.
pub fn model(words: &Words, mesh: &Mesh, values: &[Option<f64>]) -> Model {
    let faces = mesh.edges()[2];
    let count = mesh.shape()[2];
    let mut layers = vec![0.0; count];
    amounts(mesh, values)
        .enumerate()
        .for_each(|(cell, (_, amount))| layers[cell % count] += amount);
    let step = |(amount, ends): (&f64, &[f64])| {
        [0, 1].map(|end| [amount / (ends[0] - ends[1]), ends[end]])
    };
    let (total, [east, north, up]) = moments(amounts(mesh, values));
    let parameters =
        [(words.amount, total), ("easting_m", east), ("northing_m", north), ("elevation_m", up)];
    Model::new(
        parameters.map(|(name, value)| (name.to_owned(), value)).into(),
        layers.iter().zip(faces.windows(2)).flat_map(step).collect(),
        [Axis::linear(words.amount_per_metre), Axis::linear("Elevation (m)")],
    )
}

/// The findings without their words, files and figures, as a spread of runs needs them.
pub fn bare(meshed: &Meshed, found: &Found, trace: Trace) -> Findings {
    let model = model(meshed.words, meshed.problem.mesh(), found.answer.cells());
    Findings::new(found.answer.clone(), model, trace, found.rms, found.chi)
}

pub fn of(meshed: &Meshed, found: &Found, trace: Trace, prior: String) -> Result<Findings> {
    let words = meshed.words;
    let survey = meshed.problem.survey();
    let bare = bare(meshed, found, trace);
    let volume = Volume::new(meshed, found.answer.cells(), &found.bodies);
    let targets = Targets::new(words, &found.bodies, &volume, survey);
    let levels = slices::levels(&volume, &meshed.views.levels);
    let amount = bare.model.value(words.amount);

    let mut keys = Keys::default().with("chi", found.chi);
    let then = json!({ words.amount: amount, "bodies": targets.keys() });
    match found.answer.clone() {
        Answer::Density(first) => keys.add("model", Joined { first, then }),
        Answer::Susceptibility(first) => keys.add("model", Joined { first, then }),
        _ => {}
    }
    if let Some(field) = meshed.field {
        keys.add("field", field);
    }
    if let Some(plane) = found.regional {
        keys.add("regional", plane);
    }
    let mut text = targets.text();
    text.append(remarks(meshed, found));
    Ok(Findings {
        unit: Some(Unit::new(words.data_unit)),
        keys: keys.with("predicted", found.predicted.clone()).with("data", survey.clone()),
        setup: setup(meshed, found, prior),
        text,
        warnings: found.warnings.clone(),
        files: files(meshed, found, &targets)?,
        named_files: slices::grids(&volume, &levels),
        figures: figures(meshed, found, &volume, &levels),
        ..bare
    })
}

fn remarks(meshed: &Meshed, found: &Found) -> Text {
    let unit = meshed.words.data_unit;
    let mut text = Text::default();
    if !meshed.words.is_magnetic() {
        text = text.answer("Net mass", net_mass(meshed.problem.mesh(), found.answer.cells()));
    }
    if let Some(plane) = &found.regional {
        text = text.answer("Regional", regional(plane, unit));
    }
    text = text.fit("Misfit", misfit(found.rms, unit, found.chi));
    if meshed.words.is_magnetic() {
        let assumption =
            "induced magnetisation alone; remanence would move the bodies and turn their dips";
        text.answer(
            "Depth",
            "rests on the prior: the data fix a body's place on the map far better",
        )
        .answer("Assumed", assumption)
    } else {
        text.answer(
            "Depth",
            "rests on the prior: gravity fixes the mass and its place on the map far better",
        )
    }
}

fn net_mass(mesh: &Mesh, densities: &[Option<f64>]) -> String {
    let [excess, deficit] = [1.0, -1.0].map(|sign| {
        amounts(mesh, densities).map(|(_, mass)| mass).filter(|mass| sign * mass > 0.0).sum::<f64>()
    });
    let parts = match (excess > 0.0, deficit < 0.0) {
        (false, false) => return "0 kg: no cell has a contrast".to_owned(),
        (true, true) => format!(", of {excess:.3e} and {deficit:.3e}"),
        _ => String::new(),
    };
    format!(
        "{:.3e} kg{parts}; cells beyond the stations count, and are barely fixed",
        excess + deficit
    )
}

fn regional(plane: &Plane, unit: &str) -> String {
    let level = rounded(plane.level(), 4);
    if plane.gradient() == [0.0; 2] {
        return format!("{level} {unit}, fitted with the model");
    }
    let [east, north] = plane.gradient().map(|slope| rounded(1000.0 * slope, 3));
    format!(
        "{level} {unit} mid-survey, rising {east} {unit}/km east and {north} north, fitted with the model"
    )
}

fn setup(meshed: &Meshed, found: &Found, prior: String) -> Vec<(&'static str, String)> {
    let mesh = meshed.problem.mesh();
    let [east, north, down] = mesh.shape();
    let [a, b, c] = mesh.widths().map(|widths| span(widths.iter().copied()));
    let air = found.answer.cells().iter().filter(|cell| cell.is_none()).count();
    let floor = rounded(mesh.edges()[2][down], 3);
    let mut notes = vec![format!("{east} × {north} × {down} cells of {a} × {b} × {c} m")];
    notes.extend(meshed.mesh_origin.map(str::to_owned));
    notes.push(format!("down to elevation {floor} m"));
    notes.extend((air > 0).then(|| format!("{air} of them air")));

    let mut lines = vec![("Mesh", notes.join(", "))];
    lines.extend_from_slice(&meshed.lines);
    lines.push(("Prior", prior));
    if let Some(noise) = meshed.problem.estimated_noise() {
        let size = format!("{} {}", rounded(noise, 2), meshed.words.data_unit);
        lines.push(("Noise", format!("not given; estimated as {size} (set it with --sigma)")));
    }
    lines
}

fn files(
    meshed: &Meshed,
    found: &Found,
    targets: &Targets<'_>,
) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let Words { property, tables: [model, mesh_file, vtk, prediction, bodies], .. } = *meshed.words;
    let mesh = meshed.problem.mesh();
    let survey = meshed.problem.survey();
    let values = found.answer.cells();

    let stations = survey.stations().iter().zip(&found.predicted);
    let predicted = Survey::new(stations.map(|(station, &value)| station.with_value(value)))?;
    let predicted = match meshed.field {
        Some(field) => susceptibility::write_observations(&predicted, field),
        None => density::write_observations(&predicted),
    };
    let unit = Unit::new(meshed.words.data_unit);
    let names = ["observed", "predicted", "residual", "sigma"].map(|name| unit.heading(name));
    let regional = found.regional.map(|plane| {
        let stations = survey.stations().iter();
        let places = stations.map(|station| [station.x(), station.northing().unwrap_or(0.0)]);
        (unit.heading("regional"), places.map(|place| plane.at(place)).collect())
    });
    let fit =
        station_csv_with(survey, &found.predicted, names.each_ref().map(String::as_str), regional);
    Ok(vec![
        ("model.csv", write_table(mesh, values, property).into()),
        (model, write_ubc(values, property).into()),
        (mesh_file, density::write_mesh(mesh).into()),
        (vtk, write_vtk(mesh, values, property)),
        (prediction, predicted.into()),
        ("fit.csv", fit),
        (bodies, targets.csv().into()),
    ])
}

fn figures(
    meshed: &Meshed,
    found: &Found,
    volume: &Volume<'_>,
    levels: &[slices::Level],
) -> Vec<(&'static str, Figure)> {
    let Meshed { words, views, .. } = meshed;
    let survey = meshed.problem.survey();
    let shading = Shading::from_zero(words.scale, volume.shown());
    let cut = |title: &str, lines: &[_]| {
        sections::figure(title, volume, lines, views.exaggeration, &shading)
    };
    let mut figures = vec![("bodies", maps::of_the_bodies(volume, survey, &shading))];
    if !views.sections.is_empty() {
        figures.push(("sections", cut("Sections", &views.sections)));
    }
    figures.extend([
        (
            "sections-east",
            cut("Sections from west to east", &sections::through_the_bodies(volume, 1)),
        ),
        (
            "sections-north",
            cut("Sections from south to north", &sections::through_the_bodies(volume, 0)),
        ),
        ("slices", slices::figure(&format!("{} by depth", words.title), volume, levels, &shading)),
    ]);
    figures.extend(maps::of_the_fit(words, survey, &found.predicted));
    figures
}
