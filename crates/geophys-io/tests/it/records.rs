//! Records built byte by byte from the formats' descriptions.

use geophys_io::records::{Acquisition, read_record, write_record};
use geophys_io::{Bytes, Error};
use geophys_process::waves::Record;

const TRACES: u8 = 6;

fn sample(trace: u8, index: u16) -> i16 {
    4 * ((i16::from(trace) * 37 + (index * index % 101) as i16) % 53 - 26)
}

/// Appends a number, given as little-endian bytes.
fn put<const N: usize>(file: &mut Vec<u8>, big: bool, mut bytes: [u8; N]) {
    if big {
        bytes.reverse();
    }
    file.extend(bytes);
}

fn put_strings(file: &mut Vec<u8>, big: bool, strings: &str) {
    for string in strings.split_terminator('|') {
        put(file, big, (string.len() as u16 + 3).to_le_bytes());
        file.extend(string.bytes().chain([0]));
    }
    file.extend([0, 0]);
}

/// Six traces of 40 samples. Strings are parted by `|`, and in a trace's `@` is twice its index.
pub fn seg2(big: bool, kind: u8, shared: &str, own: &str) -> Vec<u8> {
    let mut file = Vec::new();
    for word in [0x3A55, 1, 4 * u16::from(TRACES), TRACES.into()] {
        put(&mut file, big, word.to_le_bytes());
    }
    file.resize(32 + 4 * usize::from(TRACES), 0);
    put_strings(&mut file, big, shared);
    for trace in 0..TRACES {
        let (mut pointer, mut strings, start) = (Vec::new(), Vec::new(), file.len());
        put(&mut pointer, big, (start as u32).to_le_bytes());
        file[32 + 4 * usize::from(trace)..][..4].copy_from_slice(&pointer);
        put_strings(&mut strings, big, &own.replace('@', &(2 * trace).to_string()));
        put(&mut file, big, 0x4422_u16.to_le_bytes());
        put(&mut file, big, (32 + strings.len() as u16).to_le_bytes());
        file.extend([0; 4]);
        put(&mut file, big, 40_u32.to_le_bytes());
        file.push(kind);
        file.resize(start + 32, 0);
        file.extend(strings);
        for index in 0..40 {
            let value = sample(trace, index);
            match kind {
                1 => put(&mut file, big, value.to_le_bytes()),
                2 => put(&mut file, big, i32::from(value).to_le_bytes()),
                3 => {
                    if index % 4 == 0 {
                        put(&mut file, big, 0x0210_u16.to_le_bytes());
                    }
                    let size = value.abs() >> [0, 1, 2, 0][usize::from(index % 4)];
                    put(&mut file, big, if value < 0 { !size } else { size }.to_le_bytes());
                }
                4 => put(&mut file, big, f32::from(value).to_le_bytes()),
                _ => put(&mut file, big, f64::from(value).to_le_bytes()),
            }
        }
    }
    file
}

pub const STRINGS: &str = "SAMPLE_INTERVAL 0.002|RECEIVER_LOCATION @|SOURCE_LOCATION -5.0";

/// The same record as SU, with its places in centimetres.
pub fn su(big: bool, samples: u16) -> Vec<u8> {
    let mut file = Vec::new();
    for trace in 0..TRACES {
        let start = file.len();
        file.resize(start + 70, 0);
        put(&mut file, big, (-100_i16).to_le_bytes());
        for place in [-500, 0, 200 * i32::from(trace)] {
            put(&mut file, big, place.to_le_bytes());
        }
        file.resize(start + 114, 0);
        put(&mut file, big, samples.to_le_bytes());
        put(&mut file, big, 2000_u16.to_le_bytes());
        file.resize(start + 240, 0);
        (0..samples)
            .for_each(|at| put(&mut file, big, f32::from(sample(trace, at % 40)).to_le_bytes()));
    }
    file
}

/// The same as text, with each row's index times `clock` in a first column, if that is above 0.
pub fn text(header: &str, mark: &str, clock: f64) -> Vec<u8> {
    let row = |index: u16| {
        let time = (clock > 0.0).then(|| format!("{:.4}", clock * f64::from(index)));
        let cells = (0..TRACES).map(|trace| sample(trace, index).to_string());
        time.into_iter().chain(cells).collect::<Vec<_>>().join(mark) + "\n"
    };
    format!("{header}\n{}", (0..40).map(row).collect::<String>()).into()
}

fn expected(samples: u16) -> Record {
    let trace = |trace| (0..samples).map(|index| sample(trace, index % 40).into()).collect();
    let places = vec![0.0, 2.0, 4.0, 6.0, 8.0, 10.0];
    Record::new(0.002, places, (0..TRACES).map(trace).collect()).unwrap().with_source(-5.0).unwrap()
}

fn read_with(file: Vec<u8>, known: Acquisition) -> Result<Record, Error> {
    Ok(read_record(&Bytes::new("file", file)?, &known)?.into_value())
}

fn read(file: Vec<u8>) -> Result<Record, Error> {
    read_with(file, Acquisition::default())
}

#[test]
fn every_byte_order_and_sample_type_gives_the_same_record() {
    for big in [false, true] {
        for kind in 1..=5 {
            assert_eq!(read(seg2(big, kind, "UNITS METERS", STRINGS)), Ok(expected(40)), "{kind}");
        }
        // 257 is the same in both orders.
        for samples in [40, 257] {
            assert_eq!(read(su(big, samples)), Ok(expected(samples)));
        }
    }
}

#[test]
fn text_gives_its_sampling_and_geometry_in_remarks_or_a_column_of_times() {
    for file in [
        write_record(&expected(40)).into(),
        text(
            "Sampling rate: 0.5 kHz | Receiver spacing: dx = 2 m | Source offset: x1 = 5 m",
            "\t",
            0.0,
        ),
        text("# dt = 2ms, dx = 200 cm, offset = 5,0 m\n1;2;3;4;5;6", ";", 0.0),
        text("spacing (m),2\noffset (m),5\nTime (ms),a,b,c,d,e,f", ",", 2.0),
        text("% dx 2\n% x1 5", "  ", 0.002),
        text("dx=2\nx1=5\nfs=500\nsample a b c d e f", " ", 1.0),
    ] {
        assert_eq!(
            read(file.clone()),
            Ok(expected(40)),
            "{}",
            String::from_utf8_lossy(&file[..90])
        );
    }
}

#[test]
fn feet_and_map_coordinates_become_metres_along_the_line() {
    let own = "SAMPLE_INTERVAL 0,002|receiver_location 7000 @ 12|SOURCE_LOCATION 7000 -5 12";
    let record = read(seg2(false, 4, "UNITS FEET", own)).unwrap();
    approx::assert_relative_eq!(record.spacing(), 0.6096, epsilon = 1e-9);
    approx::assert_relative_eq!(record.source().unwrap(), -1.524, epsilon = 1e-9);
}

#[test]
fn seg2_with_absent_or_wrong_strings_is_read_given_the_geometry() {
    let known = Acquisition::default().with_spacing(2.0).with_offset(5.0).with_interval(0.002);
    for (own, flag) in [
        ("", "--interval"),
        ("SAMPLE_INTERVAL fast|STACK", "--interval"),
        ("SAMPLE_INTERVAL 0.002", "--spacing"),
        ("SAMPLE_INTERVAL 1|RECEIVER_LOCATION 0|SOURCE_LOCATION 0", "--spacing"),
        ("SAMPLE_INTERVAL 0.002|RECEIVER_LOCATION @|SOURCE_LOCATION @", "--offset"),
    ] {
        assert!(read(seg2(false, 2, "", own)).unwrap_err().help().contains(flag), "{own}");
        assert_eq!(read_with(seg2(false, 2, "", own), known), Ok(expected(40)), "{own}");
    }
    let wider = read_with(su(true, 40), Acquisition::default().with_spacing(3.0)).unwrap();
    assert_eq!((wider.length(), wider.source()), (15.0, Some(-5.0)));
}

#[test]
fn a_record_that_is_cut_short_is_refused() {
    for whole in [seg2(true, 3, "", STRINGS), su(false, 40)] {
        assert!((0..whole.len()).all(|size| read(whole[..size].to_vec()).is_err()));
        let error = read(whole[..whole.len() - 9].to_vec()).unwrap_err();
        assert!(error.to_string().contains("cut short"), "{error}");
    }
    let text = write_record(&expected(40)).into_bytes();
    assert_eq!(read(text[..text.len() - 15].to_vec()).unwrap_err().line(), Some(45));
}

#[test]
fn miniseed_is_refused_by_name() {
    let seed = [b"000001D STA  00HHZXX".to_vec(), vec![0; 492]].concat();
    assert!(read(seed).unwrap_err().to_string().contains("this is miniSEED"));
}
