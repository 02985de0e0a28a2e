//! Sixteen point sources that stand for a group of cells, as seen from afar.
//!
//! A potential field is harmonic in the place of its source. So two sets of sources look alike from
//! afar if they have the same moments against the harmonic polynomials, of which there are 16 up to the
//! third degree. The error falls as the fourth power of the group's radius over its distance.

use std::f64::consts::PI;
use std::sync::LazyLock;

use nalgebra::{SMatrix, SVector};

use super::tile::{Chunk, WIDTH};

/// The radius of the proxies' sphere, over the group's. On a smaller one their strengths cancel, and
/// on a larger one their own higher moments show.
const RADIUS: f64 = 0.4;

/// A Fibonacci lattice on that sphere, about a group of radius 1.
pub(super) static PLACES: LazyLock<[[f64; 3]; WIDTH]> = LazyLock::new(|| {
    let golden_angle = PI * (3.0 - 5_f64.sqrt());
    std::array::from_fn(|index| {
        let up = 1.0 - (2 * index + 1) as f64 / WIDTH as f64;
        let across = (1.0 - up * up).sqrt();
        let (sin, cos) = (golden_angle * index as f64).sin_cos();
        [across * cos, across * sin, up].map(|along| RADIUS * along)
    })
});

static FROM_MOMENTS: LazyLock<SMatrix<f64, WIDTH, WIDTH>> = LazyLock::new(|| {
    let moments = SMatrix::from_columns(&PLACES.map(harmonics));
    moments.try_inverse().expect("the lattice tells the polynomials apart")
});

/// The proxies' strengths for a source of this `strength`, spread evenly over a box. Its `centre` and
/// `size` are in radii of the group; a point has a size of 0.
pub(super) fn strengths(strength: f64, centre: [f64; 3], size: [f64; 3]) -> Chunk {
    // Gauss's two-point rule is exact for cubics.
    let node = |corner: usize| {
        let side = |axis: usize| if (corner >> axis) & 1 == 0 { -0.5 } else { 0.5 };
        [0, 1, 2].map(|axis| centre[axis] + side(axis) * size[axis] / 3_f64.sqrt())
    };
    let moments: SVector<f64, WIDTH> = (0..8).map(node).map(harmonics).sum();
    let strengths = *FROM_MOMENTS * moments * (strength / 8.0);
    std::array::from_fn(|proxy| strengths[proxy] as f32)
}

fn harmonics([x, y, z]: [f64; 3]) -> SVector<f64, WIDTH> {
    let [xx, yy, zz] = [x * x, y * y, z * z];
    SVector::from([
        1.0,
        x,
        y,
        z,
        x * y,
        x * z,
        y * z,
        xx - yy,
        2.0 * zz - xx - yy,
        x * y * z,
        z * (xx - yy),
        x * (xx - 3.0 * yy),
        y * (3.0 * xx - yy),
        x * (4.0 * zz - xx - yy),
        y * (4.0 * zz - xx - yy),
        z * (2.0 * zz - 3.0 * xx - 3.0 * yy),
    ])
}
