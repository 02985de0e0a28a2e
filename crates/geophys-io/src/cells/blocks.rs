//! Tables of prisms, and what they give the cells of a mesh.

use std::ops::Range;

use geophys_forward::prisms::{Mesh, Prism};

use super::property::{GREATEST_IN_UBC, Property};
use crate::dispersion::DENSITY;
use crate::table::Quantity::{Angle, Density, Length};
use crate::table::{Role, Rows, Selection, Table};
use crate::{Csv, Error, Loaded, Options, Source};

/// East, north and up, each from low to high.
pub(crate) type Sides = [[f64; 2]; 3];

const WEST: &Role = &Role::new("west", &[Length], &["w", "xmin", "x1"], &["west"]);
const EAST: &Role = &Role::new("east", &[Length], &["e", "xmax", "x2"], &["east"]);
const SOUTH: &Role = &Role::new("south", &[Length], &["s", "ymin", "y1"], &["south"]);
const NORTH: &Role = &Role::new("north", &[Length], &["n", "ymax", "y2"], &["north"]);
const BOTTOM: &Role = &Role::new("bottom", &[Length], &["base", "zmin"], &["bottom"]);
const TOP: &Role = &Role::new("top", &[Length], &["zmax"], &["top"]);

const CONTRAST: &Role = &Role { headings: &["rho", "ρ", "dens", "contrast"], ..*DENSITY };
pub(crate) const SUSCEPTIBILITY: &Role = &Role::new(
    "susceptibility",
    &[],
    &["k"],
    &["susceptibility", "susc", "sus", "chi", "χ", "kappa", "κ"],
);
pub(crate) const REMANENCE: &Role = &Role::new(
    "remanence",
    &[],
    &[],
    &["remanence", "remanent", "nrm", "magnetisation", "magnetization"],
);
const INCLINATION: &Role =
    &Role::new("inclination", &[Angle], &[], &["inclination", "incl", "inc"]);
const DECLINATION: &Role =
    &Role::new("declination", &[Angle], &[], &["declination", "decl", "dec"]);

const MIN: &Role = &Role::new("min", &[Density], &[], &["min", "minimum", "low", "lower"]);
const MAX: &Role = &Role::new("max", &[Density], &[], &["max", "maximum", "high", "upper"]);
const MIN_SI: &Role = &Role { quantities: &[], ..*MIN };
const MAX_SI: &Role = &Role { quantities: &[], ..*MAX };

static DENSE: [&Role; 7] = [WEST, EAST, SOUTH, NORTH, BOTTOM, TOP, CONTRAST];
static SUSCEPTIBLE: [&Role; 7] = [WEST, EAST, SOUTH, NORTH, BOTTOM, TOP, SUSCEPTIBILITY];
pub(crate) static MAGNETISED: [&Role; 10] =
    [WEST, EAST, SOUTH, NORTH, BOTTOM, TOP, SUSCEPTIBILITY, INCLINATION, DECLINATION, REMANENCE];
static DENSITY_BOUNDS: [&Role; 8] = [WEST, EAST, SOUTH, NORTH, BOTTOM, TOP, MIN, MAX];
static SUSCEPTIBILITY_BOUNDS: [&Role; 8] = [WEST, EAST, SOUTH, NORTH, BOTTOM, TOP, MIN_SI, MAX_SI];

/// The words that a heading may have beside its name, where no unit is converted.
const PLAIN_WORDS: &[&str] =
    &["magnetic", "mag", "volume", "contrast", "susceptibility", "bound", "intensity", "in"];

/// Whether a table has a column for a density, and whether it has one for a magnetisation.
pub(crate) fn properties(source: &Source) -> [bool; 2] {
    static ROLES: [&Role; 9] =
        [WEST, EAST, SOUTH, NORTH, BOTTOM, TOP, CONTRAST, SUSCEPTIBILITY, REMANENCE];
    let options = Options::default();
    let Ok(table) = Table::new(source, &options) else { return [false; 2] };
    let Ok(selection) = Selection::new(&table, &ROLES, &[]) else { return [false; 2] };
    let has = |roles: &[&'static Role]| !matches!(selection.optional(roles), Ok(None));
    [has(&[CONTRAST]), has(&[SUSCEPTIBILITY, REMANENCE])]
}

/// Rows that start with a prism's six sides, which are checked. So many columns are `required`.
pub(crate) fn rows<const N: usize>(
    source: &Source,
    roles: &'static [&'static Role; N],
    required: usize,
) -> Result<Rows<N>, Error> {
    let options = Options::default();
    let table = Table::new(source, &options)?;
    if table.columns() == 1 {
        let cause = "there is one value in a row, as in a UBC model, and no mesh";
        return Err(source.error(None, cause, "name its mesh with --mesh"));
    }
    let selection = Selection::new(&table, roles, &roles.chunks(1).collect::<Vec<_>>())?;
    for &role in roles.iter().filter(|role| role.quantities.is_empty()) {
        check_unit(&selection, role)?;
    }
    let rows = Rows::by_roles(&selection, *roles, required)?;
    rows.refuse_gaps(source)?;
    for (row, &line) in rows.values.iter().zip(&rows.lines) {
        let [easting, northing, elevation] = sides(row);
        Prism::new(easting, northing, elevation, 0.0)
            .map_err(|error| source.error(line, &error, error.help()))?;
    }
    Ok(rows)
}

/// Susceptibilities come in SI, cgs and several powers of ten, so a heading may hint at no other.
fn check_unit(selection: &Selection<'_>, role: &'static Role) -> Result<(), Error> {
    let Ok(Some(column)) = selection.optional(&[role]) else { return Ok(()) };
    let (unit, help): (&[&str], _) = if column.is(REMANENCE) {
        (&["a", "m"], "give the remanence in A/m, and head it \"remanence (A/m)\"")
    } else {
        (&["si"], "give plain SI, and say so: divide 10⁻³ SI by 1000, and multiply cgs by 4π")
    };
    if column.names_only(&[unit, PLAIN_WORDS].concat()) {
        return Ok(());
    }
    Err(selection.error(format!("{} may be in another unit", column.name()), help.to_owned()))
}

pub(crate) fn sides<const N: usize>(row: &[f64; N]) -> Sides {
    [[row[0], row[1]], [row[2], row[3]], [row[4], row[5]]]
}

/// Refuses values that no rock has, and gives a warning of those that are doubtful.
pub(crate) fn check_values<const N: usize>(
    source: &Source,
    rows: &Rows<N>,
    columns: Range<usize>,
    property: Property,
) -> Result<Option<String>, Error> {
    let (greatest, help) = match property {
        Property::Density => (1e13, "give densities in kg/m³"),
        Property::Susceptibility => (GREATEST_IN_UBC, "give plain SI: divide 10⁻³ SI by 1000"),
    };
    let mut largest = 0.0_f64;
    for (row, &line) in rows.values.iter().zip(&rows.lines) {
        for value in &row[columns.clone()] {
            if value.abs() > greatest {
                let cause = format!("the {} is {value:?}, beyond any rock", property.name());
                return Err(source.error(line, cause, help));
            }
            largest = largest.max(value.abs());
        }
    }
    Ok(property.doubt(largest))
}

/// Reads each prism's sides and its value.
pub(crate) fn read(
    source: &Source,
    property: Property,
) -> Result<Loaded<Vec<(Sides, f64)>>, Error> {
    let roles = if property == Property::Density { &DENSE } else { &SUSCEPTIBLE };
    let rows = rows(source, roles, roles.len())?;
    let doubt = check_values(source, &rows, 6..7, property)?;
    let mut loaded = rows.loaded(rows.values.iter().map(|row| (sides(row), row[6])).collect());
    loaded.warnings.extend(doubt);
    Ok(loaded)
}

/// The table that [`read`] reads.
pub(crate) fn write(blocks: impl Iterator<Item = (Sides, f64)>, property: Property) -> Csv {
    let names = ["west_m", "east_m", "south_m", "north_m", "bottom_m", "top_m", property.heading()];
    let mut csv = Csv::new(names);
    for (sides, value) in blocks {
        sides.as_flattened().iter().fold(&mut csv, |csv, &side| csv.number(side));
        csv.number(value).end_row();
    }
    csv
}

/// Each cell's mean of the blocks' values.
pub(super) fn means(
    source: &Source,
    blocks: &[(Sides, f64)],
    mesh: &Mesh,
) -> Result<Vec<f64>, Error> {
    let mut means = vec![0.0; mesh.cell_count()];
    let mut is_reached = false;
    for &(sides, value) in blocks {
        for (cell, own) in cells_met(mesh, sides) {
            let share = |axis: usize| {
                let [low, high] = own[axis];
                (high.min(sides[axis][1]) - low.max(sides[axis][0])) / (high - low)
            };
            means[cell] += value * share(0) * share(1) * share(2);
            is_reached = true;
        }
    }
    if is_reached { Ok(means) } else { Err(outside(source, "no prism reaches into the mesh")) }
}

pub(super) fn read_bounds(
    source: &Source,
    mesh: &Mesh,
    property: Property,
) -> Result<Loaded<Vec<[f64; 2]>>, Error> {
    let roles =
        if property == Property::Density { &DENSITY_BOUNDS } else { &SUSCEPTIBILITY_BOUNDS };
    let rows = rows(source, roles, roles.len())?;
    let doubt = check_values(source, &rows, 6..8, property)?;
    let mut bounds = vec![[f64::NEG_INFINITY, f64::INFINITY]; mesh.cell_count()];
    let mut idle = Vec::new();
    for (row, &line) in rows.values.iter().zip(&rows.lines) {
        let [.., low, high] = *row;
        if low > high {
            let cause = format!("the bounds {low} and {high} are upside down");
            return Err(source.error(line, cause, "give the lower bound as min"));
        }
        let sides = sides(row);
        let holds_centre = |(_, own): &(usize, Sides)| {
            own.iter()
                .zip(sides)
                .all(|(own, [low, high])| (low..=high).contains(&own[0].midpoint(own[1])))
        };
        let mut cells = cells_met(mesh, sides).filter(holds_centre).peekable();
        idle.extend(cells.peek().is_none().then_some(line));
        cells.for_each(|(cell, _)| bounds[cell] = [low, high]);
    }
    if idle.len() == rows.lines.len() {
        return Err(outside(source, "no prism holds the centre of a cell"));
    }
    let mut loaded = rows.loaded(bounds).leaving_out(&idle, "the prism holds no cell's centre");
    loaded.warnings.extend(doubt);
    Ok(loaded)
}

fn outside(source: &Source, cause: &str) -> Error {
    let help = "use the stations' system of coordinates, with bottom and top as elevations";
    source.error(None, cause, help)
}

/// The cells that share some volume with a prism, with their sides.
fn cells_met(mesh: &Mesh, sides: Sides) -> impl Iterator<Item = (usize, Sides)> {
    let [x, y, z] = mesh.edges();
    let [east, _, down] = mesh.shape();
    let rising = |edges: &[f64], [low, high]: [f64; 2]| {
        edges[1..].partition_point(|&edge| edge <= low)
            ..edges[..edges.len() - 1].partition_point(|&edge| edge < high)
    };
    let columns = rising(x, sides[0]);
    let rows = rising(y, sides[1]);
    let [bottom, top] = sides[2];
    let layers = z[1..].partition_point(|&edge| edge >= top)
        ..z[..down].partition_point(|&edge| edge > bottom);
    let places = rows.flat_map(move |j| columns.clone().map(move |i| (i, j)));
    places.flat_map(move |(i, j)| {
        layers.clone().map(move |k| {
            (k + down * (i + east * j), [[x[i], x[i + 1]], [y[j], y[j + 1]], [z[k + 1], z[k]]])
        })
    })
}
