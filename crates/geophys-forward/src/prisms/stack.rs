//! Prisms one above the other: a column of a mesh, or a lone prism.

use std::ops::Range;

use fearless_simd::{dispatch, f64x8, prelude::*};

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
        dispatch!(instructions.level(), simd => self.compute(simd, groups));
        self.fields.chunks(groups.len().max(1))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compute<S: Simd>(&mut self, simd: S, groups: &[Group]) {
        let [[west, east], [south, north]] = self.sides;
        for (index, group) in groups.iter().enumerate() {
            let easting = f64x8::simd_from(simd, group[0]);
            let northing = f64x8::simd_from(simd, group[1]);
            let elevation = f64x8::simd_from(simd, group[2]);
            let outline = Outline {
                x: [-easting + west, -easting + east],
                y: [-northing + south, -northing + north],
                size: [east - west, north - south],
            };
            let (x, y) = ((outline.x[0] + outline.x[1]) * 0.5, (outline.y[0] + outline.y[1]) * 0.5);
            let mut shared: Option<Face<S>> = None;
            for (layer, (pair, series)) in self.faces.windows(2).zip(&self.multipoles).enumerate() {
                let (top, bottom) = (-elevation + pair[0], -elevation + pair[1]);
                let height = (top + bottom) * -0.5;
                let square = height.mul_add(height, x * x + y * y);
                let near = square.simd_le(series.reach);
                let mut field = series.field([x * x, y * y, square], height);
                if near.any_true() {
                    let top = shared.unwrap_or_else(|| outline.face(top));
                    let bottom = shared.insert(outline.face(bottom));
                    field = near.select(outline.field(&top, bottom, series.size[2]), field);
                } else {
                    shared = None;
                }
                self.fields[layer * groups.len() + index] = (field * G).into();
            }
        }
    }
}
