use std::f64::consts::TAU;

use approx::assert_relative_eq;
use geophys_forward::Instructions;
use geophys_forward::prisms::{Error, Mesh, Model, Prism, Solver};
use proptest::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// In mGal·m²/kg.
const G: f64 = 6.6743e-6;

pub fn cases<T: DeserializeOwned>(fixture: &str) -> Vec<T> {
    serde_json::from_value(serde_json::from_str::<Value>(fixture).unwrap()["cases"].take()).unwrap()
}

fn centred(size: [f64; 3]) -> Prism {
    let [x, y, z] = size.map(|side| [-side / 2.0, side / 2.0]);
    Prism::new(x, y, z, 1000.0).unwrap()
}

fn gravity(prisms: &[Prism], station: [f64; 3]) -> f64 {
    Solver::new([station]).unwrap().gravity(prisms)[0]
}

fn on_all_instructions(prism: Prism, station: [f64; 3]) -> impl Iterator<Item = f64> {
    let solver = Solver::new([station]).unwrap();
    Instructions::available()
        .map(move |set| solver.clone().with_instructions(set).gravity(&[prism])[0])
}

#[test]
fn the_reference_values_are_matched() {
    #[derive(serde::Deserialize)]
    struct Case {
        prism: [f64; 7],
        station: [f64; 3],
        gz_mgal: f64,
    }
    for Case { prism: p, station, gz_mgal } in cases(include_str!("../fixtures/prisms.json")) {
        let prism = Prism::new([p[0], p[1]], [p[2], p[3]], [p[4], p[5]], p[6]).unwrap();
        for value in on_all_instructions(prism, station) {
            assert_relative_eq!(value, gz_mgal, epsilon = 0.0, max_relative = 1e-9);
        }
    }
}

#[test]
fn needles_and_sheets_keep_their_digits_from_inside_to_a_million_sizes_away() {
    for (size, station, expected, magnitude) in
        cases::<(_, _, f64, f64)>(include_str!("../fixtures/prism_shapes.json"))
    {
        for value in on_all_instructions(centred(size), station) {
            let allowed = (1e-8 * magnitude).min(1e-7 * expected.abs());
            assert!((value - expected).abs() < allowed, "{size:?} {station:?} {value} {expected}");
        }
    }
}

#[test]
fn a_prism_with_no_volume_has_no_field_even_on_itself() {
    for size in [[0.0; 3], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 2.0], [1e-200; 3]] {
        for station in [[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 1.0], [1e-170; 3]] {
            assert!(gravity(&[centred(size)], station).abs() < 1e-15, "{size:?} {station:?}");
        }
    }
}

pub fn sizes() -> impl Strategy<Value = [f64; 3]> {
    prop::array::uniform3((-1.0..2.0).prop_map(|power| 10_f64.powf(power)))
}

pub fn stations() -> impl Strategy<Value = [f64; 3]> {
    (prop::array::uniform3(-1.0..1.0), -1.0..5.0)
        .prop_map(|(unit, power): ([f64; 3], f64)| unit.map(|x| x * 10_f64.powf(power)))
}

pub fn directions() -> impl Strategy<Value = [f64; 3]> {
    (0.0..TAU, 0.001..1.0_f64).prop_map(|(turn, up)| {
        [turn.cos() * (1.0 - up * up).sqrt(), turn.sin() * (1.0 - up * up).sqrt(), up]
    })
}

/// Uneven cells, some of them air, in a mesh long enough to reach the far field.
pub fn models() -> impl Strategy<Value = Model> {
    let widths = [20, 2, 5].map(|count| prop::collection::vec(1.0..9.0, count));
    let densities = prop::collection::vec(prop::option::of(1.0..900.0), 200);
    (widths, densities).prop_map(|(widths, densities)| {
        Model::new(Mesh::new([-9.0, -4.0, 0.0], widths).unwrap(), densities).unwrap()
    })
}

pub fn surveys() -> impl Strategy<Value = Vec<[f64; 3]>> {
    prop::collection::vec([-50.0..150.0, -20.0..20.0, 0.0..9.0], 1..40)
}

proptest! {
    #[test]
    fn splitting_a_prism_changes_no_field(
        size in sizes(), station in stations(), axis in 0..3_usize, cut in -0.49..0.49,
    ) {
        let halves = [0, 1].map(|end| {
            let mut sides = size.map(|side| [-side / 2.0, side / 2.0]);
            sides[axis][end] = cut * size[axis];
            Prism::new(sides[0], sides[1], sides[2], 1000.0).unwrap()
        });
        let scale: f64 = halves.iter().map(|&half| gravity(&[half], station).abs()).sum();
        let whole = gravity(&[centred(size)], station);
        prop_assert!((gravity(&halves, station) - whole).abs() <= 1e-7 * scale);
    }

    #[test]
    fn the_field_has_the_symmetries_of_the_prism([a, b, c] in sizes(), [x, y, z] in stations()) {
        let expected = gravity(&[centred([a, b, c])], [x, y, z]);
        for image in [
            gravity(&[centred([a, b, c])], [-x, y, z]),
            gravity(&[centred([b, a, c])], [y, x, z]),
            -gravity(&[centred([a, b, c])], [x, y, -z]),
        ] {
            assert_relative_eq!(image, expected, epsilon = 0.0, max_relative = 1e-8);
        }
    }

    #[test]
    fn a_wide_prism_is_a_slab(thickness in 1.0..100.0_f64, height in -200.0..200.0_f64) {
        let slab = TAU * G * 1000.0 * (2.0 * height).clamp(-thickness, thickness);
        let value = gravity(&[centred([1e11, 1e11, thickness])], [3.0, -7.0, height]);
        assert_relative_eq!(value, slab, epsilon = 1e-9, max_relative = 1e-7);
    }

    #[test]
    fn a_distant_prism_is_a_point_mass(size in sizes(), unit in directions(), r in 1e6..1e8) {
        let point = G * 1000.0 * size.iter().product::<f64>() * unit[2] / (r * r);
        let value = gravity(&[centred(size)], unit.map(|x| x * r));
        assert_relative_eq!(value, point, epsilon = 0.0, max_relative = 1e-7);
    }

    #[test]
    fn nothing_jumps_where_the_series_takes_over(size in sizes(), unit in directions()) {
        let reach = 6.5 * size.iter().map(|side| side * side).sum::<f64>().sqrt();
        let [inside, outside] = [1.0 - 1e-12, 1.0 + 1e-12]
            .map(|side| gravity(&[centred(size)], unit.map(|x| x * reach * side)));
        assert_relative_eq!(inside, outside, epsilon = 0.0, max_relative = 1e-8);
    }

    #[test]
    fn a_mesh_is_its_prisms_and_its_matrix(model in models(), stations in surveys()) {
        let prisms: Vec<Prism> = model.prisms().collect();
        let (count, solver) = (stations.len(), Solver::new(stations).unwrap());
        let mut matrix = vec![0.0; 200 * count];
        solver.sensitivities(model.mesh(), 0..7, &mut matrix[..7 * count]).unwrap();
        solver.sensitivities(model.mesh(), 7..200, &mut matrix[7 * count..]).unwrap();
        let (loose, meshed) = (solver.gravity(&prisms), solver.model_gravity(&model));
        for station in 0..count {
            let row = matrix[station..].iter().step_by(count);
            let product: f64 = row.zip(model.densities()).map(|(a, rho)| a * rho.unwrap_or(0.0)).sum();
            assert_relative_eq!(meshed[station], loose[station], max_relative = 1e-9);
            assert_relative_eq!(meshed[station], product, max_relative = 1e-12);
        }
    }

    #[test]
    fn the_transposed_product_is_the_adjoint(model in models(), stations in surveys()) {
        let values: Vec<f64> = stations.iter().map(|station| station[1] + 21.0).collect();
        let solver = Solver::new(stations).unwrap();
        let back = solver.transposed_product(model.mesh(), &values).unwrap();
        let by_data: f64 = solver.model_gravity(&model).iter().zip(&values).map(|(g, v)| g * v).sum();
        let by_cells = back.iter().zip(model.densities()).map(|(a, rho)| a * rho.unwrap_or(0.0));
        assert_relative_eq!(by_data, by_cells.sum(), max_relative = 1e-12);
    }

    #[test]
    fn threads_and_other_stations_change_no_bit(model in models(), stations in surveys()) {
        let values = vec![1.0; stations.len()];
        let alone = Solver::new([stations[0]]).unwrap().model_gravity(&model);
        let one = Solver::new(stations).unwrap();
        let three = one.clone().with_threads(3).unwrap();
        prop_assert_eq!(one.model_gravity(&model)[0], alone[0]);
        prop_assert_eq!(one.model_gravity(&model), three.model_gravity(&model));
        let back = |solver: &Solver| solver.transposed_product(model.mesh(), &values).unwrap();
        prop_assert_eq!(back(&one), back(&three));
    }
}

#[test]
fn impossible_input_is_refused_with_its_place() {
    let unit = [0.0, 1.0];
    let depths = Prism::new(unit, unit, [20.0, 5.0], 1.0).unwrap_err();
    assert!(depths.to_string().starts_with("bottom is 20") && depths.help().contains("depths"));
    assert!(Prism::new(unit, [f64::NAN, 1.0], unit, 1.0).is_err());
    assert_eq!(Solver::new([[0.0; 3], [0.0, f64::INFINITY, 0.0]]).unwrap_err().index(), Some(1));

    let mesh = |size, shape| Mesh::uniform([0.0; 3], size, shape);
    assert!(matches!(mesh([1.0; 3], [usize::MAX; 3]), Err(Error::CellCount { .. })));
    assert!(matches!(mesh([1.0, -1.0, 1.0], [2; 3]), Err(Error::Width { axis: "northing", .. })));
    let mesh = mesh([1.0; 3], [2; 3]).unwrap();
    let short = Model::new(mesh.clone(), vec![None; 7]).unwrap_err();
    assert_eq!(short.to_string(), "there are 7 values for 8 cells");
    assert!(Solver::new([[0.0; 3]]).unwrap().sensitivities(&mesh, 8..9, &mut [0.0]).is_err());
    assert!(serde_json::from_value::<Model>(json!({"mesh": mesh, "densities_kg_m3": []})).is_err());
}
