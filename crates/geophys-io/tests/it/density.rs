use geophys_forward::prisms::{Mesh, Model};
use geophys_io::density::*;
use geophys_io::{Error, Options, Source, SurveyKind, read_survey};

fn source(text: &str) -> Source {
    Source::new("file", text).unwrap()
}

fn mesh() -> Mesh {
    read_mesh(&source("! a mesh\n2 1 2 ! counts\n100 200 50\n2*10\n20\n5\n1.5D+01\n"))
        .unwrap()
        .into_value()
}

fn model() -> Model {
    read_model(&source("-100\n0.25\nnan\n-0.5\n"), mesh()).unwrap().into_value()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, line: Option<usize>, words: &str) {
    let error = result.unwrap_err();
    assert!(error.line() == line && error.to_string().contains(words), "{error}");
}

#[test]
fn a_ubc_model_runs_down_then_east_from_the_top_south_west_corner() {
    let table = write_prisms(model().prisms());
    let rows: Vec<_> = table.as_str().lines().skip(1).collect();
    assert_eq!(rows, ["100,110,200,220,30,45,250", "110,120,200,220,30,45,-500"]);
    assert!(
        read_prisms(&source(table.as_str())).unwrap().into_value().into_iter().eq(model().prisms())
    );
}

#[test]
fn what_is_written_reads_back() {
    assert_eq!(write_mesh(&mesh()), "2 1 2\n100 200 50\n2*10\n20\n5 15\n");
    assert_eq!(read_model(&source(&write_model(&model())), mesh()).unwrap().value(), &model());

    let read = |text: &str| read_survey(&source(text), &Options::default(), SurveyKind::Density);
    let survey =
        read("! site\n2\t\t\n\n1 2 3 -0.5 0.05 ! base\n4 5 6 1e-9 0.1\n").unwrap().into_value();
    let last = survey.stations()[1];
    assert_eq!((last.elevation(), last.value(), last.sigma()), (Some(6.0), 1e-9, Some(0.1)));
    assert_eq!(read(&write_observations(&survey)).unwrap().value(), &survey);
}

#[test]
fn stations_come_from_tables_and_from_ubc_files() {
    for text in ["1\n1 2 3\n", "1\n1 2 3 4 5\n", "1,2,3\n", "z;y;x;gravity\n3;2;1;9\n"] {
        assert_eq!(
            read_stations(&source(text), &geophys_io::Options::default()).unwrap().value(),
            &[[1.0, 2.0, 3.0]],
            "{text}"
        );
    }
}

#[test]
fn vtk_runs_east_then_up_with_nan_for_air() {
    let bytes = write_vtk(&model());
    let (cells, _) = bytes[bytes.len() - 33..].as_chunks();
    let cells: Vec<f64> = cells.iter().copied().map(f64::from_be_bytes).collect();
    assert!(cells[..2] == [250.0, -500.0] && cells[2..].iter().all(|cell| cell.is_nan()));
    assert!(String::from_utf8_lossy(&bytes).contains("DIMENSIONS 3 2 3\nX_COORDINATES 3 double\n"));
}

#[test]
fn faults_are_refused_at_their_lines() {
    assert_refused(read_mesh(&source("2 1 1\n0 0 0\n3*10\n1\n1\n")), Some(3), "2 widths east");
    assert_refused(read_mesh(&source("1 1 2\n0 0 0\n1\n1\n1\n")), Some(5), "ends before");
    assert_refused(read_mesh(&source("1 1 1\n0 0 0\n1\n1\n1 1\n")), Some(5), "follows the last");
    assert_refused(
        read_mesh(&source("9000 9000 9000\n0 0 0\n9000*1 9000*1 9000*1")),
        Some(1),
        "a mesh needs",
    );
    assert_refused(read_model(&source("0\n0\n0\n"), mesh()), None, "3 values");
    assert_refused(read_model(&source("0\n0\n800\n0\n"), mesh()), Some(3), "g/cm³");
    assert_refused(
        read_stations(&source("3\n1 2 3\n"), &geophys_io::Options::default()),
        Some(1),
        "promises 3",
    );
    assert_refused(read_prisms(&source("0,1,0,1,0,1,50\n0,1,0,1,9,2,50\n")), Some(2), "inside out");
    assert_refused(read_prisms(&source("0,1,0,1,0,1,50\n#REF!,1,0,1,0,1,50\n")), Some(2), "west");
    assert!(read_prisms(&source("0,1,0,1,0,1,2.67\n")).unwrap().warnings()[0].contains("g/cm³"));
}
