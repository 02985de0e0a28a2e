//! Legacy VTK files, for ParaView.

use geophys_forward::prisms::Mesh;

use super::Property;

/// A rectilinear grid with the cell values `density_kg_m3` or `susceptibility_si`. Air, and any cell
/// past the end of `values`, is NaN, which only the binary form of the format can hold.
pub fn write_vtk(mesh: &Mesh, values: &[Option<f64>], property: Property) -> Vec<u8> {
    let [east, north, down] = mesh.shape();
    let [x, y, z] = mesh.edges();
    let title = match property {
        Property::Density => "Density contrast",
        Property::Susceptibility => "Susceptibility",
    };
    let mut bytes = format!(
        "# vtk DataFile Version 3.0\n{title}\nBINARY\nDATASET RECTILINEAR_GRID\n\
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
    let head = format!("SCALARS {} double 1\nLOOKUP_TABLE default", property.heading());
    let value = |cell: usize| values.get(cell).copied().flatten().unwrap_or(f64::NAN);
    section(format!("CELL_DATA {}\n{head}\n", mesh.cell_count()), cells.map(value).collect());
    bytes
}
