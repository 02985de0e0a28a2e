//! One pair of axes, and what is drawn on them.

use crate::axis::Axis;
use crate::colour::GREY;
use crate::series::Series;
use crate::shading::Shading;

/// A pair of axes with its series, its legend and perhaps a colour bar.
#[derive(Clone, Debug)]
pub struct Panel {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) share: f64,
    /// How much longer a unit is upward than across, if that is fixed.
    pub(crate) exaggeration: Option<f64>,
    pub(crate) colour_bar: Option<Shading>,
    pub(crate) series: Vec<Series>,
}

impl Panel {
    /// Empty axes.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, share: 1.0, exaggeration: None, colour_bar: None, series: Vec::new() }
    }

    /// Easting and northing in metres, undistorted.
    pub fn map() -> Self {
        Self::new(Axis::linear("Easting (m)"), Axis::linear("Northing (m)")).undistorted()
    }

    /// For observed minus predicted, with a line at 0.
    pub fn residuals(x: Axis, unit: &str) -> Self {
        let label =
            if unit.is_empty() { "Residual".to_owned() } else { format!("Residual ({unit})") };
        Self::new(x, Axis::linear(label)).with(Series::level(0.0, GREY))
    }

    /// Makes a unit as long on one axis as on the other.
    #[must_use]
    pub fn undistorted(self) -> Self {
        self.exaggerated(1.0)
    }

    /// Makes a unit this many times as long upward as across. One axis is widened to suit the frame.
    /// A factor that is not a positive number leaves the axes free.
    #[must_use]
    pub fn exaggerated(self, factor: f64) -> Self {
        Self { exaggeration: (factor > 0.0 && factor.is_finite()).then_some(factor), ..self }
    }

    /// Shows what a shading's colours stand for.
    #[must_use]
    pub fn with_colour_bar(self, shading: Shading) -> Self {
        Self { colour_bar: Some(shading), ..self }
    }

    /// Sets its size against the others in a single row or column. The default is 1.
    #[must_use]
    pub fn with_share(self, share: f64) -> Self {
        Self { share, ..self }
    }

    /// As [`Panel::add`].
    #[must_use]
    pub fn with(mut self, series: Series) -> Self {
        self.add(series);
        self
    }

    /// Draws a series over the earlier ones.
    pub fn add(&mut self, series: Series) {
        self.series.push(series);
    }

    /// Draws a series over the filled areas, and beneath the lines and dots.
    pub fn add_beneath(&mut self, series: Series) {
        let place = self.series.iter().take_while(|series| series.is_area()).count();
        self.series.insert(place, series);
    }

    /// Values that cross the vertical axis in this many even steps.
    pub fn heights(&self, steps: u32) -> Vec<f64> {
        let points = self.series.iter().flat_map(|series| &series.points);
        self.y.steps(points.map(|point| point[1]), steps)
    }
}
