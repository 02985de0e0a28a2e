//! Sites whose shared interfaces are known.

use approx::assert_relative_eq;
use geophys_forward::dispersion::Point;
use geophys_forward::resistivity::{Earth, Layer};
use geophys_invert::dispersion::{Curve, Datum};
use geophys_invert::joint::{Fit, Problem, Search};
use geophys_invert::{Inversion, LeastSquares};
use metaheur::{Objective, Pso, Run};
use pareto::dominates;
use synth::joint::Case;

use crate::resistivity::sounding;

/// The site's curve, with a sounding of `electric`.
fn problem(site: &Case, electric: &Earth, layers: usize) -> Problem {
    let picks = site.dispersion().frequencies().into_iter().zip(site.dispersion().velocities());
    let curve = Curve::new(picks.step_by(2).map(|(hz, m_s)| Datum::new(Point::new(hz), m_s)));
    Problem::from_data(curve.unwrap(), sounding(site.resistivity(), electric, "none"), Some(layers))
        .unwrap()
}

fn disagree(fit: &Fit) -> bool {
    fit.warnings().iter().any(|warning| warning.to_string().contains("disagree"))
}

#[test]
fn the_front_and_one_objective_both_recover_the_interfaces() {
    let site = Case::valley();
    let (problem, run) =
        (problem(&site, site.resistivity().earth(), 3), Run::new().with_evaluations(15_000));
    let front = Search::default().minimize(&problem, &run).unwrap();
    let outcome = Inversion::new(run).solve(&problem, &Pso::default()).unwrap();
    for point in [front.picked().point(), outcome.point()] {
        let fit = problem.fit(point).unwrap();
        let tops: Vec<_> = fit.dispersion().earth().tops().collect();
        assert_relative_eq!(tops[..], [0.0, 5.0, 12.0], max_relative = 1e-3);
        assert!(fit.resistivity().earth().tops().eq(tops) && !disagree(&fit));
    }
}

#[test]
fn data_that_disagree_give_a_wide_front_and_a_warning() {
    let layers = [Layer::new(1.5, 300.0), Layer::new(40.0, 20.0), Layer::half_space(600.0)];
    let problem = problem(&Case::valley(), &Earth::new(layers).unwrap(), 3);
    let front = Search::default().minimize(&problem, &Run::new().with_evaluations(15_000)).unwrap();
    let members = front.members();
    assert!(members.len() > 20 && front.evaluations() == 15_000);
    assert!(members.iter().all(|a| members.iter().all(|b| !dominates(a.costs(), b.costs()))));
    assert!(members[members.len() - 1].costs()[1] < 0.1, "one end fits the sounding");
    assert!(disagree(&problem.fit(front.picked().point()).unwrap()));
}

#[test]
fn the_curves_residuals_come_first() {
    let site = Case::valley();
    let problem = problem(&site, site.resistivity().earth(), 1);
    let (point, mut residuals) = ([0.0, 200.0, 2.0, 50.0], vec![0.0; problem.residual_count()]);
    assert_eq!(problem.residuals(&point, &mut residuals), problem.cost(&point));
    let (curve, sounding) = (problem.dispersion(), problem.resistivity());
    assert_eq!([curve.residual_count(), sounding.residual_count()], [20, 21]);
    assert!(!curve.is_weighted() && !sounding.is_weighted());
    let expected = site.resistivity().apparent_resistivities().into_iter();
    let expected: Vec<_> = expected.map(|rho| (rho / 50.0).ln() / 0.03).collect();
    assert_relative_eq!(residuals[20..], expected[..], max_relative = 1e-9);
}

#[test]
fn any_budget_is_kept_on_any_threads() {
    let site = Case::valley();
    let problem = problem(&site, site.resistivity().earth(), 2);
    for evaluations in [1, 199, 200, 1_000] {
        let [one, two] = [1, 2].map(|threads| {
            let run = Run::new().with_evaluations(evaluations).with_threads(threads);
            Search::default().minimize(&problem, &run).unwrap()
        });
        assert!(one == two && one.evaluations() <= evaluations);
    }
}

#[test]
fn a_stored_trade_off_has_its_pick_and_two_costs() {
    let read = |costs: &[f64], pick: usize| {
        let members = serde_json::json!([{ "point": [1.0], "costs": costs }]);
        let stored = serde_json::json!({ "members": members, "pick": pick, "evaluations": 1, "stop": "time" });
        serde_json::from_value::<geophys_invert::joint::TradeOff>(stored)
    };
    assert!(read(&[1.0, 2.0], 0).is_ok());
    assert!(read(&[1.0, 2.0], 1).is_err() && read(&[1.0], 0).is_err());
}
