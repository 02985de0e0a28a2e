//! How deep a site's data see.

use geophys_forward::dispersion::{Earth, Layer};

use super::ground::Attenuation;
use super::problem::Problem;
use crate::vector::norm;

/// The data resolve a depth if all Vs below it, made this many times stiffer or softer, would move them
/// by so many sigmas. The factor is about the prior's usual step.
const CHANGE: f64 = 1.4;
const NOTICED: f64 = 3.0;

/// The profiles that are tried, and the halvings of the range of depths.
const PROFILES: usize = 21;
const BISECTIONS: usize = 10;

/// The median over some of the `profiles`, in metres. `level` is the noise, in the data's sigmas.
pub(super) fn depth_resolved(
    problem: &Problem,
    profiles: &[Earth],
    attenuations: &[Attenuation],
    level: f64,
) -> f64 {
    let of_one = |(earth, attenuation): (&Earth, &Attenuation)| {
        let residuals = |earth: &Earth| {
            let mut residuals = vec![0.0; problem.residual_count()];
            problem.evaluate(earth, attenuation, &mut residuals);
            residuals
        };
        let own = residuals(earth);
        let moves_the_data = |depth: f64, factor: f64| {
            let Ok(changed) = Earth::new(scaled_below(earth, depth, factor)) else { return false };
            let moves: Vec<f64> =
                residuals(&changed).iter().zip(&own).map(|(a, b)| a - b).collect();
            norm(&moves) >= NOTICED * level
        };
        let is_noticed =
            |depth: f64| moves_the_data(depth, CHANGE) || moves_the_data(depth, CHANGE.recip());
        let mut range = [0.0, problem.depth_reached()];
        if is_noticed(range[1]) {
            return range[1];
        }
        for _ in 0..BISECTIONS {
            let middle = range[0].midpoint(range[1]);
            range[usize::from(!is_noticed(middle))] = middle;
        }
        range[1]
    };
    let tried = profiles.iter().zip(attenuations).step_by(profiles.len().div_ceil(PROFILES).max(1));
    metaheur::quantiles(tried.map(of_one), [0.5]).map_or(0.0, |[median]| median)
}

fn scaled_below(earth: &Earth, depth: f64, factor: f64) -> Vec<Layer> {
    let mut layers = Vec::new();
    for (layer, top) in earth.layers().iter().zip(earth.tops()) {
        let bottom = top + layer.thickness().unwrap_or(f64::INFINITY);
        if top < depth {
            layers.push(Layer::new(
                bottom.min(depth) - top,
                layer.vp(),
                layer.vs(),
                layer.density(),
            ));
        }
        if bottom > depth {
            let [vp, vs] = [layer.vp(), layer.vs()].map(|velocity| factor * velocity);
            layers.push(match layer.thickness() {
                Some(_) => Layer::new(bottom - top.max(depth), vp, vs, layer.density()),
                None => Layer::half_space(vp, vs, layer.density()),
            });
        }
    }
    layers
}
