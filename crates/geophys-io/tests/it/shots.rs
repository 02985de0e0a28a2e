//! Shots with a known velocity, as SEG-2, SU and SEG-Y files with any headers.

use std::f64::consts::TAU;

use geophys_io::records::{Acquisition, read_records};
use geophys_io::{Bytes, Error, Loaded};
use geophys_process::waves::{Picker, Record};

pub const SAMPLES: usize = 600;
pub const INTERVAL: f64 = 0.002;

pub fn velocity(frequency: f64) -> f64 {
    150.0 + 250.0 * (-frequency / 12.0).exp()
}

/// The motion at a distance from the blow, from `start` seconds after the trigger.
pub fn motion(distance: f64, start: f64) -> Vec<f32> {
    let mut samples = vec![0.0; SAMPLES];
    for frequency in (1..160).map(|step| 0.5 * f64::from(step)) {
        let amplitude = (frequency / 25.0).powi(2) * (-(frequency / 25.0).powi(2)).exp();
        let phase = TAU * frequency * (start - 0.06 - distance / velocity(frequency));
        let step = TAU * frequency * INTERVAL;
        let twice_cosine = 2.0 * step.cos();
        // Each sample of a cosine follows from the two before it.
        let mut wave = [phase.cos(), (phase + step).cos()];
        for sample in &mut samples {
            *sample += amplitude * wave[0];
            wave = [wave[1], twice_cosine * wave[1] - wave[0]];
        }
    }
    samples.into_iter().map(|sample| sample as f32).collect()
}

/// What a trace that must not be used holds: a loud wave that is too fast.
pub fn decoy(distance: f64) -> Vec<f32> {
    motion(0.3 * distance, 0.0).iter().map(|sample| 5.0 * sample).collect()
}

/// The places of 24 receivers 2 m apart, with their indices. The blow is usually at −10 m.
pub fn line() -> impl Iterator<Item = (usize, f64)> + Clone {
    (0..24).map(|index| (index, 2.0 * index as f64))
}

pub fn read_all(file: Vec<u8>, known: Acquisition) -> Result<Vec<Loaded<Record>>, Error> {
    read_records(&Bytes::new("file", file)?, &known)
}

pub fn read_with(file: Vec<u8>, known: Acquisition) -> Loaded<Record> {
    let [record] = read_all(file, known).unwrap().try_into().unwrap();
    record
}

pub fn read(file: Vec<u8>) -> Loaded<Record> {
    read_with(file, Acquisition::default())
}

#[track_caller]
pub fn assert_true_picks(record: &Record) {
    let picker = Picker::active().with_frequencies([18.0, 25.0, 32.0, 40.0]).unwrap();
    let found = picker.pick(std::slice::from_ref(record)).unwrap();
    assert_eq!(found.picks().len(), 4, "{:?}", found.warnings());
    for pick in found.picks() {
        assert!((pick.velocity() / velocity(pick.frequency()) - 1.0).abs() < 0.01, "{pick:?}");
    }
}

/// Little-endian SEG-2 with float samples. Strings are parted by `|`.
pub fn seg2(
    terminator: u8,
    shared: &str,
    traces: impl Iterator<Item = (String, Vec<f32>)>,
) -> Vec<u8> {
    let strings = |text: &str| {
        let one = |own: &str| {
            [&(own.len() as u16 + 3).to_le_bytes(), own.as_bytes(), &[terminator]].concat()
        };
        text.split_terminator('|').flat_map(one).chain([0, 0]).collect::<Vec<u8>>()
    };
    let traces: Vec<_> = traces.collect();
    let count = traces.len() as u16;
    let mut file = [0x3A55, 1, 4 * count, count].map(u16::to_le_bytes).concat();
    file.extend([1, terminator]);
    file.resize(32 + 4 * traces.len(), 0);
    file.extend(strings(&format!("SAMPLE_INTERVAL {INTERVAL}|{shared}")));
    for (index, (own, samples)) in traces.iter().enumerate() {
        let start = file.len();
        let own = strings(own);
        file[32 + 4 * index..][..4].copy_from_slice(&(start as u32).to_le_bytes());
        file.extend(
            [0x4422, 32 + own.len() as u16, 0, 0, samples.len() as u16, 0, 4]
                .map(u16::to_le_bytes)
                .concat(),
        );
        file.resize(start + 32, 0);
        file.extend(own);
        file.extend(samples.iter().flat_map(|sample| sample.to_le_bytes()));
    }
    file
}

/// A header of SEG-Y or SU, whose fields are set by their first bytes in the standard, from 1.
#[derive(Clone)]
pub struct Header {
    pub bytes: Vec<u8>,
    big: bool,
}

impl Header {
    pub fn blank(size: usize, big: bool) -> Self {
        Self { bytes: vec![0; size], big }
    }

    /// A trace's, with its places in centimetres.
    pub fn trace(big: bool, source: f64, receiver: f64) -> Self {
        let header = Self::blank(240, big).short(115, SAMPLES as i16).short(117, 2000);
        header.short(71, -100).long(73, 100.0 * source).long(81, 100.0 * receiver)
    }

    /// A file's, with its text in EBCDIC.
    pub fn file(big: bool, sample_type: i16) -> Self {
        let mut header = Self::blank(3600, big).short(3217, 2000).short(3221, SAMPLES as i16);
        header.bytes[..3200].fill(0x40);
        header.bytes[0] = 0xC3;
        header.short(3225, sample_type)
    }

    /// Sets a field from its little-endian bytes.
    pub fn set(mut self, byte: usize, value: &[u8]) -> Self {
        let field = &mut self.bytes[byte - 1..][..value.len()];
        field.copy_from_slice(value);
        if self.big {
            field.reverse();
        }
        self
    }

    pub fn short(self, byte: usize, value: i16) -> Self {
        self.set(byte, &value.to_le_bytes())
    }

    pub fn long(self, byte: usize, value: f64) -> Self {
        self.set(byte, &(value.round() as i32).to_le_bytes())
    }

    /// The header, followed by IEEE floats.
    pub fn before(self, samples: &[f32]) -> Vec<u8> {
        let word = if self.big { f32::to_be_bytes } else { f32::to_le_bytes };
        self.bytes.into_iter().chain(samples.iter().copied().flat_map(word)).collect()
    }
}

/// Big-endian traces as SU, and as SEG-Y.
pub fn su_and_segy(traces: impl Iterator<Item = Vec<u8>>) -> [Vec<u8>; 2] {
    let su: Vec<u8> = traces.flatten().collect();
    [su.clone(), [Header::file(true, 5).bytes, su].concat()]
}
