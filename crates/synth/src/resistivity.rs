//! Layered models with their resistivity soundings.
//!
//! ```
//! let case = synth::resistivity::Case::aquifer().with_wenner();
//! assert_eq!(case.apparent_resistivities().len(), case.spacings().len());
//! ```

use geophys_forward::resistivity::{Earth, Layer, Solver, Spacing};
use rand::RngExt;

use crate::{Stream, generator};

/// A model, and the array that sounds it: Schlumberger's, unless told otherwise.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    earth: Earth,
    wenner: bool,
}

impl Case {
    /// The textbook H curve: 4 m of dry soil at 250 Ω·m, and 16 m of wet ground at 40 Ω·m, on rock
    /// of 1000 Ω·m.
    pub fn aquifer() -> Self {
        Self::new([(4.0, 250.0), (16.0, 40.0), (0.0, 1000.0)])
    }

    /// Three layers. The first is 1.5–8 m thick and of 20–500 Ω·m, and the second 1.5–6 times as
    /// thick. Resistivity changes 2.5 to 20 times at each interface: seeds 0, 1, 2 and 3 give the
    /// curve types H, K, A and Q, and so on in turn.
    pub fn random(seed: u64) -> Self {
        let mut random = generator(seed, Stream::Model);
        let mut draw = |low: f64, high: f64| random.random_range(low.ln()..high.ln()).exp();
        let (thickness, top) = (draw(1.5, 8.0), draw(20.0, 500.0));
        let signs = [[-1, 1], [1, -1], [1, 1], [-1, -1]][(seed % 4) as usize];
        let [first, second] = signs.map(|sign| draw(2.5, 20.0).powi(sign));
        let middle = (thickness * draw(1.5, 6.0), top * first);
        Self::new([(thickness, top), middle, (0.0, top * first * second)])
    }

    /// From thickness and resistivity.
    pub(crate) fn new(layers: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let earth = Earth::new(layers.into_iter().map(|(h, rho)| Layer::new(h, rho)));
        Self { earth: earth.expect("the cases are valid models"), wenner: false }
    }

    /// Sounds the model with a Wenner array.
    #[must_use]
    pub fn with_wenner(self) -> Self {
        Self { wenner: true, ..self }
    }

    /// The true model.
    pub fn earth(&self) -> &Earth {
        &self.earth
    }

    /// AB/2 from 1.5 to 500 m, as a crew would lay it out: MN/2 grows from 0.5 to 20 m in steps, and
    /// each step repeats a reading. For Wenner, `a` runs from 1 to 300 m.
    pub fn spacings(&self) -> Vec<Spacing> {
        if self.wenner {
            let decades = [1.0, 10.0, 100.0].into_iter();
            let a = decades.flat_map(|size| [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0].map(|a| a * size));
            return a.take_while(|&a| a <= 300.0).map(Spacing::wenner).collect();
        }
        let segments: [(f64, &[f64]); 3] = [
            (0.5, &[1.5, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0, 15.0]),
            (3.0, &[15.0, 20.0, 30.0, 40.0, 50.0, 70.0, 100.0]),
            (20.0, &[100.0, 150.0, 200.0, 300.0, 400.0, 500.0]),
        ];
        let spacings = segments.into_iter();
        spacings.flat_map(|(mn2, ab2)| ab2.iter().map(move |&ab2| Spacing::new(ab2, mn2))).collect()
    }

    /// The apparent resistivity at each spacing, in Ω·m.
    pub fn apparent_resistivities(&self) -> Vec<f64> {
        let mut solver = Solver::new(self.spacings()).expect("the spacings are valid");
        solver.apparent_resistivities(&self.earth).to_vec()
    }
}
