//! The direct solver on default meshes, for gravity and magnetics. `benches` has the full-size trials.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use approx::assert_relative_eq;
use geophys_forward::prisms::{
    MagneticPrism, MagneticSolver, MainField, Mesh, Model, Prism, Solver,
};
use geophys_invert::density::{Body, Bounds, Colony, Fit, Options, Prior, Problem, Regional};
use geophys_invert::{Station, Survey, Warning, susceptibility};
use metaheur::{Objective, Random, Run, Stop};
use synth::slab::Slab;

fn survey(places: &[[f64; 3]], values: Vec<f64>, sigma: f64) -> Survey {
    let mut random = Random::new(5);
    let station = |(&[east, north, up], value): (&[f64; 3], f64)| {
        let value = value + sigma * random.normal();
        Station::new(east, north, value).with_elevation(up).with_sigma(sigma)
    };
    Survey::new(places.iter().zip(values).map(station)).unwrap()
}

/// Adds a plane of `level` at the origin, which rises by as much in each kilometre east.
fn tilted(places: &[[f64; 3]], values: Vec<f64>, level: f64) -> Vec<f64> {
    places.iter().zip(values).map(|(at, value)| value + level * (1.0 + at[0] / 1000.0)).collect()
}

fn solved(problem: &Problem) -> Fit {
    problem.fit(problem.solve(&Run::new()).unwrap().point()).unwrap()
}

fn says(warnings: &[Warning], words: &str) -> bool {
    warnings.iter().any(|warning| warning.to_string().contains(words))
}

/// 12 × 12 stations 20 m apart, 2 m above level ground.
fn places() -> Vec<[f64; 3]> {
    let nodes = (0..144).map(|i| [i % 12, i / 12].map(|node| 10.0 + 20.0 * f64::from(node)));
    nodes.map(|[east, north]| [east, north, 2.0]).collect()
}

const SIDES: [[f64; 2]; 3] = [[80.0, 140.0], [100.0, 160.0], [-60.0, -20.0]];

fn block() -> Prism {
    Prism::new(SIDES[0], SIDES[1], SIDES[2], 500.0).unwrap()
}

fn mesh(layers: usize) -> Mesh {
    Mesh::uniform([0.0; 3], [20.0, 20.0, 10.0], [12, 12, layers]).unwrap()
}

fn over_the_block(mesh: Mesh, options: Options) -> Result<Problem, geophys_invert::Error> {
    let survey = survey(&places(), Solver::new(places()).unwrap().gravity(&[block()]), 0.002);
    Problem::with_options(survey, Bounds::new([0.0, 600.0]).unwrap(), mesh, options)
}

/// The block with this susceptibility at an inclination of −50°, inverted as if at `inclination`.
fn magnetic(
    value: f64,
    inclination: f64,
    bounds: susceptibility::Bounds,
) -> susceptibility::Problem {
    let field = MainField::new(50_000.0, -50.0, 5.0).unwrap();
    let body = MagneticPrism::induced(SIDES[0], SIDES[1], SIDES[2], value, field).unwrap();
    let anomaly = MagneticSolver::new(places(), field).unwrap().anomaly(&[body]);
    let survey = survey(&places(), anomaly, 20.0 * value.abs());
    let assumed = MainField::new(50_000.0, inclination, 5.0).unwrap();
    susceptibility::Problem::new(survey, assumed, bounds, mesh(9)).unwrap()
}

#[test]
fn the_slab_is_found_under_hills_and_a_plane_and_buries_no_station() {
    let slab = Slab::default().with_relief(40.0);
    let places = slab.stations();
    let survey = survey(&places, tilted(&places, slab.gravity(), 0.5), 0.01);
    let bounds = Bounds::new([0.0, 1000.0]).unwrap();
    let mesh = bounds.default_mesh(&survey).unwrap();
    let options = Options::default().with_regional(Regional::Linear);
    let fit = solved(&Problem::with_options(survey, bounds, mesh, options).unwrap());
    let body = fit.bodies()[0];
    assert_relative_eq!(fit.chi().unwrap(), 1.0, epsilon = 0.03);
    assert_relative_eq!(body.mass(), Slab::DENSITY * slab.volume(), max_relative = 0.3);
    assert_relative_eq!(body.centre()[2], slab.centre()[2], max_relative = 0.2);
    assert_relative_eq!(fit.regional().unwrap().at([1000.0, 0.0]), 1.0, epsilon = 0.03);
    for prism in fit.model().prisms() {
        let covers = |at: &[f64; 3]| {
            let [x, y, z] = [prism.easting(), prism.northing(), prism.elevation()];
            (x[0]..=x[1]).contains(&at[0]) && (y[0]..=y[1]).contains(&at[1]) && z[1] > at[2] + 1e-6
        };
        assert!(!places.iter().any(covers), "{prism:?}");
    }
}

#[test]
fn the_magnetic_slab_is_found_at_a_low_inclination() {
    let slab = Slab::default().with_relief(40.0);
    let field = MainField::new(50_000.0, 25.0, 10.0).unwrap();
    let places = slab.stations();
    let survey = survey(&places, tilted(&places, slab.anomaly(field), 40.0), 1.0);
    let bounds = susceptibility::Bounds::new([0.0, 0.1]).unwrap();
    let mesh = bounds.default_mesh(&survey).unwrap();
    let options = Options::default().with_regional(Regional::Linear);
    let problem =
        susceptibility::Problem::with_options(survey, field, bounds, mesh, options).unwrap();
    let fit = problem.fit(problem.solve(&Run::new()).unwrap().point()).unwrap();
    let [east, north, up] = fit.bodies()[0].centre();
    assert!((east - 500.0).hypot(north - 500.0) < 50.0, "{east} {north}");
    assert_relative_eq!(up, slab.centre()[2], max_relative = 0.2);
    assert!(!says(fit.warnings(), "upside down"), "{:?}", fit.warnings());
}

#[test]
fn every_prior_fits_to_the_noise_and_the_smooth_one_is_the_weakest() {
    let peaks = [Prior::Smooth, Prior::TotalVariation, Prior::Compact].map(|prior| {
        let problem = over_the_block(mesh(12), Options::default().with_prior(prior)).unwrap();
        let outcome = problem.solve(&Run::new()).unwrap();
        assert_relative_eq!(outcome.cost(), problem.cost(outcome.point()), max_relative = 1e-6);
        let fit = problem.fit(outcome.point()).unwrap();
        let body = fit.bodies()[0];
        assert_relative_eq!(fit.chi().unwrap(), 1.0, epsilon = 0.05);
        assert!((body.centre()[0] - 110.0).hypot(body.centre()[1] - 130.0) < 5.0, "{prior}");
        assert_eq!(prior.name().parse(), Ok(prior));
        body.peak()
    });
    assert!(peaks[0] < peaks[2] && peaks[1] <= peaks[2], "{peaks:?}");
}

#[test]
fn threads_change_no_bit_of_the_direct_solver() {
    let fine = Mesh::uniform([0.0; 3], [6.0, 6.0, 5.0], [40, 40, 22]).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let problem = over_the_block(fine.clone(), Options::default()).unwrap();
        problem.solve(&Run::new().with_evaluations(4).with_threads(threads)).unwrap()
    });
    assert_eq!(one, three);
}

#[test]
fn a_run_that_ends_early_has_a_model() {
    let problem = over_the_block(mesh(12), Options::default()).unwrap();
    let cancelled =
        problem.solve(&Run::new().with_cancel(Arc::new(AtomicBool::new(true)))).unwrap();
    assert_eq!(cancelled.stop(), Stop::Cancelled);
    let one_round = problem.solve(&Run::new().with_evaluations(2)).unwrap();
    assert!(one_round.cost() < 0.01 * cancelled.cost());
    let target = problem.solve(&Run::new().with_target(150.0)).unwrap();
    assert!(target.stop() == Stop::Target && target.evaluations() < 6, "{:?}", target.history());
}

#[test]
fn a_reference_and_the_bounds_of_cells_are_kept_to() {
    let inside = |centre: [f64; 3]| (0..3).all(|i| (SIDES[i][0]..SIDES[i][1]).contains(&centre[i]));
    let truth: Vec<f64> =
        mesh(12).cells().map(|(at, _)| if inside(at) { 500.0 } else { 0.0 }).collect();
    let guess: Vec<f64> = truth.iter().map(|value| 0.9 * value).collect();
    let options = Options::default().with_prior(Prior::Smooth).with_reference(guess);
    let fit = solved(&over_the_block(mesh(12), options).unwrap());
    for (found, truth) in fit.model().densities().iter().zip(&truth) {
        assert!((found.unwrap() - truth).abs() < 60.0);
    }

    // A hole through the block's middle logs every cell of its column.
    let in_hole = |cell: usize| cell / 12 == 5 + 12 * 6;
    let logged = |cell| if in_hole(cell) { [truth[cell]; 2] } else { [0.0, f64::INFINITY] };
    let options =
        Options::default().with_cell_bounds((0..truth.len()).map(logged).collect::<Vec<_>>());
    let fit = solved(&over_the_block(mesh(12), options).unwrap());
    assert_relative_eq!(fit.chi().unwrap(), 1.0, epsilon = 0.05);
    for cell in (0..truth.len()).filter(|&cell| in_hole(cell)) {
        assert_eq!(fit.model().densities()[cell], Some(truth[cell]));
    }

    for (options, words) in [
        (Options::default().with_reference([0.0]), "does not fit a mesh"),
        (Options::default().with_reference(vec![2670.0; truth.len()]), "outside the range"),
        (Options::default().with_cell_bounds(vec![[700.0, 800.0]; truth.len()]), "leave none"),
    ] {
        let error = over_the_block(mesh(12), options).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_body_that_the_mesh_cuts_off_gets_a_warning() {
    let warnings =
        |mesh| solved(&over_the_block(mesh, Options::default()).unwrap()).warnings().to_vec();
    let whole = warnings(mesh(12));
    assert!(!says(&whole, "floor") && !says(&whole, "side"), "{whole:?}");
    assert!(says(&warnings(mesh(4)), "floor"));
    let narrow = Mesh::uniform([0.0; 3], [20.0, 20.0, 10.0], [6, 12, 12]).unwrap();
    assert!(says(&warnings(narrow), "touches the mesh's side"));
}

#[test]
fn the_colony_gives_back_a_magnetic_block() {
    let bounds = susceptibility::Bounds::new([0.0, 0.05]).unwrap().with_step(0.01).unwrap();
    let problem = magnetic(0.03, -50.0, bounds);
    let outcome = problem.solve_by(&Colony::default(), &Run::new().with_evaluations(400)).unwrap();
    let body = problem.fit(outcome.point()).unwrap().bodies()[0];
    assert_relative_eq!(body.susceptibility(), 0.03, max_relative = 1e-9);
    assert_eq!([body.bottom(), body.top(), body.volume()], [-60.0, -20.0, 144_000.0]);
}

#[test]
fn the_wrong_hemisphere_is_seen_over_a_dipping_slab_and_the_right_one_is_not_doubted() {
    let slab = Slab::default();
    for [truth, given] in [[25.0, -25.0], [-60.0, 60.0], [25.0, 25.0], [-60.0, -60.0], [5.0, 5.0]] {
        let field = |inclination| MainField::new(50_000.0, inclination, 0.0).unwrap();
        let survey = survey(&slab.stations(), slab.anomaly(field(truth)), 1.0);
        let bounds = susceptibility::Bounds::new([0.0, 0.1]).unwrap();
        let mesh = Mesh::uniform([0.0; 3], [100.0; 3], [10, 10, 4]).unwrap();
        let problem = susceptibility::Problem::new(survey, field(given), bounds, mesh).unwrap();
        let fit = problem.fit(problem.solve(&Run::new()).unwrap().point()).unwrap();
        assert_eq!(says(fit.warnings(), "upside down"), truth != given, "{truth}° as {given}°");
    }
}

#[test]
fn mistakes_in_the_field_and_the_unit_are_named() {
    for (value, inclination, highest, words) in [
        (0.03, 50.0, 0.05, "inclination of -50°"),
        (-0.03, -50.0, 0.05, "data may be upside down"),
        (0.03, -50.0, 0.003, "cgs"),
        (0.003, -50.0, 5.0, "1e-3 SI"),
        (0.5, -50.0, 0.6, "self-demagnetisation"),
    ] {
        let problem =
            magnetic(value, inclination, susceptibility::Bounds::new([0.0, highest]).unwrap());
        let fit = problem.fit(problem.solve(&Run::new()).unwrap().point()).unwrap();
        assert!(says(fit.warnings(), words), "{words}: {:?}", fit.warnings());
    }
    assert!(susceptibility::Bounds::new([0.0, 50.0]).unwrap_err().to_string().contains("1e-3 SI"));
}

#[test]
fn touching_bodies_are_parted_and_a_uniform_dike_is_not() {
    let mesh = Mesh::uniform([0.0; 3], [1.0; 3], [40, 12, 2]).unwrap();
    let centres = |value: fn(f64, f64) -> f64| -> Vec<f64> {
        let cells = mesh.cells().map(|([east, north, _], _)| Some(value(east, north))).collect();
        let bodies = Body::all_in(&Model::new(mesh.clone(), cells).unwrap(), 50.0);
        bodies.iter().map(|body| body.centre()[0]).collect()
    };
    let dumbbell = centres(|east, north| match east {
        ..15.0 => 300.0,
        25.0.. => 200.0,
        _ => 200.0 * f64::from((5.0..7.0).contains(&north)),
    });
    assert!(dumbbell.len() == 2 && dumbbell[0] < 9.0 && dumbbell[1] > 31.0, "{dumbbell:?}");
    assert_eq!(centres(|east, _| 300.0 + 30.0 * (east / 2.0).sin()).len(), 1);
}
