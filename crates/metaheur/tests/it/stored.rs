//! Runs and studies through `serde`.

use std::time::Duration;

use metaheur::{Pso, Run, Space, Study, Variable};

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
