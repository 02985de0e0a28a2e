//! The time of one fundamental Rayleigh curve, on each instruction set.

use criterion::Criterion;
use geophys_forward::Instructions;
use geophys_forward::dispersion::{Point, Solver};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for case in geophys_benches::dispersion_cases(200) {
        let mut group = criterion.benchmark_group(case.name);
        for instructions in Instructions::available() {
            let solver = Solver::new(case.frequencies.iter().copied().map(Point::new));
            let mut solver = solver.expect("valid frequencies").with_instructions(instructions);
            let mut models = case.models.iter().cycle();
            group.bench_function(instructions.name(), |bencher| {
                bencher.iter(|| models.next().and_then(|earth| solver.velocities(earth)[0]));
            });
        }
    }
    criterion.final_summary();
}
