//! A model on stepped values, with its residuals kept up to date, and the penalty of its shape.

use std::ops::Range;

use super::matrix::DenseSystem;
use crate::vector::dot;

pub(super) type Level = u16;

/// The penalty of a wall between two columns, whatever its height. A penalty by area alone would
/// prefer thin, dense bodies to the true ones.
///
/// These three make a Potts prior, in units of χ²/2. docs/density.md gives what they yield on synthetic boxes.
const WALL: f64 = 2.0;
/// The penalty of each cell's side in a wall.
const SIDE: f64 = 0.1;
/// The penalty of each cell's top or bottom where the value changes.
const LID: f64 = 0.25;

/// The penalty in one layer of a column against its neighbour. Each pair holds the level above that
/// layer and the level in it.
pub(super) fn wall_penalty(own: [Level; 2], beside: [Level; 2]) -> f64 {
    match (own[0] == beside[0], own[1] == beside[1]) {
        (_, true) => 0.0,
        (true, false) => WALL + SIDE,
        (false, false) => SIDE,
    }
}

pub(super) fn lid_penalty([above, own]: [Level; 2]) -> f64 {
    if above == own { 0.0 } else { LID }
}

/// Cells of one level, one above the other.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Span {
    pub(super) layers: Range<usize>,
    pub(super) level: Level,
}

#[derive(Clone)]
pub(super) struct Blocks<'a> {
    pub(super) system: &'a DenseSystem,
    /// The level nearest to no contrast, which air and all outside the mesh count as.
    pub(super) background: Level,
    /// Each column with one more cell above and below, and last a column for the outside.
    levels: Vec<Level>,
    pub(super) residuals: Vec<f64>,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(system: &'a DenseSystem, point: &[f64]) -> Self {
        let grid = &system.grid;
        let background = system.level(0.0) as Level;
        let mut levels = vec![background; (grid.columns.len() + 1) * (grid.layers + 2)];
        for (column, levels) in grid.columns.iter().zip(levels.chunks_mut(grid.layers + 2)) {
            let cells = levels[column.layers.start + 1..].iter_mut();
            for (level, &value) in cells.zip(&point[column.unknowns.clone()]) {
                *level = system.level(value) as Level;
            }
        }
        Self { system, background, levels, residuals: system.residuals(point) }
    }

    /// A column's levels, where layer `k` is at `k + 1`; `None` is the outside.
    pub(super) fn padded(&self, column: Option<usize>) -> &[Level] {
        let grid = &self.system.grid;
        let height = self.system.grid.layers + 2;
        &self.levels[column.unwrap_or(grid.columns.len()) * height..][..height]
    }

    pub(super) fn column(&self, column: usize) -> &[Level] {
        &self.padded(Some(column))[1..=self.system.grid.layers]
    }

    /// A column's unknown cells as the longest spans, from the top down.
    pub(super) fn spans(&self, column: usize) -> impl Iterator<Item = Span> {
        let layers = self.system.grid.columns[column].layers.clone();
        self.column(column)[layers.clone()].chunk_by(Level::eq).scan(layers.start, |top, cells| {
            *top += cells.len();
            Some(Span { layers: *top - cells.len()..*top, level: cells[0] })
        })
    }

    /// The longest span through a layer, unless that cell is fixed.
    pub(super) fn span_at(&self, column: usize, layer: usize) -> Option<Span> {
        self.spans(column).find(|span| span.layers.contains(&layer))
    }

    /// Gives the span's level to those of its cells that are unknowns.
    pub(super) fn paint(&mut self, column: usize, span: &Span) {
        let system = self.system;
        for layer in span.layers.clone() {
            if let Some(cell) = system.grid.columns[column].unknown(layer) {
                let at = column * (system.grid.layers + 2) + layer + 1;
                let old = std::mem::replace(&mut self.levels[at], span.level);
                let loss = system.levels[usize::from(old)] - system.levels[usize::from(span.level)];
                system.add_field(&mut self.residuals, cell, loss);
            }
        }
    }

    /// Each unknown's level, in the order of a point.
    pub(super) fn levels(&self) -> impl Iterator<Item = usize> {
        let columns = self.system.grid.columns.iter().enumerate();
        let levels = columns.flat_map(|(at, column)| &self.column(at)[column.layers.clone()]);
        levels.map(|&level| usize::from(level))
    }

    pub(super) fn point(&self) -> impl Iterator<Item = f64> {
        self.levels().map(|level| self.system.levels[level])
    }

    /// The data's part of the cost, and its derivative by χ².
    pub(super) fn misfit(&self) -> (f64, f64) {
        self.system.misfit(dot(&self.residuals, &self.residuals))
    }

    pub(super) fn cost(&self) -> f64 {
        let grid = &self.system.grid;
        let mut penalty = 0.0;
        for column in 0..grid.columns.len() {
            let pairs = |column| self.padded(column).windows(2).map(|pair| [pair[0], pair[1]]);
            penalty += pairs(Some(column)).map(lid_penalty).sum::<f64>();
            for beside in grid.neighbours(column) {
                if beside < Some(column) && self.padded(beside) != self.padded(Some(column)) {
                    let layers = pairs(Some(column)).zip(pairs(beside));
                    penalty += layers.map(|(own, beside)| wall_penalty(own, beside)).sum::<f64>();
                }
            }
        }
        self.misfit().0 + penalty
    }
}
