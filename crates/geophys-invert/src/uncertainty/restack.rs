//! A move for layered models: take one interface out, and put another in elsewhere.
//!
//! A model often has a layer more than the data need, which may then lie anywhere in the stack. Each
//! place is a mode of its own, and no small step leads from one to the next.

use std::f64::consts::PI;

use metaheur::{Random, Variable};

/// Whether every layer, of `width` variables, may be what the others may, so that they can change places.
pub(crate) fn are_alike(variables: &[Variable], width: usize) -> bool {
    let (layers, half_space) = variables.split_at(variables.len() - width);
    let alike = layers
        .chunks(width)
        .all(|layer| *layer == layers[..width] && layer[1..] == half_space[1..]);
    alike && layers.len() > width && !layers[0].is_fixed()
}

/// Changes a point whose layers each hold a thickness and then `N` properties, all on log scales,
/// and returns the logarithm of the Hastings ratio.
///
/// `steps` are the usual steps of the properties' logarithms at an interface that matters little; 0 if one is fixed.
/// A merged layer has the mean of their logarithms by thickness, so the Jacobian is 1.
pub(crate) fn restack<const N: usize>(
    point: &mut [f64],
    deepest: &Variable,
    steps: [f64; N],
    random: &mut Random,
) -> f64 {
    let (width, interfaces) = (N + 1, point.len() / (N + 1) - 1);
    let [removed, added] = [(); 2].map(|()| random.index(interfaces) * width);
    let last = (interfaces - 1) * width;
    let ln_range = (deepest.upper() / deepest.lower()).ln();
    // The density of drawing a split, in the logit of its share and the steps.
    let density = |at: usize, share: f64, drawn: [f64; N]| {
        let cauchy = drawn
            .iter()
            .zip(steps)
            .filter(|&(_, usual)| usual > 0.0)
            .map(|(step, usual)| usual / (PI * (usual * usual + step * step)));
        cauchy.product::<f64>() * if at == last { ln_range.recip() } else { share * (1.0 - share) }
    };

    let (upper, lower) = point[removed..].split_at_mut(width);
    let share = if removed == last { 0.0 } else { upper[0] / (upper[0] + lower[0]) };
    let old: [f64; N] = std::array::from_fn(|index| (upper[index + 1] / lower[index + 1]).ln());
    upper[0] = if removed == last { lower[0] } else { upper[0] + lower[0] };
    (0..N).for_each(|index| upper[index + 1] = lower[index + 1] * (share * old[index]).exp());
    point.copy_within(removed + 2 * width.., removed + width);
    let backward = density(removed, share, old);

    point.copy_within(added..point.len() - width, added + width);
    let (upper, lower) = point[added..].split_at_mut(width);
    let share = if added == last { 0.0 } else { random.uniform() };
    let new = steps.map(|usual| usual * (PI * (random.uniform() - 0.5)).tan());
    upper[0] = if added == last { deepest.value(random.uniform()) } else { share * lower[0] };
    lower[0] *= 1.0 - share;
    for (index, step) in (1..).zip(new) {
        lower[index] *= (-share * step).exp();
        upper[index] = lower[index] * step.exp();
    }
    (backward / density(added, share, new)).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With no data, a chain of these moves alone must leave the prior as it is.
    #[test]
    fn restacking_keeps_the_prior() {
        let (thickness, property) = (Variable::log(1.0, 30.0), Variable::log(10.0, 100.0));
        let variables = [
            thickness,
            property,
            thickness,
            property,
            thickness,
            property,
            Variable::linear(0.0, 0.0),
            property,
        ];
        let (mut random, mut sums, mut moved, count) = (Random::new(1), [[0.0; 2]; 8], 0, 20_000);
        for _ in 0..count {
            let mut point = variables.map(|variable| variable.value(random.uniform()));
            for _ in 0..20 {
                let mut trial = point;
                let ratio = restack(&mut trial, &thickness, [0.5], &mut random);
                let inside = trial
                    .iter()
                    .zip(&variables)
                    .all(|(value, own)| (own.lower()..=own.upper()).contains(value));
                if inside && random.uniform().ln() < ratio {
                    (point, moved) = (trial, moved + 1);
                }
            }
            for ((sums, variable), value) in sums.iter_mut().zip(&variables).zip(point) {
                let offset = variable.position(value) - 0.5;
                *sums = [
                    sums[0] + offset / f64::from(count),
                    sums[1] + offset * offset / f64::from(count),
                ];
            }
        }
        assert!(moved > 3 * count);
        for ([mean, variance], _) in
            sums.iter().zip(&variables).filter(|(_, variable)| !variable.is_fixed())
        {
            assert!(mean.abs() < 0.008 && (variance - 1.0 / 12.0).abs() < 0.002, "{sums:?}");
        }
    }
}
