//! The text files of UBC-GIF's gravity programs.

use geophys_forward::prisms::{Mesh, Model};
use geophys_invert::Survey;

use crate::cells::{self, Property};
use crate::error::quoted;
use crate::table::plain_number;
use crate::{Error, Loaded, Source};

const MESH_FORM: &str = "a UBC mesh has the cell counts east, north and down; its top south-west \
    corner; and then the widths along each axis, where 60*20 repeats";

/// The words of a line, up to any comment.
pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split('!').next().unwrap_or(line).split([' ', '\t', ',']).filter(|word| !word.is_empty())
}

/// Every word, with its line.
pub(crate) fn tokens(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    source.content().flat_map(|(line, text)| words(text).map(move |word| (line, word)))
}

/// A survey as UBC observations. A missing northing or elevation is written as 0.
pub fn write_observations(survey: &Survey) -> String {
    let rows = survey.stations().iter().map(|station| {
        let [northing, elevation] =
            [station.northing(), station.elevation()].map(|v| v.unwrap_or(0.0));
        let sigma = station.sigma().map(|sigma| format!(" {sigma:?}")).unwrap_or_default();
        format!("{} {northing} {elevation} {:?}{sigma}\n", station.x(), station.value())
    });
    format!("{}\n{}", survey.stations().len(), rows.collect::<String>())
}

/// Reads a UBC mesh.
///
/// # Errors
///
/// If the file is malformed, has too few or too many widths, or describes no possible mesh.
pub fn read_mesh(source: &Source) -> Result<Loaded<Mesh>, Error> {
    let (mut tokens, last) = (tokens(source), source.lines().last().map(|(line, _)| line));
    let mut next = |what: &str| {
        tokens
            .next()
            .ok_or_else(|| source.error(last, format!("the file ends before {what}"), MESH_FORM))
    };
    let wrong = |(line, word): (usize, &str), what: &str| {
        source.error(line, format!("{} is not {what}", quoted(word)), MESH_FORM)
    };
    let (mut shape, mut corner, mut first) = ([0_usize; 3], [0.0; 3], None);
    for count in &mut shape {
        let token = next("the three cell counts")?;
        *count = token.1.parse().map_err(|_| wrong(token, "a count of cells"))?;
        first = first.or(Some(token.0));
    }
    // The counts alone, so that a few bytes cannot ask for gigabytes of widths.
    if shape.iter().any(|&count| count > 100_000) {
        return Err(source.error(first, "there are over 100000 cells along an axis", MESH_FORM));
    }
    for coordinate in &mut corner {
        let token = next("the corner's three coordinates")?;
        *coordinate = plain_number(token.1).ok_or_else(|| wrong(token, "a coordinate"))?;
    }
    let mut widths = [const { Vec::new() }; 3];
    for ((widths, count), axis) in widths.iter_mut().zip(shape).zip(["east", "north", "down"]) {
        let what = format!("one of the {count} widths {axis}");
        while widths.len() < count {
            let token = next(&what)?;
            let (repeats, width) = token.1.split_once('*').unwrap_or(("1", token.1));
            let repeats = repeats.parse().ok().filter(|&repeats| repeats <= count - widths.len());
            let width = plain_number(width).filter(|&width| width > 0.0 && width.is_finite());
            let (repeats, width) = repeats.zip(width).ok_or_else(|| wrong(token, &what))?;
            widths.extend(std::iter::repeat_n(width, repeats));
        }
    }
    if let Some((line, word)) = tokens.next() {
        let cause = format!("{} follows the last width that the counts ask for", quoted(word));
        return Err(source.error(line, cause, MESH_FORM));
    }
    let mesh =
        Mesh::new(corner, widths).map_err(|error| source.error(first, &error, error.help()))?;
    Ok(Loaded::new(mesh, "a UBC mesh"))
}

/// The text that [`read_mesh`] reads.
pub fn write_mesh(mesh: &Mesh) -> String {
    let ([east, north, down], [x, y, z]) = (mesh.shape(), mesh.edges().map(|edges| edges[0]));
    let run = |run: &[f64]| match run.len() {
        1 => run[0].to_string(),
        count => format!("{count}*{}", run[0]),
    };
    let lines =
        mesh.widths().map(|widths| widths.chunk_by(f64::eq).map(run).collect::<Vec<_>>().join(" "));
    format!("{east} {north} {down}\n{x} {y} {z}\n{}\n", lines.join("\n"))
}

/// Reads a UBC model: a density contrast in g/cm³ for each cell of `mesh`, with −100, −99999 or
/// `nan` for air.
///
/// # Errors
///
/// If a value is no number or seems to be in kg/m³, or the model is not of the mesh's size.
pub fn read_model(source: &Source, mesh: Mesh) -> Result<Loaded<Model>, Error> {
    let mut loaded = cells::ubc::read_values(source, &mesh, Property::Density)?;
    let model = Model::new(mesh, std::mem::take(&mut loaded.value))
        .map_err(|error| source.error(None, &error, error.help()))?;
    Ok(loaded.map(|_| model))
}

/// The text that [`read_model`] reads.
pub fn write_model(model: &Model) -> String {
    cells::write_ubc(model.densities(), Property::Density)
}
