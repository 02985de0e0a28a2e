//! A steel cantilever should be both light and stiff: find the trade-off, and pick from it.

use metaheur::{Run, Space, Variable};
use pareto::{Criterion, MultiObjective, Nsga2, Spacing, Topsis};

/// A beam of rectangular section, with 1 kN at its tip.
struct Beam {
    length: f64,
    space: Space,
}

impl MultiObjective for Beam {
    fn space(&self) -> &Space {
        &self.space
    }

    fn objectives(&self) -> usize {
        2
    }

    fn costs(&self, point: &[f64], out: &mut [f64]) {
        let (width, height) = (point[0], point[1]);
        let mass = 7850.0 * self.length * width * height;
        let deflection = 4.0 * 1000.0 * self.length.powi(3) / (210e9 * width * height.powi(3));
        out.copy_from_slice(&[mass, deflection]);
    }
}

fn main() -> Result<(), pareto::Error> {
    let space = Space::new([Variable::stepped(0.01, 0.05, 0.005), Variable::linear(0.04, 0.15)])?;
    let beam = Beam { length: 1.5, space };
    let search = Nsga2::default().with_population(12).with_spacing(Spacing::Log);
    let front = search.minimize(&beam, &Run::new().with_seed(7).with_evaluations(2_000))?;
    let pick = Topsis::new([Criterion::Cost(2.0), Criterion::Cost(1.0)])?.pick(front.costs())?;

    println!("width (m)  height (m)  mass (kg)  deflection (m)");
    for (index, member) in front.members().iter().enumerate() {
        let (size, costs) = (member.point(), member.costs());
        let mark = if index == pick { "  <- pick" } else { "" };
        println!("{:9.3} {:11.3} {:10.1} {:15.4}{mark}", size[0], size[1], costs[0], costs[1]);
    }
    Ok(())
}
