//! Legacy VTK files, for ParaView.

use geophys_forward::prisms::Model;

/// A model as a rectilinear grid with the cell values `density_kg_m3`. Air is NaN, which only the
/// binary form of the format can hold.
pub fn write_vtk(model: &Model) -> Vec<u8> {
    let ([east, north, down], [x, y, z]) = (model.mesh().shape(), model.mesh().edges());
    let mut bytes = format!(
        "# vtk DataFile Version 3.0\nDensity contrast\nBINARY\nDATASET RECTILINEAR_GRID\n\
         DIMENSIONS {} {} {}\n",
        x.len(),
        y.len(),
        z.len()
    )
    .into_bytes();
    let mut section = |head: String, values: Vec<f64>| {
        bytes.extend(
            head.bytes().chain(values.into_iter().flat_map(f64::to_be_bytes)).chain(*b"\n"),
        );
    };
    for (axis, edges) in
        [("X", x.to_vec()), ("Y", y.to_vec()), ("Z", z.iter().rev().copied().collect())]
    {
        section(format!("{axis}_COORDINATES {} double\n", edges.len()), edges);
    }
    // VTK runs east, then north, then up.
    let cells = (0..down)
        .rev()
        .flat_map(|layer| (0..east * north).map(move |column| layer + down * column));
    let head = "SCALARS density_kg_m3 double 1\nLOOKUP_TABLE default";
    let densities = cells.map(|cell| model.densities()[cell].unwrap_or(f64::NAN)).collect();
    section(format!("CELL_DATA {}\n{head}\n", model.densities().len()), densities);
    bytes
}
