//! Every header that bears on a velocity is honoured, and so is what the user chooses.

use std::sync::LazyLock;

use approx::assert_abs_diff_eq;
use geophys_io::Bytes;
use geophys_io::records::{
    Acquisition, is_record, read_record, read_record_files, write_record, write_su,
};
use geophys_process::waves::{Component, Picker, Record, Traces, Window};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::shots::*;

const SOURCE: &str = "SOURCE_LOCATION -10";

fn plain(x: f64) -> (String, Vec<f32>) {
    (format!("RECEIVER_LOCATION {x}"), motion(x + 10.0, 0.0))
}

fn base() -> Record {
    static BASE: LazyLock<Record> =
        LazyLock::new(|| read(seg2(0, SOURCE, line().map(|(_, x)| plain(x)))).into_value());
    BASE.clone()
}

fn choosing(traces: &str) -> Acquisition {
    Acquisition::default().with_traces(traces.parse().unwrap())
}

#[track_caller]
fn assert_line(record: &Record, source: f64, tolerance: f64) {
    assert_abs_diff_eq!(record.receivers(), base().receivers(), epsilon = tolerance);
    assert_abs_diff_eq!(record.source().unwrap(), source, epsilon = tolerance);
}

#[test]
fn distances_run_along_a_slope() {
    let (sine, cosine) = 25_f64.to_radians().sin_cos();
    let place = |x: f64| format!("{} 0 {}", x * cosine, x * sine);
    let traces = line().map(|(_, x)| (format!("RECEIVER_LOCATION {}", place(x)), plain(x).1));
    let loaded = read(seg2(0, &format!("SOURCE_LOCATION {}", place(-10.0)), traces));
    assert!(loaded.reading().contains("slope of 25°") && loaded.warnings().is_empty());
    assert_line(loaded.value(), -10.0, 1e-9);
    assert_true_picks(loaded.value());

    // The source's elevation is often not filled in.
    for source_elevation in [300.0 - 10.0 * sine, 0.0] {
        let trace = |(_, x): (usize, f64)| {
            let header = Header::trace(true, -10.0 * cosine, x * cosine).short(69, -1000);
            header
                .long(41, 1e3 * (300.0 + x * sine))
                .long(45, 1e3 * source_elevation)
                .before(&plain(x).1)
        };
        for file in su_and_segy(line().map(trace)) {
            assert_line(read(file).value(), -10.0, 0.01);
        }
    }
}

#[test]
fn rounded_or_missing_elevations_do_not_stretch_the_line() {
    let with = |height: fn(f64) -> f64| {
        let trace = |(_, x)| Header::trace(true, -10.0, x).long(41, height(x)).before(&plain(x).1);
        read(line().flat_map(trace).collect())
    };
    assert_line(with(|x| 300.0 + 0.06 * x).value(), -10.0, 0.2);
    let faulty = with(|x| if x == 20.0 { 0.0 } else { 300.0 });
    assert_line(faulty.value(), -10.0, 1e-9);
    assert!(faulty.warnings()[0].contains("elevations"));
}

#[test]
fn polarity_and_descaling_are_applied() {
    for (strings, stored) in [
        ("POLARITY -1", -1.0),
        ("DESCALING_FACTOR -1", -1.0),
        ("DESCALING_FACTOR -0.25|POLARITY -1", 4.0),
        ("STACK 2", 2.0),
    ] {
        let trace = |(index, x)| match plain(x) {
            (own, samples) if index >= 12 => {
                (format!("{own}|{strings}"), samples.iter().map(|v| stored * v).collect())
            }
            trace => trace,
        };
        assert!(read(seg2(0, SOURCE, line().map(trace))).into_value() == base(), "{strings}");
    }
}

#[test]
fn traces_that_start_at_different_times_are_aligned() {
    let assert_aligned = |record: Record| {
        assert_eq!(record.start(), 0.0);
        for (found, truth) in record.traces().iter().zip(base().traces()) {
            // The pulse's height is about 20.
            assert_abs_diff_eq!(found[20..500], truth[20..500], epsilon = 0.05);
        }
    };
    for (key, step) in [("DELAY", 0.0008), ("SKEW", 0.00007)] {
        let trace = |(index, x): (usize, f64)| {
            let start = step * index as f64;
            (format!("RECEIVER_LOCATION {x}|{key} {start}"), motion(x + 10.0, start))
        };
        assert_aligned(read(seg2(0, SOURCE, line().map(trace))).into_value());
    }
    let trace = |(index, x): (usize, f64)| {
        let header = Header::trace(true, -10.0, x).short(109, index as i16);
        header.before(&motion(x + 10.0, 1e-3 * index as f64))
    };
    for file in su_and_segy(line().map(trace)) {
        assert_aligned(read(file).into_value());
    }
}

#[test]
fn waves_before_the_trigger_do_not_move_the_source() {
    // Something passed the other way while the seismograph waited, and was loudest at the far end.
    let trace = |(_, x): (usize, f64)| {
        let early = motion(46.0 - x, 0.0)[..250].iter().map(|v| v * x as f32 / 10.0).collect();
        (plain(x).0, [early, plain(x).1].concat())
    };
    let record = read(seg2(0, &format!("{SOURCE}|DELAY -0.5"), line().map(trace))).into_value();
    assert_eq!((record.start(), record.source()), (-0.5, Some(-10.0)));
    assert_abs_diff_eq!(record.after_trigger().start(), -0.03, epsilon = 1.5 * INTERVAL);
    assert_true_picks(&record);
    // A delay that puts the whole shot before its trigger is wrong.
    assert_true_picks(&base().with_start(-0.9).unwrap());
}

#[test]
fn dead_and_auxiliary_traces_are_left_out() {
    let expected = base().with_traces(&"1-5,7-24".parse().unwrap()).unwrap();
    let own = |(index, x)| match index {
        5 => (format!("{}|TRACE_TYPE DEAD", plain(x).0), decoy(x)),
        _ => plain(x),
    };
    let test = ("RECEIVER_LOCATION 0|TRACE_TYPE TEST_DATA".to_owned(), decoy(0.0));
    let seg2 = seg2(0, SOURCE, [test].into_iter().chain(line().map(own)));
    let coded = |(index, x)| match index {
        5 => Header::trace(true, 0.0, 0.0).short(29, 2).before(&decoy(x)),
        _ => Header::trace(true, -10.0, x).short(29, 1).before(&plain(x).1),
    };
    let time_break = Header::trace(true, 0.0, 0.0).short(29, 4).before(&decoy(0.0));
    for file in
        su_and_segy([time_break].into_iter().chain(line().map(coded))).into_iter().chain([seg2])
    {
        for known in [Acquisition::default(), Acquisition::default().with_spacing(2.0)] {
            let loaded = read_with(file.clone(), known);
            assert!(*loaded.value() == expected, "{}", loaded.reading());
            assert!(loaded.warnings()[0].ends_with("dead: trace 7"), "{:?}", loaded.warnings());
        }
    }
}

#[test]
fn one_of_three_components_is_taken() {
    // In each file the first trace of a station has the true wave.
    let station = |x: f64| [plain(x).1, decoy(x), decoy(x)];
    let named = |names: [&'static str; 3]| {
        let three = move |(_, x)| {
            names.map(|name| format!("{}|RECEIVER {name}", plain(x).0)).into_iter().zip(station(x))
        };
        vec![seg2(0, SOURCE, line().flat_map(three))]
    };
    let coded = |codes: [i16; 3]| {
        let three = |(_, x)| {
            let headers = codes.map(|code| Header::trace(true, -10.0, x).short(29, code));
            headers.into_iter().zip(station(x)).map(|(header, samples)| header.before(&samples))
        };
        su_and_segy(line().flat_map(three)).to_vec()
    };
    let (vertical, horizontal) = ("VERTICAL_GEOPHONE", "HORIZONTAL_GEOPHONE");
    for (files, component, warnings) in [
        (named([vertical, horizontal, horizontal]), Component::Vertical, 0),
        (named([horizontal, horizontal, vertical]), Component::Radial, 1),
        (
            named(["SV_HORIZONTAL_GEOPHONE", "SH_HORIZONTAL_GEOPHONE", vertical]),
            Component::Radial,
            0,
        ),
        (coded([12, 13, 14]), Component::Vertical, 0),
        (coded([1, 13, 14]), Component::Vertical, 0),
        (coded([17, 16, 15]), Component::Radial, 0),
        (coded([13, 12, 14]), Component::Transverse, 1),
    ] {
        let mut known = Acquisition::default();
        if component != Component::Vertical {
            known = known.with_component(component);
        }
        for file in files {
            for known in [known, known.with_spacing(2.0)] {
                let loaded = read_with(file.clone(), known);
                assert!(
                    *loaded.value() == base().with_component(component),
                    "{}",
                    loaded.reading()
                );
                assert_eq!(loaded.warnings().len(), warnings, "{:?}", loaded.warnings());
            }
        }
    }
    let unnamed = coded([1, 1, 1]).remove(0);
    let refusal = read_all(unnamed.clone(), Acquisition::default()).unwrap_err();
    assert!(refusal.help().contains("--traces"));
    assert!(*read_with(unnamed.clone(), choosing("1-72/3")).value() == base());
    assert!(*read_with(unnamed.clone(), choosing("1-72/3").with_spacing(2.0)).value() == base());
    let spread = read_with(unnamed, Acquisition::default().with_spacing(2.0));
    assert!(spread.warnings()[0].contains("3 traces at each place"));
    let lacking = read_all(
        coded([12, 13, 13]).remove(0),
        Acquisition::default().with_component(Component::Radial),
    );
    assert!(lacking.unwrap_err().to_string().contains("only vertical and transverse"));
}

#[test]
fn a_declared_terminator_does_not_hide_the_unit() {
    let traces = line().map(|(_, x)| (format!("RECEIVER_LOCATION {}", x / 0.3048), plain(x).1));
    for terminator in [b';', b'\r', b'#'] {
        let shared = format!("UNITS FEET|SOURCE_LOCATION {}", -10.0 / 0.3048);
        assert_line(read(seg2(terminator, &shared, traces.clone())).value(), -10.0, 1e-9);
    }
}

#[test]
fn a_source_that_the_arrivals_contradict_is_found_or_warned_of() {
    let file = |stated: f64, blow: f64| {
        let trace = |(_, x): (usize, f64)| (plain(x).0, motion((x - blow).abs(), 0.0));
        seg2(0, &format!("SOURCE_LOCATION {stated}"), line().map(trace))
    };
    for stated in [7.0, -10.0, 60.0] {
        let moved = read(file(stated, 17.0));
        assert_line(moved.value(), 17.0, 0.5);
        assert!(moved.warnings()[0].contains("--source"));
    }
    let told = read_with(file(7.0, 17.0), Acquisition::default().with_source(17.0));
    assert!(told.warnings().is_empty() && told.value().source() == Some(17.0));
    let mistaken = read_with(file(17.0, 17.0), Acquisition::default().with_source(30.0));
    assert!(mistaken.warnings().len() == 1 && mistaken.value().source() == Some(30.0));
    assert!(read(file(13.0, -10.0)).warnings()[0].contains("--offset"));
    for place in [-30.0, -1.0, 1.0, 5.0, 23.0, 45.0, 50.0] {
        assert_eq!(read(file(place, place)).warnings(), [""; 0], "{place}");
    }
}

#[test]
fn offsets_stand_in_for_coordinates_that_were_not_filled_in() {
    let with = |header: &dyn Fn(f64) -> Header, blow: f64| {
        let trace = |(_, x): (usize, f64)| header(x).before(&motion((x - blow).abs(), 0.0));
        read(line().flat_map(trace).collect()).into_value()
    };
    for blow in [-10.0, 17.0, 18.0, 56.0] {
        let bare = Header::trace(true, 0.0, 0.0);
        assert_line(&with(&|x| bare.clone().long(37, x - blow), blow), blow, 1e-9);
        assert_line(&with(&|x| bare.clone().long(37, (x - blow).abs()), blow), blow, 1e-9);
        assert_line(
            &with(&|x| Header::trace(true, 0.0, 500.0 + x).long(37, x - blow), blow),
            blow,
            1e-9,
        );
    }
}

#[test]
fn angles_become_metres() {
    // A second of latitude is 30.870 m long at 45° north.
    let seconds = |x: f64| x / 30.870;
    for (unit, origin) in [(2, 162_000.0), (4, 450_000.0)] {
        let trace = |(_, x): (usize, f64)| {
            let [source, receiver] = [-10.0, x].map(|x| 1e3 * (origin + seconds(x + 10.0)));
            let header = Header::trace(true, 0.0, 0.0).short(89, unit).short(71, -1000);
            header.long(77, source).long(85, receiver).before(&plain(x).1)
        };
        assert_line(read(line().flat_map(trace).collect()).value(), -10.0, 0.04);
    }
}

#[test]
fn a_file_of_several_shots_gives_a_named_record_for_each() {
    // Two blows at one place are told apart by their numbers, and the third by its place.
    let shots = [(1.0, -10.0), (2.0, -10.0), (2.0, 56.0)];
    let traces = shots.into_iter().flat_map(|(number, blow): (f64, f64)| {
        let header = move |x| Header::trace(true, blow, x).long(9, number);
        line().map(move |(_, x)| header(x).before(&motion((x - blow).abs(), 0.0)))
    });
    for file in su_and_segy(traces) {
        let file = Bytes::new("line", file).unwrap();
        let files = [Ok::<_, geophys_io::Error>(&file)];
        let all = read_record_files(files, &choosing("2-24")).unwrap();
        assert!(all.reading().lines().last().unwrap().starts_with("line, shot 3: S"));
        let sources: Vec<_> = all.value().iter().map(|own| own.source().unwrap()).collect();
        assert_eq!(sources, [-10.0, -10.0, 56.0]);
        all.value().iter().for_each(assert_true_picks);
        for known in
            [Acquisition::default(), Acquisition::default().with_spacing(2.0).with_offset(10.0)]
        {
            assert!(read_record(&file, &known).unwrap_err().to_string().contains("3 shots"));
        }
        assert!(is_record(&file));
    }
    assert!(!is_record(&Bytes::new("curve", "f,v\n5,300\n10,200\n").unwrap()));
}

#[test]
fn chosen_traces_and_a_window_keep_the_lines_geometry() {
    let window: Window = "0.1:0.9".parse().unwrap();
    let text = write_record(&base()).into_bytes();
    for known in
        [choosing("3-10,12-24"), choosing("3-10,12-24").with_spacing(2.0).with_offset(10.0)]
    {
        let loaded = read_with(text.clone(), known.with_window(window));
        assert!(loaded.reading().ends_with("source 14 m from trace 3"), "{}", loaded.reading());
        let record = loaded.value();
        assert_eq!((record.source(), &record.receivers()[7..9]), (Some(-10.0), &[18.0, 22.0][..]));
        assert_eq!((record.start(), &record.traces()[0][..]), (0.1, &base().traces()[2][50..450]));
    }
    let late = Acquisition::default().with_window("100:900".parse().unwrap());
    assert!(read_all(text.clone(), late).unwrap_err().to_string().contains("0.000 to 1.200 s"));
    assert!(read_all(text, choosing("22-30")).unwrap_err().to_string().contains("leaves 3"));
    for bad in ["", "0", "5-2", "1-9/0", "1-99999999999", "a"] {
        assert!(bad.parse::<Traces>().is_err(), "{bad}");
    }
    for bad in ["1", "1:1", "0:nan", "0:inf"] {
        assert!(bad.parse::<Window>().is_err(), "{bad}");
    }
}

#[test]
fn the_picker_names_a_record_by_its_file() {
    let wrong_end = read(seg2(0, "SOURCE_LOCATION 56", line().map(|(_, x)| plain(x)))).into_value();
    let found = Picker::active().pick(&[base(), wrong_end]).unwrap();
    assert!(found.warnings()[0].to_string().starts_with("file: the waves reach"));
    let sourceless = read(seg2(0, "", line().map(|(_, x)| plain(x)))).into_value();
    assert!(Picker::active().pick(&[sourceless]).unwrap_err().to_string().starts_with("file: "));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_list_of_traces_reads_back_from_its_text(numbers in prop::collection::btree_set(1..40_usize, 1..30)) {
        let text = Traces::new(numbers.iter().copied())?.to_string();
        prop_assert!(text.parse::<Traces>()?.numbers().eq(numbers), "{}", text);
    }

    #[test]
    fn any_geometry_reads_back_from_text_and_from_su(
        gaps in prop::collection::vec(1..6_u8, 5..30),
        even: bool,
        source in -20..80_i8,
        start in -100..100_i8,
    ) {
        let mut places = vec![0.0];
        for gap in gaps {
            places.push(places[places.len() - 1] + if even { 1.5 } else { 0.25 * f64::from(gap) });
        }
        let trace: Vec<f32> = (0..40_i16).map(|at| f32::from(at * at % 17 - 8)).collect();
        let record = Record::new(INTERVAL, places.clone(), vec![trace; places.len()])?
            .with_source(0.5 * f64::from(source))?
            .with_start(f64::from(start) / 1e3)?
            .with_component(Component::Radial);
        for file in [write_record(&record).into_bytes(), write_su(&record)?] {
            prop_assert_eq!(&read(file).into_value(), &record);
        }
    }
}
