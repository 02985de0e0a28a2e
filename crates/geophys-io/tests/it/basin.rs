//! Tables of prisms, bounds and wells.

use geophys_forward::basin::{Basin, Contrast};
use geophys_invert::{Station, Survey, basin::Bounds};
use geophys_io::Source;
use geophys_io::basin::{read_basin, read_ranges, read_wells, write_basin};

fn source(text: &str) -> Source {
    Source::new("a.csv", text).unwrap()
}

#[test]
fn prisms_are_sorted_and_a_gap_has_no_fill() {
    let basin =
        read_basin(&source("left (km),right (km),depth\n3,4,70\n0,2,50\n")).unwrap().into_value();
    assert_eq!(basin, Basin::new([0.0, 2e3, 3e3, 4e3], [50.0, 0.0, 70.0]).unwrap());
    let raised = basin.with_ground([1.5, 2.0, -3.0]).unwrap();
    assert_eq!(read_basin(&source(write_basin(&raised).as_str())).unwrap().into_value(), raised);
}

#[test]
fn a_bad_prism_is_refused_at_its_line() {
    for (row, cause) in [("5,20,1", "overlaps"), ("10,20,-1", "depth"), ("30,20,1", "no width")] {
        let error =
            read_basin(&source(&format!("0,10,5\n{row}\n40,50,5\n"))).unwrap_err().to_string();
        assert!(error.contains("line 2") && error.contains(cause), "{error}");
    }
}

#[test]
fn ranges_and_wells_reach_their_prisms() {
    let survey = Survey::new([0.0, 1e3, 2e3].map(|x| Station::on_line(x, -1.0))).unwrap();
    let bounds = Bounds::from_survey(&survey, Contrast::constant(-250.0).unwrap()).unwrap();
    let bounds = read_ranges(&source("x,depth_min,depth_max\n0,0,100\n2000,20,300\n"), bounds)
        .unwrap()
        .into_value();
    let drilled =
        read_wells(&source("name,x_m,depth_m\nA,1900,80\n"), bounds.clone()).unwrap().into_value();
    assert_eq!(drilled.limits(), [[0.0, 100.0], [10.0, 200.0], [80.0, 80.0]]);
    let error = read_wells(&source("0,50\n9000,50\n"), bounds).unwrap_err().to_string();
    assert!(error.contains("line 2") && error.contains("outside the profile"), "{error}");
}
