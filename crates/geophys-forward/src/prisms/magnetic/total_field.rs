//! The kernel of the total-field anomaly, in nT.

use fearless_simd::{f64x8, prelude::*};

use super::closed_form;
use super::multipole::Multipole;
use crate::prisms::kernel::{Kernel, Layer};

/// μ₀/4π, in nT·m/A.
pub(super) const MAGNETIC_CONSTANT: f64 = 100.0;

/// What each element of a prism's tensor `T` adds to the anomaly `(μ₀/4π)·fᵀ·T·M`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TotalField {
    /// For `Txx` and `Tyy`. The trace is known, so these stand for `Tzz` too.
    pub(super) diagonal: [f64; 2],
    /// For `Tyz`, `Tzx` and `Txy`.
    pub(super) mixed: [f64; 3],
    /// What the trace and the magnetisation itself add inside the prism.
    pub(super) inside: f64,
}

impl TotalField {
    /// For the component along the unit vector `direction` of the field of a `magnetisation` in A/m.
    pub(super) fn new(direction: [f64; 3], magnetisation: [f64; 3]) -> Self {
        let weight = |i: usize, j: usize| MAGNETIC_CONSTANT * direction[i] * magnetisation[j];
        Self {
            diagonal: [0, 1].map(|i| weight(i, i) - weight(2, 2)),
            mixed: [(1, 2), (2, 0), (0, 1)].map(|(i, j)| weight(i, j) + weight(j, i)),
            inside: 4.0 * std::f64::consts::PI * (weight(0, 0) + weight(1, 1)),
        }
    }
}

impl Kernel for TotalField {
    type Series = Multipole;
    type Shared<S: Simd> = ();

    fn series(self, size: [f64; 3]) -> Multipole {
        Multipole::new(&self, size)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn far_field<S: Simd>(series: &Multipole, offset: [f64x8<S>; 3], square: f64x8<S>) -> f64x8<S> {
        series.field(offset, square)
    }

    fn shared<S: Simd>(_: S) {}

    // Kept out of its caller, which would otherwise be very slow to compile.
    #[inline(never)]
    fn near_field<S: Simd>(&self, layer: &Layer<S>, (): &mut (), _: bool) -> f64x8<S> {
        layer.z[0].token().vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || closed_form::anomaly(self, layer),
        )
    }
}
