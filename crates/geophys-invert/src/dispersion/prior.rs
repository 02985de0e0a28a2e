//! What makes one profile likelier than another that fits as well.

use geophys_forward::dispersion::Layer;

pub(super) const TERMS_PER_LAYER: usize = 3;

/// Writes terms `p` for the solid `layers`. The misfit is multiplied by `√(1 + Σp²)`.
pub(super) fn write_terms(layers: &[Layer], depth_reached: f64, terms: &mut [f64]) {
    let (mut above, mut bottom) = (layers[0].vs(), 0.0);
    for (layer, terms) in layers.iter().zip(terms.chunks_exact_mut(TERMS_PER_LAYER)) {
        let step = (layer.vs() / above).ln();
        // A reversal's price levels off, or it would wall the search off from a true soft layer.
        terms[0] = if step < 0.0 { (4.0 * step).tanh() } else { 0.3 * step };

        // Soil ranges widely around 2.5, by how wet it is; rock keeps close to 1.75.
        let stiffness = layer.vs() / 800.0;
        let usual = 1.75 + 0.75 / (1.0 + stiffness * stiffness);
        terms[1] = (layer.vp() / layer.vs() / usual).ln() * (0.5 + 0.5 * stiffness);

        bottom += layer.thickness().unwrap_or(0.0);
        terms[2] = layer.thickness().map_or(0.0, |_| 2.0 * (bottom / depth_reached).max(1.0).ln());
        above = layer.vs();
    }
}
