//! Branches whose modes the inversion decides.

use geophys_forward::dispersion::{Earth, Layer, Point, Solver};
use geophys_invert::dispersion::{Bounds, BranchMode, Curve, CurveTerm, Datum, Fit, Problem};
use geophys_invert::{DataTerm, Inversion, Warning, site};
use metaheur::{DifferentialEvolution, Random, Run, Sampler};

fn ground() -> Earth {
    let layer = |thickness, vs| Layer::new(thickness, 2.0 * vs, vs, 1900.0);
    Earth::new([layer(5.0, 160.0), layer(10.0, 270.0), layer(0.0, 560.0)]).unwrap()
}

/// 12 picks of a mode with errors of 1%, under a label if there is one.
fn branch(mode: u32, [low, high]: [f64; 2], label: Option<u32>) -> Vec<Datum> {
    let points = (0..12).map(|step| Point::new(low * (high / low).powf(f64::from(step) / 11.0)));
    let mut solver = Solver::new(points.clone().map(|point| point.with_mode(mode))).unwrap();
    let mut random = Random::new(3 + u64::from(mode));
    let pick = |(point, velocity): (Point, &Option<f64>)| {
        let velocity = velocity.unwrap() * (0.01 * random.normal()).exp();
        let datum = match label {
            Some(label) => Datum::new(point, velocity).with_unknown_mode(label),
            None => Datum::new(point.with_mode(mode), velocity),
        };
        datum.with_sigma(0.01 * velocity)
    };
    points.zip(solver.velocities(&ground())).map(pick).collect()
}

fn curve(branches: &[Vec<Datum>]) -> Curve {
    Curve::new(branches.concat()).unwrap()
}

fn invert(curve: Curve) -> Fit {
    let problem =
        Problem::new(curve.clone(), Bounds::from_curve(&curve, Some(3)).unwrap()).unwrap();
    let inversion = Inversion::new(Run::new().with_evaluations(6000));
    problem
        .fit(inversion.solve(&problem, &DifferentialEvolution::default()).unwrap().point())
        .unwrap()
}

fn modes(branches: &[BranchMode]) -> Vec<u32> {
    branches.iter().map(BranchMode::mode).collect()
}

fn doubts_modes(warnings: &[Warning]) -> bool {
    warnings.iter().any(|warning| warning.to_string().contains("number the modes"))
}

#[test]
fn the_true_ground_gives_each_branch_its_true_mode() {
    let bands = [[5.0, 50.0], [15.0, 55.0], [25.0, 60.0], [40.0, 70.0]];
    for chosen in [&[0][..], &[2], &[1, 3], &[3, 0, 2, 1]] {
        let with = |labelled: bool| {
            let own = |(label, &mode): (u32, &u32)| {
                branch(mode, bands[mode as usize], labelled.then_some(label))
            };
            CurveTerm::new(curve(&(1..).zip(chosen).map(own).collect::<Vec<_>>())).unwrap()
        };
        assert_eq!(with(true).predict(&ground()), with(false).predict(&ground()), "{chosen:?}");
    }
}

#[test]
fn branches_that_share_frequencies_take_different_modes() {
    let slower = branch(0, [20.0, 50.0], Some(1));
    let faster = |datum: &Datum| Datum::new(datum.point(), 1.04 * datum.velocity()).with_sigma(2.0);
    let twin: Vec<Datum> = slower.iter().map(|datum| faster(datum).with_unknown_mode(2)).collect();
    let term = CurveTerm::new(curve(&[slower.clone(), twin])).unwrap();
    let predicted = term.predict(&ground());
    assert!((0..12).all(|at| predicted[at + 12].unwrap() > 1.1 * predicted[at].unwrap()));
    let mut residuals = [0.0; 24];
    term.residuals(&ground(), &mut residuals);
    assert!(residuals[..12].iter().all(|residual| residual.abs() < 4.0));

    let under_the_fundamental = curve(&[slower.iter().map(faster).collect(), slower]);
    let refusal = CurveTerm::new(under_the_fundamental).unwrap_err();
    assert!(refusal.to_string().contains("branch ?1"), "{refusal}");
}

#[test]
fn a_search_finds_the_mode_of_a_branch_beside_the_fundamental() {
    for (mode, band) in [(0, [32.0, 60.0]), (1, [14.0, 50.0]), (2, [22.0, 55.0])] {
        let data = curve(&[branch(0, [4.0, 30.0], None), branch(mode, band, Some(1))]);
        let fit = invert(data.clone());
        assert_eq!(modes(fit.branches()), [mode]);
        assert_eq!(fit.numbered(&data).data()[23].point().mode(), mode);
        assert!((fit.earth().vs30() / ground().vs30() - 1.0).abs() < 0.05, "{fit:?}");
        assert!(!doubts_modes(fit.warnings()), "{:?}", fit.warnings());
    }
}

#[test]
fn a_short_branch_alone_is_ambiguous() {
    let data = curve(&[branch(1, [30.0, 50.0], Some(1))]);
    assert!(doubts_modes(invert(data.clone()).warnings()));
    let run = Run::new().with_evaluations(30_000);
    let posterior = site::Problem::new([data]).unwrap().sample(&Sampler::default(), &run).unwrap();
    assert!(doubts_modes(posterior.warnings()));
}

#[test]
fn a_site_gives_each_branch_its_mode_with_a_probability() {
    let data = curve(&[
        branch(0, [4.0, 30.0], None),
        branch(0, [32.0, 60.0], Some(1)),
        branch(2, [22.0, 55.0], Some(2)),
        branch(1, [12.0, 20.0], Some(3)),
    ]);
    let problem = site::Problem::new([data]).unwrap();
    let sampler = Sampler::default().with_effective_size(100).with_r_hat(1.2);
    let posterior = problem.sample(&sampler, &Run::new().with_evaluations(100_000)).unwrap();
    let branches = problem.branch_modes(&posterior).remove(0);
    assert_eq!(modes(&branches), [0, 2, 1]);
    assert!(branches.iter().all(|own| own.probabilities()[own.mode() as usize] > 0.95));
    assert!(posterior.average_vs(30.0).unwrap().contains(ground().vs30()));
    assert!(!doubts_modes(posterior.warnings()), "{:?}", posterior.warnings());
}
