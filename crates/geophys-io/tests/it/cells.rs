use approx::assert_relative_eq;
use geophys_forward::prisms::{MagneticPrism, MainField, Mesh};
use geophys_io::cells::{Property, read_bounds, read_values, write_table, write_ubc};
use geophys_io::density::read_ground;
use geophys_io::{Error, Options, Source, SurveyKind, read_survey, susceptibility};

const SIDES: &str = "west,east,south,north,bottom,top";
const OBSERVATIONS: &str = "-53 6.5 52000 ! field\n-53 6.5 1\n2\n1 2 3 -40.5 1\n4 5 6 7 2\n";

fn source(text: &str) -> Source {
    Source::new("file", text).unwrap()
}

/// Two columns of two cubes of 10 m, under elevation 0.
fn mesh() -> Mesh {
    Mesh::uniform([0.0; 3], [10.0; 3], [2, 1, 2]).unwrap()
}

fn field() -> MainField {
    MainField::new(52_000.0, -53.0, 6.5).unwrap()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let error = result.unwrap_err();
    assert!(format!("{error} {}", error.help()).contains(words), "{error}");
}

#[test]
fn ubc_magnetic_observations_bring_their_field_and_read_back() {
    let read =
        |text: &str| read_survey(&source(text), &Options::default(), SurveyKind::Susceptibility);
    let survey = read(OBSERVATIONS).unwrap().into_value();
    let first = survey.stations()[0];
    assert_eq!((first.elevation(), first.value(), first.sigma()), (Some(3.0), -40.5, Some(1.0)));
    let written = susceptibility::write_observations(&survey, field());
    assert_eq!(read(&written).unwrap().value(), &survey);
    for text in [OBSERVATIONS, &written] {
        assert_eq!(susceptibility::read_field(&source(text)).unwrap(), Some(field()));
    }
    for (line, words) in [("90 0 1", "does not lie along"), ("-53 6.5 0", "own component")] {
        let other = source(&OBSERVATIONS.replace("-53 6.5 1", line));
        assert_refused(susceptibility::read_field(&other), words);
    }
}

#[test]
fn data_of_the_other_method_are_named() {
    let (gravity, magnetic) = (SurveyKind::Density, SurveyKind::Susceptibility);
    for (text, kind, words) in [
        (OBSERVATIONS, gravity, "invert susceptibility"),
        ("x,y,z,anomaly_nt\n1,2,3,4\n", gravity, "invert susceptibility"),
        ("1\n1 2 3 4 0.1\n", magnetic, "invert density"),
        ("x,y,z,value (µGal)\n1,2,3,4\n", magnetic, "invert density"),
        ("x,y,z,bouguer\n1,2,3,4\n", magnetic, "names gravity data"),
    ] {
        assert_refused(read_survey(&source(text), &Options::default(), kind), words);
    }
}

#[test]
fn a_remanence_adds_to_what_is_induced() {
    let read = |columns: &str, values: &str| {
        let table = source(&format!("{SIDES},{columns}\n0,9,0,9,-9,0,{values}\n"));
        susceptibility::read_prisms(&table, field()).map(|loaded| loaded.value()[0].magnetisation())
    };
    let [east, north, up] = field().induced(0.02);
    for heading in ["susceptibility", "susceptibility_si", "Magnetic susceptibility (SI)", "chi"] {
        assert_eq!(read(heading, "0.02").unwrap(), [east, north, up]);
    }
    let both = read("k,remanence (A/m),inclination,declination", "0.02,3,0,90").unwrap();
    assert_relative_eq!(both[..], [east + 3.0, north, up], epsilon = 1e-12);
    let alone = read("inc,dec,magnetization", "90,0,2").unwrap();
    assert_relative_eq!(alone[..], [0.0, 0.0, -2.0], epsilon = 1e-12);

    for heading in ["susceptibility (cgs)", "susceptibility (1e-3 SI)", "susceptibility x10^-5"] {
        assert_refused(read(heading, "0.02"), "another unit");
    }
    assert_refused(read("remanence (mA/m),inc,dec", "3,0,0"), "A/m");
    assert_refused(read("susceptibility", "350"), "beyond any rock");
    assert_refused(read("susceptibility,remanence", "0.02,3"), "its inclination");
    assert_refused(read("density", "300"), "leave out --field");
}

#[test]
fn a_station_inside_or_on_an_edge_is_doubted_and_one_on_a_face_is_not() {
    let prism = MagneticPrism::induced([0.0, 9.0], [0.0, 9.0], [-9.0, 0.0], 0.01, field()).unwrap();
    let stations = [[4.0, 4.0, 0.0], [9.0, 4.0, 1.0], [9.0, 4.0, 0.0], [1.0, 1.0, -1.0]];
    assert_eq!(susceptibility::doubt_stations(&stations[..2], &[prism]), None);
    let doubt = susceptibility::doubt_stations(&stations, &[prism]).unwrap();
    assert!(doubt.starts_with("2 of the stations, from number 3 on"), "{doubt}");
}

#[test]
fn a_model_is_read_from_either_form_in_which_it_is_written() {
    let values = [Some(0.0), Some(0.015625), Some(0.03125), Some(-0.0625)];
    for property in [Property::Density, Property::Susceptibility] {
        for text in
            [&write_ubc(&values, property), write_table(&mesh(), &values, property).as_str()]
        {
            assert_eq!(read_values(&source(text), &mesh(), property).unwrap().value(), &values);
        }
    }
    let air = susceptibility::read_model(&source("-1\n0.01\n-100\n0\n"), mesh()).unwrap();
    assert_eq!(air.value().susceptibilities(), [None, Some(0.01), None, Some(0.0)]);
}

#[test]
fn prisms_give_each_cell_their_mean_over_its_volume() {
    let read = |rows: &str| {
        read_values(&source(&format!("{SIDES},density\n{rows}")), &mesh(), Property::Density)
    };
    let values = read("5,99,0,10,-15,0,400\n0,10,0,5,-20,-10,-80\n").unwrap().into_value();
    assert_eq!(values, [200.0, 60.0, 400.0, 200.0].map(Some));
    assert_refused(read("0,10,0,10,5,15,400\n"), "elevations");
}

#[test]
fn bounds_come_from_ubc_rows_and_from_prisms() {
    let read = |text: &str| read_bounds(&source(text), &mesh(), Property::Density);
    let free = [f64::NEG_INFINITY, f64::INFINITY];
    let ubc = read("-100 -100\n0 0.5\n0.25 0.25\n-1 0\n").unwrap().into_value();
    assert_eq!(ubc, [free, [0.0, 500.0], [250.0, 250.0], [-1000.0, 0.0]]);
    let rows = "0,20,0,10,-8,0,0,0.5\n12,20,0,10,-8,0,0.25,0.25\n0,1,0,1,-1,0,0,0\n";
    let table = read(&format!("{SIDES},min (g/cm3),max (g/cm3)\n{rows}")).unwrap();
    assert_eq!(table.value(), &[[0.0, 500.0], free, [250.0, 250.0], free]);
    assert!(table.warnings()[0].contains("line 4"), "{:?}", table.warnings());
    assert_refused(read("0 1\n1 0\n0 1\n0 1\n"), "upside down");
    assert_refused(read("0\n0\n0\n0\n"), "for each cell");
}

#[test]
fn the_ground_is_a_grid_or_points() {
    let expected = [[0.0, 100.0, 1.0], [10.0, 100.0, 2.0], [10.0, 110.0, 4.0]];
    for text in [
        "DSAA 2 2 0 10 100 110 1 4 1 2 1.70141e38 4",
        "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 100\ncellsize 10\nNODATA_value -9\n-9 4\n1 2\n",
        "3\n0 100 1\n10 100 2\n10 110 4\n",
    ] {
        assert_eq!(read_ground(&source(text), &Options::default()).unwrap().value(), &expected);
    }
}
