//! Picks against the forward solver's curves, and against waves written in closed form.

use geophys_forward::dispersion::{Earth, Point, Solver};
use geophys_process::waves::{Error, Picker, Picking, Record, Warning};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::Noise;
use synth::dispersion::Case;
use synth::records::Line;

use crate::modes::Spread;

fn record(line: &Line, traces: &[Vec<f64>], noise: &str, seed: u64) -> Record {
    let mut samples = traces.concat();
    noise.parse::<Noise>().unwrap().add_to(&mut samples, seed);
    let traces = samples.chunks(traces[0].len()).map(|own| own.iter().map(|&v| v as f32).collect());
    Record::new(line.interval(), line.receivers(), traces.collect()).unwrap()
}

fn shot(line: &Line, earth: &Earth, source: f64, seed: u64) -> Record {
    record(line, &line.shot(earth, source).unwrap(), "peak:0.5%", seed).with_source(source).unwrap()
}

/// Each pick's error, as a share of the true velocity and in its own sigmas.
fn errors(found: &Picking, earth: &Earth) -> Vec<[f64; 2]> {
    let mut solver = Solver::new(found.picks().iter().map(|p| Point::new(p.frequency()))).unwrap();
    let pairs = found.picks().iter().zip(solver.velocities(earth).iter().flatten());
    pairs
        .map(|(pick, &c)| [c, pick.sigma()].map(|unit| (pick.velocity() - c).abs() / unit))
        .collect()
}

/// Asserts that 95% of the errors are under `share`, and as many under two sigmas.
#[track_caller]
fn assert_mostly_within(errors: &[[f64; 2]], share: f64) {
    for (index, limit) in [share, 2.0].into_iter().enumerate() {
        let (over, all) = (errors.iter().filter(|e| e[index] > limit).count(), errors.len());
        assert!(20 * over < all, "{over} of {all} are over {limit}");
    }
}

/// A shot on 24 receivers 2 m apart, of waves given as velocity and amplitude by frequency.
fn closed_form(waves: impl Fn(f64) -> Vec<(f64, f64)>) -> Record {
    Spread::usual().shot(waves)
}

#[test]
fn shots_over_random_sites_give_the_fundamental_within_their_sigmas() {
    let line = Line::new(24, 2.0).unwrap().with_higher_modes(2, 0.5).unwrap();
    let mut all = Vec::new();
    for seed in 0..12 {
        let case = Case::random(seed);
        let shots = [-5.0, 61.0].map(|source| shot(&line, case.earth(), source, seed));
        let found = Picker::active().pick(&shots).unwrap();
        assert!(found.picks().len() >= 25, "{seed}");
        all.extend(errors(&found, case.earth()));
    }
    assert_mostly_within(&all, 0.04);
}

#[test]
fn noise_from_all_sides_gives_the_fundamental_within_five_percent() {
    let mut all = Vec::new();
    for (seed, (receivers, spacing)) in (0..6).zip([(24, 4.0), (24, 8.0), (16, 5.0)].repeat(2)) {
        let line = Line::new(receivers, spacing).unwrap().with_sampling(0.008, 8000).unwrap();
        let case = Case::random(seed);
        let noise = record(&line, &line.ambient(case.earth(), seed), "peak:3%", seed);
        let found = Picker::passive().pick(&[noise]).unwrap();
        assert!(found.picks().len() >= 20, "{seed}");
        all.extend(errors(&found, case.earth()));
    }
    assert_mostly_within(&all, 0.03);
    assert!(all.iter().all(|error| error[0] < 0.05));
}

#[test]
fn a_higher_mode_that_dominates_a_band_is_not_followed() {
    let fundamental = |f: f64| 170.0 + 900.0 / (f + 2.0);
    for band in [25.0..45.0, 30.0..200.0] {
        let higher = |f: f64| if band.contains(&f) { 2.0 } else { 0.2 };
        let shot = closed_form(|f| vec![(fundamental(f), 1.0), (1.6 * fundamental(f), higher(f))]);
        let picker = Picker::active().with_frequencies((14..70).map(f64::from)).unwrap();
        let found = picker.pick(&[shot]).unwrap();
        assert_eq!(found.picks().len(), 56);
        for pick in found.picks() {
            assert!(
                (pick.velocity() / fundamental(pick.frequency()) - 1.0).abs() < 0.04,
                "{pick:?}"
            );
        }
    }
}

#[test]
fn waves_longer_than_the_line_or_shorter_than_the_spacing_get_no_pick() {
    // At 100 m/s, 3 Hz is 33 m long on a line of 46 m, and 70 Hz has an alias at 350 m/s.
    let picker = Picker::active().with_frequencies([70.0, 40.0, 3.0, 10.0, 40.0]).unwrap();
    let found = picker.pick(&[closed_form(|_| vec![(100.0, 1.0)])]).unwrap();
    let picks = found.picks().iter().map(|pick| [pick.frequency(), pick.velocity().round()]);
    assert_eq!(picks.collect::<Vec<_>>(), [[40.0, 100.0], [10.0, 100.0], [40.0, 100.0]]);
    assert!(matches!(found.warnings(), [Warning::OutOfBand { count: 2, .. }]));
    let stored = serde_json::to_string(&found).unwrap();
    assert_eq!(serde_json::from_str::<Picking>(&stored).unwrap(), found);
}

#[test]
fn the_air_wave_is_named_and_a_range_of_velocities_avoids_it() {
    let shot = [closed_form(|_| vec![(340.0, 1.0), (900.0, 1.0)])];
    assert!(Picker::active().pick(&shot).unwrap().warnings().contains(&Warning::AirWave));
    let rock = Picker::active().with_velocities([500.0, 2000.0]).unwrap().pick(&shot).unwrap();
    assert!(rock.picks().iter().all(|pick| (pick.velocity() - 900.0).abs() < 3.0 * pick.sigma()));
}

#[test]
fn a_record_that_ends_just_after_the_waves_gives_their_velocity() {
    // The pulse reaches the last receiver after 0.9 s.
    let places: Vec<f64> = (0..24).map(|index| 5.0 + 2.0 * f64::from(index)).collect();
    let trace = |x: &f64| {
        let lag = |sample| 90.0 * (1e-3 * f64::from(sample) - 0.05 - x / 60.0);
        (0..1000)
            .map(|at| ((1.0 - 2.0 * lag(at).powi(2)) * (-lag(at).powi(2)).exp()) as f32)
            .collect()
    };
    let shot = Record::new(1e-3, places.clone(), places.iter().map(trace).collect()).unwrap();
    let found = Picker::active().pick(&[shot.with_source(0.0).unwrap()]).unwrap();
    assert_eq!(found.warnings(), []);
    assert!(found.picks().iter().all(|pick| (pick.velocity() / 60.0 - 1.0).abs() < 0.03));
}

#[test]
fn noise_alone_gives_no_curve() {
    for (seed, receivers) in (0..12).zip([6, 12, 24, 48].repeat(3)) {
        let silence = vec![vec![0.0; 3000]; receivers];
        let hiss = [record(&Line::new(receivers, 2.0).unwrap(), &silence, "1", seed)
            .with_source(-5.0)
            .unwrap()];
        for picker in [Picker::active(), Picker::passive()] {
            assert_eq!(picker.pick(&hiss).err(), Some(Error::NoRidge), "{seed} {picker:?}");
        }
    }
}

#[test]
fn a_dead_trace_and_a_source_at_the_wrong_end_are_mended_with_warnings() {
    let (line, case) = (Line::new(24, 2.0).unwrap(), Case::model_b());
    let mut traces = line.shot(case.earth(), 56.0).unwrap();
    traces[7].fill(0.25);
    let shot = record(&line, &traces, "none", 0);
    assert_eq!(shot.clone().with_offset(10.0).unwrap().source(), Some(56.0));
    let found = Picker::active().pick(&[shot.with_source(-10.0).unwrap()]).unwrap();
    assert!(matches!(
        found.warnings(),
        [Warning::DeadTraces { count: 1, .. }, Warning::WrongEnd { .. }]
    ));
    assert_mostly_within(&errors(&found, case.earth()), 0.02);
}

#[test]
fn impossible_records_and_settings_are_refused_as_they_are_made_or_read() {
    let places = || (0..6).map(f64::from).collect::<Vec<_>>();
    let traces = |last: Vec<f32>| [vec![vec![0.0; 40]; 5], vec![last]].concat();
    for (made, cause) in [
        (Record::new(0.0, places(), traces(vec![0.0; 40])), "interval"),
        (Record::new(1e-3, places(), traces(vec![0.0; 39])), "trace 6 is not as long"),
        (Record::new(1e-3, places(), traces(vec![f32::NAN; 40])), "trace 6 has a sample"),
        (Record::new(1e-3, vec![0.0; 6], traces(vec![0.0; 40])), "trace 2 is at the same place"),
        (Record::new(1e-3, vec![], vec![]), "number of traces is 0"),
    ] {
        assert!(made.unwrap_err().to_string().contains(cause), "{cause}");
    }
    let silent = Record::new(1e-3, places(), traces(vec![0.0; 40])).unwrap();
    let stored = serde_json::to_string(&silent).unwrap();
    assert!(serde_json::from_str::<Record>(&stored.replace("0.001", "-1")).is_err());
    assert_eq!(Picker::passive().pick(&[silent]).unwrap_err().record(), Some(0));
    assert!(Picker::active().with_frequencies(std::iter::repeat(5.0)).is_err());
    assert!(serde_json::from_str::<Picker>(r#"{"velocities_m_s": [300, 100]}"#).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn gains_and_order_change_nothing_and_a_longer_line_scales_the_velocity(
        seed in 0..1000_u64,
        scale in 0.6..3.0_f64,
        order in Just((0..24).collect::<Vec<usize>>()).prop_shuffle(),
    ) {
        let plain = shot(&Line::new(24, 2.0).unwrap(), Case::random(seed).earth(), -8.0, seed);
        let places = order.iter().map(|&index| 5e5 - scale * plain.receivers()[index]);
        let gained = |&index: &usize| plain.traces()[index].iter().map(|v| v * 2_f32.powi(index as i32)).collect();
        let changed = Record::new(1e-3, places.collect(), order.iter().map(gained).collect())?;
        let picker = Picker::active().with_frequencies([25.0, 35.0])?;
        let (after, before) = (picker.pick(&[changed.with_source(5e5 + 8.0 * scale)?])?, picker.pick(&[plain])?);
        prop_assert_eq!(after.picks().len(), before.picks().len());
        for (after, before) in after.picks().iter().zip(before.picks()) {
            prop_assert!((after.velocity() / before.velocity() / scale - 1.0).abs() < 1e-6);
        }
    }
}
