use super::filter::{Octave, PER_OCTAVE};
use super::{Earth, Error, Solver, Spacing};

/// The partial derivatives of one apparent resistivity with respect to one layer's properties.
///
/// Each holds all else fixed, the other thicknesses included.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sensitivity {
    thickness: f64,
    resistivity: f64,
}

impl Sensitivity {
    /// With respect to thickness, in Ω·m per metre; 0 for the half-space.
    pub fn thickness(&self) -> f64 {
        self.thickness
    }

    /// With respect to resistivity, in Ω·m per Ω·m.
    pub fn resistivity(&self) -> f64 {
        self.resistivity
    }
}

/// Computes the sensitivity kernels of apparent resistivities at a fixed list of [`Spacing`]s, for one
/// model after another.
///
/// The recursion for the resistivity transform is differentiated in closed form, and the result goes
/// through the [`Solver`]'s own filter. So these are the derivatives of what that solver gives.
///
/// It allocates only when it meets a model with more layers than any before it.
///
/// ```
/// use geophys_forward::resistivity::{Earth, Layer, SensitivitySolver, Spacing};
///
/// let earth = Earth::new([Layer::new(5.0, 100.0), Layer::half_space(10.0)])?;
/// let mut solver = SensitivitySolver::new([Spacing::wenner(0.5), Spacing::wenner(500.0)])?;
/// let kernels: Vec<_> = solver.sensitivities(&earth)?.collect();
/// assert!(kernels[0][0].resistivity() > 0.99); // A short array sees the top layer,
/// assert!(kernels[1][1].resistivity() > 0.99); // and a long one the half-space.
/// # Ok::<(), geophys_forward::resistivity::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SensitivitySolver {
    solver: Solver,
    wavenumbers: Vec<f64>,
    /// For each layer and wavenumber, the derivatives of the transform at the layer's top.
    steps: Vec<Step>,
    /// At each wavenumber, the derivative of the transform at the surface by that at some depth.
    chain: Vec<f64>,
    sensitivities: Vec<Sensitivity>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Step {
    by_transform_beneath: f64,
    by_layer: Sensitivity,
}

impl SensitivitySolver {
    /// The most that the spacings times the layers may come to.
    pub const MAX_SENSITIVITIES: usize = 10_000_000;

    /// Designs the weights for these spacings.
    ///
    /// # Errors
    ///
    /// As [`Solver::new`].
    pub fn new(spacings: impl IntoIterator<Item = Spacing>) -> Result<Self, Error> {
        let solver = Solver::new(spacings)?;
        let wavenumbers: Vec<_> = solver.wavenumbers().collect();
        let chain = vec![1.0; wavenumbers.len()];
        Ok(Self { solver, wavenumbers, steps: Vec::new(), chain, sensitivities: Vec::new() })
    }

    /// For each spacing in the order given, a [`Sensitivity`] to each layer from the top down.
    ///
    /// # Errors
    ///
    /// If that is more than [`Self::MAX_SENSITIVITIES`].
    pub fn sensitivities<'a>(
        &'a mut self,
        earth: &Earth,
    ) -> Result<impl ExactSizeIterator<Item = &'a [Sensitivity]> + Clone + use<'a>, Error> {
        let (spacings, layers) = (self.solver.rows().len(), earth.layers().len());
        if spacings * layers > Self::MAX_SENSITIVITIES {
            return Err(Error::TooManySensitivities { spacings, layers });
        }
        self.sensitivities.resize(spacings * layers, Sensitivity::default());
        self.differentiate_layers(earth);
        self.chain.fill(1.0);
        let width = self.wavenumbers.len();
        for layer in 0..layers {
            let steps = &self.steps[layer * width..][..width];
            for (spacing, (octave, weights)) in self.solver.rows().iter().enumerate() {
                let start = octave * PER_OCTAVE;
                self.sensitivities[spacing * layers + layer] =
                    filtered(weights, &self.chain[start..], &steps[start..]);
            }
            for (chain, step) in self.chain.iter_mut().zip(steps) {
                *chain *= step.by_transform_beneath;
            }
        }
        Ok(self.sensitivities.chunks(layers))
    }

    /// Differentiates `ρ·(T + ρt) / (ρ + Tt)`, with `t = tanh λh`, from the bottom up.
    fn differentiate_layers(&mut self, earth: &Earth) {
        let width = self.wavenumbers.len();
        self.steps.resize(earth.layers().len() * width, Step::default());
        for (column, &lambda) in self.wavenumbers.iter().enumerate() {
            let mut transform = 0.0;
            for (index, layer) in earth.layers().iter().enumerate().rev() {
                let (rho, step) = (layer.resistivity(), &mut self.steps[index * width + column]);
                let Some(thickness) = layer.thickness() else {
                    transform = rho;
                    let by_layer = Sensitivity { thickness: 0.0, resistivity: 1.0 };
                    *step = Step { by_transform_beneath: 0.0, by_layer };
                    continue;
                };
                let m = -(-2.0 * lambda * thickness).exp_m1();
                let tanh = m / (2.0 - m);
                let sech_squared = 4.0 * (1.0 - m) / (2.0 - m).powi(2);
                let ratio = transform / rho;
                let inverse = (1.0 + ratio * tanh).recip();
                let by_transform_beneath = sech_squared * inverse.powi(2);
                let by_layer = Sensitivity {
                    thickness: lambda * (rho - transform) * (1.0 + ratio) * by_transform_beneath,
                    resistivity: tanh * (1.0 + ratio * (ratio + 2.0 * tanh)) * inverse.powi(2),
                };
                *step = Step { by_transform_beneath, by_layer };
                transform = (transform + rho * tanh) * inverse;
            }
        }
    }
}

fn filtered(weights: &[Octave], chain: &[f64], steps: &[Step]) -> Sensitivity {
    let mut sum = Sensitivity::default();
    for ((weight, chain), step) in weights.as_flattened().iter().zip(chain).zip(steps) {
        sum.thickness += weight * chain * step.by_layer.thickness;
        sum.resistivity += weight * chain * step.by_layer.resistivity;
    }
    sum
}
