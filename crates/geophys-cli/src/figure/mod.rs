//! Figures. A [`Figure`] says what to show; it is laid out as shapes, which become PNG or SVG.
//! The font is built in, so nothing is needed from the system.

mod axis;
mod font;
mod layout;
mod legend;
mod png;
mod series;
mod shading;
mod shape;
mod svg;

pub use axis::{Axis, extent};
pub use series::Series;
pub use shading::Shading;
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
    columns: usize,
    panels: Vec<Panel>,
}

impl Figure {
    /// A figure whose panels are stacked.
    pub fn new(title: impl Into<String>, size: [f64; 2]) -> Self {
        Self { title: title.into(), size, columns: 1, panels: Vec::new() }
    }

    /// Puts this many panels in each row.
    pub fn in_columns(self, columns: usize) -> Self {
        Self { columns: columns.max(1), ..self }
    }

    pub fn with(mut self, panel: Panel) -> Self {
        self.panels.push(panel);
        self
    }

    /// A panel, by the order in which they were added.
    pub fn panel(&mut self, index: usize) -> &mut Panel {
        &mut self.panels[index]
    }

    /// `name.png`, and `name.svg` if wanted, with the name of the data's `file` under the title.
    pub fn files(&self, name: &str, file: &str, svg: bool) -> Result<Vec<(String, Vec<u8>)>> {
        let caption = std::path::Path::new(file).file_name().unwrap_or_default().to_string_lossy();
        let shapes = layout::figure(self, &caption);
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
    /// Whether a unit is as long on both axes.
    true_shape: bool,
    colour_bar: Option<Shading>,
    series: Vec<Series>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, share: 1.0, true_shape: false, colour_bar: None, series: Vec::new() }
    }

    /// Easting and northing, undistorted.
    pub fn map() -> Self {
        Self::new(Axis::linear("Easting (m)"), Axis::linear("Northing (m)")).undistorted()
    }

    pub fn undistorted(self) -> Self {
        Self { true_shape: true, ..self }
    }

    /// For observed minus predicted, with a line at 0.
    pub fn residuals(x: Axis, unit: &str) -> Self {
        let label =
            if unit.is_empty() { "Residual".to_owned() } else { format!("Residual ({unit})") };
        Self::new(x, Axis::linear(label)).with(Series::level(0.0, GREY))
    }

    pub fn with_colour_bar(self, shading: Shading) -> Self {
        Self { colour_bar: Some(shading), ..self }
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

    /// Draws it over the filled areas, and beneath the lines and dots.
    pub fn add_beneath(&mut self, series: Series) {
        let place = self.series.iter().take_while(|series| series.is_area()).count();
        self.series.insert(place, series);
    }

    /// Values that cross the vertical axis in this many even steps.
    pub fn heights(&self, steps: u32) -> Vec<f64> {
        self.y.steps(
            self.series.iter().flat_map(|series| &series.points).map(|point| point[1]),
            steps,
        )
    }
}
