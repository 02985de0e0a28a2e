//! Runs and studies through `serde`.

use std::time::Duration;

use metaheur::{Outcome, Pso, Run, Space, Study, Variable};

#[test]
fn a_stored_run_repeats_its_search() {
    let space = Space::new([Variable::linear(-5.0, 5.0); 2]).unwrap();
    let bowl = metaheur::from_fn(space, |x: &[f64]| x[0] * x[0] + x[1] * x[1]);
    let run = Run::new().with_seed(7).with_evaluations(900).with_target(0.001);
    let run = run.with_stagnation(300).with_start([1.0, 2.0]).with_time(Duration::MAX);
    let stored: Run = serde_json::from_value(serde_json::to_value(&run).unwrap()).unwrap();
    assert_eq!(
        (stored.target(), stored.stagnation(), stored.threads(), stored.time()),
        (Some(0.001), Some(300), 1, Some(Duration::MAX))
    );
    assert_eq!(stored.minimize(&bowl, &Pso::default()), run.minimize(&bowl, &Pso::default()));
}

#[test]
fn a_stored_setting_is_checked_as_it_is_read() {
    for text in [r#"{"evaluations":0}"#, r#"{"time_s":-1}"#, r#"{"threads":5000}"#, r#"{"sed":1}"#]
    {
        assert!(serde_json::from_str::<Run>(text).is_err(), "{text}");
    }
    assert!(serde_json::from_str::<Study>("{}").is_ok());
    assert!(serde_json::from_str::<Study>(r#"{"seeds":0}"#).is_err());
}

#[test]
fn infinite_costs_and_violations_come_back_from_json() {
    let space = Space::new([Variable::linear(-5.0, 5.0)]).unwrap();
    for value in [f64::INFINITY, f64::NEG_INFINITY] {
        let objective = metaheur::from_fn(space.clone(), |_| value);
        let limits = metaheur::inequalities(|_| [value]);
        let run = Run::new().with_evaluations(60).with_target(value);
        let stored: Run = serde_json::from_value(serde_json::to_value(&run).unwrap()).unwrap();
        assert_eq!(stored.target(), Some(value));
        for outcome in [
            run.minimize(&objective, &Pso::default()).unwrap(),
            run.minimize_subject_to(&objective, &limits, &Pso::default()).unwrap(),
        ] {
            let text = serde_json::to_string(&outcome).unwrap();
            assert_eq!(serde_json::from_str::<Outcome>(&text).unwrap(), outcome);
        }
    }
}

#[test]
fn a_cost_of_null_is_infinite_and_one_of_nan_is_refused() {
    let text = r#"{"point":[1],"cost":null,"evaluations":1,"stop":"time","history":[]}"#;
    let outcome: Outcome = serde_json::from_str(text).unwrap();
    assert!(outcome.cost() == f64::INFINITY && outcome.is_feasible());
    assert!(serde_json::from_str::<Outcome>(&text.replace("null", r#""NaN""#)).is_err());
}
