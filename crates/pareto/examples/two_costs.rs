//! Two costs of one variable: by the built-in operators, and then with a step of our own.

use metaheur::{Run, Space, Variable};
use pareto::Nsga2;

fn main() -> Result<(), pareto::Error> {
    let space = Space::new([Variable::linear(-10.0, 10.0)])?;
    let problem = pareto::from_fn(space, |x| [x[0].powi(2), (x[0] - 2.0).powi(2)]);
    let run = Run::new().with_seed(7).with_evaluations(5_000);
    let front = Nsga2::default().with_population(100).minimize(&problem, &run)?;
    let compromise = &front.members()[pareto::knee(front.costs())?];
    println!("{:?} {:?}", compromise.point(), compromise.costs());
    let front = Nsga2::default().minimize_with(&problem, &run, |parents, random, child| {
        if random.chance(0.5) {
            return parents.vary(random, child); // the built-in crossover and mutation
        }
        let [a, b] = [(); 2].map(|()| parents.point(parents.neighbour(8, random)));
        for (value, (a, b)) in child.iter_mut().zip(a.iter().zip(b)) {
            *value += 0.5 * (a - b);
        }
    })?;
    println!("{} members", front.members().len());
    Ok(())
}
