//! Layers with both velocities and resistivities.

use geophys_forward::{dispersion, resistivity};

use crate::Csv;

/// A table that both [`read_models`](crate::dispersion::read_models) and
/// [`read_model`](crate::resistivity::read_model) read. The thicknesses are those of `elastic`.
pub fn write_model(elastic: &dispersion::Earth, electric: &resistivity::Earth) -> Csv {
    let names = ["thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3", "resistivity_ohm_m", "top_m"];
    let mut csv = Csv::new(names);
    for ((layer, top), other) in elastic.layers().iter().zip(elastic.tops()).zip(electric.layers())
    {
        let thickness = layer.thickness().unwrap_or(0.0);
        let cells = [thickness, layer.vp(), layer.vs(), layer.density(), other.resistivity(), top];
        cells.into_iter().fold(&mut csv, Csv::number).end_row();
    }
    csv
}
