//! What the two mesh inversions call things.

use geophys_io::SurveyKind;
use geophys_io::cells::Property;

pub struct Words {
    pub problem: &'static str,
    pub property: Property,
    pub kind: SurveyKind,
    /// The property, to start a title and on a colour bar, and its unit.
    pub title: &'static str,
    pub scale: &'static str,
    pub unit: &'static str,
    /// The remedy for a missing range.
    pub range_help: &'static str,
    /// The property summed over a volume: its key, and its axis for each metre of elevation.
    pub amount: &'static str,
    pub amount_per_metre: &'static str,
    /// The data, within a sentence and on a colour bar, and their unit.
    pub data: &'static str,
    pub data_scale: &'static str,
    pub data_unit: &'static str,
    /// The structural index of a compact source, which puts it deeper than any other shape's does.
    pub compact_index: f64,
    /// The model as UBC, its mesh, the model as VTK, the prediction as UBC, and the bodies.
    pub tables: [&'static str; 5],
    /// A UBC model's extension.
    pub extension: &'static str,
}

pub const DENSITY: Words = Words {
    problem: "density",
    property: Property::Density,
    kind: SurveyKind::Density,
    title: "Density contrast",
    scale: "Contrast (kg/m³)",
    unit: "kg/m³",
    range_help: "give the contrasts that the rocks allow, in kg/m³, as in --range=-600:300",
    amount: "excess_mass_kg",
    amount_per_metre: "Excess mass (kg/m)",
    data: "gravity",
    data_scale: "Gravity (mGal)",
    data_unit: "mGal",
    compact_index: 2.0,
    tables: ["model.den", "mesh.msh", "model.vtk", "predicted.grv", "bodies.csv"],
    extension: "den",
};

pub const SUSCEPTIBILITY: Words = Words {
    problem: "susceptibility",
    property: Property::Susceptibility,
    kind: SurveyKind::Susceptibility,
    title: "Susceptibility",
    scale: "Susceptibility (SI)",
    unit: "SI",
    range_help: "give the susceptibilities that the rocks allow, in SI, as in --range 0:0.1",
    amount: "susceptibility_volume_m3",
    amount_per_metre: "Susceptibility × area (m²)",
    data: "anomaly",
    data_scale: "Anomaly (nT)",
    data_unit: "nT",
    compact_index: 3.0,
    tables: ["model.sus", "mesh.msh", "model.vtk", "predicted.mag", "bodies.csv"],
    extension: "sus",
};

impl Words {
    pub fn is_magnetic(&self) -> bool {
        self.property == Property::Susceptibility
    }
}
