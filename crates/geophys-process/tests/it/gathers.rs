//! Gathers against the Laplace transform of known pulses, and against known noise.

use std::f64::consts::{PI, TAU};

use geophys_process::gathers::Gather;
use geophys_process::waves::{Error, Record};
use synth::Noise;

const INTERVAL: f64 = 1e-3;
const VELOCITY: f64 = 200.0;

/// Of the Gaussian pulse, in seconds.
const WIDTH: f64 = 0.008;

fn receivers() -> Vec<f64> {
    (0..24).map(|index| 2.0 * f64::from(index)).collect()
}

/// Gaussian pulses of this `size` from a blow at the time `blow`, with white noise.
fn record(source: f64, blow: f64, size: f64, noise: f64, seed: u64) -> Record {
    let trace = |(index, place): (u64, f64)| {
        let arrival = blow + (place - source).abs() / VELOCITY;
        let pulse =
            |sample| size * (-((INTERVAL * f64::from(sample) - arrival) / WIDTH).powi(2)).exp();
        let mut values: Vec<f64> = (0..1500).map(pulse).collect();
        if noise > 0.0 {
            noise.to_string().parse::<Noise>().unwrap().add_to(&mut values, 100 * seed + index);
        }
        values.iter().map(|&value| value as f32).collect()
    };
    let traces = (0..).zip(receivers()).map(trace).collect();
    Record::new(INTERVAL, receivers(), traces).unwrap().with_source(source).unwrap()
}

fn only(records: &[Record]) -> Gather {
    let [gather] = Gather::all(records).unwrap().try_into().unwrap();
    gather
}

#[test]
fn a_spectrum_is_the_laplace_transform_from_the_onset_however_late_the_blow() {
    for blow in [0.05, 0.6] {
        let gather = only(&[record(-10.0, blow, 1.0, 0.0, 0)]);
        assert!((blow - 0.15..blow).contains(&gather.onset()), "{}", gather.onset());
        assert!((gather.crossing_time() / (56.0 / VELOCITY) - 1.0).abs() < 0.05);
        let (damping, omega) = (gather.damping(), TAU * 20.0);
        for ([re, im], place) in gather.spectrum(20.0).into_iter().zip(receivers()) {
            let arrival = blow + (place + 10.0) / VELOCITY - gather.onset();
            let exponent =
                0.25 * WIDTH * WIDTH * (damping * damping - omega * omega) - damping * arrival;
            let size = WIDTH * PI.sqrt() * exponent.exp();
            let phase = omega * (0.5 * WIDTH * WIDTH * damping - arrival);
            assert!((re - size * phase.cos()).hypot(im - size * phase.sin()) < 1e-3 * size);
        }
    }
}

#[test]
fn white_noise_is_measured_whatever_the_wave() {
    let gather = only(&[record(-10.0, 0.1, 1.0, 0.01, 1)]);
    // Under exp(−σt), samples of the deviation s sum to s·√(Δt/2σ).
    let expected = 0.01 * (INTERVAL / (2.0 * gather.damping())).sqrt();
    for noise in gather.noise().iter().filter(|noise| noise.frequency() > 10.0) {
        let mean = noise.sizes().iter().sum::<f64>() / 24.0;
        assert!((0.8..1.5).contains(&(mean / expected)), "{noise:?} for {expected}");
        assert!(noise.coherence() < 0.35);
    }
}

#[test]
fn noise_that_every_geophone_shares_is_coherent() {
    let mut rumble = vec![0.0; 1500];
    "0.01".parse::<Noise>().unwrap().add_to(&mut rumble, 3);
    let clean = record(-10.0, 0.1, 1.0, 0.001, 1);
    let add = |trace: &Vec<f32>| trace.iter().zip(&rumble).map(|(a, &b)| a + b as f32).collect();
    let noisy = Record::new(INTERVAL, receivers(), clean.traces().iter().map(add).collect());
    let noise = only(&[noisy.unwrap().with_source(-10.0).unwrap()]).noise();
    let coherent = noise.iter().filter(|own| own.coherence() > 0.9).count();
    assert!(2 * coherent > noise.len(), "{coherent} of {}", noise.len());
}

#[test]
fn repeats_add_up_whatever_their_trigger_polarity_and_unit() {
    let clarity = |gather: &Gather| {
        let signal: f64 = gather.spectrum(30.0).iter().map(|[re, im]| re.hypot(*im)).sum();
        let noise = gather.noise().into_iter().filter(|noise| noise.frequency() > 30.0);
        signal / noise.map(|noise| noise.sizes().iter().sum::<f64>()).sum::<f64>()
    };
    let blows = [(0.10, 1.0), (0.117, -1.0), (0.083, 1000.0), (0.3, 1.0)];
    let repeats: Vec<Record> = (0..)
        .zip(blows)
        .map(|(seed, (blow, size))| record(-10.0, blow, size, 0.03 * f64::abs(size), seed))
        .collect();
    let stack = only(&repeats);
    assert_eq!(stack.records(), [0, 1, 2, 3]);
    let gain = clarity(&stack) / clarity(&only(&repeats[..1]));
    assert!((1.6..2.5).contains(&gain), "four blows should halve the noise: {gain}");
}

#[test]
fn sources_and_sides_stay_apart_and_a_short_side_is_dropped() {
    let records = [-5.0, 51.0, 23.0, 4.0].map(|source| record(source, 0.1, 1.0, 0.0, 0));
    let gathers = Gather::all(&records).unwrap();
    let ends = |gather: &Gather| (gather.receivers()[0], gather.receivers().len());
    let found: Vec<_> = gathers.iter().map(ends).collect();
    assert_eq!(found, [(0.0, 24), (46.0, 24), (24.0, 12), (22.0, 12), (6.0, 21)]);
}

#[test]
fn clipped_traces_are_left_out_and_a_record_without_a_source_is_refused() {
    let mut traces = record(-5.0, 0.1, 1.0, 0.0, 0).traces().to_vec();
    traces[0].iter_mut().for_each(|value| *value = value.min(0.5));
    let unplaced = Record::new(INTERVAL, receivers(), traces).unwrap();
    assert!(matches!(Gather::all(std::slice::from_ref(&unplaced)), Err(Error::NoSource { .. })));
    let gather = only(&[unplaced.with_source(-5.0).unwrap()]);
    assert_eq!((gather.clipped(), gather.receivers()[0]), (&[0.0][..], 2.0));
}
