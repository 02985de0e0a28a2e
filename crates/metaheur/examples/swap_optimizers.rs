//! Every optimizer on one problem, with ten seeds each.

use metaheur::{
    Annealing, AntColony, CmaEs, DifferentialEvolution, Error, Ga, Optimizer, Pso, PsoGa, Run,
    Space, Study, Variable,
};

fn main() -> Result<(), Error> {
    let rosenbrock = metaheur::from_fn(Space::new([Variable::linear(-5.0, 10.0); 4])?, |x| {
        x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum()
    });
    let optimizers: [&dyn Optimizer; 7] = [
        &Pso::default().with_population(40),
        &Ga::default(),
        &PsoGa::default(),
        &AntColony::default(),
        &DifferentialEvolution::default(),
        &CmaEs::default(),
        &Annealing::default(),
    ];
    let study = Study::new(Run::new().with_evaluations(10_000));
    println!("{:10} {:>9} {:>11}", "optimizer", "median", "under 1e-6");
    for summary in study.compare(&rosenbrock, &optimizers)? {
        let percent = 100.0 * summary.success_rate(1e-6);
        println!("{:10} {:9.1e} {percent:10.0}%", summary.name(), summary.median());
    }
    Ok(())
}
