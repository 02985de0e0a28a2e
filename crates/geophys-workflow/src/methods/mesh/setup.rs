//! From the settings and the files to a survey on its mesh.

use geophys_figure::{extent, rounded};
use geophys_forward::prisms::{MainField, Mesh};
use geophys_invert::density::{Colony, Options, Regional};
use geophys_invert::{Station, Survey, density, susceptibility};
use geophys_io::cells::{read_bounds, read_values};
use geophys_io::density::{read_ground, read_mesh};

use super::inverse::Inverse;
use super::settings::Shared;
use super::views::Views;
use super::words::Words;
use super::{Field, MaxDepth};
use crate::error::{At, Error, Result};
use crate::folder::digest;
use crate::input::Input;
use crate::values::Range;
use crate::warning::Code;

/// The Earth's Bouguer anomalies span less than this many mGal.
const WIDEST_GRAVITY: f64 = 1000.0;

/// Values that all lie within this share of the main field's intensity are that field, not its anomaly.
const NEAR_THE_MAIN_FIELD: f64 = 0.5;

/// A survey on its mesh, and how its answer is to be shown.
pub struct Meshed {
    pub words: &'static Words,
    pub problem: Box<dyn Inverse>,
    pub field: Option<MainField>,
    pub is_stepped: bool,
    pub colony: Colony,
    pub cutoff: Option<f64>,
    /// The ground's elevation over each column of the mesh, running east and then north.
    pub ground: Vec<f64>,
    pub views: Views,
    /// What the summary says of the mesh's origin, and its lines on the other settings.
    pub mesh_origin: Option<&'static str>,
    pub lines: Vec<(&'static str, String)>,
}

/// Either library's bounds, with what else its problem needs.
enum Bounds {
    Density(density::Bounds),
    Susceptibility(susceptibility::Bounds, MainField),
}

/// Evaluates an expression on the bounds, whichever they are.
macro_rules! either {
    ($bounds:expr, $own:ident => $body:expr) => {
        match $bounds {
            Bounds::Density($own) => $body,
            Bounds::Susceptibility($own, _) => $body,
        }
    };
}

/// Leaves in `settings` what a repeat of the run needs.
pub fn prepare(
    words: &'static Words,
    settings: &mut Shared,
    input: &mut Input<'_>,
) -> Result<Meshed> {
    let survey = input.survey(words.kind)?;
    let mut lines = Vec::new();
    let field = match words.is_magnetic() {
        true => Some(main_field(settings, input, &survey, &mut lines)?),
        false => None,
    };
    if field.is_none() {
        doubt_gravity(&survey, input);
    }
    let mut bounds = bounds(words, settings, field, &survey, &mut lines)?;
    if let Some(points) = topography(settings, input, &survey, &mut lines)? {
        let place = settings.topography.as_ref().map(|path| path.display().to_string());
        let place = place.unwrap_or_else(|| "--sensor-height".to_owned());
        either!(&mut bounds, own => *own = own.clone().with_topography(points).at(place)?);
    }

    forget_first_release_unless_repeated(settings, input);
    let file = input.source.name();
    let (mesh, mesh_origin) = match (&settings.mesh, &settings.first_release) {
        (Some(path), _) => (input.file(path, read_mesh)?, None),
        (None, Some(stored)) => (stored.mesh.clone(), Some("as in the stored result")),
        (None, None) => {
            let mesh = either!(&bounds, own => own.default_mesh(&survey)).at(file)?;
            (mesh, Some("chosen from the stations"))
        }
    };
    let place = match &settings.mesh {
        Some(path) => format!("{file} on {}", path.display()),
        None => file.to_owned(),
    };
    super::check_memory(mesh.cell_count(), input.settings)?;
    let options = options(words, settings, input, &mesh, &mut lines)?;
    let problem: Box<dyn Inverse> = match &bounds {
        Bounds::Density(own) => {
            Box::new(density::Problem::with_options(survey, own.clone(), mesh, options).at(&place)?)
        }
        Bounds::Susceptibility(own, field) => Box::new(
            susceptibility::Problem::with_options(survey, *field, own.clone(), mesh, options)
                .at(&place)?,
        ),
    };
    if settings.first_release.is_none() {
        settings.prior = Some(problem.prior());
    }
    let columns = column_centres(problem.mesh());
    let ground = either!(&bounds, own => own.ground(problem.survey(), &columns)).at(&place)?;
    Ok(Meshed {
        words,
        field,
        is_stepped: settings.step.is_some(),
        colony: colony(settings)?,
        cutoff: cutoff(words, settings)?,
        views: Views::new(settings, input, problem.mesh(), &ground)?,
        problem,
        ground,
        mesh_origin,
        lines,
    })
}

type Lines = Vec<(&'static str, String)>;

fn main_field(
    settings: &mut Shared,
    input: &mut Input<'_>,
    survey: &Survey,
    lines: &mut Lines,
) -> Result<MainField> {
    let (field, warning) = Field::choose(settings.field, input.source)?;
    input.warnings.extend(warning);
    let field = field.main_field();
    let intensity = field.intensity();
    let is_total =
        |station: &Station| (station.value() / intensity - 1.0).abs() < NEAR_THE_MAIN_FIELD;
    if survey.stations().iter().all(is_total)
        && settings.regional.unwrap_or_default() == Regional::None
    {
        let cause =
            format!("the values are near {intensity} nT: the total field, and not its anomaly");
        let help = "subtract the main field, or fit it with --regional constant or linear";
        return Err(Error::input(cause, help).at(input.source.name()));
    }
    let line = format!(
        "{intensity} nT, inclination {}°, declination {}°{}",
        field.inclination(),
        field.declination(),
        if settings.field.is_none() { ", from the data's file" } else { "" }
    );
    lines.push(("Field", line));
    Ok(field)
}

fn doubt_gravity(survey: &Survey, input: &mut Input<'_>) {
    let [low, high] = extent(survey.stations().iter().map(Station::value));
    if high - low > WIDEST_GRAVITY {
        let message = format!(
            "the values span {} mGal, more than any gravity anomaly; if they are in µGal, say so in \
             their heading, and if in nT, use invert susceptibility",
            rounded(high - low, 3)
        );
        input.warn(Code::Data, message);
    }
}

fn bounds(
    words: &Words,
    settings: &Shared,
    field: Option<MainField>,
    survey: &Survey,
    lines: &mut Lines,
) -> Result<Bounds> {
    let missing = || Error::input("--range is missing", words.range_help);
    let Range(range) = settings.range.ok_or_else(missing)?;
    let mut bounds = match field {
        Some(field) => {
            Bounds::Susceptibility(susceptibility::Bounds::new(range).at("--range")?, field)
        }
        None => Bounds::Density(density::Bounds::new(range).at("--range")?),
    };
    let mut line = format!("{} to {} {}", range[0], range[1], words.unit);
    if let Some(step) = settings.step {
        either!(&mut bounds, own => *own = own.clone().with_step(step).at("--step")?);
        line += &format!(" in steps of {step}");
    }
    if let Some(given) = settings.max_depth {
        let depth = given.metres(survey, words.compact_index, settings.sensor_height)?;
        either!(&mut bounds, own => *own = own.clone().with_max_depth(depth).at("--max-depth")?);
        line += &format!(", to {depth} m deep");
        if given == MaxDepth::Euler {
            line += " (twice the depth of Euler's sources)";
        }
    }
    lines.push(("Range", line));
    Ok(bounds)
}

/// Points on the ground, unless the stations are.
fn topography(
    settings: &Shared,
    input: &mut Input<'_>,
    survey: &Survey,
    lines: &mut Lines,
) -> Result<Option<Vec<[f64; 3]>>> {
    let (line, points) = match (&settings.topography, settings.sensor_height) {
        (Some(_), Some(_)) => {
            let cause = "--topography and --sensor-height both place the ground";
            return Err(Error::input(cause, "keep one of them"));
        }
        (Some(path), None) => {
            let options = input.settings.options_for_others();
            let points = input.file(path, |source| read_ground(source, &options))?;
            (format!("{} points of {}", points.len(), path.display()), Some(points))
        }
        (None, Some(height)) if height.is_nan() || height < 0.0 => {
            let help = "give the metres from the ground up to the sensor";
            return Err(Error::input(format!("--sensor-height is {height}"), help));
        }
        (None, Some(height)) => {
            let below = |station: &Station| {
                Some([station.x(), station.northing()?, station.elevation()? - height])
            };
            let points = survey.stations().iter().filter_map(below).collect();
            (format!("{height} m below the stations"), Some(points))
        }
        (None, None) => (
            "at the stations; if they are above it, give --topography or --sensor-height"
                .to_owned(),
            None,
        ),
    };
    lines.push(("Ground", line));
    Ok(points)
}

/// The first release's solver has none of the options, and its mesh was made for its own data.
fn forget_first_release_unless_repeated(settings: &mut Shared, input: &Input<'_>) {
    let has_options = settings.prior.is_some()
        || settings.regional.is_some()
        || settings.reference.is_some()
        || settings.cell_bounds.is_some();
    settings.first_release.take_if(|stored| {
        has_options || stored.data_sha256 != digest(input.source.text().as_bytes())
    });
}

fn options(
    words: &Words,
    settings: &Shared,
    input: &mut Input<'_>,
    mesh: &Mesh,
    lines: &mut Lines,
) -> Result<Options> {
    if settings.first_release.is_some() {
        return Ok(Options::first_release());
    }
    let mut options = Options::default().with_regional(settings.regional.unwrap_or_default());
    if let Some(prior) = settings.prior {
        options = options.with_prior(prior);
    }
    if let Some(path) = &settings.reference {
        let values = input.file(path, |source| read_values(source, mesh, words.property))?;
        let values: Vec<f64> = values.into_iter().map(|value| value.unwrap_or(0.0)).collect();
        options = options.with_reference(values);
        lines.push(("Near", format!("the reference model {}", path.display())));
    }
    if let Some(path) = &settings.cell_bounds {
        let bounds = input.file(path, |source| read_bounds(source, mesh, words.property))?;
        let bounded = bounds.iter().filter(|ends| ends.iter().any(|end| end.is_finite())).count();
        options = options.with_cell_bounds(bounds);
        lines.push(("Bounds", format!("{bounded} cells have their own, from {}", path.display())));
    }
    Ok(options)
}

fn colony(settings: &Shared) -> Result<Colony> {
    match (settings.pheromone, settings.step) {
        (Some(_), None) => Err(Error::input("--pheromone needs a colony", "add --step")),
        (Some(power), _) => Ok(Colony::default().with_pheromone(power)),
        (None, _) => Ok(Colony::default()),
    }
}

fn cutoff(words: &Words, settings: &Shared) -> Result<Option<f64>> {
    let [low, high] = settings.range.map_or([0.0; 2], Range::ends);
    match settings.cutoff {
        Some(cutoff) if !(cutoff > 0.0 && cutoff <= high.max(-low)) => {
            let help = format!("give a size in {}, above 0 and within the range", words.unit);
            Err(Error::input(format!("--cutoff is {cutoff}"), help))
        }
        cutoff => Ok(cutoff),
    }
}

fn column_centres(mesh: &Mesh) -> Vec<[f64; 2]> {
    let [x, y, _] = mesh.edges();
    let row = |y: &[f64]| {
        let northing = y[0].midpoint(y[1]);
        x.windows(2).map(move |x| [x[0].midpoint(x[1]), northing])
    };
    y.windows(2).flat_map(row).collect()
}
