//! The kernel of vertical gravity, in mGal per kg/m³.

mod closed_form;
mod multipole;

use fearless_simd::{f64x8, prelude::*};

use self::closed_form::Face;
use self::multipole::Multipole;
use super::kernel::{Kernel, Layer};
use crate::G;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Gravity;

/// The two faces of the last layer. Its bottom one is the top one of the next.
pub(super) struct Faces<S: Simd> {
    faces: [Face<S>; 2],
    bottom: usize,
}

impl Kernel for Gravity {
    type Series = Multipole;
    type Shared<S: Simd> = Faces<S>;

    fn series(self, size: [f64; 3]) -> Multipole {
        Multipole::new(size)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn far_field<S: Simd>(series: &Multipole, offset: [f64x8<S>; 3], square: f64x8<S>) -> f64x8<S> {
        let [x, y, z] = offset;
        series.field([x * x, y * y, square], -z) * G
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shared<S: Simd>(simd: S) -> Faces<S> {
        Faces { faces: [Face::blank(simd), Face::blank(simd)], bottom: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn near_field<S: Simd>(
        &self,
        layer: &Layer<S>,
        shared: &mut Faces<S>,
        follows: bool,
    ) -> f64x8<S> {
        let top = shared.bottom;
        let bottom = 1 - top;
        if !follows {
            layer.outline.face(layer.z[1], &mut shared.faces[top]);
        }
        layer.outline.face(layer.z[0], &mut shared.faces[bottom]);
        shared.bottom = bottom;
        layer.outline.field(&shared.faces[top], &shared.faces[bottom], layer.thickness) * G
    }
}
