//! The cases that the benchmarks and the peers share.

use geophys_forward::dispersion::{Earth, Layer};
use metaheur::Random;

/// A family of models, with the frequencies at which their fundamental Rayleigh mode is timed.
#[derive(Debug)]
pub struct DispersionCase {
    /// The benchmark's name.
    pub name: &'static str,
    /// In Hz, ascending.
    pub frequencies: Vec<f64>,
    /// Different models, so that no branch predictor learns one by heart.
    pub models: Vec<Earth>,
}

/// The three cases, each with `count` seeded models.
pub fn dispersion_cases(count: usize) -> [DispersionCase; 3] {
    let four =
        [(4.0, 663.0, 200.0), (2.0, 995.0, 300.0), (6.0, 1327.0, 400.0), (0.0, 1658.0, 500.0)];
    let crust = [3500.0, 3400.0, 3500.0, 3800.0, 4200.0, 4500.0, 4700.0, 4750.0, 4800.0];
    let case = |name,
                (low, high, steps): (f64, f64, u32),
                layers: &dyn Fn(&mut Random) -> Vec<Layer>| {
        let mut random = Random::new(1);
        let at = |step| low * (high / low).powf(f64::from(step) / f64::from(steps - 1));
        let models = (0..count).map(|_| Earth::new(layers(&mut random)).expect("a valid model"));
        DispersionCase { name, frequencies: (0..steps).map(at).collect(), models: models.collect() }
    };
    [
        case("4-layers", (5.0, 80.0, 40), &|random| {
            let layer = |&(h, vp, vs)| {
                Layer::new(h * random.between(0.8, 1.2), vp, vs * random.between(0.9, 1.1), 1900.0)
            };
            four.iter().map(layer).collect()
        }),
        case("10-soft-layers", (2.0, 100.0, 56), &|random| {
            let layer = |_| {
                let vs = random.between(100.0, 700.0);
                Layer::new(random.between(1.0, 8.0), vs * random.between(1.7, 3.0), vs, 1900.0)
            };
            (0..9).map(layer).chain([Layer::half_space(1800.0, 900.0, 2100.0)]).collect()
        }),
        case("9-layer-crust", (0.01, 1.0, 56), &|random| {
            let layer = |(index, vs): (usize, &f64)| {
                let thickness = if index < 8 { random.between(8e3, 12e3) } else { 0.0 };
                let vs = vs * random.between(0.995, 1.005);
                Layer::new(thickness, 1.78 * vs, vs, 770.0 + 0.57 * vs)
            };
            crust.iter().enumerate().map(layer).collect()
        }),
    ]
}
