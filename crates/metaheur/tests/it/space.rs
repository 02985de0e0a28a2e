//! Variables and their scales.

use metaheur::{Pso, Run, Space, Stop, Variable};

#[test]
fn a_bad_variable_is_named() {
    for variable in [
        Variable::linear(2.0, 1.0),
        Variable::linear(f64::NAN, 1.0),
        Variable::linear(0.0, f64::INFINITY),
        Variable::log(0.0, 1.0),
        Variable::stepped(0.0, 1.0, 0.0),
        Variable::stepped(0.0, 1.0, f64::NAN),
        Variable::stepped(0.0, 1.0, 1e-300),
    ] {
        let error = Space::new([Variable::linear(0.0, 1.0), variable]).unwrap_err();
        assert!(error.to_string().starts_with("variable 1 "), "{error}");
    }
    assert!(Space::new([]).is_err());
    assert!(serde_json::from_str::<Space>(r#"[{"lower":2,"upper":1,"scale":"log"}]"#).is_err());
}

#[test]
fn positions_map_to_values_on_each_scale() {
    assert_eq!(Variable::linear(-2.0, 6.0).value(0.25), 0.0);
    assert!((Variable::log(1.0, 1e4).value(0.75) - 1e3).abs() < 1e-9);
    assert_eq!([f64::NAN, -1.0, 1.0].map(|at| Variable::log(3.0, 7.0).value(at)), [3.0, 3.0, 7.0]);
    let stepped = Variable::stepped(0.0, 110.0, 50.0);
    assert_eq!([0.0, 0.33, 0.34, 1.0].map(|at| stepped.value(at)), [0.0, 0.0, 50.0, 100.0]);
    assert_eq!(stepped.value(stepped.position(80.0)), 100.0);
    assert_eq!(Variable::stepped(0.0, 0.3, 0.1).value(1.0), 0.3);
}

#[test]
fn a_space_of_fixed_variables_takes_one_evaluation() {
    let space = Space::new([Variable::log(0.3, 0.3), Variable::stepped(1.0, 2.0, 5.0)]).unwrap();
    let outcome =
        Run::new().minimize(&metaheur::from_fn(space, |x| x[0]), &Pso::default()).unwrap();
    assert_eq!(outcome.point(), [0.3, 1.0]);
    assert_eq!((outcome.evaluations(), outcome.stop()), (1, Stop::Finished));
}
