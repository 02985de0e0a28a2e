//! Prisms one above the other: a column of a mesh, or a lone prism.

use std::ops::Range;

use fearless_simd::{f64x8, mask64x8, prelude::*};

use super::Mesh;
use super::kernel::{Kernel, Layer, Outline};
use super::moments::squared_reach;
use super::stations::Group;
use crate::Instructions;
use crate::instructions::{LANES, dispatch};

pub(super) struct Stack<K: Kernel> {
    sides: [[f64; 2]; 2],
    /// The faces' elevations, from the top down.
    faces: Vec<f64>,
    /// One for each prism, and perhaps spares. They are kept while the sizes repeat.
    shapes: Vec<Shape<K>>,
    fields: Vec<[f64; LANES]>,
    /// For each of `fields`, a bit for each station that needs the closed form.
    near: Vec<u8>,
}

/// All of a prism's field that does not depend on where the prism lies.
struct Shape<K: Kernel> {
    kernel: K,
    size: [f64; 3],
    squared_reach: f64,
    series: K::Series,
}

impl<K: Kernel> Shape<K> {
    fn new(kernel: K, size: [f64; 3]) -> Self {
        Self { kernel, size, squared_reach: squared_reach(size), series: kernel.series(size) }
    }
}

impl<K: Kernel> Default for Stack<K> {
    fn default() -> Self {
        Self {
            sides: Default::default(),
            faces: Vec::new(),
            shapes: Vec::new(),
            fields: Vec::new(),
            near: Vec::new(),
        }
    }
}

impl<K: Kernel> Stack<K> {
    pub(super) fn load_prism(&mut self, kernel: K, sides: [[f64; 2]; 3]) {
        let [easting, northing, [bottom, top]] = sides;
        self.load(kernel, [easting, northing], &[top, bottom]);
    }

    /// `cells` are in one column, and there is at least one.
    pub(super) fn load_cells(&mut self, kernel: K, mesh: &Mesh, cells: Range<usize>) {
        let [east, north, down] = mesh.place(cells.start);
        let [x, y, z] = mesh.edges();
        let sides = [[x[east], x[east + 1]], [y[north], y[north + 1]]];
        self.load(kernel, sides, &z[down..=down + cells.len()]);
    }

    fn load(&mut self, kernel: K, sides: [[f64; 2]; 2], faces: &[f64]) {
        self.sides = sides;
        faces.clone_into(&mut self.faces);
        let [width, length] = sides.map(|[low, high]| high - low);
        for (layer, pair) in faces.windows(2).enumerate() {
            let size = [width, length, pair[0] - pair[1]];
            match self.shapes.get_mut(layer) {
                Some(kept) if kept.size == size && kept.kernel == kernel => {}
                Some(stale) => *stale = Shape::new(kernel, size),
                None => self.shapes.push(Shape::new(kernel, size)),
            }
        }
    }

    /// Each prism's field at the stations, for a unit of its property. A station's value does not
    /// depend on the others in its group.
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

    /// Gives the stations the series' field, and notes those that are too near for it. The loop calls
    /// nothing, and so keeps its values in registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn far_fields<S: Simd>(&mut self, simd: S, groups: &[Group]) {
        let layers = self.faces.windows(2).zip(&self.shapes);
        let count = groups.len().max(1);
        let rows = self.fields.chunks_mut(count).zip(self.near.chunks_mut(count));
        for ((pair, shape), (fields, near)) in layers.zip(rows) {
            for (group, (field, near)) in groups.iter().zip(fields.iter_mut().zip(near)) {
                let Layer { outline, z, .. } = view(simd, self.sides, pair, group);
                let x = (outline.x[0] + outline.x[1]) * 0.5;
                let y = (outline.y[0] + outline.y[1]) * 0.5;
                let z = (z[0] + z[1]) * 0.5;
                let square = z.mul_add(z, x * x + y * y);
                *near = square.simd_le(shape.squared_reach).to_bitmask() as u8;
                if *near != u8::MAX {
                    *field = K::far_field(&shape.series, [x, y, z], square).into();
                }
            }
        }
    }

    /// Gives the near stations the closed form's field in its place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn near_fields<S: Simd>(&mut self, simd: S, groups: &[Group]) {
        let mut shared = K::shared(simd);
        for (index, group) in groups.iter().enumerate() {
            for (layer, pair) in self.faces.windows(2).enumerate() {
                let at = layer * groups.len() + index;
                if self.near[at] == 0 {
                    continue;
                }
                let follows = layer > 0 && self.near[at - groups.len()] != 0;
                let view = view(simd, self.sides, pair, group);
                let field = self.shapes[layer].kernel.near_field(&view, &mut shared, follows);
                let near = mask64x8::from_bitmask(simd, self.near[at].into());
                self.fields[at] =
                    near.select(field, f64x8::simd_from(simd, self.fields[at])).into();
            }
        }
    }
}

/// The prism between two `faces`, the top one first, as a group of stations sees it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn view<S: Simd>(simd: S, sides: [[f64; 2]; 2], faces: &[f64], group: &Group) -> Layer<S> {
    let [[west, east], [south, north]] = sides;
    let easting = f64x8::simd_from(simd, group[0]);
    let northing = f64x8::simd_from(simd, group[1]);
    let elevation = f64x8::simd_from(simd, group[2]);
    Layer {
        outline: Outline {
            x: [-easting + west, -easting + east],
            y: [-northing + south, -northing + north],
            size: [east - west, north - south],
        },
        z: [-elevation + faces[1], -elevation + faces[0]],
        thickness: faces[0] - faces[1],
    }
}
