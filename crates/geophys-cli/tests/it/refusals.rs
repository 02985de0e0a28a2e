use crate::Desk;

#[test]
fn bad_input_exits_2_with_place_cause_and_remedy_and_writes_nothing() {
    let desk = Desk::new();
    desk.run("synth model-a --out case");
    desk.run("synth t-and-l --out tl");
    desk.write("far.msh", "2 2 2\n500000 0 0\n2*10\n2*10\n2*10\n");
    desk.write("huge.msh", "300 300 20\n0 0 0\n300*2\n300*2\n20*2\n");
    desk.write("empty.csv", "");
    desk.write("word.csv", "f,v\n5,300\n10,fast\n");
    desk.write("km.csv", "f,v\n5,0.3\n10,0.2\n");
    desk.write("swapped.csv", "thickness,vp,vs,density\n8,200,400,1900\n0,900,400,1900\n");
    desk.write("upside.csv", "thickness_min,thickness_max,vs_min,vs_max\n1,5,300,100\n,,300,900\n");
    desk.write("typo.toml", "seed = 1\nlayres = 3\n");
    desk.write("ga.toml", "seed = 1\n[ga]\nmutation = 7\n");
    desk.write("flat.csv", &(0..30).map(|x| format!("{x},5\n")).collect::<String>());
    desk.write(
        "line.csv",
        &(0..30).map(|x| format!("{x},{},{}\n", 2 * x, x % 7)).collect::<String>(),
    );
    for (arguments, message) in [
        ("invert dispersion empty.csv", "empty.csv: the file is empty"),
        ("invert dispersion absent.csv", "absent.csv: cannot be read"),
        ("invert dispersion word.csv", "word.csv, line 3: velocity (column 2) is \"fast\""),
        ("invert dispersion km.csv", "km.csv, line 2: velocity is 0.3, too slow for m/s"),
        (
            "invert dispersion case/data.csv --bounds upside.csv",
            "upside.csv, line 2: layer 1: vs runs from 300.0 to 100.0",
        ),
        ("invert dispersion case/data.csv --layers 4000000000", "--layers: the number of layers"),
        ("invert dispersion case/data.csv --vp-vs 0.5:2", "--vp-vs: layer 1: vp/vs"),
        ("invert dispersion case/data.csv --evaluations 0", "--evaluations is 0"),
        ("invert dispersion case/data.csv --seconds -1", "--seconds is -1"),
        ("invert dispersion case/data.csv --optimizer exact", "no optimizer \"exact\""),
        (
            "invert dispersion case/data.csv --config typo.toml",
            "typo.toml, line 2: \"layres\" is no setting",
        ),
        ("invert dispersion case/data.csv --config ga.toml", "ga.toml, line 2: ga: mutation is 7"),
        ("invert density tl/data.csv", "--range is missing"),
        (
            "invert density tl/data.csv --range 0:1",
            "--range: density runs from 0.0 to 1.0, which looks like g/cm³",
        ),
        (
            "invert density tl/data.csv --range 0:900 --mesh far.msh",
            "on far.msh: station 1, at 20, 20, 0, is far outside",
        ),
        (
            "invert density tl/data.csv --range 0:900 --step 50 --mesh huge.msh",
            "need 3.2 GB of memory",
        ),
        ("invert magnetic flat.csv", "flat.csv: the profile is flat"),
        ("invert magnetic flat.csv --region 0:3", "too few stations"),
        ("invert magnetic flat.csv --region 100:200", "--region: no station lies in the region"),
        ("invert trend line.csv", "line.csv: the stations lie on one line"),
        (
            "forward dispersion swapped.csv --frequencies 5",
            "swapped.csv, line 2: layer 1: vp is 200 and vs is 400",
        ),
        ("forward dispersion case/model.csv --frequencies -5,10", "--frequencies: point 1"),
        (
            "forward dispersion case/model.csv --frequencies 1:9:9999999999",
            "--frequencies: the count",
        ),
        (
            "forward magnetic --body dike --amplitude 1 --depth -3 --angle 0 --stations 0",
            "the depth is -3",
        ),
    ] {
        let out = if arguments.starts_with("invert") { " --out result" } else { "" };
        let output = desk.attempt(&format!("{arguments}{out}"));
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(error.contains(message) && error.contains("\n  help: "), "{arguments}: {error}");
        assert!(
            output.status.code() == Some(2)
                && output.stdout.is_empty()
                && !desk.path("result").exists(),
            "{arguments}"
        );
    }
}

#[test]
fn an_input_in_the_output_folder_is_kept() {
    let desk = Desk::new();
    let data = desk.run("synth model-a");
    desk.write("fit.csv", &data);
    assert_eq!(
        desk.attempt("invert dispersion fit.csv --evaluations 100 --out .").status.code(),
        Some(2)
    );
    assert!(desk.read("fit.csv") == data && !desk.path("result.json").exists());
}
