use geophys_forward::prisms::{MagneticSolver, MainField, Mesh, Solver};
use metaheur::{Budget, Random, Run};

use super::{Groups, Operator, REACH, Sources};
use crate::density::Gravity;
use crate::mesh::Kernel;
use crate::susceptibility::Induced;
use crate::vector::{dot, norm, rms};

/// A graded mesh with holes, under stations that do not fill their last block.
fn case(random: &mut Random) -> (Mesh, Vec<bool>, Vec<[f64; 3]>) {
    let graded = |count: i32, first: f64| (0..count).map(|i| first * 1.04_f64.powi(i)).collect();
    let mesh = Mesh::new([5e5, 7e6, 0.0], [graded(37, 10.0), vec![14.0; 45], graded(19, 6.0)]);
    let mesh = mesh.unwrap();
    let is_unknown = (0..mesh.cell_count()).map(|_| random.chance(0.9)).collect();
    let mut place = |low, high| random.between(low, high);
    let stations =
        (0..53).map(|_| [5e5 + place(0.0, 800.0), 7e6 + place(0.0, 600.0), place(1.0, 30.0)]);
    (mesh, is_unknown, stations.collect())
}

fn holds_to_the_exact_matrix<K: Kernel>(kernel_at: impl Fn(Vec<[f64; 3]>) -> K, seed: u64) {
    let mut random = Random::new(seed);
    let (mesh, is_unknown, stations) = case(&mut random);
    let kernel = kernel_at(stations.clone());
    let threads = Budget::new(&Run::new().with_threads(2)).unwrap();
    let groups = Groups::new(&mesh, &is_unknown, &stations);
    let operator = Operator::new(groups, (&kernel, &mesh), &threads).unwrap().unwrap();

    let cells: Vec<f32> =
        is_unknown.iter().map(|&is| if is { random.uniform() as f32 } else { 0.0 }).collect();
    let model = K::model(mesh.clone(), cells.iter().map(|&at| Some(at.into())).collect());
    let exact = kernel.field(&model.unwrap());
    let error = |found: &[f64]| {
        norm(&found.iter().zip(&exact).map(|(a, b)| a - b).collect::<Vec<_>>()) / norm(&exact)
    };
    let mut field = vec![0.0; stations.len()];
    operator.product(&cells, &mut field, &mut Sources::default(), &threads);
    assert!(error(&field) < 3e-3, "{}", error(&field));
    let fine = operator.groups().field((&kernel, &mesh), &cells, &threads, || false);
    assert!(error(&fine) < 2e-5, "{}", error(&fine));

    let values: Vec<f64> = stations.iter().map(|_| random.normal()).collect();
    let mut back = vec![0.0; cells.len()];
    operator.transposed_product(&values, &mut back, &mut Sources::default(), &threads);
    let across: f64 = back.iter().zip(&cells).map(|(a, b)| f64::from(a * b)).sum();
    assert!((across - dot(&values, &field)).abs() < 1e-5 * norm(&values) * norm(&field));

    let squares = operator.squared_norms(&threads);
    let mut column = vec![0.0; stations.len()];
    let mut errors = Vec::new();
    for cell in (0..cells.len()).step_by(97) {
        kernel.sensitivities(&mesh, cell..cell + 1, &mut column);
        if is_unknown[cell] {
            errors.push(f64::from(squares[cell]).sqrt() / norm(&column) - 1.0);
        } else {
            assert_eq!(squares[cell], 0.0);
        }
    }
    // For a dipole at a corner of the nearest group, the first missing term is up to 15 / REACH⁴.
    assert!(errors.iter().all(|error| error.abs() < 15.0 / REACH.powi(4)));
    assert!(rms(errors.clone()) < 0.04, "{}", rms(errors));
}

#[test]
fn products_transposes_and_norms_are_those_of_the_exact_kernels() {
    for seed in 0..3 {
        holds_to_the_exact_matrix(|stations| Gravity(Solver::new(stations).unwrap()), seed);
        let field = MainField::new(5e4, 55.0 * seed as f64 - 30.0, 20.0).unwrap();
        holds_to_the_exact_matrix(|at| Induced::new(MagneticSolver::new(at, field).unwrap()), seed);
    }
}
