//! The things that a panel can show.

use super::shape::{Colour, Shape, WHITE, rectangle};

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Line {
        width: f64,
    },
    Dots,
    /// Pairs of points, joined. They do not widen the axes.
    Bars,
    Area,
}

#[derive(Clone)]
pub struct Series {
    style: Style,
    pub(super) points: Vec<[f64; 2]>,
    colour: Colour,
    pub(super) name: Option<String>,
}

impl Series {
    fn new(style: Style, points: impl IntoIterator<Item = [f64; 2]>, colour: Colour) -> Self {
        Self { style, points: points.into_iter().collect(), colour, name: None }
    }

    /// A line, which breaks at each NaN.
    pub fn line(points: impl IntoIterator<Item = [f64; 2]>, colour: Colour) -> Self {
        Self::new(Style::Line { width: 2.0 }, points, colour)
    }

    /// A thin line across the whole panel.
    pub fn level(y: f64, colour: Colour) -> Self {
        Self::new(Style::Line { width: 1.0 }, [[f64::NEG_INFINITY, y], [f64::INFINITY, y]], colour)
    }

    pub fn dots(points: impl IntoIterator<Item = [f64; 2]>, colour: Colour) -> Self {
        Self::new(Style::Dots, points, colour)
    }

    /// One sigma above and below each point that has one, in a pale form of `colour`.
    pub fn error_bars(
        points: impl IntoIterator<Item = ([f64; 2], Option<f64>)>,
        colour: Colour,
    ) -> Self {
        let ends = points
            .into_iter()
            .filter_map(|([x, y], sigma)| Some([[x, y - sigma?], [x, y + sigma?]]));
        Self::new(Style::Bars, ends.flatten(), colour.toward(WHITE, 0.6))
    }

    /// A strip across the whole panel.
    pub fn band([from, to]: [f64; 2], colour: Colour) -> Self {
        Self::new(Style::Area, rectangle([f64::NEG_INFINITY, from], [f64::INFINITY, to]), colour)
    }

    /// Lists it in the legend.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    pub(super) fn is_bars(&self) -> bool {
        self.style == Style::Bars
    }

    /// Draws it through `pixels`, which stand for its points.
    pub(super) fn draw(&self, pixels: Vec<[f64; 2]>, shapes: &mut Vec<Shape>) {
        let colour = self.colour;
        let line =
            |points: &[[f64; 2]], width| Shape::Line { points: points.to_vec(), colour, width };
        let broken = |point: &[f64; 2]| point[0].is_nan() || point[1].is_nan();
        match self.style {
            Style::Line { width } => shapes.extend(
                pixels.split(broken).filter(|run| run.len() > 1).map(|run| line(run, width)),
            ),
            Style::Bars => shapes.extend(pixels.chunks_exact(2).map(|ends| line(ends, 1.2))),
            Style::Area => shapes.push(Shape::Polygon { points: pixels, colour }),
            Style::Dots => {
                let radius = (11.0 * (self.points.len() as f64).powf(-0.27)).clamp(1.0, 3.6);
                let centres = pixels.into_iter().filter(|point| !broken(point));
                shapes.extend(centres.map(|centre| Shape::Disc { centre, radius, colour }));
            }
        }
    }

    /// Draws its sample in a legend, centred on a point.
    pub(super) fn draw_key(&self, [x, y]: [f64; 2], shapes: &mut Vec<Shape>) {
        match self.style {
            Style::Dots => {
                shapes.push(Shape::Disc { centre: [x, y], radius: 3.6, colour: self.colour })
            }
            Style::Area => self.draw(rectangle([x - 11.0, y - 6.0], [x + 11.0, y + 6.0]), shapes),
            Style::Line { .. } | Style::Bars => {
                self.draw(vec![[x - 11.0, y], [x + 11.0, y]], shapes)
            }
        }
    }
}
