//! Soundings, models and bounds as people save them.

use approx::assert_relative_eq;
use geophys_io::resistivity::{read_bounds, read_model, read_sounding, read_spacings, write_model};
use geophys_io::{Options, Source};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Wenner readings of 2 Ω at a = 10 m, and of 0.5 Ω at a = 20 m.
const FORMS: &[&str] = &[
    "ab2_m,mn2_m,apparent_ohm_m\n15,5,125.6637\n30,10,62.83185\n",
    "15 5 125.6637\n30 10 62.83185\n",
    "AB (m);MN (m);ρa (Ω·m)\n30;10;125,6637\n60;20;62,83185\n",
    "Line 3\nAB/2 (m)\tMN (m)\tApparent resistivity (kΩm)\n15\t10\t0.1256637\n30\t20\t0.06283185\n",
    "rho_a,a\n125.6637,10\n62.83185,20\n",
    "a (ft),R (ohm)\n32.8084,2\n65.6168,0.5\n",
    "AB/2,MN/2,V (mV),I (A)\n15,5,200,0.1\n30,10,50,0.1\n",
    "AB/2,MN/2,K,V/I\n15,5,62.83185,2\n30,10,125.6637,0.5\n",
    "AB/2 (m),MN/2 (m),K,V (mV),I (mA),V/I,App. Res. (Ohm m)\n15,5,1,1,1,1,125.6637\n30,10,1,1,1,1,62.83185\n",
];
const MODEL: &str = "thickness (ft),rho (ohm-m)\n10,250\n,40\n";
const BOUNDS: &str =
    "thickness_min,thickness_max,resistivity_min,resistivity_max\n1,9,10,500\n,,5,80\n";

fn source(text: &str) -> Source {
    Source::new("file", text).unwrap()
}

/// Each datum's AB/2, MN/2, value and sigma.
fn read(text: &str, options: &Options) -> Vec<f64> {
    let sounding = read_sounding(&source(text), options).expect(text).into_value();
    let data = sounding.data().iter();
    data.flat_map(|d| {
        [d.spacing().ab2(), d.spacing().mn2(), d.apparent(), d.sigma().unwrap_or(0.0)]
    })
    .collect()
}

#[test]
fn one_sounding_reads_the_same_in_every_form() {
    let expected = [15.0, 5.0, 125.6637, 0.0, 30.0, 10.0, 62.83185, 0.0];
    for text in FORMS {
        assert_relative_eq!(read(text, &Options::default())[..], expected, max_relative = 1e-6);
    }
    let wenner = Options::default().with_column("a", "1");
    assert_eq!(read("10 125.6637\n20 62.83185\n", &wenner), expected);
    assert_eq!(read("ab2,rhoa,error (%)\n3,200,5\n", &Options::default()), [3.0, 0.0, 200.0, 10.0]);
}

#[test]
fn a_doubtful_sounding_is_refused_at_its_line() {
    for (text, line, cause) in [
        ("10 125\n20 62\n", 1, "could be AB/2 or Wenner's a"),
        ("A,B,M,N,rhoa\n0,30,10,20,125\n", 1, "not a Wenner spacing"),
        ("ab2,MN spacing,rhoa\n15,5,125\n", 1, "MN or half"),
        ("ab2,mn2,V,I (mA)\n15,5,2,100\n", 1, "need a unit"),
        ("ab2,R\n15,2\n", 2, "without MN"),
        ("ab2,mn2,rhoa\n15,5,125\n5,15,62\n", 3, "MN/2 must be"),
        ("ab2,mn2,rhoa\n15,5,125\n30,5,-62\n", 3, "no layered ground"),
    ] {
        let error = read_sounding(&source(text), &Options::default()).expect_err(text);
        assert!(error.line() == Some(line) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_model_reads_back_and_bounds_end_in_a_half_space() {
    let earth = read_model(&source(MODEL)).unwrap().into_value();
    assert_relative_eq!(earth.layers()[0].thickness().unwrap(), 3.048);
    assert_eq!(read_model(&source(write_model(&earth).as_str())).unwrap().value(), &earth);
    let last = read_bounds(&source(BOUNDS)).unwrap().value().layers()[1];
    assert_eq!((last.thickness(), last.resistivity()), (None, [5.0, 80.0]));
    assert_eq!(read_bounds(&source(&BOUNDS.replace("1,9", "9,1"))).unwrap_err().line(), Some(2));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_damage_to_a_resistivity_file_makes_a_reader_panic(
        text in prop::sample::select([FORMS, &[MODEL, BOUNDS]].concat()),
        cuts in prop::collection::vec((any::<usize>(), 0..9_usize, "[-0-9,;/\n (e.Ω]{0,3}|inf|1e308"), 1..4),
    ) {
        let damaged = cuts.into_iter().fold(text.as_bytes().to_vec(), |bytes, (at, lost, added)| {
            let (head, tail) = bytes.split_at(at % (bytes.len() + 1));
            [head, added.as_bytes(), tail.get(lost..).unwrap_or_default()].concat()
        });
        if let Ok(file) = Source::new("damaged", &damaged) {
            let sounding = read_sounding(&file, &Options::default()).err();
            let errors = [sounding, read_spacings(&file).err(), read_model(&file).err(), read_bounds(&file).err()];
            let last = errors.iter().flatten().filter_map(|error| error.line()).max();
            prop_assert!(last <= Some(file.text().lines().count()));
        }
    }
}
