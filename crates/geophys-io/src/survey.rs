//! Tables of measurements at stations.

use geophys_invert::{Station, Survey};
use serde::{Deserialize, Serialize};

use crate::density::{Field, Observations};
use crate::table::Quantity::{Any, Gravity, Length, Magnetic, Share};
use crate::table::{Column, Role, Rows, Selection, Table};
use crate::{Error, Loaded, Options, Source, Unit};

/// What a table of stations is for. That sets its roles, and their order if it has no header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SurveyKind {
    /// `x` (or `easting` and `northing`), `value` in nT; optionally `sigma`.
    Magnetic,
    /// `easting`, `northing` (or `x` alone), `value` in any unit.
    Trend,
    /// `x` (or `easting` and `northing`), `value` in mGal; optionally `elevation` and `sigma`.
    Basin,
    /// `easting`, `northing`, `elevation`, `value` in mGal; optionally `sigma`. Or UBC
    /// observations.
    Density,
    /// `easting`, `northing`, `elevation`, `value` in nT; optionally `sigma`. Or UBC magnetic
    /// observations.
    Susceptibility,
}

impl SurveyKind {
    /// Whether its stations stand over a 3-D mesh, and so need all three coordinates.
    fn is_over_a_mesh(self) -> bool {
        matches!(self, Self::Density | Self::Susceptibility)
    }
}

pub(crate) const X: &Role =
    &Role::new("x", &[Length], &["distance", "dist", "position", "chainage"], &["distance", "x"]);
/// A station's number is its place only where nothing else is.
const STATION: &Role = &Role::new("station", &[Length], &["stn", "offset"], &[]);
pub(crate) const EASTING: &Role = &Role::new(
    "easting",
    &[Length],
    &["east", "e", "utmx", "xutm", "utme"],
    &["easting", "eastings"],
);
pub(crate) const NORTHING: &Role = &Role::new(
    "northing",
    &[Length],
    &["north", "n", "y", "utmy", "yutm", "utmn"],
    &["northing", "northings", "y"],
);
pub(crate) const ELEVATION: &Role = &Role::new(
    "elevation",
    &[Length],
    &["z", "h", "upward"],
    &["elevation", "elev", "height", "altitude", "alt"],
);
/// Columns that are known so as not to be taken for something else.
const LABEL: &Role = &Role::new(
    "label",
    &[],
    &[],
    &["id", "no", "number", "name", "index", "fid", "line", "point", "date", "time"],
);
const DEGREES: &Role =
    &Role::new("degrees", &[], &[], &["lon", "long", "longitude", "lat", "latitude"]);
const SIGMA: &Role = &Role::sigma(&[Gravity, Magnetic, Share]);

const FIELD_WORDS: &[&str] = &[
    "value", "anomaly", "field", "mag", "magnetic", "tmi", "rtp", "gravity", "grav", "bouguer",
    "residual", "observed",
];
const NANOTESLA: &Role =
    &Role::new("value", &[Magnetic], &["observed", "t", "dt", "b", "nt"], FIELD_WORDS);
const MILLIGAL: &Role = &Role::new("value", &[Gravity], &["g", "gz", "dg", "mgal"], FIELD_WORDS);
const ANY_VALUE: &Role = &Role::new("value", &[Any], &["observed", "g", "gz", "t"], FIELD_WORDS);

/// The names of a column of what a model predicts.
const PREDICTIONS: [&str; 7] =
    ["predicted", "calculated", "computed", "modelled", "modeled", "fitted", "synthetic"];

/// Reads a survey. Of the columns `observed`, `regional` and `residual` it takes the residual, and of
/// `observed`, `predicted` and `residual` the observed.
///
/// # Errors
///
/// If the table is malformed, or does not say which column holds what.
pub fn read_survey(
    source: &Source,
    options: &Options,
    kind: SurveyKind,
) -> Result<Loaded<Survey>, Error> {
    Ok(read_passing(source, options, kind, false)?.map(|(survey, _)| survey))
}

/// What a station has that a trend does not use.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Passed {
    pub(crate) elevation: Option<f64>,
    pub(crate) sigma: Option<f64>,
}

/// Reads a survey and, if it is `passing` them on, each station's unused elevation and sigma.
pub(crate) fn read_passing(
    source: &Source,
    options: &Options,
    kind: SurveyKind,
    passing: bool,
) -> Result<Loaded<(Survey, Vec<Passed>)>, Error> {
    let ubc = ubc_table(source, options, kind)?;
    let table = Table::new(ubc.as_ref().unwrap_or(source), options)?;
    let (roles, order): (&'static [&Role], &[&[&Role]]) = match kind {
        SurveyKind::Magnetic => (MAGNETIC_ROLES, &[&[X, EASTING], &[NANOTESLA], &[SIGMA]]),
        SurveyKind::Trend if table.columns() == 2 => (TREND_ROLES, &[&[X, EASTING], &[ANY_VALUE]]),
        SurveyKind::Trend if options.assigns(X) => (TREND_ROLES, &[]),
        SurveyKind::Trend => (TREND_ROLES, &[&[EASTING], &[NORTHING], &[ANY_VALUE]]),
        SurveyKind::Basin => (GRAVITY_ROLES, &[&[X, EASTING], &[MILLIGAL], &[ELEVATION], &[SIGMA]]),
        SurveyKind::Density => {
            (GRAVITY_ROLES, &[&[EASTING, X], &[NORTHING], &[ELEVATION], &[MILLIGAL], &[SIGMA]])
        }
        SurveyKind::Susceptibility => {
            (MAGNETIC_ROLES, &[&[EASTING, X], &[NORTHING], &[ELEVATION], &[NANOTESLA], &[SIGMA]])
        }
    };
    let mut selection = Selection::new(&table, roles, order)?;
    let (value, choice) = value_column(&mut selection, options, roles[roles.len() - 1], kind)?;
    check_field(&selection, options, &value, kind)?;
    let (x, northing) = place_columns(&selection, options, kind)?;
    let elevation = match kind {
        SurveyKind::Density | SurveyKind::Susceptibility => Some(selection.required(&[ELEVATION])?),
        SurveyKind::Basin => selection.optional(&[ELEVATION])?,
        _ => None,
    };
    let weighted = options.reads_sigmas() && (kind != SurveyKind::Trend || options.assigns(SIGMA));
    let sigma = if weighted { selection.optional(&[SIGMA])? } else { None };

    if let Some(sigma) = &sigma {
        check_sigma(&selection, sigma, &value, kind)?;
    }

    let rows = Rows::read(
        &selection,
        [Some(&x), northing.as_ref(), elevation.as_ref(), Some(&value), sigma.as_ref()],
    )?;
    let rows = rows.complete();
    let stations = rows.values.iter().map(|row| {
        let scaled = |column: &Option<Column>, at: usize| {
            column.as_ref().map(|column| row[at] * column.factor())
        };
        let (x, datum) = (row[0] * x.factor(), row[3] * value.factor());
        let sigma = sigma.as_ref().map(|column| in_datums_unit(row[4], column, datum, &value));
        let station = scaled(&northing, 1)
            .map_or(Station::on_line(x, datum), |northing| Station::new(x, northing, datum));
        station.with_elevation(scaled(&elevation, 2)).with_sigma(sigma)
    });
    let survey = Survey::new(stations).map_err(|error| rows.refusal(source, &error))?;
    let mut loaded = rows.loaded((survey, Vec::new()));
    loaded.reading.push_str(choice);
    if kind == SurveyKind::Trend {
        loaded.unit = value.symbol().map(Unit::new);
    }
    if passing {
        let passed = passed(&selection, options, (&loaded.value.0, &rows.lines), &value);
        loaded.value.1 = passed.0;
        loaded.warnings.extend(passed.1);
    }
    if x.is(STATION) && x.unit.is_none() {
        loaded
            .warnings
            .push("the stations' numbers are taken as metres along the profile".to_owned());
    }
    if !selection.has_header()
        && table.columns() > order.len()
        && !options.assigns(roles[roles.len() - 1])
    {
        let cause = format!(
            "the table has {} columns and no header to say which is the value",
            table.columns()
        );
        return Err(
            selection.error(cause, "add a header, or give --column value=NUMBER".to_owned())
        );
    }
    Ok(loaded)
}

const TREND_ROLES: &[&Role] =
    &[SIGMA, X, STATION, EASTING, NORTHING, ELEVATION, DEGREES, LABEL, ANY_VALUE];
const MAGNETIC_ROLES: &[&Role] =
    &[SIGMA, X, STATION, EASTING, NORTHING, ELEVATION, DEGREES, LABEL, NANOTESLA];
const GRAVITY_ROLES: &[&Role] =
    &[SIGMA, X, STATION, EASTING, NORTHING, ELEVATION, DEGREES, LABEL, MILLIGAL];

/// UBC observations as a table; `None` for another format.
fn ubc_table(
    source: &Source,
    options: &Options,
    kind: SurveyKind,
) -> Result<Option<Source>, Error> {
    /// A place and a value. A narrower table under a count is more likely a profile.
    const FEWEST_COLUMNS: usize = 4;
    let Some(ubc) = Observations::recognise(source) else { return Ok(None) };
    match (ubc.field, kind) {
        (Field::Magnetic, SurveyKind::Basin | SurveyKind::Density) => Err(source.error(
            None,
            "these are UBC magnetic observations in nT, not gravity: they start with an inducing field",
            "give gravity data; `invert susceptibility` takes these",
        )),
        (Field::Gravity, SurveyKind::Susceptibility) if !options.assigns(NANOTESLA) => Err(source.error(
            None,
            "these are UBC gravity observations in mGal, not magnetic ones: they start with no inducing field",
            "give them to `invert density`; or, if they are in nT, vouch for them with --column value=4",
        )),
        _ if kind.is_over_a_mesh() => ubc.table(false).map(Some),
        (Field::Gravity, _) if kind == SurveyKind::Magnetic || ubc.width < FEWEST_COLUMNS => Ok(None),
        _ => ubc.table(true).map(Some),
    }
}

/// Refuses a sigma of gravity beside magnetic values, and the reverse.
fn check_sigma(
    selection: &Selection<'_>,
    sigma: &Column,
    value: &Column,
    kind: SurveyKind,
) -> Result<(), Error> {
    let measured = match kind {
        SurveyKind::Magnetic | SurveyKind::Susceptibility => Some(Magnetic),
        SurveyKind::Basin | SurveyKind::Density => Some(Gravity),
        SurveyKind::Trend => value.unit.map(|unit| unit.quantity),
    };
    match sigma.unit.zip(measured) {
        Some((unit, measured)) if ![Share, measured].contains(&unit.quantity) => Err(selection
            .error(
                format!(
                    "{} is in {}, which is no unit of {}",
                    sigma.name(),
                    sigma.symbol().unwrap_or_default(),
                    value.name()
                ),
                "give the values and their sigmas in units of one quantity".to_owned(),
            )),
        _ => Ok(()),
    }
}

/// A sigma in the unit in which its `datum`, of the `value` column, is kept.
fn in_datums_unit(sigma: f64, column: &Column, datum: f64, value: &Column) -> f64 {
    match (column.unit, value.unit) {
        (Some(own), _) if own.quantity == Share => sigma * own.factor * datum.abs(),
        (Some(own), Some(unit)) => sigma * (own.factor / unit.factor * value.factor()),
        (Some(own), None) if !value.keeps_its_unit() => sigma * own.factor,
        _ => sigma * value.factor(),
    }
}

/// The elevation and sigma on each of the survey's lines, and why any are not passed on. A fault in
/// these columns is no reason to refuse a fit that does not use them.
fn passed(
    selection: &Selection<'_>,
    options: &Options,
    (survey, lines): (&Survey, &[usize]),
    value: &Column,
) -> (Vec<Passed>, Vec<String>) {
    let mut passed = vec![Passed::default(); lines.len()];
    let mut warnings = Vec::new();
    for role in [ELEVATION].into_iter().chain(options.reads_sigmas().then_some(SIGMA)) {
        let read = |column: Column| Ok((Rows::read(selection, [Some(&column)])?, column));
        let (rows, column) =
            match selection.optional(&[role]).and_then(|own| own.map(read).transpose()) {
                Ok(Some(found)) => found,
                Ok(None) => continue,
                Err(error) => {
                    warnings.push(format!(
                        "the {} is not passed on to the fit's table: {error}",
                        role.name
                    ));
                    continue;
                }
            };
        warnings.extend_from_slice(column.warnings());
        for ((passed, line), station) in passed.iter_mut().zip(lines).zip(survey.stations()) {
            let found = rows.lines.binary_search(line).ok().map(|index| rows.values[index][0]);
            let found = found.filter(|number| number.is_finite());
            if column.is(SIGMA) {
                passed.sigma =
                    found.map(|own| in_datums_unit(own, &column, station.value(), value));
            } else {
                passed.elevation = found.map(|elevation| elevation * column.factor());
            }
        }
    }
    (passed, warnings)
}

/// Refuses values whose heading names the other field, and no unit.
fn check_field(
    selection: &Selection<'_>,
    options: &Options,
    value: &Column,
    kind: SurveyKind,
) -> Result<(), Error> {
    let (words, found, wanted): (&[&str], _, _) = match kind {
        SurveyKind::Magnetic | SurveyKind::Susceptibility => {
            (&["gravity", "grav", "bouguer"], "gravity", "magnetic")
        }
        SurveyKind::Basin | SurveyKind::Density => {
            (&["mag", "magnetic", "tmi", "rtp"], "magnetic", "gravity")
        }
        SurveyKind::Trend => return Ok(()),
    };
    if value.unit.is_some()
        || options.assigns(ANY_VALUE)
        || !words.iter().any(|word| value.mentions(word))
    {
        return Ok(());
    }
    Err(selection.error(
        format!("{} names {found} data, and these must be {wanted} data", value.name()),
        "give other data, or vouch for these with --column value=NUMBER".to_owned(),
    ))
}

/// The column of values, and what the summary says of the choice if there was one to make.
fn value_column(
    selection: &mut Selection<'_>,
    options: &Options,
    role: &'static Role,
    kind: SurveyKind,
) -> Result<(Column, &'static str), Error> {
    let mut choice = "";
    if !options.assigns(role) && selection.has_name("residual") {
        let is_gravity = matches!(kind, SurveyKind::Basin | SurveyKind::Density);
        let has_regional = selection.has_name("regional");
        if PREDICTIONS.iter().any(|name| selection.has_name(name)) {
            // An inversion's residual is only its misfit.
            if selection.prefer(role, |heading, _| heading == "observed") {
                choice = "; beside a prediction, the observed values are the data";
            }
        } else if has_regional && (is_gravity || selection.has_name("observed")) {
            selection.prefer(role, |heading, _| heading == "residual");
            choice = "; beside a regional, the residual is the data";
        } else if is_gravity {
            // A body's gravity is what a regional leaves, so of several anomalies that is meant.
            selection.prefer(role, |heading, _| heading == "residual");
        }
    }
    if selection.optional(&[role])?.is_none() {
        // The one column that is left, if only one could be it.
        let last = if selection.width() == 2 { "y" } else { "z" };
        selection.prefer(role, |heading, unknown| {
            unknown || (heading == last && !kind.is_over_a_mesh())
        });
    }
    Ok((selection.required(&[role])?, choice))
}

/// The x or easting, and the northing if it is in use.
fn place_columns(
    selection: &Selection<'_>,
    options: &Options,
    kind: SurveyKind,
) -> Result<(Column, Option<Column>), Error> {
    let on_map = options.assigns(EASTING) || options.assigns(NORTHING);
    let along = options.assigns(X) && !on_map && !kind.is_over_a_mesh();
    let profile = matches!(kind, SurveyKind::Magnetic | SurveyKind::Basin) && !on_map;
    let (x, easting) = (selection.optional(&[X])?, selection.optional(&[EASTING])?);
    let northing = if along { None } else { selection.optional(&[NORTHING])? };
    let lacking = northing.is_none() && !along && (!profile || x.is_none() && easting.is_none());
    if lacking && selection.optional(&[DEGREES]).map_or(true, |column| column.is_some()) {
        let help =
            "project them to metres, such as UTM, as columns easting and northing".to_owned();
        return Err(selection.error("the stations are in longitude and latitude".to_owned(), help));
    }
    if lacking && easting.is_some() {
        selection.required(&[NORTHING])?;
    }
    match (x, easting, northing) {
        // Beside a y and no easting, x is the easting; a distance is not.
        (Some(x), easting, _) if along || (profile && (easting.is_some() || !x.mentions("x"))) => {
            Ok((x, None))
        }
        (x, easting, None) if kind.is_over_a_mesh() => Ok((
            easting.or(x).map_or_else(|| selection.required(&[EASTING]), Ok)?,
            Some(selection.required(&[NORTHING])?),
        )),
        (_, Some(x), northing) | (Some(x), None, northing) => Ok((x, northing)),
        (None, None, Some(_)) => Ok((selection.required(&[EASTING])?, None)),
        (None, None, None) => Ok((selection.required(&[X, STATION])?, None)),
    }
}
