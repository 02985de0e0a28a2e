//! One grid in every format, whole and damaged; and Geosoft XYZ.

use geophys_io::grid::{read_grid, read_points, write_esri, write_surfer};
use geophys_io::{Bytes, Error, Options, Source, SurveyKind, read_survey};
use geophys_process::potential::Grid;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn read(content: impl Into<Vec<u8>>) -> Result<Grid, Error> {
    Ok(read_grid(&Bytes::new("field.grd", content)?)?.into_value())
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn surfer_6(columns: i16, rows: i16) -> Vec<u8> {
    let values = [1.0_f32, 2.5, 3.0, 4.0, 1.70141e38, 6.0].map(f32::to_le_bytes).concat();
    let limits = doubles(&[0.0, 20.0, 100.0, 110.0, 1.0, 6.0]);
    [b"DSBB", &columns.to_le_bytes()[..], &rows.to_le_bytes(), &limits, &values].concat()
}

fn surfer_7(columns: i32, rows: i32, rotation: f64) -> Vec<u8> {
    let section =
        |tag: &[u8], body: &[u8]| [tag, &(body.len() as u32).to_le_bytes(), body].concat();
    let frame = doubles(&[0.0, 100.0, 10.0, 10.0, 1.0, 6.0, rotation, -1.0]);
    [
        section(b"DSRB", &[2, 0, 0, 0]),
        section(b"GRID", &[&rows.to_le_bytes()[..], &columns.to_le_bytes(), &frame].concat()),
        section(b"NOTE", b"skipped"),
        section(b"DATA", &doubles(&[1.0, 2.5, 3.0, 4.0, -1.0, 6.0])),
    ]
    .concat()
}

fn forms() -> Vec<Vec<u8>> {
    let texts = [
        "DSAA 3 2 0 20 100 110 1 6 1 2.5 3 4 1.70141e38 6",
        "\u{feff}DSAA\r\n3 2\r\n0 20\r\n110 100\r\n1 6\r\n4 1,70141E+038\r\n6\r\n\r\n1 2,5 3",
        "ncols 3\nnrows 2\nxllcenter 0\nyllcenter 100\ncellsize 10\nnodata_value -9999\n4 -9999.0 6\n1 2.5 3",
        "NROWS\t2\nNCOLS\t3\nXLLCORNER -5\nYLLCORNER 95\nDX 10\nDY 10\n4 nan 6 1 2.5 3",
        "ncols 3\nnrows 2\nxllcorner -5\nyllcenter 100\ncellsize 10\nNODATA_value -3.4028234663852886e+38\n4 -3.402823e38 6 1 2.5 3",
    ];
    let wide = texts[0].encode_utf16().flat_map(u16::to_le_bytes).collect();
    texts.map(Vec::from).into_iter().chain([surfer_6(3, 2), surfer_7(3, 2, 0.0), wide]).collect()
}

#[test]
fn surfer_text_has_its_values_on_the_nodes_from_the_south() {
    let grid = read("DSAA 3 2 0 20 100 110 1 6 1 2 3 4 5 6").unwrap();
    assert_eq!(
        [0, 1, 2].map(|column| grid.place([column, 1])),
        [[0.0, 110.0], [10.0, 110.0], [20.0, 110.0]]
    );
    assert_eq!((grid.value_at([0.0, 100.0]), grid.value_at([20.0, 110.0])), (Some(1.0), Some(6.0)));
}

#[test]
fn every_form_gives_one_grid_and_is_refused_if_cut_anywhere() {
    let grid = Grid::new([0.0, 100.0], [10.0; 2], [3, 2], vec![1.0, 2.5, 3.0, 4.0, f64::NAN, 6.0])
        .unwrap();
    for form in forms() {
        assert_eq!(read(&form[..]).unwrap(), grid);
        assert!((0..form.len()).all(|length| read(&form[..length]).is_err()));
    }
}

#[test]
fn what_is_written_reads_back_exactly() {
    let values = vec![0.1 + 0.2, -99999.0, f64::NAN, 1e-300, -7e20, 0.0];
    let grid = Grid::new([452_520.5, -7e6], [12.5; 2], [2, 3], values.clone()).unwrap();
    assert_eq!(read(write_surfer(&grid)).unwrap(), grid);
    assert_eq!(read(write_esri(&grid).unwrap()).unwrap(), grid);
    assert!(write_esri(&Grid::new([0.0; 2], [10.0, 20.0], [2, 3], values).unwrap()).is_none());
}

#[test]
fn a_refusal_names_its_cause_and_allocates_nothing_for_a_claim() {
    let geosoft = [1028_i32, 2, 300, 200, 1, 0, 0].map(i32::to_le_bytes).concat();
    let cases: [(Vec<u8>, &str); _] = [
        ("DSAA 2000000000 2000000000 0 1 0 1 0 1 5".into(), "over the limit"),
        ("DSAA 5000 5000 0 1 0 1 0 1 5".into(), "ends after 1"),
        ("ncols 9e30\nnrows 9\nxllcorner 0\nyllcorner 0\ncellsize 1\n5".into(), "over the limit"),
        (surfer_6(30_000, 30_000), "over the limit"),
        (surfer_6(5000, 5000), "cut short"),
        (surfer_6(-3, 2), "-3 × 2"),
        (surfer_6(2, 2), "goes on"),
        (surfer_7(i32::MAX, i32::MAX, 0.0), "over the limit"),
        (surfer_7(5000, 5000, 0.0), "cut short"),
        (surfer_7(3, 2, 30.0), "rotated"),
        (
            "DSAA 2 2 0 1 0 1 0 1\n1 2\n3 4\n5".into(),
            "line 4: the header promises 2 × 2 nodes, and the file has more",
        ),
        ("DSAA 2 2 0 1 0 1 0 1\n1 x 3 4".into(), "line 2: a node's value is \"x\""),
        ("DSAA 2 2 5 5 0 1 0 1 1 2 3 4".into(), "the spacing is 0"),
        ("ncols 2\nnrows 2\ncellsize 1\n1 2 3 4".into(), "no xllcorner"),
        ("x,y,z\n1,2,3\n".into(), "not a grid"),
        (geosoft, "Geosoft"),
        (b"CDF\x01\0\0\0\0".into(), "netCDF"),
        (b"II*\0\x08\0\0\0".into(), "GeoTIFF"),
    ];
    for (content, cause) in cases {
        let usage = allocation_counter::measure(|| {
            let error = read(content).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        });
        assert!(usage.bytes_max < 100_000, "{cause}");
    }
}

const XYZ: [&str; 5] = [
    "/ XYZ EXPORT [a b]\n/\n/  Mag   X   Y\n/===== === ===\n//Flight 3 north\nLine 10\n5 0 1\n* 9 9\n//Date 2020/1/2\nTIE T20a\n6 2 3\n",
    "/ a title here\n/ X Y TMI\nline A\n0 1 5\r\nLine 20 west end\n2 3 6\n",
    "Line 1\n0 1 5\nLine2\n2 3 6\n",
    "/X,Y,Mag\nLine 1,,\n0,1,5\nTie 2,,\n2,3,6\n",
    "line x y mag\nbase 0 1 5\ntie 2 3 6\n",
];

#[test]
fn geosoft_xyz_is_a_table_to_every_reader() {
    for text in XYZ {
        let source = Source::new("lines.xyz", text).unwrap();
        let points = read_points(&source, &Options::default()).unwrap();
        assert_eq!(points.value(), &[[0.0, 1.0, 5.0], [2.0, 3.0, 6.0]], "{text}");
        assert_eq!(points.warnings().len(), usize::from(text.contains('*')), "{text}");
    }
    let survey = read_survey(
        &Source::new("lines.xyz", XYZ[0]).unwrap(),
        &Options::default(),
        SurveyKind::Magnetic,
    );
    assert_eq!(survey.unwrap().value().stations()[1].value(), 6.0);
    // Channels that name no role are not read in the order of a table with no header.
    let unknown = Source::new("lines.xyz", "/ c1 c2 c3\nLine 1\n0 1 5\n2 3 6\n").unwrap();
    assert_eq!(read_points(&unknown, &Options::default()).unwrap_err().line(), Some(1));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_grid_or_xyz_is_read_or_refused_in_little_memory(
        mut bytes in prop::sample::select([forms(), XYZ.map(Vec::from).into()].concat()),
        edits in prop::collection::vec(
            (
                any::<prop::sample::Index>(),
                prop::option::of(0..9_usize),
                prop_oneof![
                    prop::collection::vec(any::<u8>(), 0..5),
                    "[-0-9e,. \n/*é]{0,3}|4000|4000000000|nan|inf".prop_map(Vec::from),
                    Just(i32::MAX.to_le_bytes().to_vec()),
                ],
            ),
            1..4,
        ),
    ) {
        for (at, length, insert) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..(at + length.unwrap_or(insert.len())).min(bytes.len()), insert);
        }
        let usage = allocation_counter::measure(|| {
            if let Ok(grid) = read(&bytes[..]) {
                assert!(grid.values().len() <= bytes.len() && grid.range().iter().all(|end| end.is_finite()));
            }
            let _ = Source::new("damaged", &bytes).and_then(|source| read_points(&source, &Options::default()));
        });
        prop_assert!(usage.bytes_max < 100_000);
    }
}
