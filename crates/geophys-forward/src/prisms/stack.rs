//! Prisms one above the other: a column of a mesh, or a lone prism.

use std::ops::Range;

use fearless_simd::{dispatch, f64x8, mask64x8, prelude::*};

use super::closed_form::{Face, Outline};
use super::multipole::Multipole;
use super::stations::Group;
use super::{Mesh, Prism};
use crate::instructions::LANES;
use crate::{G, Instructions};

#[derive(Default)]
pub(super) struct Stack {
    sides: [[f64; 2]; 2],
    /// The faces' elevations, from the top down.
    faces: Vec<f64>,
    /// One for each prism, and perhaps spares. They are kept while the sizes repeat.
    multipoles: Vec<Multipole>,
    fields: Vec<[f64; LANES]>,
    /// For each of `fields`, a bit for each station that needs the closed form.
    near: Vec<u8>,
}

impl Stack {
    pub(super) fn load_prism(&mut self, prism: &Prism) {
        let [bottom, top] = prism.elevation();
        self.load([prism.easting(), prism.northing()], &[top, bottom]);
    }

    /// `cells` are in one column, and there is at least one.
    pub(super) fn load_cells(&mut self, mesh: &Mesh, cells: Range<usize>) {
        let ([east, north, down], [x, y, z]) = (mesh.place(cells.start), mesh.edges());
        let sides = [[x[east], x[east + 1]], [y[north], y[north + 1]]];
        self.load(sides, &z[down..=down + cells.len()]);
    }

    fn load(&mut self, sides: [[f64; 2]; 2], faces: &[f64]) {
        self.sides = sides;
        faces.clone_into(&mut self.faces);
        let [width, length] = sides.map(|[low, high]| high - low);
        for (layer, pair) in faces.windows(2).enumerate() {
            let size = [width, length, pair[0] - pair[1]];
            match self.multipoles.get_mut(layer) {
                Some(kept) if kept.size == size => {}
                Some(stale) => *stale = Multipole::new(size),
                None => self.multipoles.push(Multipole::new(size)),
            }
        }
    }

    /// Each prism's field at the stations, in mGal per kg/m³. A station's value does not depend on
    /// the others in its group.
    pub(super) fn fields(
        &mut self,
        instructions: Instructions,
        groups: &[Group],
    ) -> impl Iterator<Item = &[[f64; LANES]]> {
        self.fields.resize((self.faces.len() - 1) * groups.len(), [0.0; LANES]);
        self.near.resize(self.fields.len(), 0);
        dispatch!(instructions.level(), simd => self.far_fields(simd, groups));
        dispatch!(instructions.level(), simd => self.near_fields(simd, groups));
        self.fields.chunks(groups.len().max(1))
    }

    /// Gives every station the series' field, and notes those that are too near for it. The loop calls
    /// nothing, and so keeps its values in registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn far_fields<S: Simd>(&mut self, simd: S, groups: &[Group]) {
        let layers = self.faces.windows(2).zip(&self.multipoles);
        let count = groups.len().max(1);
        let rows = self.fields.chunks_mut(count).zip(self.near.chunks_mut(count));
        for ((pair, series), (fields, near)) in layers.zip(rows) {
            for (group, (field, near)) in groups.iter().zip(fields.iter_mut().zip(near)) {
                let Outline { x, y, .. } = outline(simd, self.sides, group);
                let (x, y) = ((x[0] + x[1]) * 0.5, (y[0] + y[1]) * 0.5);
                let elevation = f64x8::simd_from(simd, group[2]);
                let height = ((-elevation + pair[0]) + (-elevation + pair[1])) * -0.5;
                let square = height.mul_add(height, x * x + y * y);
                *near = square.simd_le(series.reach).to_bitmask() as u8;
                *field = (series.field([x * x, y * y, square], height) * G).into();
            }
        }
    }

    /// Gives the near stations the closed form's field in its place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn near_fields<S: Simd>(&mut self, simd: S, groups: &[Group]) {
        let (mut one, mut other) = (Face::blank(simd), Face::blank(simd));
        let (mut top, mut bottom) = (&mut one, &mut other);
        for (index, group) in groups.iter().enumerate() {
            for (layer, pair) in self.faces.windows(2).enumerate() {
                let at = layer * groups.len() + index;
                if self.near[at] == 0 {
                    continue;
                }
                let outline = outline(simd, self.sides, group);
                let elevation = f64x8::simd_from(simd, group[2]);
                if layer > 0 && self.near[at - groups.len()] != 0 {
                    std::mem::swap(&mut top, &mut bottom);
                } else {
                    outline.face(-elevation + pair[0], top);
                }
                outline.face(-elevation + pair[1], bottom);
                let field = outline.field(top, bottom, pair[0] - pair[1]) * G;
                let near = mask64x8::from_bitmask(simd, self.near[at].into());
                self.fields[at] =
                    near.select(field, f64x8::simd_from(simd, self.fields[at])).into();
            }
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn outline<S: Simd>(simd: S, sides: [[f64; 2]; 2], group: &Group) -> Outline<S> {
    let [[west, east], [south, north]] = sides;
    let (easting, northing) = (f64x8::simd_from(simd, group[0]), f64x8::simd_from(simd, group[1]));
    Outline {
        x: [-easting + west, -easting + east],
        y: [-northing + south, -northing + north],
        size: [east - west, north - south],
    }
}
