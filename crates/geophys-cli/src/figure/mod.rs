//! Figures. A [`Figure`] says what to show; it is laid out as shapes, which become PNG or SVG.
//! The font is built in, so nothing is needed from the system.

mod axis;
mod font;
mod layout;
mod legend;
mod png;
mod series;
mod shape;
mod svg;

pub use axis::{Axis, extent};
pub use series::Series;
pub use shape::Colour;

use crate::failure::Result;

pub const INK: Colour = Colour([34, 34, 34]);
pub const GREY: Colour = Colour([130, 130, 130]);
pub const SHADE: Colour = Colour([228, 228, 228]);

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub const PALETTE: [Colour; 7] = [
    Colour([0, 114, 178]),
    Colour([213, 94, 0]),
    Colour([0, 158, 115]),
    Colour([204, 121, 167]),
    Colour([230, 159, 0]),
    Colour([86, 180, 233]),
    Colour([90, 90, 90]),
];

pub struct Figure {
    title: String,
    /// Width and height, in CSS pixels.
    size: [f64; 2],
    side_by_side: bool,
    panels: Vec<Panel>,
}

impl Figure {
    /// A figure whose panels are stacked.
    pub fn new(title: impl Into<String>, size: [f64; 2]) -> Self {
        Self { title: title.into(), size, side_by_side: false, panels: Vec::new() }
    }

    pub fn side_by_side(self) -> Self {
        Self { side_by_side: true, ..self }
    }

    pub fn with(mut self, panel: Panel) -> Self {
        self.panels.push(panel);
        self
    }

    /// `name.png`, and `name.svg` if wanted, with `caption` under the title.
    pub fn files(&self, name: &str, caption: &str, svg: bool) -> Result<Vec<(String, Vec<u8>)>> {
        let shapes = layout::figure(self, caption);
        let mut files = vec![(format!("{name}.png"), png::encode(&shapes, self.size)?)];
        files.extend(
            svg.then(|| (format!("{name}.svg"), svg::encode(&shapes, self.size).into_bytes())),
        );
        Ok(files)
    }
}

pub struct Panel {
    x: Axis,
    y: Axis,
    /// Its size against the other panels'.
    share: f64,
    series: Vec<Series>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, share: 1.0, series: Vec::new() }
    }

    pub fn with_share(self, share: f64) -> Self {
        Self { share, ..self }
    }

    pub fn with(mut self, series: Series) -> Self {
        self.add(series);
        self
    }

    /// Later series are drawn over earlier ones.
    pub fn add(&mut self, series: Series) {
        self.series.push(series);
    }
}
