use approx::assert_relative_eq;
use geophys_forward::prisms::{Mesh, Prism, Solver};
use geophys_invert::density::{Bounds, Colony, Fit, Options, Prior, Problem};
use geophys_invert::{Concern, Error, Station, Survey};
use metaheur::{Objective, Run};
use synth::Noise;
use synth::density::Case;

fn survey(places: &[[f64; 3]], prisms: &[Prism], noise: &str) -> Survey {
    let (noise, solver) = (noise.parse::<Noise>().unwrap(), Solver::new(places.iter().copied()));
    let mut values = solver.unwrap().gravity(prisms);
    let sigmas = noise.sigmas(&values);
    noise.add_to(&mut values, 1);
    let station = |(at, &[east, north, up]): (usize, &[f64; 3])| {
        let sigma = sigmas.as_ref().map(|sigmas| sigmas[at]);
        Station::new(east, north, values[at]).with_elevation(up).with_sigma(sigma)
    };
    Survey::new(places.iter().enumerate().map(station)).unwrap()
}

fn stepped() -> Bounds {
    Bounds::new([0.0, 1000.0]).unwrap().with_step(50.0).unwrap()
}

/// 10 × 6 stations 20 m apart, on ground that falls to the east at this slope.
fn places(slope: f64) -> Vec<[f64; 3]> {
    let places = (0..60).map(|i| [i % 10, i / 10].map(|cell| 10.0 + 20.0 * f64::from(cell)));
    places.map(|[east, north]| [east, north, -slope * east]).collect()
}

fn block(density: f64) -> Prism {
    Prism::new([60.0, 120.0], [40.0, 80.0], [-40.0, -20.0], density).unwrap()
}

fn mesh() -> Mesh {
    Mesh::uniform([0.0; 3], [20.0, 20.0, 10.0], [10, 6, 5]).unwrap()
}

fn small(noise: &str, bounds: Bounds) -> Problem {
    Problem::new(survey(&places(0.0), &[block(600.0)], noise), bounds, mesh()).unwrap()
}

fn solved(problem: &Problem) -> Fit {
    problem.fit(problem.solve(&Run::new()).unwrap().point()).unwrap()
}

#[test]
fn the_letters_and_random_boxes_are_recovered_cell_for_cell() {
    for (case, noise) in
        [(Case::letters(), "none"), (Case::random(1), "none"), (Case::random(2), "uniform:5%")]
    {
        let survey = survey(case.stations(), case.prisms(), noise);
        let problem = Problem::new(survey, stepped(), case.model().mesh().clone()).unwrap();
        let run = if noise == "none" { Run::new().with_evaluations(200) } else { Run::new() };
        let outcome = Colony::default().solve(&problem, &run).unwrap();
        assert_eq!(problem.fit(outcome.point()).unwrap().model(), &case.model());
    }
}

#[test]
fn the_colony_improves_on_its_start_and_reports_the_true_cost() {
    let problem = small("5%", stepped());
    let outcome = Colony::default().solve(&problem, &Run::new().with_evaluations(500)).unwrap();
    assert!(outcome.cost() < problem.solve(&Run::new()).unwrap().cost());
    assert_relative_eq!(outcome.cost(), problem.cost(outcome.point()), max_relative = 1e-9);
}

#[test]
fn threads_change_no_bit_and_no_budget_is_passed() {
    let (problem, colony) = (small("5%", stepped()), Colony::default().with_pheromone(1.0));
    for evaluations in [1, 2, 7, 250] {
        let run = Run::new().with_seed(3).with_evaluations(evaluations);
        let outcome = colony.solve(&problem, &run).unwrap();
        assert_eq!(outcome.evaluations(), evaluations);
        assert_eq!(outcome, colony.solve(&problem, &run.clone().with_threads(3)).unwrap());
        assert!(problem.solve(&run).unwrap().evaluations() <= evaluations);
    }
}

#[test]
fn the_first_releases_two_priors_fit_to_the_noise_and_find_the_mass() {
    let fine = Mesh::uniform([0.0; 3], [2.5, 2.5, 2.5], [80, 48, 20]).unwrap();
    for (mesh, prior) in [(mesh(), Prior::TotalVariation), (fine, Prior::Compact)] {
        let survey = survey(&places(0.0), &[block(-500.0)], "peak:1%");
        let bounds = Bounds::new([-600.0, 100.0]).unwrap();
        let problem =
            Problem::with_options(survey, bounds, mesh, Options::first_release()).unwrap();
        let fit = solved(&problem);
        assert_eq!(problem.prior(), prior);
        assert_relative_eq!(fit.chi().unwrap(), 1.0, epsilon = 0.05);
        assert_relative_eq!(
            fit.model().excess_mass(),
            -500.0 * 60.0 * 40.0 * 20.0,
            max_relative = 0.15
        );
    }
}

#[test]
fn missing_sigmas_are_estimated() {
    let noisy = survey(&places(0.0), &[block(600.0)], "0.003");
    let bare =
        Survey::new(noisy.stations().iter().map(|station| station.with_sigma(None))).unwrap();
    let problem = Problem::new(bare, Bounds::new([0.0, 1000.0]).unwrap(), mesh()).unwrap();
    assert_relative_eq!(problem.estimated_noise().unwrap(), 0.003, max_relative = 0.5);
}

#[test]
fn cells_above_the_ground_are_air_and_those_too_deep_are_empty() {
    let (survey, bounds) =
        (survey(&places(0.1), &[block(600.0)], "2%"), stepped().with_max_depth(30.0).unwrap());
    let level = bounds.clone().with_topography([[0.0, 0.0, -10.0]]).unwrap();
    for (bounds, ground) in [(bounds, [0.0, -0.1]), (level, [-10.0, 0.0])] {
        let problem = Problem::new(survey.clone(), bounds, mesh()).unwrap();
        let outcome = Colony::default().solve(&problem, &Run::new().with_evaluations(250)).unwrap();
        let fit = problem.fit(outcome.point()).unwrap();
        for (([east, _, up], _), density) in mesh().cells().zip(fit.model().densities()) {
            let depth = ground[0] + ground[1] * east - up;
            // On the slope the stations mark the ground, and no cell's top may be above them.
            let margin = if ground[1] == 0.0 { 0.0 } else { 5.0 };
            let buries = ground[1] == 0.0 && up + 5.0 > -0.1 * east;
            assert_eq!(density.is_none(), depth < margin || buries, "{east} {up}");
            assert!(depth <= 30.0 || *density == Some(0.0));
        }
    }
}

#[test]
fn a_range_too_narrow_for_the_data_ends_with_warnings() {
    let fit = solved(&small("1%", Bounds::new([0.0, 30.0]).unwrap()));
    let concerns: Vec<_> = fit.warnings().iter().map(|warning| warning.concern()).collect();
    assert!(concerns.contains(&Concern::PoorFit) && concerns.contains(&Concern::OnBound));
}

#[test]
fn the_default_mesh_holds_the_stations() {
    let survey = survey(&places(0.1), &[block(600.0)], "none");
    let mesh = stepped().with_max_depth(60.0).unwrap().default_mesh(&survey).unwrap();
    let [x, y, z] = mesh.edges().map(|edges| [edges[0], edges[edges.len() - 1]]);
    assert!(x[0] < 10.0 && x[1] > 190.0 && y[0] < 10.0 && y[1] > 110.0);
    assert!(mesh.widths()[0][mesh.shape()[0] / 2] < 20.0);
    assert!(z[0] == -1.0 && (z[1] + 79.0).abs() <= mesh.widths()[2][mesh.shape()[2] - 1]);
}

#[test]
fn impossible_problems_are_refused() {
    let data = survey(&places(0.0), &[block(600.0)], "none");
    let on = |corner, size, shape| {
        Problem::new(data.clone(), stepped(), Mesh::uniform(corner, size, shape).unwrap())
            .unwrap_err()
    };
    let many: Vec<_> = (0..3000).map(|i| [f64::from(i % 60), f64::from(i / 60), 0.0]).collect();
    let large = Mesh::uniform([0.0; 3], [1.0; 3], [100, 100, 20]).unwrap();
    let refusals: [(Error, &str); 8] = [
        (Bounds::new([-0.6, 0.3]).unwrap_err(), "g/cm³"),
        (Bounds::new([0.0, f64::NAN]).unwrap_err(), "beyond any material"),
        (stepped().with_step(0.05).unwrap_err(), "the step"),
        (
            Problem::new(data.clone(), Bounds::new([-500.0, 0.0]).unwrap(), mesh()).unwrap_err(),
            "anomaly is positive",
        ),
        (on([5e5, 0.0, 0.0], [20.0; 3], [9; 3]), "outside the mesh"),
        (on([0.0, 0.0, 100.0], [20.0, 20.0, 1.0], [9; 3]), "no cell"),
        (on([0.0; 3], [1.0; 3], [200; 3]), "memory"),
        (
            Problem::new(survey(&many, &[block(600.0)], "none"), stepped(), large).unwrap_err(),
            "4.8 GB",
        ),
    ];
    for (error, words) in refusals {
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(serde_json::from_str::<Colony>(r#"{"pheromone": -1}"#).is_err());
    assert!(serde_json::from_str::<Bounds>(r#"{"range_kg_m3": [0, 1]}"#).is_err());
}

#[test]
fn one_bad_reading_leaves_a_fit_about_as_close_as_the_truths() {
    let clean = survey(&places(0.0), &[block(600.0)], "none");
    let spoilt = clean.stations().iter().enumerate().map(|(at, station)| {
        station.with_value(if at == 0 { -0.02 } else { station.value() }).with_sigma(2e-4)
    });
    let problem =
        Problem::new(Survey::new(spoilt).unwrap(), Bounds::new([0.0, 1000.0]).unwrap(), mesh());
    let truths = (0.02 + clean.stations()[0].value()) / 60_f64.sqrt();
    assert!(solved(&problem.unwrap()).rms() < 1.5 * truths);
}

#[test]
fn a_stray_station_and_distant_topography_are_refused() {
    let mut stray = places(0.0);
    stray[7][2] = -9999.0;
    let error = stepped().default_mesh(&survey(&stray, &[block(600.0)], "none")).unwrap_err();
    assert!(error.to_string().contains("-9999 lies far"), "{error}");
    let bounds = stepped().with_topography(vec![[5e5, 7e6, 0.0]]).unwrap();
    assert!(Problem::new(survey(&places(0.0), &[block(600.0)], "none"), bounds, mesh()).is_err());
}
