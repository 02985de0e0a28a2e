//! Second differences of the depths, on prisms of any widths.

use geophys_forward::basin::Basin;
use nalgebra::DMatrix;

/// The coefficients of each prism but the outer two, and of its neighbours.
///
/// With equal widths they are 1, −2, 1. Otherwise the sum of the squares is still in proportion to
/// the integral of the squared curvature, so that a slope costs nothing and no part of the profile
/// is stiffer than another.
#[derive(Clone, Debug)]
pub(super) struct Roughness(Vec<[f64; 3]>);

impl Roughness {
    pub(super) fn new(prisms: &Basin) -> Self {
        let edges = prisms.edges();
        let mean = (edges[edges.len() - 1] - edges[0]) / prisms.depths().len() as f64;
        let stencil = |edges: &[f64]| {
            let gaps = [edges[2] - edges[0], edges[3] - edges[1]];
            let [left, right] = gaps.map(|gap| (0.5 * gap / mean).max(1e-4));
            [1.0 / left, -1.0 / left - 1.0 / right, 1.0 / right]
                .map(|c| c / left.midpoint(right).sqrt())
        };
        Self(edges.windows(4).map(stencil).collect())
    }

    /// How many differences there are, or 1 if none, as a divisor.
    pub(super) fn count(&self) -> f64 {
        self.0.len().max(1) as f64
    }

    pub(super) fn differences(&self, depths: &[f64]) -> impl Iterator<Item = f64> {
        self.0.iter().zip(depths.windows(3)).map(|(c, z)| c[0] * z[0] + c[1] * z[1] + c[2] * z[2])
    }

    /// Adds `stiffness · DᵀD` to `curvature`, and takes `stiffness · DᵀD · depths` from `descent`.
    pub(super) fn stiffen(
        &self,
        stiffness: f64,
        depths: &[f64],
        curvature: &mut DMatrix<f64>,
        descent: &mut [f64],
    ) {
        for (first, (stencil, difference)) in
            self.0.iter().zip(self.differences(depths)).enumerate()
        {
            for (row, a) in (first..).zip(stencil) {
                descent[row] -= stiffness * a * difference;
                for (column, b) in (first..).zip(stencil) {
                    curvature[(row, column)] += stiffness * a * b;
                }
            }
        }
    }
}
