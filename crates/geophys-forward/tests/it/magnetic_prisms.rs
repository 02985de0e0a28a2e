use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use geophys_forward::Instructions;
use geophys_forward::prisms::{
    MagneticModel, MagneticPrism, MagneticSolver, MainField, Mesh, Prism, Solver,
};
use proptest::prelude::*;
use serde_json::json;

use crate::prisms::{cases, directions, models, sizes, stations, surveys};

/// μ₀/4π, in nT·m/A.
const CM: f64 = 100.0;

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn oblique() -> MainField {
    MainField::new(50_000.0, 40.0, 25.0).unwrap()
}

fn centred(size: [f64; 3], magnetisation: [f64; 3]) -> MagneticPrism {
    let [x, y, z] = size.map(|side| [-side / 2.0, side / 2.0]);
    MagneticPrism::new(x, y, z, magnetisation).unwrap()
}

fn anomaly(prisms: &[MagneticPrism], field: MainField, station: [f64; 3]) -> f64 {
    MagneticSolver::new([station], field).unwrap().anomaly(prisms)[0]
}

/// The size of the field of a prism of 1 A/m, as that of its dipole, and no more than at its side.
fn magnitude(size: [f64; 3], station: [f64; 3]) -> f64 {
    CM * (size.iter().product::<f64>() / dot(station, station).powf(1.5)).min(4.0 * PI)
}

#[test]
fn the_reference_values_are_matched() {
    #[derive(serde::Deserialize)]
    struct Reference {
        prism_west_east_south_north_bottom_top: [f64; 6],
        susceptibility_si: f64,
        stations_easting_northing_elevation: Vec<[f64; 3]>,
        cases: Vec<Case>,
    }
    #[derive(serde::Deserialize)]
    struct Case {
        field_nt_inclination_declination: [f64; 3],
        anomaly_nt: Vec<f64>,
    }
    let reference: Reference =
        serde_json::from_str(include_str!("../fixtures/magnetic_prisms.json")).unwrap();
    let [west, east, south, north, bottom, top] = reference.prism_west_east_south_north_bottom_top;
    for case in reference.cases {
        let [intensity, inclination, declination] = case.field_nt_inclination_declination;
        let field = MainField::new(intensity, inclination, declination).unwrap();
        let chi = reference.susceptibility_si;
        let prism = MagneticPrism::induced([west, east], [south, north], [bottom, top], chi, field);
        let prisms = [prism.unwrap()];
        let stations = reference.stations_easting_northing_elevation.clone();
        let solver = MagneticSolver::new(stations, field).unwrap();
        for set in Instructions::available() {
            let values = solver.clone().with_instructions(set).anomaly(&prisms);
            assert_relative_eq!(values[..], case.anomaly_nt[..], max_relative = 1e-7);
        }
    }
}

#[test]
fn needles_and_sheets_keep_their_digits_from_inside_to_a_million_sizes_away() {
    type Case = ([f64; 3], [f64; 3], [f64; 6]);
    for (size, station, [xx, yy, zz, yz, zx, xy]) in
        cases::<Case>(include_str!("../fixtures/prism_tensors.json"))
    {
        let tensor = [[xx, xy, zx], [xy, yy, yz], [zx, yz, zz]];
        let norm = tensor.iter().map(|&row| dot(row, row)).sum::<f64>().sqrt();
        let is_inside = (0..3).all(|axis| station[axis].abs() < size[axis] / 2.0);
        let solver = MagneticSolver::new([station], oblique()).unwrap();
        for m in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] {
            let f = oblique().direction();
            let own = if is_inside { 4.0 * PI * dot(f, m) } else { 0.0 };
            let expected = CM * (dot(f, tensor.map(|row| dot(row, m))) + own);
            for set in Instructions::available() {
                let value = solver.clone().with_instructions(set).anomaly(&[centred(size, m)])[0];
                let error = (value - expected).abs() / (CM * norm);
                assert!(error < 2e-8, "{size:?} {station:?} {m:?}: {error:e}");
            }
        }
    }
}

#[test]
fn a_station_on_a_face_gets_the_field_just_outside() {
    let size = [4.0, 6.0, 2.0];
    let prism = [centred(size, [1.0, -2.0, 3.0])];
    for axis in 0..3 {
        for (mut station, side) in [([0.0; 3], 0.5), ([0.3, -0.7, 0.2], -0.5)] {
            station[axis] = side * size[axis];
            let on = anomaly(&prism, oblique(), station);
            station[axis] += side * 1e-9;
            assert_abs_diff_eq!(on, anomaly(&prism, oblique(), station), epsilon = 1e-5);
        }
    }
}

#[test]
fn the_edges_between_equal_cells_do_not_show_on_top_of_a_mesh() {
    let mesh = Mesh::uniform([-20.0, -20.0, 5.0], [10.0, 10.0, 5.0], [4, 4, 2]).unwrap();
    let model = MagneticModel::new(mesh, vec![Some(0.03); 32]).unwrap();
    let whole = [centred([40.0, 40.0, 10.0], oblique().induced(0.03))];
    let stations = [[0.0, 0.0, 5.0], [10.0, 3.0, 5.0], [-4.0, -10.0, 5.0], [5.0, 5.0, 5.0]];
    let solver = MagneticSolver::new(stations, oblique()).unwrap();
    let expected = stations.map(|[x, y, z]| anomaly(&whole, oblique(), [x, y, z + 1e-9]));
    assert_relative_eq!(solver.model_anomaly(&model)[..], expected[..], max_relative = 1e-8);
}

#[test]
fn every_station_gets_a_finite_value_and_no_volume_gives_none() {
    let places = [-1.0, 0.0, 1e-170, 1.0, 1e13];
    let stations = places.map(|x| places.map(|y| places.map(|z| [x, y, z])));
    let stations = stations.as_flattened().as_flattened().iter().copied();
    let solver = MagneticSolver::new(stations, oblique()).unwrap();
    for size in [[2.0; 3], [1e-200; 3], [1e-20; 3], [2e13; 3], [2e13, 1e-30, 2.0]] {
        let values = solver.anomaly(&[centred(size, [1e13; 3])]);
        assert!(values.iter().all(|value| value.is_finite()), "{size:?}");
    }
    assert_eq!(solver.anomaly(&[centred([2.0, 2.0, 0.0], [1.0; 3])]), [0.0; 125]);
}

fn fields() -> impl Strategy<Value = MainField> {
    (-90.0..90.0, -180.0..180.0).prop_map(|(dip, turn)| MainField::new(5e4, dip, turn).unwrap())
}

fn magnetic_models() -> impl Strategy<Value = MagneticModel> {
    models().prop_map(|model| {
        let values = model.densities().iter().map(|value| value.map(|value| value * 1e-4));
        MagneticModel::new(model.mesh().clone(), values.collect()).unwrap()
    })
}

proptest! {
    #[test]
    fn splitting_a_prism_changes_no_field(
        size in sizes(), station in stations(), axis in 0..3_usize, cut in -0.49..0.49,
        field in fields(), m in directions(),
    ) {
        let halves = [0, 1].map(|end| {
            let mut sides = size.map(|side| [-side / 2.0, side / 2.0]);
            sides[axis][end] = cut * size[axis];
            MagneticPrism::new(sides[0], sides[1], sides[2], m).unwrap()
        });
        let whole = anomaly(&[centred(size, m)], field, station);
        let allowed = 1e-7 * magnitude(size, station).max(whole.abs());
        assert_abs_diff_eq!(anomaly(&halves, field, station), whole, epsilon = allowed);
    }

    #[test]
    fn a_distant_prism_is_a_dipole(
        size in sizes(), unit in directions(), r in 1e6..1e8, field in fields(), m in directions(),
    ) {
        let station = unit.map(|x| x * r);
        let f = field.direction();
        let dipole = 3.0 * dot(f, unit) * dot(m, unit) - dot(f, m);
        let value = anomaly(&[centred(size, m)], field, station) / magnitude(size, station);
        assert_abs_diff_eq!(value, dipole, epsilon = 1e-7);
    }

    /// A vertical magnetisation's field along `f` is the derivative of gravity along `f`.
    #[test]
    fn poissons_relation_holds(
        size in sizes(), unit in directions(), reach in 0.7..20.0, field in fields(),
    ) {
        let r = reach * dot(size, size).sqrt();
        let station = unit.map(|x| x * r);
        let step: f64 = 1e-4 * r;
        let f = field.direction();
        let pair = [step, -step].map(|step| [0, 1, 2].map(|i| station[i] + step * f[i]));
        let [x, y, z] = size.map(|side| [-side / 2.0, side / 2.0]);
        let gravity = Solver::new(pair).unwrap().gravity(&[Prism::new(x, y, z, 1.0).unwrap()]);
        let expected = CM / 6.6743e-6 * (gravity[0] - gravity[1]) / (2.0 * step);
        let value = anomaly(&[centred(size, [0.0, 0.0, -1.0])], field, station);
        assert_abs_diff_eq!(value, expected, epsilon = 1e-4 * magnitude(size, station));
    }

    #[test]
    fn nothing_jumps_where_the_series_takes_over(
        size in sizes(), unit in directions(), field in fields(), m in directions(),
    ) {
        let reach = unit.map(|x| x * 6.5 * dot(size, size).sqrt());
        let [inside, outside] = [1.0 - 1e-12, 1.0 + 1e-12]
            .map(|side| anomaly(&[centred(size, m)], field, reach.map(|x| x * side)));
        assert_abs_diff_eq!(inside, outside, epsilon = 2e-8 * magnitude(size, reach));
    }

    #[test]
    fn a_mesh_is_its_prisms_and_its_matrix(
        model in magnetic_models(), stations in surveys(), field in fields(), remanent in fields(),
    ) {
        let count = stations.len();
        let solver = MagneticSolver::new(stations, field).unwrap()
            .with_magnetisation_direction(remanent.inclination(), remanent.declination()).unwrap();
        let mut matrix = vec![0.0; 200 * count];
        solver.sensitivities(model.mesh(), 0..200, &mut matrix).unwrap();
        let loose = solver.anomaly(&model.prisms(remanent).unwrap());
        let meshed = solver.model_anomaly(&model);
        for station in 0..count {
            let row = matrix[station..].iter().step_by(count).zip(model.susceptibilities());
            let product: f64 = row.map(|(a, chi)| a * chi.unwrap_or(0.0)).sum();
            assert_abs_diff_eq!(meshed[station], loose[station], epsilon = 1e-8);
            assert_abs_diff_eq!(meshed[station], product, epsilon = 1e-8);
        }
    }

    #[test]
    fn the_transposed_product_is_the_adjoint(
        model in magnetic_models(), stations in surveys(), field in fields(),
    ) {
        let values: Vec<f64> = stations.iter().map(|station| station[1]).collect();
        let solver = MagneticSolver::new(stations, field).unwrap();
        let back = solver.transposed_product(model.mesh(), &values).unwrap();
        let by_data: f64 = solver.model_anomaly(&model).iter().zip(&values).map(|(a, v)| a * v).sum();
        let by_cells = back.iter().zip(model.susceptibilities()).map(|(a, chi)| a * chi.unwrap_or(0.0));
        assert_abs_diff_eq!(by_data, by_cells.sum(), epsilon = 1e-7);
    }

    #[test]
    fn threads_and_other_stations_change_no_bit(model in magnetic_models(), stations in surveys()) {
        let alone = MagneticSolver::new([stations[0]], oblique()).unwrap().model_anomaly(&model);
        let one = MagneticSolver::new(stations, oblique()).unwrap();
        let three = one.clone().with_threads(3).unwrap();
        prop_assert_eq!(one.model_anomaly(&model)[0], alone[0]);
        prop_assert_eq!(one.model_anomaly(&model), three.model_anomaly(&model));
    }
}

#[test]
fn a_solver_is_reused_without_allocating() {
    let mesh = Mesh::uniform([0.0; 3], [5.0; 3], [3, 3, 4]).unwrap();
    let model = MagneticModel::new(mesh, vec![Some(0.01); 36]).unwrap();
    let prisms = model.prisms(oblique()).unwrap();
    let stations = (0..20).map(|at| [f64::from(at) * 9.0, 1.0, 2.0]);
    let solver = MagneticSolver::new(stations, oblique()).unwrap();
    let mut out = [0.0; 20];
    let mut work = || {
        solver.anomaly_into(&prisms, &mut out).unwrap();
        solver.sensitivities(model.mesh(), 5..6, &mut out).unwrap();
        solver.model_anomaly_into(&model, &mut out).unwrap();
    };
    work();
    assert_eq!(allocation_counter::measure(work).count_total, 0);
    assert_eq!(out[..], solver.model_anomaly(&model));
    assert!(solver.anomaly_into(&prisms, &mut out[1..]).is_err());
}

#[test]
fn impossible_fields_are_refused() {
    let swapped = MainField::new(60.0, 50_000.0, 5.0).unwrap_err();
    assert_eq!(swapped.to_string(), "the inclination is 50000.0, but must be within ±90°");
    assert!(MainField::new(f64::NAN, 60.0, 0.0).is_err());
    let stored = json!({"intensity_nt": -1.0, "inclination_deg": 0.0, "declination_deg": 0.0});
    assert!(serde_json::from_value::<MainField>(stored).is_err());
}
