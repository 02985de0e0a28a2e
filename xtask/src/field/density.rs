use geophys::forward::prisms::Model;
use geophys::io::{Options, Source, SurveyKind, read_survey};

use super::{Field, number};
use crate::Result;

const DATA: &str = "laguna-del-maule/LdM_grav_obs.grv";
const MESH: &str = "laguna-del-maule/craig_chile.msh";

/// Where the published model's cells under −300 kg/m³ centre on the map.
const CENTRE: [f64; 2] = [363_380.0, 6_006_917.0];

pub fn check(field: &mut Field) -> Result {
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

    let mut result = field.invert(&format!("density {DATA} --mesh {MESH} --range=-600:300"))?;
    field.expect("laguna-del-maule, RMS (mGal)", number(&result["rms"]), ..0.06);
    let model: Model = serde_json::from_value(result["model"].take())?;
    let body = model.mesh().cells().zip(model.densities());
    let body = body.filter(|(_, density)| density.is_some_and(|density| density < -300.0));
    let [east, north] = [0, 1].map(|axis| {
        let offsets = body.clone().map(|((centre, _), _)| centre[axis] - CENTRE[axis]);
        offsets.sum::<f64>() / body.clone().count() as f64
    });
    field.expect("laguna-del-maule, body from the published one (m)", east.hypot(north), ..1000.0);
    Ok(())
}
