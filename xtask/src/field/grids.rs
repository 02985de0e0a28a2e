use geophys::io::grid::read_grid;
use geophys::io::{Bytes, Options, Source, SurveyKind, read_survey};
use geophys::process::potential::Grid;

use super::{Field, number};
use crate::{Result, shell};

pub fn check(field: &mut Field) -> Result {
    formats(field)?;
    let scratch = shell::target().join("field-grids");
    let path = |name: &str| scratch.join(name).to_string_lossy().into_owned();

    let xyz = "geosoft/EastVicTest.xyz --column value=FA100s_GEOID";
    let options = Options::default().with_column("value", "FA100s_GEOID");
    let source = Source::read(field.folder.join("geosoft/EastVicTest.xyz"))?;
    let rows = read_survey(&source, &options, SurveyKind::Trend)?.value().stations().len();
    field.expect("geosoft, rows of four lines", rows as f64, 6618.0..=6618.0);
    field.run(&format!("process grid {xyz} --spacing 250 --out {}", path("xyz.grd")))?;
    let first = load(&path("xyz.grd"))?.value_at([382_668.99, 5_966_297.68]);
    // The first row has 6.536, and the other flights of that line differ from it by a few mGal.
    field.expect("geosoft, gridded at its first row (mGal)", first.unwrap_or(f64::NAN), 3.5..9.5);

    let [grid, pole, cut] = ["osborne.grd", "pole.asc", "cut.csv"].map(path);
    field.run(&format!("process grid osborne/mine_area.csv --out {grid}"))?;
    field.run(&format!("process rtp {grid} --inclination -53 --declination 6.5 --out {pole}"))?;
    field.run(&format!(
        "process profile {pole} --from 455800,7555000 --to 455800,7558500 --out {cut}"
    ))?;
    let body = field.invert(&format!("magnetic {cut}"))?;
    // No depth was drilled; the three bodies on a flight line give 184 to 503 m.
    field.expect(
        "osborne, depth from the reduced grid (m)",
        number(&body["model"]["depth_m"]),
        150.0..600.0,
    );
    let (grid, pole) = (load(&grid)?, load(&pole)?);
    let peak = grid.value_at([455_832.9, 7_556_683.2]).unwrap_or(f64::NAN);
    field.expect("osborne, grid over the highest reading, 5598 nT", peak / 5598.0, 0.98..1.02);
    let trough = |grid: &Grid| -grid.range()[0] / grid.range()[1];
    field.expect(
        "osborne, share of the trough left at the pole",
        trough(&pole) / trough(&grid),
        ..0.2,
    );
    Ok(())
}

fn load(path: &str) -> Result<Grid> {
    Ok(read_grid(&Bytes::read(path)?)?.into_value())
}

fn formats(field: &mut Field) -> Result {
    let folder = field.folder.join("grids");
    let named = |name: &str| load(&folder.join(name).to_string_lossy());
    // Columns, rows, spacing, and the south-west node's easting.
    for (name, known) in [
        ("surfer-grid.grd", [222.0, 182.0, 5000.0, 0.0]),
        ("made_by_gmt_dsbb.grd", [222.0, 182.0, 5000.0, 0.0]),
        ("elevation_surfer.GRD", [199.0, 126.0, 25.0, 336_575.0]),
        ("hugo_site.asc", [76.0, 55.0, 10.0, 5.0]),
        ("vd2.asc", [5.0, 9.0, 100.0, 0.0]),
    ] {
        let grid = named(name)?;
        let found =
            [grid.shape()[0] as f64, grid.shape()[1] as f64, grid.spacing()[1], grid.origin()[0]];
        field.expect(&format!("{name}, error of its frame"), farthest(&found, &known), ..1e-9);
    }
    let (text, binary) = (named("surfer-grid.grd")?, named("made_by_gmt_dsbb.grd")?);
    field.expect("Surfer 6 against text", farthest(text.values(), binary.values()), ..1e-4);
    let range = named("elevation_surfer.GRD")?.range();
    field.expect("Surfer 7, error of its range", farthest(&range, &[88.06, 339.35]), ..0.01);
    let esri = named("vd2.asc")?;
    field.expect(
        "ESRI, north-west node",
        esri.value_at([0.0, 800.0]).unwrap_or(f64::NAN),
        10.0..=10.0,
    );
    field.expect("ESRI, blanks", esri.blanks() as f64, 3.0..=3.0);
    Ok(())
}

fn farthest(found: &[f64], known: &[f64]) -> f64 {
    found.iter().zip(known).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap_or(f64::NAN)
}
