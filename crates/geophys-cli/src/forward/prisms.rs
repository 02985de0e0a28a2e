use std::path::PathBuf;

use geophys::forward::prisms::{Error, MagneticPrism, MagneticSolver, Mesh, Solver};
use geophys::io::density::{self, read_mesh, read_stations};
use geophys::io::{Options, Source, susceptibility};
use geophys::workflow::Field;

use super::Threads;
use crate::failure::{At, Failure, Result};
use crate::sheet::Sheet;
use crate::terminal;

/// Vertical gravity or the magnetic anomaly of rectangular prisms, or of a model on a mesh
#[derive(clap::Args)]
#[command(after_help = "Examples:
  geophys forward prisms prisms.csv --stations stations.csv
  geophys forward prisms model.den --mesh mesh.msh --stations survey.grv
  geophys forward prisms magnetic.csv --stations stations.csv --field 52000,-53,6.5")]
pub struct Arguments {
    /// A table of west, east, south, north, bottom, top (elevations, in m) and density (kg/m³) or
    /// susceptibility (SI); or, with --mesh, a UBC model (g/cm³, or SI with --field)
    model: PathBuf,
    /// A table of easting, northing and elevation, or UBC observations
    #[arg(long, value_name = "FILE")]
    stations: PathBuf,
    /// The UBC mesh of the model
    #[arg(long)]
    mesh: Option<PathBuf>,
    /// The main field as nT,inclination,declination, for the total-field anomaly [default: that of
    /// UBC magnetic observations]
    #[arg(long, allow_hyphen_values = true)]
    field: Option<Field>,
    #[command(flatten)]
    sheet: Sheet,
    #[command(flatten)]
    threads: Threads,
}

impl Arguments {
    pub fn run(self) -> Result {
        let files = self.sheet.open(&[&self.stations, &self.model])?;
        let survey = files[0].decode()?;
        let stations = terminal::warned(read_stations(&survey, &Options::default())?);
        let model = files[1].decode()?;
        let mesh = match &self.mesh {
            Some(path) => Some(terminal::warned(read_mesh(&Source::read(path)?)?)),
            None => None,
        };
        if mesh.as_ref().is_some_and(|mesh| stations.iter().all(|&at| mesh.is_far_from(at))) {
            terminal::warn(&[
                "every station is far outside the mesh; check that they share one system of coordinates",
            ]);
        }
        let is_named =
            |end: &str| self.model.extension().is_some_and(|own| own.eq_ignore_ascii_case(end));
        if self.field.is_some() && is_named("den") {
            let failure = Failure::input("a .den file holds densities", "leave out --field");
            return Err(failure.at(self.model.display()));
        }
        let is_magnetic =
            if mesh.is_some() { is_named("sus") } else { susceptibility::is_magnetic(&model) };
        let (name, values) = if self.field.is_some() || is_magnetic {
            ("anomaly_nt", self.anomaly(&model, mesh, &stations, &survey)?)
        } else {
            ("gravity_mgal", self.gravity(&model, mesh, &stations)?)
        };
        let header = ["easting_m", "northing_m", "elevation_m", name];
        self.threads.print(&header, &stations, 1, |first, stations, csv| {
            for (&[east, north, up], &value) in stations.iter().zip(&values[first..]) {
                csv.number(east).number(north).number(up).number(value).end_row();
            }
        })
    }

    fn gravity(
        &self,
        model: &Source,
        mesh: Option<Mesh>,
        stations: &[[f64; 3]],
    ) -> Result<Vec<f64>> {
        let solver = Solver::new(stations.iter().copied()).at(self.stations.display())?;
        let solver = solver.with_threads(self.threads.threads.unwrap_or(0)).map_err(no_threads)?;
        Ok(match mesh {
            Some(mesh) => {
                solver.model_gravity(&terminal::warned(density::read_model(model, mesh)?))
            }
            None => solver.gravity(&terminal::warned(density::read_prisms(model)?)),
        })
    }

    fn anomaly(
        &self,
        model: &Source,
        mesh: Option<Mesh>,
        stations: &[[f64; 3]],
        survey: &Source,
    ) -> Result<Vec<f64>> {
        let (field, warning) = Field::choose(self.field, survey)?;
        terminal::warn(warning.as_slice());
        let field = field.main_field();
        let solver =
            MagneticSolver::new(stations.iter().copied(), field).at(self.stations.display())?;
        let solver = solver.with_threads(self.threads.threads.unwrap_or(0)).map_err(no_threads)?;
        let (anomaly, prisms): (_, Vec<MagneticPrism>) = if let Some(mesh) = mesh {
            let cells = terminal::warned(susceptibility::read_model(model, mesh)?);
            (solver.model_anomaly(&cells), cells.prisms(field).at(self.model.display())?)
        } else {
            let prisms = terminal::warned(susceptibility::read_prisms(model, field)?);
            (solver.anomaly(&prisms), prisms)
        };
        terminal::warn(susceptibility::doubt_stations(stations, &prisms).as_slice());
        Ok(anomaly)
    }
}

fn no_threads(error: Error) -> Failure {
    Failure::system(error, "try --threads 1")
}
