//! Magnetised prisms, susceptibility models on meshes, and UBC-GIF's magnetic observations.
//!
//! Magnetic data, in a table or as UBC observations, are read by [`read_survey`](crate::read_survey).
//! Meshes and stations are read as for [`density`].
//!
//! ```
//! use geophys_io::{Source, susceptibility};
//!
//! let file = Source::new("a.mag", "65 10 52000\n65 10 1\n1\n0 0 30 12.5 1\n")?;
//! let field = susceptibility::read_field(&file)?.expect("a UBC file has a field");
//! assert_eq!((field.intensity(), field.inclination()), (52_000.0, 65.0));
//! # Ok::<(), geophys_io::Error>(())
//! ```

use geophys_forward::prisms::{self, MagneticModel, MagneticPrism, MainField, Mesh};
use geophys_invert::Survey;

use crate::cells::{self, Property, blocks};
use crate::density::{self, Observations};
use crate::{Csv, Error, Loaded, Source};

/// The main field at the head of UBC magnetic observations; `None` for any other file.
///
/// # Errors
///
/// If the field is impossible, or the data are not the anomaly along it.
pub fn read_field(source: &Source) -> Result<Option<MainField>, Error> {
    Observations::recognise(source).map_or(Ok(None), |file| file.main_field())
}

/// A survey as UBC magnetic observations of the total-field anomaly. A missing northing or elevation is
/// written as 0.
pub fn write_observations(survey: &Survey, field: MainField) -> String {
    let direction = format!("{} {}", field.inclination(), field.declination());
    let rows = density::write_observations(survey);
    format!("{direction} {}\n{direction} 1\n{rows}", field.intensity())
}

/// Whether a table of prisms has a column of susceptibility or remanence, and none of density.
pub fn is_magnetic(source: &Source) -> bool {
    blocks::properties(source) == [false, true]
}

/// Reads `west`, `east`, `south`, `north`, `bottom` and `top`; then a `susceptibility` in SI, which
/// `field` magnetises; or a `remanence` in A/m with its `inclination` and `declination`; or both, which
/// add up.
///
/// # Errors
///
/// If the table is malformed, misses a value, has a prism that is inside out, or seems to be in
/// another unit.
pub fn read_prisms(source: &Source, field: MainField) -> Result<Loaded<Vec<MagneticPrism>>, Error> {
    let rows = blocks::rows(source, &blocks::MAGNETISED, 6)?;
    let doubt = blocks::check_values(source, &rows, 6..7, Property::Susceptibility)?;
    let prism = |(row, &line): (&[f64; 10], &usize)| {
        let refusal = |error: prisms::Error| source.error(line, &error, error.help());
        let [.., susceptibility, inclination, declination, remanence] = *row;
        let given = [inclination, declination, remanence].map(|value| !value.is_nan());
        if given.contains(&true) && given.contains(&false) {
            let cause = "a remanence needs its strength, its inclination and its declination";
            let help =
                "head three columns \"remanence (A/m)\", \"inclination\" and \"declination\"";
            return Err(source.error(None, cause, help));
        }
        if susceptibility.is_nan() && remanence.is_nan() {
            let help = "head a column \"susceptibility\", in SI; for gravity, leave out --field";
            return Err(source.error(None, "no column holds the susceptibility", help));
        }
        let mut magnetisation =
            field.induced(if susceptibility.is_nan() { 0.0 } else { susceptibility });
        if !remanence.is_nan() {
            let along =
                MainField::new(field.intensity(), inclination, declination).map_err(|error| {
                    source.error(
                        line,
                        error,
                        "give degrees: below the horizontal, and east of north",
                    )
                })?;
            for (part, unit) in magnetisation.iter_mut().zip(along.direction()) {
                *part += remanence * unit;
            }
        }
        let [easting, northing, elevation] = blocks::sides(row);
        MagneticPrism::new(easting, northing, elevation, magnetisation).map_err(refusal)
    };
    let prisms = rows.values.iter().zip(&rows.lines).map(prism).collect::<Result<Vec<_>, _>>()?;
    let mut loaded = rows.loaded(prisms);
    loaded.warnings.extend(doubt);
    Ok(loaded)
}

/// The table that [`read_prisms`] reads, from each prism's sides east, north and up, and its
/// susceptibility in SI.
pub fn write_prisms(prisms: impl IntoIterator<Item = ([[f64; 2]; 3], f64)>) -> Csv {
    blocks::write(prisms.into_iter(), Property::Susceptibility)
}

/// Reads a UBC model: a susceptibility in SI for each cell of `mesh`, with −1, −100, −99999 or `nan`
/// for air.
///
/// # Errors
///
/// If a value is no number or is beyond any rock, or the model is not of the mesh's size.
pub fn read_model(source: &Source, mesh: Mesh) -> Result<Loaded<MagneticModel>, Error> {
    let mut loaded = cells::ubc::read_values(source, &mesh, Property::Susceptibility)?;
    let values = std::mem::take(&mut loaded.value);
    let largest = values.iter().flatten().fold(0.0, |largest, value| value.abs().max(largest));
    loaded.warnings.extend(Property::Susceptibility.doubt(largest));
    let model = MagneticModel::new(mesh, values)
        .map_err(|error| source.error(None, &error, error.help()))?;
    Ok(loaded.map(|_| model))
}

/// The text that [`read_model`] reads.
pub fn write_model(model: &MagneticModel) -> String {
    cells::write_ubc(model.susceptibilities(), Property::Susceptibility)
}

/// The warning that some of the stations lie inside a magnetised prism or on one of its edges, where the
/// anomaly is not what a sensor would read.
pub fn doubt_stations(stations: &[[f64; 3]], prisms: &[MagneticPrism]) -> Option<String> {
    // Sorted by easting, so that each prism looks only at the stations in its own strip.
    let mut order: Vec<usize> = (0..stations.len()).collect();
    order.sort_by(|&a, &b| stations[a][0].total_cmp(&stations[b][0]));
    let lowest = stations.iter().map(|station| station[2]).fold(f64::INFINITY, f64::min);
    let mut is_doubtful = vec![false; stations.len()];
    let can_reach = |prism: &&MagneticPrism| {
        prism.elevation()[1] >= lowest && prism.magnetisation() != [0.0; 3]
    };
    for prism in prisms.iter().filter(can_reach) {
        let sides = [prism.easting(), prism.northing(), prism.elevation()];
        let first = order.partition_point(|&index| stations[index][0] < sides[0][0]);
        for &index in order[first..].iter().take_while(|&&index| stations[index][0] <= sides[0][1])
        {
            let axes = sides.iter().zip(stations[index]);
            if axes.clone().all(|(&[low, high], at)| low <= at && at <= high) {
                is_doubtful[index] |= axes.filter(|(ends, at)| ends.contains(at)).count() != 1;
            }
        }
    }
    let first = is_doubtful.iter().position(|&is| is)? + 1;
    let count = is_doubtful.iter().filter(|&&is| is).count();
    Some(format!(
        "{count} of the stations, from number {first} on, lie inside a magnetised prism or on its edge, \
         where a sensor would not read this value; check their elevations, or raise them"
    ))
}
