use geophys::forward::prisms::Model;
use geophys::io::{Options, Source, SurveyKind, read_survey};
use serde_json::Value;

use super::{Field, number};
use crate::Result;

const DATA: &str = "laguna-del-maule/LdM_grav_obs.grv";
const MESH: &str = "laguna-del-maule/craig_chile.msh";

/// Where the published model's cells under −300 kg/m³ centre on the map.
const CENTRE: [f64; 2] = [363_380.0, 6_006_917.0];

/// The centres of the light pipe and of the most magnetic unit, in the model that gave the data.
const PIPE: [f64; 3] = [557_271.0, 7_133_554.0, 252.0];
const MAGNETIC_UNIT: [f64; 2] = [557_390.0, 7_133_681.0];

pub fn check(field: &mut Field) -> Result {
    laguna_del_maule(field)?;
    kimberlite(field)?;
    let result = field.invert(
        "density bushveld/bushveld_bouguer.csv --range=-500:500 --sigma 2 --regional linear",
    )?;
    field.expect("bushveld on a mesh, misfit in sigmas of 2 mGal", number(&result["chi"]), ..1.05);
    Ok(())
}

fn kimberlite(field: &mut Field) -> Result {
    let off = |body: &Value, [east, north]: [f64; 2]| {
        (number(&body["easting_m"]) - east).hypot(number(&body["northing_m"]) - north)
    };
    let mut result = field.invert("density do27/GRAV_noisydata.obs --range=-1000:100")?;
    let pipe = result["model"]["bodies"][0].take();
    field.expect(
        "do27, the pipe from the true one on the map (m)",
        off(&pipe, [PIPE[0], PIPE[1]]),
        ..30.0,
    );
    field.expect(
        "do27, the pipe above the true one (m)",
        number(&pipe["elevation_m"]) - PIPE[2],
        -40.0..40.0,
    );

    // A pipe that tapers downward is widest above its centre, and narrower at its foot.
    let model: Model = serde_json::from_value(result["model"].take())?;
    let faces = model.mesh().edges()[2];
    let mut deficits = vec![0.0; faces.len() - 1];
    for (cell, ((_, size), density)) in model.mesh().cells().zip(model.densities()).enumerate() {
        deficits[cell % (faces.len() - 1)] -= density.unwrap_or(0.0).min(0.0) * size[0] * size[1];
    }
    let widest =
        (0..deficits.len()).max_by(|&a, &b| deficits[a].total_cmp(&deficits[b])).unwrap_or(0);
    let foot =
        faces[1..].iter().rposition(|&face| face >= number(&pipe["bottom_m"]) - 0.01).unwrap_or(0);
    let rise = faces[widest + 1] - number(&pipe["elevation_m"]);
    field.expect("do27, the pipe's widest layer above its centre (m)", rise, 0.0..);
    field.expect(
        "do27, the pipe's foot over its widest layer",
        deficits[foot] / deficits[widest],
        ..0.75,
    );

    let result = field.invert("susceptibility do27/MAG_noisydata.obs --range 0:0.1")?;
    let distance = off(&result["model"]["bodies"][0], MAGNETIC_UNIT);
    field.expect("do27, the magnetic body from the true one on the map (m)", distance, ..60.0);
    Ok(())
}

fn laguna_del_maule(field: &mut Field) -> Result {
    let source = Source::read(field.folder.join(DATA))?;
    let survey = read_survey(&source, &Options::default(), SurveyKind::Density)?.into_value();
    let table = field.run(&format!(
        "forward prisms laguna-del-maule/Lpout.mod --mesh {MESH} --stations {DATA}"
    ))?;
    let mut squares = 0.0;
    for (row, station) in table.lines().skip(1).zip(survey.stations()) {
        squares +=
            (row.rsplit(',').next().unwrap_or(row).parse::<f64>()? - station.value()).powi(2);
    }
    let rms = (squares / survey.stations().len() as f64).sqrt();
    field.expect("laguna-del-maule, the published model's RMS (mGal)", rms, 0.05645..0.05655);

    // The published body is a broad block. docs/density.md gives the compact prior's distance from it too.
    let arguments = format!("density {DATA} --mesh {MESH} --range=-600:300 --prior blocky");
    let mut result = field.invert(&arguments)?;
    field.expect("laguna-del-maule, RMS (mGal)", number(&result["rms"]), ..0.06);
    let model: Model = serde_json::from_value(result["model"].take())?;
    let body = model.mesh().cells().zip(model.densities());
    let body = body.filter(|(_, density)| density.is_some_and(|density| density < -300.0));
    let [east, north] = [0, 1].map(|axis| {
        let offsets = body.clone().map(|((centre, _), _)| centre[axis] - CENTRE[axis]);
        offsets.sum::<f64>() / body.clone().count() as f64
    });
    field.expect(
        "laguna-del-maule, the blocky body from the published one (m)",
        east.hypot(north),
        ..1000.0,
    );
    Ok(())
}
