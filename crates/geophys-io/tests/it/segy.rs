//! SEG-Y built byte by byte from the standard.

use approx::assert_relative_eq;
use geophys_io::records::Acquisition;

use crate::shots::{Header, SAMPLES, line, motion, read, read_all};

/// Six traces whose samples are all one word, which is given in little-endian.
fn constant(head: Header, trace: impl Fn(f64) -> Vec<u8>, big: bool, word: &[u8]) -> Vec<u8> {
    let word = Header::blank(word.len(), big).set(1, word).bytes;
    let traces = line().take(6).flat_map(|(_, x)| [trace(x), word.repeat(SAMPLES)].concat());
    head.bytes.into_iter().chain(traces).collect()
}

fn of_floats(head: Header, trace: impl Fn(f64) -> Vec<u8>) -> Vec<u8> {
    constant(head, trace, true, &0.5_f32.to_le_bytes())
}

fn usual(x: f64) -> Header {
    Header::trace(true, -10.0, x)
}

fn of_revision(major: u8, minor: u8) -> Header {
    Header::file(true, 5).set(3501, &[major]).set(3502, &[minor])
}

pub fn small() -> Vec<u8> {
    let trace = |(_, x)| usual(x).short(115, 40).before(&motion(x, 0.04)[..40]);
    let head = of_revision(2, 0).short(3221, 40).bytes;
    head.into_iter().chain(line().take(6).flat_map(trace)).collect()
}

#[test]
fn every_sample_type_is_read_in_both_byte_orders() {
    for (code, word, value) in [
        (1, &0xC276_A000_u32.to_le_bytes()[..], -118.625),
        (1, &0x3F10_0000_u32.to_le_bytes(), 1.0 / 256.0),
        (2, &(-70_000_i32).to_le_bytes(), -70_000.0),
        (3, &(-300_i16).to_le_bytes(), -300.0),
        (5, &(-0.3_f32).to_le_bytes(), -0.3),
        (6, &(-0.3_f64).to_le_bytes(), -0.3),
        (7, &(-70_000_i32).to_le_bytes()[..3], -70_000.0),
        (8, &(-3_i8).to_le_bytes(), -3.0),
        (9, &(-5_000_000_000_i64).to_le_bytes(), -5e9),
        (10, &3_000_000_000_u32.to_le_bytes(), 3e9),
        (11, &40_000_u16.to_le_bytes(), 40_000.0),
        (12, &5_000_000_000_u64.to_le_bytes(), 5e9),
        (15, &9_000_000_u32.to_le_bytes()[..3], 9e6),
        (16, &[200], 200.0),
    ] {
        for big in [false, true] {
            let trace = |x| Header::trace(big, -10.0, x).bytes;
            let record = read(constant(Header::file(big, code), trace, big, word)).into_value();
            assert_eq!(record.traces(), vec![vec![value; SAMPLES]; 6], "type {code}");
            assert_eq!((record.interval(), record.length()), (0.002, 10.0));
        }
    }
}

#[test]
fn extended_headers_and_trailers_are_passed_over() {
    let expected = read(of_floats(Header::file(true, 5), |x| usual(x).bytes)).into_value();
    let with_texts = |mut head: Header, texts: &[&str]| {
        head.bytes[..3200].fill(b' ');
        head.bytes.extend(texts.iter().flat_map(|text| format!("{text:3200}").into_bytes()));
        of_floats(head, |x| usual(x).short(115, 0).bytes)
    };
    let extra = |x| [usual(x).bytes, vec![7; 240]].concat();
    let files = [
        with_texts(of_revision(1, 0).short(3505, 2), &["a", "b"]),
        with_texts(of_revision(0, 0).short(3505, 1), &["a"]),
        with_texts(of_revision(0, 0).short(3505, 1), &[]),
        with_texts(of_revision(1, 0).short(3505, -1), &["a", "((SEG: EndText))"]),
        with_texts(of_revision(2, 0).set(3521, &6800_u64.to_le_bytes()), &["a"]),
        [with_texts(of_revision(2, 0).long(3529, 1.0), &[]), vec![b' '; 3200]].concat(),
        of_floats(of_revision(2, 0).long(3507, 1.0), extra),
        of_floats(of_revision(2, 1).short(3507, 1).short(3509, 1), extra),
        of_floats(Header::file(true, 5), |x| usual(x).short(115, 0).short(117, 0).bytes),
        of_floats(Header::file(true, 5).short(3217, 0).short(3221, 0), |x| usual(x).bytes),
    ];
    for (case, file) in files.into_iter().enumerate() {
        assert!(read(file).into_value() == expected, "case {case}");
    }
}

#[test]
fn units_scales_and_exact_fields_are_applied() {
    let feet = read(of_floats(Header::file(true, 5).short(3255, 2), |x| usual(x).bytes));
    assert_relative_eq!(feet.value().spacing(), 0.6096, epsilon = 1e-9);

    let head = of_revision(2, 0).set(3273, &62.5_f64.to_le_bytes()).long(3507, 1.0);
    let trace = |x: f64| {
        let mut exact = Header::blank(240, true).set(113, &(1.001 * x).to_le_bytes());
        exact.bytes[232..].copy_from_slice(b"SEG00001");
        let reversed = usual(x).long(205, if x > 0.0 { -1.0 } else { 1.0 });
        [reversed.short(109, -25).short(215, -10).bytes, exact.bytes].concat()
    };
    let record = read(of_floats(head, trace)).into_value();
    assert_eq!((record.interval(), record.start()), (62.5e-6, -0.0025));
    assert_eq!((record.traces()[0][0], record.traces()[1][0]), (0.5, -0.5));
    assert_relative_eq!(record.length(), 10.01, epsilon = 1e-9);
}

#[test]
fn floats_of_the_other_kind_are_warned_of() {
    for (code, warnings) in [(5, 0), (1, 1)] {
        let traces = line().flat_map(|(_, x)| usual(x).before(&motion(x + 10.0, 0.0)));
        let loaded = read(Header::file(true, code).bytes.into_iter().chain(traces).collect());
        let doubts = loaded.warnings().iter().filter(|warning| warning.contains("look like IEEE"));
        assert_eq!(doubts.count(), warnings);
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let whole = small();
    read(whole.clone());
    for size in (0..whole.len()).step_by(7) {
        assert!(read_all(whole[..size].to_vec(), Acquisition::default()).is_err(), "{size}");
    }
    let error = read_all(whole[..whole.len() - 9].to_vec(), Acquisition::default()).unwrap_err();
    assert!(error.to_string().contains("cut short"), "{error}");
}
