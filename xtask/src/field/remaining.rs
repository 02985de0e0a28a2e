//! The files that have no known answer. Each is read in full, or refused for a good reason.

use geophys::io::dispersion::read_curve;
use geophys::io::{Options, Source, SurveyKind, read_survey};

use super::Field;
use crate::Result;

pub fn check(field: &mut Field) -> Result {
    let options = Options::default();
    for name in
        ["crust/surf.disp", "ubc-lab/Lab1_Wednesday_TA.csv", "ubc-lab/Lab2_Tuesday_TA_200922.csv"]
    {
        let source = Source::read(field.folder.join(name))?;
        let (read, headers) = if name.starts_with("crust") {
            (read_curve(&source, &options)?.value().data().len(), 0)
        } else {
            (read_survey(&source, &options, SurveyKind::Magnetic)?.value().stations().len(), 1)
        };
        let rows =
            (source.text().lines().filter(|row| !row.trim().is_empty()).count() - headers) as f64;
        field.expect(&format!("{name}, rows read"), read as f64, rows..=rows);
    }
    // The drillings give each hole's place and one elevation, but no depth.
    let wells =
        field.run("invert basin bern/profile.csv --contrast -300 --wells bern/drillings.csv");
    let named = wells.is_err_and(|error| error.to_string().contains("depth"));
    field.expect("bern/drillings.csv as wells, refused for want of depths", named.into(), 1.0..);
    Ok(())
}
