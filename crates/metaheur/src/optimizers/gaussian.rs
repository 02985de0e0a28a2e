//! The search distribution of CMA-ES and its update, in the active form that also learns from
//! the worst samples.
//!
//! The covariance is factored as `C = L·Lᵀ` by Cholesky's method and not into eigenvectors. That
//! takes a fraction of the time, and works in place.

use std::ops::Range;

use super::population::Population;
use crate::Random;
use crate::linear::{dot, squared_length};

/// The learning rates for one size of population.
struct Rates {
    /// For each rank: positive with a sum of 1 for the better half, negative for the rest.
    weights: Vec<f64>,
    /// The effective number of parents.
    parents: f64,
    step_path: f64,
    damping: f64,
    shape_path: f64,
    rank_one: f64,
    rank_many: f64,
}

impl Rates {
    fn new(dimensions: usize, size: usize, diagonal: bool) -> Self {
        let n = dimensions as f64;
        let middle = (size + 1) as f64 / 2.0;
        let mut weights: Vec<f64> = (1..=size).map(|rank| (middle / rank as f64).ln()).collect();
        let (better, worse) = weights.split_at_mut(size / 2);
        let [(gain, parents), (loss, losers)] = [&*better, &*worse].map(|weights| {
            let sum = weights.iter().sum::<f64>().abs();
            (sum, sum * sum / squared_length(weights))
        });
        // A diagonal has fewer numbers to learn, so it can learn them sooner.
        let haste = if diagonal { (n + 2.0) / 3.0 } else { 1.0 };
        let rank_one = haste * 2.0 / ((n + 1.3).powi(2) + parents);
        let rank_many = 2.0 * (parents - 1.75 + 1.0 / parents) / ((n + 2.0).powi(2) + parents);
        let rank_many = (haste * rank_many).min(1.0 - rank_one);
        // The last bound keeps the covariance positive definite.
        let penalty = (1.0 + rank_one / rank_many)
            .min(1.0 + 2.0 * losers / (parents + 2.0))
            .min((1.0 - rank_one - rank_many) / (n * rank_many));
        better.iter_mut().for_each(|weight| *weight /= gain);
        worse.iter_mut().for_each(|weight| *weight *= penalty / loss);
        let step_path = (parents + 2.0) / (n + parents + 3.0);
        let damping = 1.0 + step_path + 2.0 * (((parents - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0);
        let shape_path = (4.0 + parents / n) / (n + 4.0 + 2.0 * parents / n);
        Self { weights, parents, step_path, damping, shape_path, rank_one, rank_many }
    }
}

/// The normal distribution `mean + step · L·z`, where `z` is standard normal.
pub(super) struct Gaussian {
    rates: Rates,
    mean: Vec<f64>,
    step: f64,
    diagonal: bool,
    /// The lower triangles of `C` and `L` row by row, or only their diagonals.
    covariance: Vec<f64>,
    factor: Vec<f64>,
    step_path: Vec<f64>,
    shape_path: Vec<f64>,
    /// `z` and `L·z` for each of the last samples.
    normals: Population,
    offsets: Population,
    generation: u32,
}

impl Gaussian {
    /// A round distribution that is sampled `size` times, at least 4, in a generation.
    pub(super) fn new(mean: Vec<f64>, step: f64, size: usize, diagonal: bool) -> Self {
        let n = mean.len();
        let mut identity = vec![0.0; row(n - 1, diagonal).end];
        (0..n).for_each(|i| identity[row(i, diagonal).end - 1] = 1.0);
        Self {
            rates: Rates::new(n, size, diagonal),
            mean,
            step,
            diagonal,
            covariance: identity.clone(),
            factor: identity,
            step_path: vec![0.0; n],
            shape_path: vec![0.0; n],
            normals: Population::blank(size, n),
            offsets: Population::blank(size, n),
            generation: 0,
        }
    }

    /// The largest standard deviation of a variable.
    pub(super) fn width(&self) -> f64 {
        let variances =
            (0..self.mean.len()).map(|i| self.covariance[row(i, self.diagonal).end - 1]);
        self.step * variances.fold(0.0, f64::max).sqrt()
    }

    /// Writes a generation of samples.
    pub(super) fn sample(&mut self, samples: &mut [f64], random: &mut Random) {
        let n = self.mean.len();
        self.normals.positions.fill_with(|| random.normal());
        let offsets = self.offsets.positions.chunks_exact_mut(n).zip(samples.chunks_exact_mut(n));
        for (normal, (offset, sample)) in self.normals.positions.chunks_exact(n).zip(offsets) {
            for i in 0..n {
                let factor = &self.factor[row(i, self.diagonal)];
                offset[i] = dot(factor, &normal[i + 1 - factor.len()..]);
                sample[i] = self.mean[i] + self.step * offset[i];
            }
        }
    }

    /// Learns from the last samples, which `order` lists from best to worst. False if rounding has
    /// left the distribution unusable.
    pub(super) fn update(&mut self, order: &[usize]) -> bool {
        self.generation = self.generation.saturating_add(1);
        let Rates { parents, step_path: rate, damping, shape_path, .. } = self.rates;
        let n = self.mean.len() as f64;
        let better = order[..order.len() / 2].iter().zip(&self.rates.weights);
        let average = |samples: &Population, i: usize| -> f64 {
            better.clone().map(|(&sample, weight)| weight * samples.position(sample)[i]).sum()
        };
        let extend = |path: f64, rate: f64, by: f64| {
            (1.0 - rate) * path + (rate * (2.0 - rate) * parents).sqrt() * by
        };
        for (i, path) in self.step_path.iter_mut().enumerate() {
            *path = extend(*path, rate, average(&self.normals, i));
        }
        let expected = n.sqrt() * (1.0 - 0.25 / n + 1.0 / (21.0 * n * n));
        let length = squared_length(&self.step_path).sqrt() / expected;
        // While the step is far too small, its growth must not be taken for shape.
        let filled = 1.0 - (1.0 - rate).powf(2.0 * f64::from(self.generation));
        let steady = length < (1.4 + 2.0 / (n + 1.0)) * filled.sqrt();
        for (i, (mean, path)) in self.mean.iter_mut().zip(&mut self.shape_path).enumerate() {
            let shift = average(&self.offsets, i);
            *mean += self.step * shift;
            *path = extend(*path, shape_path, if steady { shift } else { 0.0 });
        }
        self.step *= (rate / damping * (length - 1.0)).min(1.0).exp();
        self.reshape(order, steady);
        self.factorise()
    }

    fn reshape(&mut self, order: &[usize], steady: bool) {
        let Rates { ref weights, shape_path, rank_one, rank_many, .. } = self.rates;
        let withheld = if steady { 0.0 } else { shape_path * (2.0 - shape_path) };
        let kept = 1.0 - rank_one * (1.0 - withheld) - rank_many * weights.iter().sum::<f64>();
        self.covariance.iter_mut().for_each(|entry| *entry *= kept);
        let mut add = |weight: f64, vector: &[f64]| {
            for (i, value) in vector.iter().enumerate() {
                let entries = &mut self.covariance[row(i, self.diagonal)];
                let others = &vector[i + 1 - entries.len()..];
                entries.iter_mut().zip(others).for_each(|(c, other)| *c += weight * value * other);
            }
        };
        add(rank_one, &self.shape_path);
        for (&sample, &weight) in order.iter().zip(weights) {
            let normal = self.normals.position(sample);
            // A long bad step must take away no more variance than a short one.
            let scale =
                if weight < 0.0 { normal.len() as f64 / squared_length(normal) } else { 1.0 };
            add(rank_many * weight * scale, self.offsets.position(sample));
        }
    }

    fn factorise(&mut self) -> bool {
        for i in 0..self.mean.len() {
            let range = row(i, self.diagonal);
            let covariance = &self.covariance[range.clone()];
            let (above, factor) = self.factor[..range.end].split_at_mut(range.start);
            let last = factor.len() - 1;
            for j in 0..last {
                let other = &above[row(j, false)];
                factor[j] = (covariance[j] - dot(&factor[..j], other)) / other[j];
            }
            let pivot = covariance[last] - squared_length(&factor[..last]);
            if !(pivot > 0.0 && pivot.is_finite()) {
                return false;
            }
            factor[last] = pivot.sqrt();
        }
        true
    }
}

/// Where row `i` of a packed matrix lies. It ends with the entry on the diagonal.
fn row(i: usize, diagonal: bool) -> Range<usize> {
    if diagonal { i..i + 1 } else { i * (i + 1) / 2..(i + 1) * (i + 2) / 2 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_factor_of_a_known_product_is_recovered() {
        let mut gaussian = Gaussian::new(vec![0.0; 3], 1.0, 4, false);
        gaussian.covariance = vec![4.0, 12.0, 37.0, -16.0, -43.0, 98.0];
        assert!(gaussian.factorise());
        assert_eq!(gaussian.factor, [2.0, 6.0, 1.0, -8.0, 5.0, 3.0]);
        gaussian.covariance[5] = 89.0;
        assert!(!gaussian.factorise());
    }
}
