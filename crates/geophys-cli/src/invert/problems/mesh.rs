//! `geophys invert density` and `invert susceptibility`

use std::path::PathBuf;

use geophys::invert::density::{Prior, Regional};
use geophys::workflow::{Density, Field, List, MaxDepth, Method, Range, Section, Susceptibility};

use crate::invert::task::{Help, Problem};

const ABOUT: &str = "\
DATA is UBC observations, or a table with the roles easting, northing, elevation and value (mGal),
and perhaps sigma. Remove the regional field first, or fit it with --regional.
With --step, an ant colony builds uniform blocks. Without it a direct solver finds continuous
densities, on meshes of up to millions of cells. The answer is a table of bodies.";

const MAGNETIC_ABOUT: &str = "\
DATA is UBC magnetic observations, or a table with the roles easting, northing, elevation and value
(the total-field anomaly in nT), and perhaps sigma. For a survey from the air, give --topography or
--sensor-height. The magnetisation is taken to be induced. The solvers are those of density.";

const OPTIMIZER: &str =
    "; or direct, without --step [default: aco with --step, and otherwise direct]";
const SAMPLE: &str =
    "Each cell's spread over ten more inversions with fresh noise. They get half of --seconds";

#[derive(clap::Args)]
#[command(next_help_heading = "Model")]
pub struct Flags {
    /// The lowest and the highest density contrast, in kg/m³, such as -600:300 [required]
    #[arg(long, allow_hyphen_values = true)]
    range: Option<Range>,
    /// A UBC mesh [default: one that suits the stations]
    #[arg(long)]
    mesh: Option<PathBuf>,
    /// Allow only densities this far apart, counted from the lowest
    #[arg(long, value_name = "KG_M3", allow_negative_numbers = true)]
    step: Option<f64>,
    /// No source lies more than this far below the ground; `euler` estimates it from the data
    #[arg(long, value_name = "M|euler", allow_negative_numbers = true)]
    max_depth: Option<MaxDepth>,
    /// The ground's elevation: a Surfer or ESRI grid, or a table of points [default: the stations are on it]
    #[arg(long, value_name = "FILE")]
    topography: Option<PathBuf>,
    /// How far the stations are above the ground, where there is no --topography
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    sensor_height: Option<f64>,
    /// What chooses among the models that fit [default: compact]
    #[arg(long, value_name = "smooth|compact|blocky", value_parser = named::<Prior>)]
    prior: Option<Prior>,
    /// A model to stay near: a UBC model on the mesh, or a table of prisms
    #[arg(long, value_name = "MODEL")]
    reference: Option<PathBuf>,
    /// Each cell's own range: UBC bounds on the mesh, or a table of prisms with min and max
    #[arg(long, value_name = "FILE")]
    cell_bounds: Option<PathBuf>,
    /// A regional field to fit together with the model [default: none]
    #[arg(long, value_name = "none|constant|linear", value_parser = named::<Regional>)]
    regional: Option<Regional>,
    /// The power of the pheromone in an ant's choices [default: 0, which ignores it]
    #[arg(long, value_name = "ALPHA", allow_negative_numbers = true)]
    pheromone: Option<f64>,
    /// The least size of a value in a body [default: a quarter of the model's strong values]
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true, help_heading = "Views")]
    cutoff: Option<f64>,
    /// A section to draw: easting=E, northing=N, or its ends as E,N:E,N. May be repeated
    #[arg(long, value_name = "LINE", allow_hyphen_values = true, help_heading = "Views")]
    section: Vec<Section>,
    /// The sections' vertical exaggeration [default: 1, or more for a thin model]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, help_heading = "Views")]
    exaggeration: Option<f64>,
    /// Slices to draw and write as grids, in m below the ground [default: a few round depths]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = "Views")]
    depths: Option<String>,
    /// Level slices, at these elevations
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = "Views")]
    elevations: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Model", mut_arg("step", |flag| flag.value_name("SI")))]
pub struct MagneticFlags {
    /// The main field as nT,inclination,declination, such as 52000,-53,6.5 [default: a UBC file's own]
    #[arg(long, allow_hyphen_values = true)]
    field: Option<Field>,
    #[command(flatten)]
    mesh: Flags,
}

fn named<T: std::str::FromStr<Err = geophys::invert::Error>>(text: &str) -> Result<T, String> {
    text.to_lowercase().parse().map_err(|error: T::Err| format!("{error}; {}", error.help()))
}

/// Gives the flags to either method's settings, whose setters have the same names.
macro_rules! method {
    ($settings:expr, $flags:expr) => {
        $settings
            .with_range($flags.range)
            .with_mesh($flags.mesh)
            .with_step($flags.step)
            .with_max_depth($flags.max_depth)
            .with_topography($flags.topography)
            .with_sensor_height($flags.sensor_height)
            .with_prior($flags.prior)
            .with_reference($flags.reference)
            .with_cell_bounds($flags.cell_bounds)
            .with_regional($flags.regional)
            .with_pheromone($flags.pheromone)
            .with_cutoff($flags.cutoff)
            .with_sections($flags.section)
            .with_exaggeration($flags.exaggeration)
            .with_depths($flags.depths.map(List::Text))
            .with_elevations($flags.elevations.map(List::Text))
            .into()
    };
}

impl Problem for Flags {
    const HELP: Help = Help {
        name: "density",
        files: &["DATA"],
        about: ABOUT,
        example: "survey.csv",
        needs: " --range=-600:300",
        further: "survey.grv --mesh mesh.msh --range 0:1000 --step 50 --max-depth 150",
        sigma: "in mGal, or a share of each such as 5%",
        optimizer: OPTIMIZER,
        sample: SAMPLE,
        hidden: &[],
    };

    fn method(self) -> Method {
        method!(Density::default(), self)
    }
}

impl Problem for MagneticFlags {
    const HELP: Help = Help {
        name: "susceptibility",
        about: MAGNETIC_ABOUT,
        needs: " --field 52000,-53,6.5 --range 0:0.1",
        further: "survey.mag --range 0:0.1 --regional linear --sensor-height 80",
        sigma: "in nT, or a share of each such as 5%",
        ..Flags::HELP
    };
    const REWORDED: &[(&str, &str)] = &[
        ("range", "The lowest and the highest susceptibility, in SI, such as 0:0.1 [required]"),
        ("step", "Allow only susceptibilities this far apart, counted from the lowest"),
    ];

    fn method(self) -> Method {
        method!(Susceptibility::default().with_field(self.field), self.mesh)
    }
}
