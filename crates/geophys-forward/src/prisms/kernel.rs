//! What the evaluator needs to know of one physical field.

use fearless_simd::{f64x8, prelude::*};

/// Stands in for a divisor of 0, which comes only with a factor of 0.
pub(super) const TINY: f64 = 1e-250;

/// A rectangle on the map, as eight stations see it.
#[derive(Clone, Copy)]
pub(super) struct Outline<S: Simd> {
    /// West and east, minus the stations' eastings.
    pub(super) x: [f64x8<S>; 2],
    /// South and north, minus their northings.
    pub(super) y: [f64x8<S>; 2],
    pub(super) size: [f64; 2],
}

/// One prism of a stack, as eight stations see it.
pub(super) struct Layer<S: Simd> {
    pub(super) outline: Outline<S>,
    /// Bottom and top, minus the stations' elevations.
    pub(super) z: [f64x8<S>; 2],
    pub(super) thickness: f64,
}

/// The field of a prism with a unit of its property, in two forms: a series far away, and a closed
/// form near by. A station's value does not depend on the seven others.
pub(super) trait Kernel: Copy + PartialEq + Send + Sync {
    /// The coefficients of the series for a prism of one size.
    type Series: Send;
    /// What the closed form of one layer leaves for that of the next.
    type Shared<S: Simd>;

    fn series(self, size: [f64; 3]) -> Self::Series;

    /// `offset` is the prism's centre minus the stations, and `square` its squared length.
    fn far_field<S: Simd>(
        series: &Self::Series,
        offset: [f64x8<S>; 3],
        square: f64x8<S>,
    ) -> f64x8<S>;

    fn shared<S: Simd>(simd: S) -> Self::Shared<S>;

    /// `follows` says that the last call was for the layer above, at the same stations.
    fn near_field<S: Simd>(
        &self,
        layer: &Layer<S>,
        shared: &mut Self::Shared<S>,
        follows: bool,
    ) -> f64x8<S>;
}
