//! A mixture of Student distributions, fitted to positions.

use super::moments;
use crate::Random;
use crate::linear::{add_scaled, dot, squared_length};
use crate::ranking::sort_keyed;
use crate::vectorised::vectorised;

/// The degrees of freedom. Tails heavier than the posterior's keep a chain from sticking in them.
const NU: f64 = 6.0;

/// Components are measured this many at a time.
const LANES: usize = 8;

#[derive(Clone)]
struct Component {
    weight: f64,
    mean: Vec<f64>,
    covariance: Vec<f64>,
    /// The covariance's lower Cholesky factor.
    root: Vec<f64>,
}

/// [`LANES`] components side by side.
#[derive(Clone)]
struct Bundle {
    means: Vec<[f64; LANES]>,
    /// The lower triangles of the inverses of their roots, by rows.
    whitening: Vec<[f64; LANES]>,
    /// A density is `(scale / (ν + distance))` to the power `(ν + dimensions)/2`.
    scales: [f64; LANES],
}

#[derive(Clone)]
pub(super) struct Mixture {
    components: Vec<Component>,
    bundles: Vec<Bundle>,
}

/// How a position lies in a mixture.
#[derive(Clone, Default)]
pub(super) struct Placing {
    /// Up to a constant.
    pub(super) ln_density: f64,
    /// Its squared Mahalanobis distance from each component.
    distances: Vec<f64>,
    /// Each component's share of the density, times `total`.
    shares: Vec<f64>,
    total: f64,
    offsets: Vec<[f64; LANES]>,
}

impl Placing {
    /// A component, drawn by its share of the density.
    pub(super) fn draw(&self, random: &mut Random) -> usize {
        pick(self.shares.iter().copied(), self.total * random.uniform())
    }
}

fn pick(weights: impl ExactSizeIterator<Item = f64>, mut left: f64) -> usize {
    let last = weights.len() - 1;
    let reached = weights.into_iter().position(|weight| {
        left -= weight;
        left <= 0.0
    });
    reached.unwrap_or(last)
}

impl Component {
    /// From its `members`, which are worth `evidence` independent points, and an `earlier` form of
    /// it that is worth `memory` points. That keeps a valley's shape where the members are too few.
    fn fitted(members: &[&[f64]], evidence: f64, earlier: &Self, memory: f64) -> Self {
        let size = earlier.mean.len();
        let count = members.len() as f64;
        let mean = moments::mean(members, size);
        let share = evidence / (evidence + memory);
        let mut covariance = moments::scatter_matrix(&moments::offsets(members, &mean), size);
        covariance.iter_mut().for_each(|entry| *entry *= share / count);
        add_scaled(&mut covariance, 1.0 - share, &earlier.covariance);
        let mut floored = covariance.clone();
        for variance in floored.iter_mut().step_by(size + 1) {
            *variance += 1e-12 * *variance + 1e-30;
        }
        match moments::cholesky(floored, size) {
            Some(root) => Self { weight: count, mean, covariance, root },
            None => Self { weight: count, ..earlier.clone() },
        }
    }
}

impl Mixture {
    /// One component, with the moments of `positions`.
    pub(super) fn around(positions: &[f64], size: usize) -> Self {
        let members: Vec<_> = positions.chunks_exact(size).collect();
        let width = if members.len() > 2 * size { 1e-9 } else { 1e-2 };
        let root = moments::diagonal(size, width);
        let covariance = moments::diagonal(size, width * width);
        let speck = Component { weight: 1.0, mean: vec![0.0; size], covariance, root };
        Self::of(vec![Component::fitted(&members, 1.0, &speck, 1e-2)])
    }

    fn of(mut components: Vec<Component>) -> Self {
        let total: f64 = components.iter().map(|component| component.weight).sum();
        components.iter_mut().for_each(|component| component.weight /= total);
        let size = components[0].mean.len();
        let bundle = |components: &[Component]| {
            let mut bundle = Bundle {
                means: vec![[0.0; LANES]; size],
                whitening: vec![[0.0; LANES]; size * (size + 1) / 2],
                scales: [0.0; LANES],
            };
            for (lane, Component { weight, mean, root, .. }) in components.iter().enumerate() {
                let inverse = moments::invert(root, size);
                let triangle =
                    (0..size).flat_map(|row| (0..=row).map(move |column| column * size + row));
                bundle
                    .whitening
                    .iter_mut()
                    .zip(triangle)
                    .for_each(|(to, at)| to[lane] = inverse[at]);
                bundle.means.iter_mut().zip(mean).for_each(|(to, &mean)| to[lane] = mean);
                let ln_height = weight.ln()
                    - root.iter().step_by(size + 1).map(|pivot| pivot.ln()).sum::<f64>();
                bundle.scales[lane] = (2.0 * ln_height / (NU + size as f64)).exp();
            }
            bundle
        };
        Self { bundles: components.chunks(LANES).map(bundle).collect(), components }
    }

    pub(super) fn place(&self, position: &[f64], placing: &mut Placing) {
        let Placing { distances, shares, offsets, .. } = placing;
        distances.clear();
        offsets.resize(position.len(), [0.0; LANES]);
        for bundle in &self.bundles {
            distances.extend(measure(bundle, position, offsets));
        }
        shares.clear();
        for (bundle, distances) in self.bundles.iter().zip(distances.as_chunks::<LANES>().0) {
            shares.extend((0..LANES).map(|lane| bundle.scales[lane] / (NU + distances[lane])));
        }
        let highest = shares.iter().copied().fold(0.0, f64::max);
        let halves = NU as usize + position.len();
        // Less than this gives a share under 1e-200, which is none, and would be slow to multiply.
        let least = (-920.0 / halves as f64).exp();
        for lanes in shares.as_chunks_mut::<LANES>().0 {
            *lanes = half_power(
                lanes
                    .map(|share| share / highest)
                    .map(|share| if share > least { share } else { 0.0 }),
                halves,
            );
        }
        shares.truncate(self.components.len());
        placing.total = shares.iter().sum();
        placing.ln_density = 0.5 * halves as f64 * highest.ln() + placing.total.ln();
    }

    /// Draws a position afresh.
    pub(super) fn jump(&self, random: &mut Random, to: &mut [f64]) {
        let weights = self.components.iter().map(|component| component.weight);
        let component = &self.components[pick(weights, random.uniform())];
        to.copy_from_slice(&component.mean);
        scatter(component, (NU / random.chi_squared(NU)).sqrt(), random, to);
    }

    /// A Crank–Nicolson step of `step_size` 0 to 1 in a component that `from` may belong to. Like a
    /// jump, it is reversible with respect to the mixture.
    pub(super) fn step(
        &self,
        from: &[f64],
        placing: &Placing,
        step_size: f64,
        random: &mut Random,
        to: &mut [f64],
    ) {
        let index = placing.draw(random);
        let component = &self.components[index];
        let kept = (1.0 - step_size * step_size).sqrt();
        for ((to, from), mean) in to.iter_mut().zip(from).zip(&component.mean) {
            *to = mean + kept * (from - mean);
        }
        let spread = (NU + placing.distances[index]) / random.chi_squared(NU + from.len() as f64);
        scatter(component, step_size * spread.sqrt(), random, to);
    }

    /// Rounds of stochastic expectation–maximisation on `positions`, each of which is `effective_size` that
    /// share of an independent one. Large components split, up to `wanted` in all.
    pub(super) fn refit(
        &mut self,
        positions: &[f64],
        effective_size: f64,
        memory: f64,
        wanted: usize,
        random: &mut Random,
    ) {
        const ROUNDS: usize = 4;
        let size = self.components[0].mean.len();
        let mut placing = Placing::default();
        let rounds = if wanted.max(self.components.len()) > 1 { ROUNDS } else { 1 };
        for round in 0..rounds {
            let mut groups: Vec<(&Component, Vec<&[f64]>)> =
                self.components.iter().map(|component| (component, Vec::new())).collect();
            for position in positions.chunks_exact(size) {
                self.place(position, &mut placing);
                groups[placing.draw(random)].1.push(position);
            }
            let sizes = groups.iter().map(|(_, members)| -(members.len() as f64));
            let mut largest_first: Vec<_> = sizes.zip(0..).collect();
            sort_keyed(&mut largest_first);
            let take = |&(_, at): &(f64, usize)| (groups[at].0, std::mem::take(&mut groups[at].1));
            let mut groups: Vec<_> = largest_first.iter().map(take).collect();
            groups.truncate(groups.partition_point(|(_, members)| members.len() > 3).max(1));
            // The last rounds split nothing, so that the new components settle.
            let missing = wanted.saturating_sub(groups.len());
            let splits = if round < ROUNDS / 2 { missing.min(groups.len()) } else { 0 };
            for index in 0..splits {
                let (component, members) = &mut groups[index];
                let other = (*component, split(members, random));
                groups.push(other);
            }
            let fitted = groups.iter().filter(|(_, members)| !members.is_empty()).map(
                |(earlier, members)| {
                    Component::fitted(
                        members,
                        effective_size * members.len() as f64,
                        earlier,
                        memory,
                    )
                },
            );
            *self = Self::of(fitted.collect());
        }
    }
}

vectorised! {
    /// The squared Mahalanobis distance of `position` from each of a bundle's components.
    fn measure(bundle: &Bundle, position: &[f64], offsets: &mut [[f64; LANES]]) -> [f64; LANES] {
        for ((offset, means), at) in offsets.iter_mut().zip(&bundle.means).zip(position) {
            *offset = means.map(|mean| at - mean);
        }
        let (mut distances, mut rows) = ([0.0; LANES], &bundle.whitening[..]);
        for length in 1..=position.len() {
            let row;
            (row, rows) = rows.split_at(length);
            let mut sums = [0.0; LANES];
            for (factors, offset) in row.iter().zip(&*offsets) {
                (0..LANES).for_each(|lane| sums[lane] += factors[lane] * offset[lane]);
            }
            (0..LANES).for_each(|lane| distances[lane] += sums[lane] * sums[lane]);
        }
        distances
    }
}

/// Each of `values` to the power `halves`/2, by squaring.
fn half_power(values: [f64; LANES], halves: usize) -> [f64; LANES] {
    let mut power = values;
    let whole = halves / 2;
    for bit in (0..whole.ilog2()).rev() {
        let factors = if whole >> bit & 1 == 1 { values } else { [1.0; LANES] };
        power = std::array::from_fn(|lane| power[lane] * power[lane] * factors[lane]);
    }
    if halves % 2 == 1 {
        std::array::from_fn(|lane| power[lane] * values[lane].sqrt())
    } else {
        power
    }
}

/// Adds Gaussian noise of the component's shape.
fn scatter(component: &Component, scale: f64, random: &mut Random, to: &mut [f64]) {
    for (first, column) in component.root.chunks_exact(to.len()).enumerate() {
        let draw = scale * random.normal();
        to[first..].iter_mut().zip(&column[first..]).for_each(|(to, root)| *to += draw * root);
    }
}

/// Takes the members on one side of a plane across their length, where a valley bends most.
fn split<'a>(members: &mut Vec<&'a [f64]>, random: &mut Random) -> Vec<&'a [f64]> {
    let size = members[0].len();
    let mean = moments::mean(members, size);
    let mut offsets = moments::offsets(members, &mean);
    let share = 1.0 / members.len() as f64;
    for (at, mean) in mean.iter().enumerate() {
        let squares = members.iter().map(|member| share * member[at] * member[at]);
        let deviation = squares.fold(-mean * mean, |sum, square| sum + square).sqrt().max(1e-150);
        offsets.iter_mut().skip(at).step_by(size).for_each(|offset| *offset /= deviation);
    }
    // The power method finds the longest axis.
    let mut sides: Vec<f64> = members.iter().map(|_| random.normal()).collect();
    for _ in 0..3 {
        let mut axis = vec![0.0; size];
        for (offset, &side) in offsets.chunks_exact(size).zip(&sides) {
            add_scaled(&mut axis, side, offset);
        }
        let length = squared_length(&axis).sqrt();
        axis.iter_mut().for_each(|entry| *entry /= length);
        sides = offsets.chunks_exact(size).map(|offset| dot(offset, &axis)).collect();
    }
    let mut sides = sides.iter();
    members.extract_if(.., |_| sides.next().is_some_and(|&side| side > 0.0)).collect()
}
