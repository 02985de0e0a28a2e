//! Layers with both velocities and resistivities.

use geophys_forward::{dispersion, resistivity};

use crate::Csv;

/// A table that both [`read_models`](crate::dispersion::read_models) and
/// [`read_model`](crate::resistivity::read_model) read. A row ends at each interface of either
/// model.
pub fn write_model(elastic: &dispersion::Earth, electric: &resistivity::Earth) -> Csv {
    let names = ["thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3", "resistivity_ohm_m", "top_m"];
    let mut csv = Csv::new(names);
    let (solid, conducting) = (elastic.layers(), electric.layers());
    // Each model's layer at the depth `top`, and how many metres of it lie above that depth.
    let (mut top, mut layers, mut passed) = (0.0, [0; 2], [0.0; 2]);
    loop {
        let (layer, other) = (solid[layers[0]], conducting[layers[1]]);
        let left =
            [layer.thickness().map(|h| h - passed[0]), other.thickness().map(|h| h - passed[1])];
        let thickness = left.into_iter().flatten().reduce(f64::min);
        let cells = [
            thickness.unwrap_or(0.0),
            layer.vp(),
            layer.vs(),
            layer.density(),
            other.resistivity(),
            top,
        ];
        cells.into_iter().fold(&mut csv, Csv::number).end_row();
        let Some(thickness) = thickness else { return csv };
        top += thickness;
        for ((left, layer), passed) in left.into_iter().zip(&mut layers).zip(&mut passed) {
            // An interface that only rounding tells from the other model's makes no row.
            if left.is_some_and(|left| left - thickness <= 1e-12 * top) {
                (*layer, *passed) = (*layer + 1, 0.0);
            } else {
                *passed += thickness;
            }
        }
    }
}
