//! Ridges that are not the fundamental mode, from waves written in closed form.

use std::f64::consts::TAU;

use geophys_process::waves::{BranchKind, Error, Pick, Picker, Picking, Record, Warning};

/// A line's receivers, by their places from a source at 0, and its samples.
pub struct Spread {
    places: Vec<f64>,
    interval: f64,
    samples: usize,
}

impl Spread {
    /// 24 receivers 2 m apart, for waves up to 94 Hz.
    pub fn usual() -> Self {
        Self::even(8.0, 2.0, 0.004, 400)
    }

    fn even(first: f64, spacing: f64, interval: f64, samples: usize) -> Self {
        let places = (0..24).map(|index| first + spacing * f64::from(index)).collect();
        Self { places, interval, samples }
    }

    /// The sum of `waves`, which gives each one's amplitude and its phase in cycles, for a frequency
    /// and a place.
    fn record(&self, waves: impl Fn(f64, f64) -> Vec<(f64, f64)>) -> Record {
        let duration = self.interval * self.samples as f64;
        let trace = |&place: &f64| {
            let mut trace = vec![0.0; self.samples];
            for frequency in (2..3 * self.samples / 8).map(|step| step as f64 / duration) {
                for (amplitude, delay) in waves(frequency, place) {
                    for (sample, value) in (0..).zip(&mut trace) {
                        let cycles = frequency * (self.interval * f64::from(sample) - 0.2) - delay;
                        *value += (amplitude * (TAU * cycles).cos()) as f32;
                    }
                }
            }
            trace
        };
        let traces = self.places.iter().map(trace).collect();
        Record::new(self.interval, self.places.clone(), traces).unwrap().with_source(0.0).unwrap()
    }

    /// A shot of `waves`, given as velocity and amplitude by frequency.
    pub fn shot(&self, waves: impl Fn(f64) -> Vec<(f64, f64)>) -> Record {
        self.record(|frequency, place| {
            let wave = |(velocity, amplitude)| (amplitude, frequency * place.abs() / velocity);
            waves(frequency).into_iter().map(wave).collect()
        })
    }
}

fn soil(frequency: f64) -> f64 {
    170.0 + 900.0 / (frequency + 2.0)
}

#[track_caller]
fn assert_on(picks: &[Pick], curve: impl Fn(f64) -> f64, tolerance: f64) {
    assert!(!picks.is_empty());
    for pick in picks {
        assert!((pick.velocity() / curve(pick.frequency()) - 1.0).abs() < tolerance, "{pick:?}");
    }
}

fn branches(found: &Picking, kind: BranchKind) -> Vec<&[Pick]> {
    let of_kind = found.branches().iter().filter(|branch| branch.kind() == kind);
    of_kind.map(|branch| branch.picks()).collect()
}

fn band(picks: &[Pick]) -> [f64; 2] {
    [picks[0].frequency(), picks[picks.len() - 1].frequency()]
}

#[test]
fn energy_that_steps_from_mode_to_mode_is_cut_at_each_step() {
    let apparent = |f: f64| match f {
        ..28.0 => 170.0 + 200.0 / f,
        ..50.0 => 192.0,
        _ => 208.0,
    };
    let shot = [Spread::usual().shot(|f| vec![(apparent(f), 1.0)])];
    let found = Picker::active().pick(&shot).unwrap();
    assert_on(found.picks(), |f| 170.0 + 200.0 / f, 0.02);
    assert!((23.0..28.5).contains(&band(found.picks())[1]));
    assert!(matches!(found.warnings(), [Warning::ModeStep { .. }]), "{:?}", found.warnings());
    let [first, second] = branches(&found, BranchKind::UnknownMode)[..] else { panic!() };
    assert_on(first, |_| 192.0, 0.02);
    assert_on(second, |_| 208.0, 0.02);

    // Nothing is lost of the frequencies below the step.
    let below = Picker::active().with_frequencies([12.0, 20.0]).unwrap().pick(&shot).unwrap();
    assert_eq!((below.picks().len(), below.warnings()), (2, &[][..]));
    let above = Picker::active().with_frequencies([40.0]).unwrap();
    assert!(matches!(above.pick(&shot), Err(Error::Unresolved { .. })));
    let above = above.with_all_modes().pick(&shot).unwrap();
    assert!(above.picks().is_empty());
    assert_on(above.branches()[0].picks(), |_| 192.0, 0.01);
}

#[test]
fn a_ridge_that_rises_smoothly_is_cut_but_one_that_rises_by_two_percent_is_not() {
    for (rise, is_cut) in [(0.25, true), (0.02, false)] {
        let curve = |f: f64| 180.0 * (1.0 + rise * (f / 20.0).ln().clamp(0.0, 1.0));
        let found =
            Picker::active().pick(&[Spread::usual().shot(|f| vec![(curve(f), 1.0)])]).unwrap();
        assert_on(found.picks(), |_| 180.0, 0.05);
        assert_eq!(band(found.picks())[1] < 30.0, is_cut);
        assert_eq!(found.warnings().len(), usize::from(is_cut));
    }
}

#[test]
fn a_step_below_the_resolved_band_is_seen_in_the_long_waves() {
    // The line resolves 300 m/s from 13 Hz.
    let shot =
        |long: f64| [Spread::usual().shot(|f| vec![(if f < 9.5 { long } else { 300.0 }, 1.0)])];
    assert!(matches!(Picker::active().pick(&shot(230.0)), Err(Error::NoFundamental { .. })));
    let all = Picker::active().with_all_modes().pick(&shot(230.0)).unwrap();
    assert!(all.picks().is_empty() && matches!(all.warnings(), [Warning::ModeStep { .. }]));
    let doubted = Picker::active().pick(&shot(265.0)).unwrap();
    assert!(matches!(doubted.warnings(), [Warning::SlowerLongWaves { .. }]));
    assert_eq!(Picker::active().pick(&shot(290.0)).unwrap().warnings(), []);
}

#[test]
fn a_higher_mode_is_a_branch_and_no_reason_to_warn() {
    let waves = |f: f64| vec![(soil(f), 1.0), (1.6 * soil(f), if f > 30.0 { 0.7 } else { 0.0 })];
    let found = Picker::active().pick(&[Spread::usual().shot(waves)]).unwrap();
    assert_on(found.picks(), soil, 0.03);
    assert_eq!(found.warnings(), []);
    let [higher] = branches(&found, BranchKind::UnknownMode)[..] else { panic!() };
    assert_on(higher, |f| 1.6 * soil(f), 0.04);
    let [low, high] = band(higher);
    assert!(low < 35.0 && high > 80.0);
}

#[test]
fn an_alias_is_no_branch_and_the_image_reaches_past_the_picks() {
    let found = Picker::active().pick(&[Spread::usual().shot(|_| vec![(60.0, 1.0)])]).unwrap();
    assert_eq!(found.branches(), []);
    let frequencies = found.image().frequencies();
    assert!(frequencies[frequencies.len() - 1] > 2.0 * band(found.picks())[1]);
}

#[test]
fn the_air_wave_does_not_join_the_soils_curve_across_a_gap() {
    for (gap, strength) in [(80.0..200.0, 3.0), (170.0..200.0, 3.0), (60.0..70.0, 10.0)] {
        let waves = |f: f64| match f {
            _ if f < gap.start => vec![(soil(f) + 60.0, 1.0)],
            _ if f > gap.end => vec![(340.0, strength)],
            _ => Vec::new(),
        };
        let found =
            Picker::active().pick(&[Spread::even(4.0, 0.8, 0.001, 700).shot(waves)]).unwrap();
        assert_on(found.picks(), |f| soil(f) + 60.0, 0.03);
        assert!(band(found.picks())[1] < 1.1 * gap.start, "{gap:?}");
        // With no noise, the gap holds only what leaks from its edges.
        let mut sound = branches(&found, BranchKind::AirWave).concat();
        sound.retain(|pick| pick.frequency() > 1.1 * gap.end);
        assert_on(&sound, |_| 340.0, 0.03);
        assert!(branches(&found, BranchKind::UnknownMode).iter().all(|own| band(own)[1] < gap.end));
    }
}

#[test]
fn on_rock_the_air_wave_is_left_out_but_ground_as_fast_as_sound_is_picked() {
    let shot = Spread::usual().shot(|_| vec![(340.0, 1.0), (900.0, 1.0)]);
    let rock = Picker::active().pick(&[shot]).unwrap();
    assert_on(rock.picks(), |_| 900.0, 0.08);
    assert!(rock.warnings().iter().any(|warning| matches!(warning, Warning::Sound { .. })));

    let uniform = Picker::active().pick(&[Spread::usual().shot(|_| vec![(340.0, 1.0)])]).unwrap();
    assert_on(uniform.picks(), |_| 340.0, 0.01);
    assert_eq!(uniform.warnings(), [Warning::AirWave]);
}

#[test]
fn a_split_spreads_side_lobe_is_not_taken_for_a_slower_mode() {
    // The near offsets count twice, and delays that vary along the line raise the slow lobe.
    for ripple in [-0.15, 0.15] {
        let shot = Spread::even(-27.5, 5.0, 0.008, 250).record(|f, place| {
            vec![(1.0, f * place.abs() / soil(f) + ripple * (TAU * place.abs() / 65.0).sin())]
        });
        let found = Picker::active().pick(&[shot]).unwrap();
        assert_on(found.picks(), soil, 0.04);
        assert!(band(found.picks())[1] > 30.0 && found.warnings().is_empty());
    }
}

#[test]
fn a_slower_ridge_that_may_be_a_side_lobe_is_left_out_with_a_warning() {
    // Delays with 1.5 cycles over the line put a lobe on each side of the ridge.
    let shot = Spread::usual().record(|f, place| {
        vec![(1.0, f * place / soil(f) - 0.1 * (TAU * 1.5 * (place - 31.0) / 46.0).sin())]
    });
    let found = Picker::active().pick(&[shot]).unwrap();
    assert_on(found.picks(), soil, 0.03);
    assert!(matches!(found.warnings(), [Warning::SideLobe { .. }]), "{:?}", found.warnings());
    assert!(!branches(&found, BranchKind::SideLobe).is_empty());
}

#[test]
fn traffic_that_drowns_the_long_waves_gives_no_picks_there() {
    // Below 18 Hz, waves from six directions last all through the record.
    let shot = Spread::usual().record(|f, place| {
        let traffic = (1..7).map(f64::from).filter(|_| f < 18.0).map(|angle| {
            (0.15, f * place * angle.cos() / soil(f) + 50.0 * (97.0 * f * angle).sin())
        });
        traffic.chain([((f / 22.0).powi(4).min(1.0), f * place / soil(f))]).collect()
    });
    let found = Picker::active().pick(&[shot]).unwrap();
    assert_on(found.picks(), soil, 0.02);
    assert!(band(found.picks())[0] < 18.0);
}
