//! UBC-GIF's files of one or two numbers for each cell.

use geophys_forward::prisms::Mesh;

use super::property::{GREATEST_IN_UBC, Property};
use crate::density::{tokens, words};
use crate::error::quoted;
use crate::table::plain_number;
use crate::{Error, Loaded, Source};

/// What is written for air.
const AIR: f64 = -100.0;

/// Whether a file starts as a list of numbers, and not as a table of prisms.
pub(super) fn recognises(source: &Source) -> bool {
    /// Six sides, and then a value or two bounds.
    const TABLE_WIDTHS: [usize; 2] = [7, 8];
    source.content().next().is_some_and(|(_, line)| {
        words(line).all(|word| plain_number(word).is_some())
            && !TABLE_WIDTHS.contains(&words(line).count())
    })
}

pub(crate) fn read_values(
    source: &Source,
    mesh: &Mesh,
    property: Property,
) -> Result<Loaded<Vec<Option<f64>>>, Error> {
    check_count(source, mesh, 1)?;
    // UBC's magnetic programs have marked air with −1, which no rock is near.
    let is_rock = |value: &f64| property != Property::Susceptibility || *value != -1.0;
    let value = |token| Ok(value(source, token, property)?.filter(is_rock));
    let values = tokens(source).map(value).collect::<Result<_, Error>>()?;
    Ok(Loaded::new(values, format!("a UBC model, in {}", property.ubc_unit().0)))
}

pub(super) fn read_bounds(
    source: &Source,
    mesh: &Mesh,
    property: Property,
) -> Result<Loaded<Vec<[f64; 2]>>, Error> {
    check_count(source, mesh, 2)?;
    let mut bounds = Vec::with_capacity(mesh.cell_count());
    for (first, second) in tokens(source).step_by(2).zip(tokens(source).skip(1).step_by(2)) {
        let low = value(source, first, property)?.unwrap_or(f64::NEG_INFINITY);
        let high = value(source, second, property)?.unwrap_or(f64::INFINITY);
        if low > high {
            let cause = format!("the bounds {} and {} are upside down", first.1, second.1);
            return Err(source.error(first.0, cause, "give the lower bound first"));
        }
        bounds.push([low, high]);
    }
    Ok(Loaded::new(bounds, format!("UBC bounds, in {}", property.ubc_unit().0)))
}

fn check_count(source: &Source, mesh: &Mesh, for_each_cell: usize) -> Result<(), Error> {
    let count = tokens(source).count();
    let cells = mesh.cell_count();
    if count == for_each_cell * cells {
        return Ok(());
    }
    let [east, north, down] = mesh.shape();
    let cause = format!(
        "the model has {count} values, and its mesh has {east} × {north} × {down} = {cells} cells"
    );
    let help = match for_each_cell {
        1 => "give a UBC model with the mesh that it was made on",
        _ => "give a lower and an upper bound for each cell, with the mesh that they were made on",
    };
    Err(source.error(None, cause, help))
}

/// One word as a value in our unit; `None` if it marks air.
fn value(
    source: &Source,
    (line, word): (usize, &str),
    property: Property,
) -> Result<Option<f64>, Error> {
    let name = property.name();
    let (unit, factor) = property.ubc_unit();
    match plain_number(word) {
        Some(value) if value.is_nan() || value == AIR || value == -99_999.0 => Ok(None),
        Some(value) if value.abs() <= GREATEST_IN_UBC => Ok(Some(factor * value)),
        Some(value) => {
            let cause = format!("the {name} is {value:?}, too great for the {unit} of a UBC model");
            let help = match property {
                Property::Density => "divide kg/m³ by 1000, and write -100 for air",
                Property::Susceptibility => "divide 10⁻³ SI by 1000, and write -100 for air",
            };
            Err(source.error(line, cause, help))
        }
        None => {
            let cause = format!("{} is not a number", quoted(word));
            Err(source.error(line, cause, format!("give one {name} in each row")))
        }
    }
}

/// A UBC model: a value in g/cm³ or SI in each row, and −100 for air.
pub fn write_ubc(values: &[Option<f64>], property: Property) -> String {
    let (_, factor) = property.ubc_unit();
    let row = |value: &Option<f64>| format!("{:?}\n", value.map_or(AIR, |value| value / factor));
    values.iter().map(row).collect()
}
