//! Every reader is given damaged copies of a file that it reads. It may read or refuse them, but a
//! refusal names a line that the file has, and a remedy.

use geophys_forward::basin::Contrast;
use geophys_forward::prisms::MainField;
use geophys_invert::basin::Bounds;
use geophys_invert::{Station, Survey};
use geophys_io::records::{Acquisition, read_record};
use geophys_io::*;
use geophys_process::waves::Picker;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::records::{STRINGS, seg2, su, text};

type Reader = fn(&Source) -> Result<(), Error>;

const MESH: &str = "! a mesh\n2 1 2\n100 200 50\n2*10\n20\n5 15\n";
const SURVEY: &str =
    "easting,northing,elevation,value,sigma\n0,0,5,-1,0.1\n50,9,6,-2,0.1\n99,4,7,-1,0.2\n";
const OBSERVATIONS: &str = "3 ! stations\n0 0 5 -1 0.1\n50 9 6 -2 0.1\n99 4 7 -1 0.2\n";

fn bounds() -> Bounds {
    let survey = Survey::new([0.0, 1e3, 2e3].map(|x| Station::on_line(x, -1.0))).unwrap();
    Bounds::from_survey(&survey, Contrast::constant(-250.0).unwrap()).unwrap()
}

fn readers() -> Vec<(&'static str, Reader)> {
    let curve: Reader = |s| dispersion::read_curve(s, &Options::default()).map(drop);
    let models: Reader = |s| dispersion::read_models(s, &Options::default()).map(drop);
    let stations: Reader = |s| density::read_stations(s, &Options::default()).map(drop);
    let gravity: Reader = |s| read_survey(s, &Options::default(), SurveyKind::Density).map(drop);
    let cell_bounds: Reader = |s| {
        let mesh = density::read_mesh(&Source::new("mesh", MESH)?)?;
        cells::read_bounds(s, mesh.value(), cells::Property::Density).map(drop)
    };
    vec![
        ("f,v,sigma,mode,wave\n5,300,9,0,R\n10,250,8,1,L\n20,200,7,0,R\n", curve),
        (
            "wavelength [m]\tc_mean [m/s]\tc_low [m/s]\tc_up [m/s]\n2\t110\t108\t112\n9\t150\t147\t153\n",
            curve,
        ),
        ("5 0.004 0.0002 1\n10 0.005 0.0002 1\n", curve),
        ("5 0.004 1.05\n10 0.005 1.05\n", curve),
        ("SURF96 R C X 0 8 2.9 0.1\nSURF96 L U X 1 9 3.1 0.1\n", curve),
        (
            "# Layered model 0: value=0\n# 1 Love dispersion mode(s)\n# Mode 0\n5 0.004\n9 0.005\n",
            curve,
        ),
        ("thickness,vp,vs,density\n8,400,200,1900\n0,900,400,2000\n", models),
        (
            "MODEL.01\nA\nISOTROPIC\nKGS\nFLAT EARTH\n1-D\nCONSTANT VELOCITY\n\n\n\n\nH\n0.008 0.4 0.2 1.9\n0 0.9 0.4 2\n",
            models,
        ),
        (
            "# f in 10⁻³ kHz\nid,f,\"v\n(km s⁻¹)\",σ,unit\n#1,5,0.3,1,%\nA,9,0.2,2,%\nMean,7,0.25,1,%\n",
            curve,
        ),
        ("2\n8 400 200 1900\n0 900 400 2000\n1\n0 900 400 2000\n", models),
        (
            "thickness_min,thickness_max,vs_min,vs_max,vp_min,vp_max\n1,5,100,300,500,900\n,,300,900,1500,2000\n",
            |s| dispersion::read_bounds(s).map(drop),
        ),
        ("hz\n5\n10.5\n2e1\n", |s| read_list(s, 100).map(drop)),
        ("left,right,depth,ground\n0,10,5,1\n10,20,7,2\n30,40,2,1\n", |s| {
            basin::read_basin(s).map(drop)
        }),
        ("x,depth_min,depth_max\n0,0,100\n2000,20,300\n", |s| {
            basin::read_ranges(s, bounds()).map(drop)
        }),
        ("name,x,depth\nA,900,80\nB,1900,60\n", |s| basin::read_wells(s, bounds()).map(drop)),
        (MESH, |s| density::read_mesh(s).map(drop)),
        ("-100\n0.25\nnan\n-0.5\n", |s| {
            density::read_model(s, density::read_mesh(&Source::new("mesh", MESH)?)?.into_value())
                .map(drop)
        }),
        ("west,east,south,north,bottom,top,density\n0,9,0,9,-9,0,500\n9,19,0,9,-9,0,300\n", |s| {
            density::read_prisms(s).map(drop)
        }),
        ("west,east,south,north,bottom,top,k,inc,dec,remanence\n0,9,0,9,-9,0,0.01,60,5,2\n", |s| {
            susceptibility::read_prisms(s, MainField::new(5e4, 60.0, 5.0).unwrap()).map(drop)
        }),
        ("60 5 50000\n60 5 1\n2\n0 0 5 -1 0.1\n50 9 6 -2 0.1\n", |s| {
            susceptibility::read_field(s)?;
            read_survey(s, &Options::default(), SurveyKind::Susceptibility).map(drop)
        }),
        ("0 1\n-1 0\n0 0\n-100 -100\n", cell_bounds),
        ("west,east,south,north,bottom,top,min,max\n90,120,190,230,0,50,0,500\n", cell_bounds),
        (OBSERVATIONS, gravity),
        (OBSERVATIONS, stations),
        (SURVEY, gravity),
        (SURVEY, stations),
        (SURVEY, |s| read_survey(s, &Options::default(), SurveyKind::Magnetic).map(drop)),
        (SURVEY, |s| read_survey(s, &Options::default(), SurveyKind::Trend).map(drop)),
        (SURVEY, |s| read_survey(s, &Options::default(), SurveyKind::Basin).map(drop)),
        ("body,amplitude,depth,angle,shape_factor,position\ndike,400,10,30,1,5\n", |s| {
            magnetic::read_body(s).map(drop)
        }),
        ("0,0,10,5,5,100,100\n1,0,3,5,5,100,100\n0,1,-2,5,5,100,100\n", |s| {
            trend::read_surface(s).map(drop)
        }),
    ]
}

fn records() -> Vec<Vec<u8>> {
    let seg2 = (1..=5).map(|kind| seg2(kind % 2 == 0, kind, "UNITS FEET", STRINGS));
    seg2.chain([
        su(false, 40),
        su(true, 40),
        crate::segy::small(),
        text("dx = 2 m | x1 = 5 m\nt,a,b,c,d,e,f", ",", 0.002),
    ])
    .collect()
}

/// What takes the place of a word or a byte.
const WRECKAGE: &[&[u8]] = &[
    b"",
    b"0",
    b"-1",
    b"nan",
    b"inf",
    b"-inf",
    b"1e308",
    b"1e-320",
    b"4000000000",
    b"255",
    b"18446744073709551615",
    b"99999*1",
    b"\n",
    b"\r",
    b",",
    b";",
    b"\t",
    b" ",
    b"\"",
    b"#",
    b"!",
    b"(",
    b"*",
    b"1,234",
    b"\xc3\xa9",
    b"\0",
    b"\x7f",
    b"\x80",
    b"\xff",
    b"\xff\xff\xff\x7f",
];

fn edits() -> impl Strategy<Value = Vec<(Index, u8, &'static [u8])>> {
    prop::collection::vec((any::<Index>(), 0..10_u8, select(WRECKAGE)), 1..4)
}

fn damaged(file: &[u8], edits: &[(Index, u8, &[u8])]) -> Vec<u8> {
    let mut file = file.to_vec();
    for &(at, kind, wreckage) in edits {
        let at = at.index(file.len() + 1);
        let around = |marks: &[u8]| {
            let start = file[..at].iter().rposition(|b| marks.contains(b)).map_or(0, |i| i + 1);
            start..file[at..].iter().position(|b| marks.contains(b)).map_or(file.len(), |i| at + i)
        };
        let (span, new) = match kind {
            0 => (at..file.len(), Vec::new()),
            1 => (around(b"\n"), [&file[around(b"\n")]; 2].join(&b'\n')),
            2 => (around(b"\n"), Vec::new()),
            3..=5 => (around(b"\n,\t \0"), wreckage.to_vec()),
            _ => (at..(at + wreckage.len()).min(file.len()), wreckage.to_vec()),
        };
        file.splice(span, new);
    }
    file
}

#[test]
fn the_whole_files_are_read() {
    for (text, read) in readers() {
        assert_eq!(read(&Source::new("whole", text).unwrap()), Ok(()), "{text}");
    }
    for file in records() {
        read_record(&Bytes::new("whole", file).unwrap(), &Acquisition::default()).unwrap();
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_text_reader_reads_or_refuses_a_damaged_file(edits in edits()) {
        for (text, read) in readers() {
            let Ok(source) = Source::new("damaged", damaged(text.as_bytes(), &edits)) else { continue };
            if let Err(error) = read(&source) {
                prop_assert!(error.line().is_none_or(|line| line <= source.text().lines().count()), "{}", error);
                prop_assert!(!error.help().is_empty());
            }
        }
    }

    #[test]
    fn a_damaged_record_is_refused_or_can_be_given_to_a_picker(edits in edits(), passive: bool) {
        let picker = if passive { Picker::passive() } else { Picker::active() };
        for file in records() {
            match read_record(&Bytes::new("damaged", damaged(&file, &edits))?, &Acquisition::default()) {
                Ok(loaded) => {
                    let picks = picker.pick(&[loaded.into_value()]).map(|found| found.picks().to_vec());
                    prop_assert!(picks.iter().flatten().all(|p| p.velocity() > p.sigma() && p.sigma() > 0.0));
                }
                Err(error) => prop_assert!(!error.help().is_empty()),
            }
        }
    }
}
