//! What makes one profile likelier than another that fits as well.

use geophys_forward::dispersion::Layer;

pub(super) const TERMS_PER_LAYER: usize = 3;

/// Writes terms `p·misfit` for the solid `layers`, whose squares add to the misfit's square.
///
/// A reversal is priced at no less than `noise`: fitting far inside the sigmas does not earn one.
pub(super) fn write_terms(
    layers: &[Layer],
    depth_reached: f64,
    [misfit, noise]: [f64; 2],
    terms: &mut [f64],
) {
    let (mut above, mut bottom) = (layers[0].vs(), 0.0);
    for (layer, terms) in layers.iter().zip(terms.chunks_exact_mut(TERMS_PER_LAYER)) {
        let step = (layer.vs() / above).ln();
        // A reversal's price levels off, or it would wall the search off from a true soft layer.
        terms[0] = if step < 0.0 {
            1.6 * (2.2 * step).tanh() * misfit.hypot(noise)
        } else {
            0.3 * step * misfit
        };

        // Soil ranges widely around 2.5, by how wet it is; rock keeps close to 1.75.
        let stiffness = layer.vs() / 800.0;
        let usual = 1.75 + 0.75 / (1.0 + stiffness * stiffness);
        terms[1] = (layer.vp() / layer.vs() / usual).ln() * (0.5 + 0.5 * stiffness) * misfit;

        bottom += layer.thickness().unwrap_or(0.0);
        terms[2] = layer
            .thickness()
            .map_or(0.0, |_| 2.0 * misfit * (bottom / depth_reached).max(1.0).ln());
        above = layer.vs();
    }
}
