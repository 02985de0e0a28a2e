use std::ops::Range;

use super::total_field::TotalField;
use super::{MagneticModel, MagneticPrism, MainField};
use crate::Instructions;
use crate::prisms::evaluator::Evaluator;
use crate::prisms::{Error, Mesh};

/// Computes the total-field anomaly at a fixed list of stations, in nT.
///
/// The anomaly is the part of the bodies' field that lies along the main field, which is what a
/// total-field magnetometer adds to the main field while the anomaly is much the smaller:
///
/// `ΔT = (μ₀/4π) · fᵀ·T·M`
///
/// Here `f` is the main field's direction, `M` the magnetisation, and `T` the prism's tensor of second
/// derivatives of `∫dV/r`. On a mesh it is `A·χ`, where the matrix `A` has a row for each station and a
/// column for each cell.
///
/// ```
/// use geophys_forward::prisms::{MagneticPrism, MagneticSolver, MainField};
///
/// let field = MainField::new(52_000.0, -53.0, 6.5)?;
/// let block = MagneticPrism::induced([-30.0, 50.0], [-20.0, 45.0], [-90.0, -25.0], 0.02, field)?;
/// let anomaly = MagneticSolver::new([[0.0, 0.0, 0.0]], field)?.anomaly(&[block]);
/// assert!((anomaly[0] - 32.005_405).abs() < 1e-6);
/// # Ok::<(), geophys_forward::prisms::Error>(())
/// ```
///
/// # Accuracy
///
/// Each prism's anomaly is good to 2e-8 of the magnitude of its field, at any distance, for sides in
/// ratios of up to a million. Beyond 13 half-diagonals a multipole series takes over from the closed
/// form. A station's value has the same bits whatever the thread count, and whichever other stations
/// there are.
///
/// | A station | Gets |
/// |---|---|
/// | On a face | The field just outside. Between two prisms, that is the field in a thin crack |
/// | Inside | The flux density `μ₀(H + M)`. A sensor in a borehole reads otherwise, by the hole's shape |
/// | On an edge or a vertex | The true field is infinite there, as the logarithm of the distance. The value is that at most 10⁻¹² m outside: finite, and of no use. On a level top shared by prisms of one magnetisation, these terms cancel and the sum is right |
///
/// On one thread, the methods that write into a slice allocate nothing after their first call.
#[derive(Clone, Debug)]
pub struct MagneticSolver {
    evaluator: Evaluator<TotalField>,
    field: MainField,
    /// The kernel of a mesh's cell of 1 SI.
    cell: TotalField,
}

impl MagneticSolver {
    /// Takes each station's easting, northing and elevation, in metres, and the main field there.
    ///
    /// # Errors
    ///
    /// If a coordinate is out of range, or there are more stations than
    /// [`Solver::MAX_STATIONS`](crate::prisms::Solver::MAX_STATIONS).
    pub fn new(
        stations: impl IntoIterator<Item = [f64; 3]>,
        field: MainField,
    ) -> Result<Self, Error> {
        let cell = TotalField::new(field.direction(), field.induced(1.0));
        Ok(Self { evaluator: Evaluator::new(stations)?, field, cell })
    }

    /// Magnetises the cells of meshes in this direction, in degrees, in place of the main field's. The
    /// strength stays `χ·F/μ₀`, so a cell's value is then an effective susceptibility.
    ///
    /// # Errors
    ///
    /// Unless the angles are within ±90 and ±360.
    pub fn with_magnetisation_direction(
        self,
        inclination: f64,
        declination: f64,
    ) -> Result<Self, Error> {
        let turned = MainField::new(self.field.intensity(), inclination, declination)?;
        Ok(Self { cell: TotalField::new(self.field.direction(), turned.induced(1.0)), ..self })
    }

    /// Runs on these instructions in place of the best ones.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { evaluator: self.evaluator.with_instructions(instructions), ..self }
    }

    /// Runs on this many threads in place of one; 0 is one for each core. Without the `threads`
    /// feature everything stays on the caller's.
    ///
    /// # Errors
    ///
    /// If there are more than 1024, or they cannot be started.
    pub fn with_threads(self, threads: usize) -> Result<Self, Error> {
        Ok(Self { evaluator: self.evaluator.with_threads(threads)?, ..self })
    }

    /// The main field.
    pub fn field(&self) -> MainField {
        self.field
    }

    /// The anomaly of the prisms together at each station, in nT.
    pub fn anomaly(&self, prisms: &[MagneticPrism]) -> Vec<f64> {
        let mut anomaly = vec![0.0; self.evaluator.station_count()];
        self.write_anomaly(prisms, &mut anomaly);
        anomaly
    }

    /// Writes [`MagneticSolver::anomaly`] into `out`.
    ///
    /// # Errors
    ///
    /// If `out` has not one place for each station.
    pub fn anomaly_into(&self, prisms: &[MagneticPrism], out: &mut [f64]) -> Result<(), Error> {
        self.check_length(out)?;
        self.write_anomaly(prisms, out);
        Ok(())
    }

    /// The anomaly of a model at each station, in nT: the product `A·χ`.
    pub fn model_anomaly(&self, model: &MagneticModel) -> Vec<f64> {
        let mut anomaly = vec![0.0; self.evaluator.station_count()];
        self.evaluator.product(self.cell, model.mesh(), model.susceptibilities(), &mut anomaly);
        anomaly
    }

    /// Writes [`MagneticSolver::model_anomaly`] into `out`.
    ///
    /// # Errors
    ///
    /// If `out` has not one place for each station.
    pub fn model_anomaly_into(&self, model: &MagneticModel, out: &mut [f64]) -> Result<(), Error> {
        self.check_length(out)?;
        self.evaluator.product(self.cell, model.mesh(), model.susceptibilities(), out);
        Ok(())
    }

    /// The product `Aᵀ·values`: for each cell, the sum over the stations of the station's value
    /// times the cell's anomaly there in nT per SI.
    ///
    /// # Errors
    ///
    /// If there is not one value for each station, or one is out of range.
    pub fn transposed_product(&self, mesh: &Mesh, values: &[f64]) -> Result<Vec<f64>, Error> {
        self.evaluator.transposed_product(self.cell, mesh, values)
    }

    /// Writes the columns of `A` for a run of `cells` into `matrix`, one after another, in nT per SI.
    /// It runs on the caller's thread.
    ///
    /// # Errors
    ///
    /// If the mesh lacks one of the cells, or `matrix` is not of that size.
    pub fn sensitivities(
        &self,
        mesh: &Mesh,
        cells: Range<usize>,
        matrix: &mut [f64],
    ) -> Result<(), Error> {
        self.evaluator.sensitivities(self.cell, mesh, cells, matrix)
    }

    fn write_anomaly(&self, prisms: &[MagneticPrism], out: &mut [f64]) {
        let direction = self.field.direction();
        let source = |prism: &MagneticPrism| {
            let sides = [prism.easting(), prism.northing(), prism.elevation()];
            let has_volume = sides.iter().all(|[low, high]| low < high);
            has_volume.then(|| (sides, TotalField::new(direction, prism.magnetisation()), 1.0))
        };
        self.evaluator.prisms(prisms.iter().filter_map(source), out);
    }

    fn check_length(&self, out: &[f64]) -> Result<(), Error> {
        let expected = self.evaluator.station_count();
        if out.len() == expected {
            Ok(())
        } else {
            Err(Error::Length { what: "stations", found: out.len(), expected })
        }
    }
}
