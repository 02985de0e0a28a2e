//! The surface-wave formats.

use approx::assert_relative_eq;
use geophys_forward::dispersion::{Kind, Layer, Point, Wave};
use geophys_invert::dispersion::{Datum, Density};
use geophys_io::dispersion::{read_bounds, read_gpdc, read_models};
use geophys_io::{Options, Source};

use crate::tables::read;

const SURF96: &str = "SURF96 R C X 0 20.0 3.5 0.25 8.1\n\nSURF96 L U T 1 10.0 3.25 0.5\n";
const GPDC: &str = "# 2 Rayleigh dispersion mode(s)\n# Layered model 7: value=1\n# Mode 0\n5 0.004\n\
    # Layered model 7: value=1\n# Mode 1\n5 0.002\n# 1 Love dispersion mode(s)\n# Mode 0\n5 0.005\n\
    # Layered model 8: value=1\n# 1 Rayleigh dispersion mode(s)\n# Mode 0\n5 0.008\n";
const GEOPSY: &str = "# first\n2\n8 400 200 1900 50 25\n0 600 400 2000 50 25\n1\n0 600 400 2000\n";
const BOUNDS: &str = "thickness_min,thickness_max,vs_min,vs_max,poisson_min,poisson_max,density\n\
    1,5,80,300,0.25,0.25,1900\n,,300,900,,,\n";
pub const FILES: &[&str] = &[SURF96, GPDC, GEOPSY, BOUNDS];

fn source(text: &str) -> Source {
    Source::new("file", text).unwrap()
}

#[test]
fn every_way_of_giving_a_spread_comes_to_five_percent() {
    for text in [
        "5 200 10",
        "5 0.005 0.00025 1",
        "5 0.005 1.0513157894736842 1 1",
        "# | Frequency (Hz) | Slowness (s/m) | Stddev | Weight |\n5 0.005 1.0513157894736842 1",
        "#Frequency,Velocity,Velstd\n5,200,10",
        "f,velocity (km/s),velocity std\n5,0.2,0.01",
        "f,slowness (s/km),error\n5,5,0.25",
        "f,slowness,sigma_m_s\n5,0.005,10",
        "f,v,error (%)\n5,200,5",
        "f,v,% error\n5,200,5",
        "f,v,relative error\n5,200,0.05",
        "5 0.005 1.0513157894736842\n6 0.005 0",
        "f,v,cov\n5,200,0.05",
        "f,c_mean,c_low,c_up\n5,200,190,210",
    ] {
        let datum = read(text).expect(text).value().data()[0];
        assert_relative_eq!(
            [datum.velocity(), datum.sigma().expect(text)][..],
            [200.0, 10.0],
            max_relative = 1e-9
        );
    }
    assert!(read("5 0.005").unwrap().reading().contains("slowness"));
}

#[test]
fn waves_modes_and_kinds_come_from_columns_or_headings() {
    let love_group = Point::new(0.1).with_wave(Wave::Love).with_kind(Kind::Group);
    let point = |text| read(text).unwrap().value().data()[0].point();
    assert_eq!(
        point("model,wave,kind,mode,frequency_hz,velocity_m_s\n0,love,group,2,0.1,200"),
        love_group.with_mode(2)
    );
    assert_eq!(point("period,Love group velocity\n10,3000"), love_group);
    let expected = [
        Datum::new(Point::new(0.05), 3500.0).with_sigma(250.0),
        Datum::new(love_group.with_mode(1), 3250.0).with_sigma(500.0),
    ];
    assert!(read("f,v,type\n5,200,Love").unwrap().warnings()[0].contains("love"));
    assert_eq!(read(SURF96).unwrap().value().data(), expected);
}

#[test]
fn gpdc_curves_are_grouped_by_model() {
    let (curves, at) = (read_gpdc(&source(GPDC)).unwrap().into_value(), Point::new(5.0));
    let expected = [(at, 250.0), (at.with_mode(1), 500.0), (at.with_wave(Wave::Love), 200.0)];
    assert_eq!(curves[0].data(), expected.map(|(point, velocity)| Datum::new(point, velocity)));
    assert_eq!(curves[1].data(), [Datum::new(at, 125.0)]);
    assert!(read(GPDC).unwrap_err().to_string().contains("2 models"));
}

#[test]
fn models_come_from_tables_and_geopsy_text() {
    let expected = [Layer::new(8.0, 400.0, 200.0, 1900.0), Layer::half_space(600.0, 400.0, 2000.0)];
    let models = |text| read_models(&source(text), &Options::default());
    for text in [
        GEOPSY,
        "8 400 200 1900\n0 600 400 2000",
        "vs,vp,density,thickness\n200,400,1900,8\n400,600,2000,",
        "thickness,vp,vs,density\n8,400,200,1900\n,600,400,2000",
        "H (km),Vp (km/s),Vs (km/s),rho (g/cm³)\n0.008,0.4,0.2,1.9\ninf,0.6,0.4,2",
    ] {
        assert_eq!(models(text).expect(text).value()[0].layers(), expected);
    }
    for (text, line, cause) in [
        ("3\n8 400 200 1900\n0 600 400 2000", 1, "ends after 2"),
        ("99999999999999999999999\n8 400 200 1900", 1, "number of layers"),
        ("2\n8 400 200\n0 600 400 2000", 2, "before its density"),
        (
            "h,vp,vs,rho\n8,400,200,1900\n5,300,400,1900\n0,900,400,2000",
            3,
            "vp is 300 and vs is 400",
        ),
        ("h,vp,vs,rho\n8,,200,1900\n0,900,400,2000", 2, "vp is missing"),
    ] {
        let error = models(text).unwrap_err();
        assert!(error.line() == Some(line) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn bounds_are_read_and_a_bad_row_is_named() {
    let bounds = read_bounds(&source(BOUNDS)).unwrap().into_value();
    let [top, base] = bounds.layers() else { panic!("{bounds:?}") };
    assert_eq!((top.thickness(), top.density()), (Some([1.0, 5.0]), Density::Fixed(1900.0)));
    assert_relative_eq!(top.vp_vs()[0], 3_f64.sqrt());
    assert_eq!((base.thickness(), base.vs()), (None, [300.0, 900.0]));
    for (from, to, line, cause) in
        [("80,300", "300,80", 2, "upside down"), ("300,900", "300,", 3, "vs_max is missing")]
    {
        let error = read_bounds(&source(&BOUNDS.replace(from, to))).unwrap_err();
        assert!(error.line() == Some(line) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_mode_may_be_unknown() {
    let modes = |text: &str| {
        let curve = geophys_io::dispersion::read_curve(&source(text), &Options::default()).unwrap();
        let name = |datum: &Datum| match datum.unknown_branch() {
            Some(label) => format!("?{label}"),
            None => datum.point().mode().to_string(),
        };
        curve.value().data().iter().map(name).collect::<Vec<_>>().join(" ")
    };
    for mark in [",", ";", "\t", " "] {
        for header in ["frequency_hz,velocity_m_s,sigma_m_s,mode\n", ""] {
            for cells in ["0 0 ?1 ?2", "?1 0 0 1", "?1 ?1 ?1 ?1", "?2 ?2 ?1 0"] {
                let rows =
                    (5..).zip(cells.split(' ')).map(|(f, mode)| format!("{f},300,4,{mode}\n"));
                let text = (header.to_owned() + &rows.collect::<String>()).replace(',', mark);
                assert_eq!(modes(&text), cells, "{text}");
            }
        }
    }
    for (text, expected) in [
        ("f,v,mode\n5,300,?\n6,290,Unknown\n7,280,1\n", "?0 ?0 1"),
        ("branch,f,v\n0,5,300\n0,6,290\n1,6,400\n", "?0 ?0 ?1"),
        ("branch,f,v\n1,5,300\n1,6,290\n", "0 0"),
        ("branch,f,v\nleft,5,300\nright,6,290\n", "0 0"),
        ("branch,f,v,mode\n1,5,300,0\n2,6,400,?\n3,6,500,?\n", "0 ?2 ?3"),
    ] {
        assert_eq!(modes(text), expected, "{text}");
    }
}
