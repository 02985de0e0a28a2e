//! Which column is which in a table of stations.

use geophys_invert::Station;
use geophys_io::SurveyKind::{self, Basin, Density, Magnetic, Trend};
use geophys_io::{Error, Options, Source, read_survey};

fn first(text: &str, kind: SurveyKind, options: &Options) -> Result<Station, Error> {
    Ok(read_survey(&Source::new("stations", text)?, options, kind)?.value().stations()[0])
}

#[test]
fn roles_and_units_come_from_headings_or_from_the_order() {
    let (line, map) = (Station::on_line(1.0, 3.0), Station::new(1.0, 2.0, 3.0));
    for (text, kind, expected) in [
        ("1 3 4", Magnetic, line.with_sigma(4.0)),
        ("1 3 4", Basin, line.with_elevation(4.0)),
        ("1 3", Trend, line),
        ("1 2 3", Trend, map),
        ("1 2 4 3 5", Density, map.with_elevation(4.0).with_sigma(5.0)),
        ("x,y\n1,3", Magnetic, line),
        ("x,y,z\n1,2,3", Trend, map),
        ("id,x_coord,y_coord,z\n9,1,2,3", Trend, map),
        ("km nT\n0.001 3", Magnetic, line),
        ("x;value\n1.001,5;3", Trend, Station::on_line(1001.5, 3.0)),
        ("x,y,z,g\n1,2,4,3", Density, map.with_elevation(4.0)),
        ("x,y,height,reading\n1,2,9,3", Magnetic, map),
        ("station,MAG_MEAN,STDEV\n1,3,4", Magnetic, line.with_sigma(4.0)),
        ("station,easting_m,northing_m,total_field_anomaly_nt\n9,1,2,3", Magnetic, map),
        ("x_m,easting_m,northing_m,value\n1,8,9,3", Magnetic, line),
        ("x_m,easting_m,northing_m,value\n9,1,2,3", Trend, map),
        ("station,distance_m,offset_m,bouguer_mgal,residual_mgal\n9,1,8,7,3", Basin, line),
        ("Distance (km),Gravity (µGal),Error\n0.001,3000,4000", Basin, line.with_sigma(4.0)),
    ] {
        assert_eq!(first(text, kind, &Options::default()), Ok(expected), "{text}");
    }
    let along = Options::default().with_column("x", "northing");
    assert_eq!(first("easting,northing,value\n9,1,3", Trend, &along), Ok(line));
}

#[test]
fn a_doubtful_or_impossible_column_is_refused() {
    for (text, kind, cause) in [
        ("x,bouguer,residual\n1,2,3", Trend, "could be the value"),
        ("longitude,latitude,gravity\n1,2,3", Trend, "longitude and latitude"),
        ("easting,nort,value\n1,2,3", Trend, "no column holds the northing"),
        ("x,y,z,reading\n1,2,3,4", Trend, "no column holds the value"),
        ("x,t,mag\n1,2,3", Magnetic, "could be the value"),
        ("1 2 3 4", Trend, "4 columns and no header"),
        ("x,y,value\n1,2,3", Density, "no column holds the elevation"),
        ("x,value (mGal)\n1,2", Magnetic, "no known unit"),
        ("x,value\n1,1.70141e38", Magnetic, "line 2: the value is"),
    ] {
        let error = first(text, kind, &Options::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
