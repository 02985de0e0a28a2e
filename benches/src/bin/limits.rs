//! The processor's arithmetic limits, beside the prism kernels' two forms and the shot kernel: the
//! tables in docs/performance.md.

use std::hint::black_box;
use std::time::Instant;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use geophys_forward::dispersion::{Earth, Layer};
use geophys_forward::prisms::{MagneticPrism, MagneticSolver, MainField, Prism, Solver};
use geophys_forward::{Instructions, shot};

const STEPS: usize = 100_000;

/// Enough independent vectors to hide each operation's latency, and few enough to stay in registers.
const CHAINS: usize = 6;

/// The least of many tries, in nanoseconds for each of `count` pieces of work.
fn nanoseconds(count: usize, mut work: impl FnMut()) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work();
        1e9 * start.elapsed().as_secs_f64() / count as f64
    };
    (0..50).map(once).fold(f64::INFINITY, f64::min)
}

#[inline(always)]
fn repeat<S: Simd, const DIVIDE: bool>(simd: S) {
    let mut chains = black_box([f64x8::splat(simd, 1.5); CHAINS]);
    for _ in 0..STEPS {
        for chain in &mut chains {
            *chain = if DIVIDE { chain.recip().sqrt() + 0.5 } else { chain.mul_add(0.5, 0.7) };
        }
    }
    black_box(chains);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("| Work | Nanoseconds |\n|---|---|");
    let (level, count) = (Level::new(), 8 * CHAINS * STEPS);
    let fused = nanoseconds(count, || dispatch!(level, simd => repeat::<_, false>(simd)));
    let divided = nanoseconds(count, || dispatch!(level, simd => repeat::<_, true>(simd)));
    println!(
        "| A fused multiply-add | {fused:.3} |\n| A division and a square root | {divided:.2} |"
    );
    let stations = (0..2000).map(|at| [f64::from(at % 50), f64::from(at / 50), 1.0]);
    let field = MainField::new(50_000.0, 60.0, 10.0)?;
    let solver = Solver::new(stations.clone())?;
    let magnetic = MagneticSolver::new(stations, field)?;
    for (name, top) in [("far", -2000.0), ("near", -5.0)] {
        let prisms = vec![Prism::new([0.0, 30.0], [0.0, 30.0], [top - 30.0, top], 500.0)?; 100];
        let pair = nanoseconds(100 * 2000, || drop(black_box(solver.gravity(&prisms))));
        println!("| A prism at a {name} station | {pair:.2} |");
        let prism = MagneticPrism::induced([0.0, 30.0], [0.0, 30.0], [top - 30.0, top], 0.1, field);
        let prisms = vec![prism?; 100];
        let pair = nanoseconds(100 * 2000, || drop(black_box(magnetic.anomaly(&prisms))));
        println!("| A magnetised prism at a {name} station | {pair:.2} |");
    }
    shot_kernel()
}

/// Eight layers under 24 geophones, at 18 frequencies from 5 to 50 Hz.
fn shot_kernel() -> Result<(), Box<dyn std::error::Error>> {
    let layer = |index: u32| {
        let vs = 150.0 + 40.0 * f64::from(index);
        Layer::new(if index < 7 { 2.0 + f64::from(index) } else { 0.0 }, 2.0 * vs, vs, 1900.0)
    };
    let earth = Earth::new((0..8).map(layer))?;
    let frequencies = (0..18).map(|step| 5.0 * 10_f64.powf(f64::from(step) / 17.0));
    let solver = shot::Solver::new(frequencies, (0..24).map(|at| 5.0 + 2.0 * f64::from(at)), 4.0)?;
    for instructions in Instructions::available() {
        let mut solver = solver.clone().with_instructions(instructions);
        solver.displacements(&earth, &[25.0])?;
        let crossings = solver.crossings() as usize;
        let each =
            nanoseconds(crossings, || drop(black_box(solver.displacements(&earth, &[25.0]))));
        let name = instructions.name();
        println!(
            "| A shot's layer at one of {crossings} wavenumbers in all, on {name} | {each:.2} |"
        );
    }
    Ok(())
}
