//! What the two mesh inversions share: bodies, views, constraints and repeats.

use geophys::io::Bytes;
use geophys::io::grid::read_grid;
use serde_json::{Value, json};

use crate::{Desk, column, number};

const FIELD: &str = "--field 50000,55,10";
const SIDES: &str = "west,east,south,north,bottom,top";

/// A cube of 40 m, centred 50 m under (110, 110), with its data on 12 × 12 stations and a mesh.
fn survey(property: &str, value: f64) -> Desk {
    let desk = Desk::new();
    desk.write("cube.csv", &format!("{SIDES},{property}\n90,130,90,130,30,70,{value}\n"));
    let row = |i: i32| format!("{},{},102\n", i % 12 * 20, i / 12 * 20);
    desk.write("stations.csv", &(0..144).map(row).collect::<String>());
    desk.write("mesh.msh", "12 12 6\n-10 -10 100\n12*20\n12*20\n10 5*20\n");
    let field = if property == "density" { "" } else { FIELD };
    desk.write(
        "data.csv",
        &desk.run(&format!("forward prisms cube.csv --stations stations.csv {field}")),
    );
    desk
}

fn refusal(desk: &Desk, arguments: &str) -> String {
    let output = desk.attempt(arguments);
    assert_eq!(output.status.code(), Some(2), "{arguments}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_magnetic_cube_is_found_and_its_files_give_its_anomaly_back() {
    let desk = survey("susceptibility", 0.05);
    let flags = "--mesh mesh.msh --range 0:0.05 --sigma 0.5 --sensor-height 2";
    let result = desk.json(&format!("invert susceptibility data.csv {FIELD} {flags} --out a"));
    let body = &result["model"]["bodies"][0];
    for (key, truth) in
        [("easting_m", 110.0), ("northing_m", 110.0), ("elevation_m", 50.0), ("depth_m", 50.0)]
    {
        assert!((number(&body[key]) - truth).abs() < 8.0, "{body}");
        assert_eq!(column(&desk.read("a/bodies.csv"), key)[0], number(&body[key]));
    }
    assert_eq!(result["model"]["susceptibilities_si"].as_array().unwrap().len(), 864);
    assert!(desk.read("a/report.html").contains("Mean (SI)"));

    // The UBC prediction brings its own field.
    for model in ["a/model.csv", "a/model.sus --mesh a/mesh.msh"] {
        let table = desk.run(&format!("forward prisms {model} --stations a/predicted.mag"));
        for (found, stored) in
            column(&table, "anomaly_nt").iter().zip(result["predicted"].as_array().unwrap())
        {
            assert!((found - number(stored)).abs() < 1e-6);
        }
    }
    let own = desk.json(&format!("invert susceptibility a/predicted.mag {flags} --evaluations 1"));
    assert_eq!(own["field"], result["field"]);
    assert_eq!(desk.json("invert susceptibility a/result.json --threads 1"), result);
}

#[test]
fn the_colony_and_a_batch_take_susceptibility_from_a_settings_file() {
    let desk = survey("susceptibility", 0.05);
    let settings = "field = [50000, 55, 10]\nmesh = \"mesh.msh\"\nrange = [0, 0.05]\nstep = 0.05\n";
    desk.write("settings.toml", settings);
    desk.run("batch susceptibility data.csv --config settings.toml --sigma 0.5 --evaluations 40 --no-figures --out all");
    let found = column(&desk.read("all/summary.csv"), "susceptibility_volume_m3")[0];
    assert!((found - 0.05 * 64_000.0).abs() < 1e-6, "{found}");
}

#[test]
fn sections_and_slices_are_where_they_were_asked_for() {
    let desk = survey("density", 800.0);
    // Bounds leave only the cube, whatever the prior.
    let rows =
        "-10,230,-10,230,-10,100,0,0\n90,130,90,130,30,70,800,800\n-10,10,-10,10,-10,10,0,1\n";
    desk.write("known.csv", &format!("{SIDES},min,max\n{rows}"));
    desk.run(
        "invert density data.csv --mesh mesh.msh --range 0:800 --cell-bounds known.csv --sigma 1e-3 \
         --sensor-height 2 --section 0,0:200,200 --section northing=100 --exaggeration 2 --depths 15,40 \
         --elevations 35 --svg --out a",
    );
    for (name, peak) in [("depth-15m", 0.0), ("depth-40m", 800.0), ("elevation-35m", 800.0)] {
        let file = Bytes::read(desk.path(&format!("a/{name}.grd"))).unwrap();
        let grid = read_grid(&file).unwrap().into_value();
        let values =
            [[100.0, 120.0], [80.0, 120.0], [120.0, 140.0]].map(|place| grid.value_at(place));
        assert_eq!(values, [peak, 0.0, 0.0].map(Some), "{name}");
    }
    let sections = desk.read("a/sections.svg");
    for words in
        ["vertical exaggeration 2", "from A (0, 0) to A′ (200, 200)", "B–B′ at northing 100 m"]
    {
        assert!(sections.contains(words), "{words}");
    }
}

#[test]
fn a_regional_a_reference_and_bounds_reach_the_model_and_its_repeat() {
    let desk = survey("density", 800.0);
    let data = desk.read("data.csv");
    let [east, north, gravity] =
        ["easting_m", "northing_m", "gravity_mgal"].map(|name| column(&data, name));
    let row =
        |i: usize| format!("{},{},102,{}\n", east[i], north[i], gravity[i] + 3.0 + 0.002 * east[i]);
    desk.write("tilted.csv", &(0..144).map(row).collect::<String>());
    desk.write("hole.csv", &format!("{SIDES},min,max\n-10,10,-10,10,-10,10,40,40\n"));
    let settings = "reference = \"cube.csv\"\ncell-bounds = \"hole.csv\"\nregional = \"linear\"\nprior = \"blocky\"\n";
    desk.write("settings.toml", settings);
    let result = desk.json(
        "invert density tilted.csv --mesh mesh.msh --range 0:1000 --sigma 0.001 --config settings.toml --out a",
    );
    assert_eq!(result["settings"]["prior"], "blocky");
    assert!((number(&result["model"]["densities_kg_m3"][5]) - 40.0).abs() < 1e-6);
    assert!((number(&result["model"]["bodies"][0]["mass_kg"]) / (800.0 * 64e3) - 1.0).abs() < 0.05);
    let regional = column(&desk.read("a/fit.csv"), "regional_mgal");
    assert!((regional[11] - 3.44).abs() < 0.005, "{}", regional[11]);
    for name in ["cube.csv", "hole.csv"] {
        std::fs::remove_file(desk.path(name)).unwrap();
    }
    assert_eq!(desk.json("invert density a/result.json")["model"], result["model"]);
}

#[test]
fn a_result_of_the_first_release_repeats_on_the_mesh_that_it_stored() {
    let mut stored: Value =
        serde_json::from_str(include_str!("../fixtures/format-1/density.json")).unwrap();
    // As if that mesh had been the default.
    stored["settings"]["mesh"] = json!(null);
    stored["inputs"].as_array_mut().unwrap().truncate(1);
    let desk = Desk::new();
    desk.write("old.json", &stored.to_string());
    let new = desk.json("invert density old.json --out a");
    assert_eq!(new["model"]["mesh"], stored["model"]["mesh"]);
    assert!((number(&new["rms"]) / number(&stored["rms"]) - 1.0).abs() < 1e-5);
    assert_eq!(desk.json("invert density a/result.json")["model"], new["model"]);
    assert_ne!(
        desk.json("invert density old.json --prior smooth")["model"]["mesh"],
        new["model"]["mesh"]
    );
}

#[test]
fn slips_in_the_field_the_data_and_the_views_are_named() {
    let desk = survey("susceptibility", 0.05);
    desk.write("total.csv", "x,y,z,tmi\n0,0,0,50010\n90,0,0,50200\n0,90,0,49900\n90,90,0,50040\n");
    let invert = "invert susceptibility data.csv --range 0:0.1 --mesh mesh.msh";
    for (arguments, words) in [
        (invert.to_owned(), "--field is missing"),
        (format!("{invert} --field 50,55,10"), "1 µT is"),
        (format!("{invert} --field -55,10,50000"), "the intensity comes first"),
        (format!("{invert} {FIELD} --section easting=900"), "does not cross the mesh"),
        (format!("{invert} {FIELD} --depths -50"), "count down from the ground"),
        (format!("invert susceptibility total.csv --range 0:0.1 {FIELD}"), "the total field"),
        ("invert density data.csv --range 0:500".to_owned(), "holds magnetic data"),
        ("forward prisms cube.csv --stations stations.csv".to_owned(), "--field is missing"),
    ] {
        let said = refusal(&desk, &arguments);
        assert!(said.contains(words), "{arguments}: {said}");
    }
}
