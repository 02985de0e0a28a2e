//! Files that are cut short, or that promise more than any memory holds.

use std::fs;
use std::process::Command;

use crate::Desk;

/// The start of a SEG-2 file, with one trace's header for all of its `traces`.
fn seg2(traces: u16, samples: u32) -> Vec<u8> {
    let mut file = [0x3A55, 1, 24, traces].map(u16::to_le_bytes).concat();
    file.resize(32, 0);
    file.extend([56_u32; 6].map(u32::to_le_bytes).concat());
    file.extend([0x0020_4422, 0, samples, 4].map(u32::to_le_bytes).concat());
    file.resize(400, 0);
    file
}

#[test]
fn a_cut_file_or_a_claim_of_billions_exits_2_within_2_gb() {
    let desk = Desk::new();
    desk.run("synth model-a --out case");
    desk.run("synth t-and-l --out tl");
    let mut su = vec![0; 240 + 4 * 65_535];
    su[114..118].copy_from_slice(&[255, 255, 232, 3]);
    let shot = desk.run("synth shot --duration 0.5");
    let half = |text: &str| text.as_bytes()[..text.len() / 2].to_vec();
    let (pick, layers) = ("process pick bad", "forward dispersion bad --frequencies 5");
    let mesh = "forward prisms tl/model.den --mesh bad --stations tl/data.csv";
    let cases: [(&str, Vec<u8>, &str); 17] = [
        (pick, seg2(6, 4_000_000_000), "samples in a trace is 4000000000"),
        (pick, seg2(65_535, 100), "traces is 65535"),
        (pick, seg2(6, 8_000_000), "cut short"),
        (pick, [&su[..], &su[..300]].concat(), "cut short"),
        (pick, half(&shot), "bad"),
        (pick, shot.split_inclusive('\n').take(300).collect::<String>().into(), "cut short"),
        (layers, "4000000000\n8 400 200 1900\n".into(), "number of layers"),
        (layers, "3\n8 400 200 1900\n".into(), "the file ends"),
        (layers, "thickness,vp,vs,density\n8,400,200,1900\n0,90".into(), "line 3"),
        ("invert dispersion bad", "SURF96 R C X 0 8 2.9 0.1\nSURF96 R C X 0".into(), "line 2"),
        ("invert density bad --range 0:500", "4000000000\n0 0 0 1 1\n".into(), "promises"),
        (mesh, "4000000000 1 1\n0 0 0\n4000000000*1\n1\n1\n".into(), "cells"),
        (mesh, "9000 9000 9000\n0 0 0\n9000*1\n9000*1\n9000*1\n".into(), "cells"),
        (mesh, "2 2 2\n0 0 0\n2*10\n".into(), "the file ends"),
        (
            "forward prisms bad --mesh tl/mesh.msh --stations tl/data.csv",
            half(&desk.read("tl/model.den")),
            "values",
        ),
        ("forward dispersion case/model.csv --frequencies 1:9:4000000000", vec![], "the count"),
        ("process pick bad --frequencies 5:50:4000000000:log", vec![], "the count"),
    ];
    for (arguments, content, cause) in cases {
        fs::write(desk.path("bad"), content).unwrap();
        let mut capped = Command::new("sh");
        // Where the system has no such limit, the rest still holds.
        capped.args(["-c", "ulimit -v 2000000; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_geophys")]);
        let output = capped.args(arguments.split(' ')).current_dir(desk.path("")).output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && error.contains(cause), "{arguments}: {error}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_problem_too_large_for_the_memory_is_refused_with_what_it_needs() {
    let desk = Desk::new();
    desk.run("synth model-a --out case");
    let station = |i: u32| format!("{},{},1,{}\n", 25 * (i % 40), 40 * (i / 40), 1 + i % 7);
    let stations: String = (0..1000).map(station).collect();
    desk.write("survey.csv", &format!("easting,northing,elevation,value\n{stations}"));
    desk.write("mesh.msh", "100 100 24\n0 0 0\n100*10\n100*10\n24*10\n");
    for (arguments, cause) in [
        (
            "invert density survey.csv --range 0:500 --step 50 --mesh mesh.msh",
            "240000 cells and 1000 stations",
        ),
        (
            "invert dispersion case/data.csv --layers 100 --population 334448",
            "population of 334448",
        ),
    ] {
        let mut capped = Command::new("sh");
        capped.args(["-c", "ulimit -v 2000000; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_geophys")]);
        let output = capped.args(arguments.split(' ')).current_dir(desk.path("")).output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{arguments}: {error}");
        assert!(error.contains(cause) && error.contains("GB of memory"), "{arguments}: {error}");
    }
}
