//! One curve, as different people save it.

use std::fs;

use crate::{Desk, number};

/// Each has a reciprocal that is exact in decimals.
const CURVE: [(f64, f64); 6] =
    [(5.0, 400.0), (8.0, 320.0), (12.5, 250.0), (20.0, 200.0), (40.0, 160.0), (50.0, 156.25)];

fn table(header: &str, row: impl Fn(f64, f64) -> String) -> String {
    CURVE.iter().fold(format!("{header}\n"), |text, &(f, v)| text + &row(f, v) + "\n")
}

#[test]
fn one_curve_gives_the_same_result_in_every_form() {
    let plain = table("frequency_hz,velocity_m_s", |f, v| format!("{f},{v}"));
    let tabs = format!("\u{feff}{}", plain.replace(',', "\t").replace('\n', "\r\n"));
    let french = table("Relevé du 3 août, ligne 2\n\nFréquence (Hz);Vitesse (m/s)", |f, v| {
        format!("{f};{v}").replace('.', ",")
    });
    let persian = plain.chars().map(|c| match c.to_digit(10) {
        Some(digit) => char::from_u32(0x6f0 + digit).unwrap(),
        None if c == '.' => '\u{66b}',
        None => c,
    });
    let forms: [(&str, Vec<u8>); 7] = [
        ("UTF-16", tabs.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", french.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("Persian", persian.collect::<String>().into()),
        (
            "period",
            table("Period (s),Velocity (km/s)", |f, v| format!("{},{}", 1.0 / f, v / 1e3)).into(),
        ),
        (
            "slowness",
            table("Frequency (Hz),Slowness (s/m)", |f, v| format!("{f},{}", 1.0 / v)).into(),
        ),
        ("swapped", table("velocity,frequency", |f, v| format!("{v},{f}")).into()),
        (
            "no pick",
            table("f,v\n3,0", |f, v| format!("{f},{v}\n{},\n{},NaN", f + 1.0, f + 2.0)).into(),
        ),
    ];
    let desk = Desk::new();
    let invert = |content: &[u8]| {
        fs::write(desk.path("curve"), content).unwrap();
        let result = desk.json("invert dispersion curve --layers 2 --evaluations 1500");
        let predicted = result["predicted"].as_array().unwrap().iter();
        predicted
            .chain([&result["rms"], &result["model"]["vs30_m_s"]])
            .map(number)
            .collect::<Vec<_>>()
    };
    let expected = invert(plain.as_bytes());
    for (form, content) in forms {
        let found = invert(&content);
        assert!(
            approx::relative_eq!(found[..], expected[..], max_relative = 1e-6),
            "{form}: {found:?}"
        );
    }
}

#[test]
fn a_table_that_is_cut_short_or_has_an_undeclared_dummy_is_not_read_in_silence() {
    let desk = Desk::new();
    let rows: String = (1..=8).map(|x| format!("{x},{}.25\n", 100 + x * x)).collect();
    let whole = format!("x,value\n{rows}");
    let read = |text: &str| {
        desk.write("line.csv", text);
        let output = desk.attempt("invert trend line.csv");
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    for cut in 0..=8 {
        let (status, said) = read(&whole[..whole.len() - cut]);
        // The last row is "8,164.25" and its line's end.
        let missing = cut == 7 && said.contains("a value is missing");
        assert_eq!(said.contains("cut short") || missing, cut > 1, "{cut}: {said}");
        assert_eq!(status, if cut == 8 { 2 } else { 0 }, "{cut}");
    }
    assert!(read(&whole.replace("109.25", "-99999")).1.contains("--dummy -99999"));
}
