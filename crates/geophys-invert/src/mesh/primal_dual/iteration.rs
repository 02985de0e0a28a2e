//! The state of the primal–dual iteration, and the lengths of its steps.

use metaheur::{Budget, Random};

use super::cells::{Cells, FACES_SHARE, Steps};
use super::weights::Weights;
use super::whitening::Whitening;
use crate::mesh::operator::{Operator, Sources};
use crate::mesh::{Kernel, Prior, System};
use crate::vector::{dot, norm, rms};

/// Each step goes this many times as far as the plain method's; it converges below 2.
const RELAXATION: f64 = 1.85;

/// The RMS residual that is wanted. It is just under the noise, so that the last one is within that.
const AIM: f64 = 0.996;

/// The misfit barely follows the regularisation weight near the noise. So the weight overshoots by this
/// power of the misfit's error, and at most by this factor.
const GAIN: i32 = 4;
const MOST_HASTE: f64 = 1.25;

/// The regularisation weight stays above this many times the RMS residual. At 1, noise alone just pulls a
/// cell of a compact model from 0, so far below that the model would only follow bad readings. The other
/// priors hold one cell harder by its faces, so theirs are lower.
fn least_weight(prior: Prior) -> f64 {
    match prior {
        Prior::Compact => 0.1,
        Prior::TotalVariation => 0.03,
        Prior::Smooth => 0.002,
    }
}

/// The preconditioner is made for this many times the regularisation weight, and serves down to this
/// share of its own.
const HEADROOM: f64 = 1.5;
const OUTDATED: f64 = 0.2;

/// The steps follow the model's amplitude once that is off by this factor.
const RESCALED: f64 = 1.5;

/// The steps of the power method for the greatest eigenvalue, at first and from the last eigenvector.
const POWER_STEPS: [usize; 2] = [10, 4];

/// Data and fields are in units of the noise.
pub(super) struct Iteration<'a> {
    system: &'a System,
    operator: &'a Operator,
    threads: &'a Budget,
    whitening: Whitening<'a>,
    pub(super) cells: Cells,
    factors: Vec<f64>,
    /// What the operator is to fit: the data, less all that it leaves out of the true field.
    data: Vec<f64>,
    /// The fields of the values, and of the relaxed ones.
    field: Vec<f64>,
    relaxed_field: Vec<f64>,
    /// At the solution, the residuals over the regularisation weight.
    dual: Vec<f64>,
    weight: f64,
    /// The weight that the preconditioner is made for.
    greatest_weight: f64,
    amplitude: f64,
    primal_step: f64,
    dual_step: f64,
    eigenvector: Vec<f64>,
    gradient: Vec<f32>,
    sources: Sources,
}

impl<'a> Iteration<'a> {
    pub(super) fn new(
        system: &'a System,
        (kernel, operator): (&impl Kernel, &'a Operator),
        weights: &Weights,
        threads: &'a Budget,
    ) -> Self {
        let stations = system.stations.len();
        let mut iteration = Self {
            system,
            operator,
            threads,
            whitening: Whitening::new(system, kernel, &weights.sheets, threads),
            cells: Cells::new(system, weights),
            factors: system.row_factors.iter().map(|factor| factor / system.noise).collect(),
            data: system.data.iter().map(|value| value / system.noise).collect(),
            field: vec![0.0; stations],
            relaxed_field: Vec::new(),
            dual: vec![0.0; stations],
            weight: 0.0,
            greatest_weight: 0.0,
            amplitude: 0.0,
            primal_step: 0.0,
            dual_step: 0.0,
            eigenvector: Vec::new(),
            gradient: vec![0.0; weights.cells.len()],
            sources: Sources::default(),
        };
        iteration.update_field();
        iteration.relaxed_field = iteration.field.clone();
        iteration
    }

    /// Makes the residuals those of the model's `true_field`, in the data's unit: a defect correction.
    pub(super) fn correct(&mut self, true_field: &[f64]) {
        for (station, data) in self.data.iter_mut().enumerate() {
            let observed = self.system.data[station] / self.system.noise;
            *data = observed - self.factors[station] * true_field[station] + self.field[station];
        }
    }

    fn residuals(&self) -> Vec<f64> {
        let mut residuals: Vec<f64> =
            self.data.iter().zip(&self.field).map(|(d, f)| d - f).collect();
        self.system.regional.remove(&mut residuals);
        residuals
    }

    /// The RMS residual.
    pub(super) fn misfit(&self) -> f64 {
        rms(self.residuals())
    }

    /// The RMS residual that the iteration tends to. It is above the noise if the regularisation weight
    /// is at its least.
    pub(super) fn aim(&self) -> f64 {
        let least = least_weight(self.system.options.prior) * self.misfit();
        (least * rms(self.dual.iter().copied())).max(AIM)
    }

    /// The penalties are in the unit of the field, so this makes a dual of 1 pull a cell about as
    /// hard as its weight holds it.
    fn unit(&self) -> f64 {
        self.factors.len() as f64 / self.factors.iter().sum::<f64>()
    }

    /// Fits the steps to the model's amplitude and the regularisation weight, if those have moved. A cell
    /// that the data pull with twice its weight then moves by `stride` amplitudes in an iteration.
    pub(super) fn tune(&mut self, stride: f64) {
        let is_first = self.eigenvector.is_empty();
        let own = self.cells.amplitude_of(&self.cells.values);
        let [low, high] = self.system.range;
        let amplitude = if is_first { self.first_amplitude() } else { own }.min(high - low);
        let is_off = |new: f64, old: f64| (new / old).ln().abs() > RESCALED.ln();
        if amplitude > 0.0 && is_off(amplitude, self.amplitude) {
            self.amplitude = amplitude;
        }
        let wanted = self.wanted_weight();
        let served = OUTDATED * self.greatest_weight..=self.greatest_weight;
        if served.contains(&wanted) && !is_off(stride * self.amplitude, self.primal_step) {
            return;
        }
        self.primal_step = stride * self.amplitude;
        self.greatest_weight = HEADROOM * wanted;
        let data_share = 1.0 - FACES_SHARE;
        let scale = self.primal_step * self.unit() / data_share;
        self.whitening.factorise(&self.factors, scale, self.greatest_weight, self.threads);
        self.dual_step = self.greatest_eigenvalue(scale).recip();
    }

    /// That of one step of steepest descent.
    fn first_amplitude(&mut self) -> f64 {
        let residuals = self.residuals();
        let size = norm(&residuals).max(f64::MIN_POSITIVE);
        let direction: Vec<f64> = residuals.iter().map(|residual| residual / size).collect();
        let mut field = self.covariance_times(&direction);
        self.system.regional.remove(&mut field);
        let length = dot(&field, &residuals) / dot(&field, &field);
        (length * self.cells.amplitude_of(&self.gradient)).max(self.system.negligible)
    }

    /// `A·mobility·Aᵀ·values`. The model between them is left in `gradient`.
    fn covariance_times(&mut self, values: &[f64]) -> Vec<f64> {
        self.pull(values, 1.0);
        self.gradient.iter_mut().zip(&self.cells.mobility).for_each(|(cell, step)| *cell *= step);
        let mut field = vec![0.0; values.len()];
        self.operator.product(&self.gradient, &mut field, &mut self.sources, self.threads);
        field.iter_mut().zip(&self.factors).for_each(|(value, factor)| *value *= factor);
        field
    }

    /// Of the preconditioned covariance, by the power method. It is near 1 if the sheets are a good guess.
    fn greatest_eigenvalue(&mut self, scale: f64) -> f64 {
        let steps = POWER_STEPS[usize::from(!self.eigenvector.is_empty())];
        let mut random = Random::new(0);
        let mut vector = std::mem::take(&mut self.eigenvector);
        vector.resize_with(self.dual.len(), || random.normal());
        let mut greatest: f64 = 1.0;
        for _ in (0..steps).take_while(|_| !self.threads.watch().is_interrupted()) {
            let mut solved = self.whitening.solve(&vector);
            let length = dot(&solved, &vector).sqrt();
            let size = norm(&solved);
            solved.iter_mut().for_each(|value| *value /= size);
            vector = self.covariance_times(&solved);
            for (value, solved) in vector.iter_mut().zip(&solved) {
                *value = (scale * *value + self.greatest_weight * solved) * size / length;
            }
            greatest = greatest.max(dot(&self.whitening.solve(&vector), &vector).sqrt());
        }
        self.eigenvector = vector;
        greatest
    }

    /// The discrepancy principle: the weight at which the dual stands for the residuals that are wanted.
    fn wanted_weight(&self) -> f64 {
        let dual = rms(self.dual.iter().copied());
        let misfit = self.misfit();
        let least = least_weight(self.system.options.prior) * misfit;
        let haste = (AIM / misfit).powi(GAIN).clamp(1.0 / MOST_HASTE, MOST_HASTE);
        if dual > 0.0 { (haste * AIM / dual).max(least) } else { least.max(1.0) }
    }

    /// Writes `scale · Aᵀ·values` into `gradient`.
    fn pull(&mut self, values: &[f64], scale: f64) {
        let scaled: Vec<f64> =
            values.iter().zip(&self.factors).map(|(v, f)| scale * v * f).collect();
        self.operator.transposed_product(
            &scaled,
            &mut self.gradient,
            &mut self.sources,
            self.threads,
        );
    }

    fn update_field(&mut self) {
        self.operator.product(&self.cells.values, &mut self.field, &mut self.sources, self.threads);
        self.field.iter_mut().zip(&self.factors).for_each(|(value, factor)| *value *= factor);
    }

    /// One iteration.
    pub(super) fn advance(&mut self) {
        let steps = Steps {
            primal: self.primal_step as f32,
            relaxation: RELAXATION as f32,
            amplitude: self.amplitude as f32,
        };
        let mut dual = std::mem::take(&mut self.dual);
        self.pull(&dual, -self.unit());
        self.cells.advance(&mut self.gradient, steps, self.threads);
        self.update_field();

        let unexplained = |at: usize| {
            let extrapolated = 2.0 * self.field[at] - self.relaxed_field[at];
            self.data[at] - extrapolated - self.weight * dual[at]
        };
        let change = self.whitening.solve(&(0..dual.len()).map(unexplained).collect::<Vec<_>>());
        dual.iter_mut()
            .zip(change)
            .for_each(|(dual, change)| *dual += RELAXATION * self.dual_step * change);
        for (relaxed, field) in self.relaxed_field.iter_mut().zip(&self.field) {
            *relaxed += RELAXATION * (field - *relaxed);
        }
        self.dual = dual;
        self.weight = self.wanted_weight().min(self.greatest_weight);
    }
}
