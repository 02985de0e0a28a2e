//! The things that a panel can show.

use crate::colour::{Colour, INK, WHITE};
use crate::shading::Shading;
use crate::shape::{Shape, Text, rectangle};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Line,
    Dots,
    /// Dots large enough to fill a map between them.
    Spots,
    /// Pairs of points, joined. They hardly widen the axes.
    Bars,
    /// Pairs of opposite corners.
    Tiles,
    Area,
    /// A short text on a white disc.
    Badges,
}

/// Points, and how they are drawn.
#[derive(Clone, Debug)]
pub struct Series {
    style: Style,
    pub(crate) points: Vec<[f64; 2]>,
    /// One for all, or one for each spot or tile.
    colours: Vec<Colour>,
    /// One for each badge.
    texts: Vec<String>,
    size: Option<f64>,
    pub(crate) name: Option<String>,
}

impl Series {
    fn new(style: Style, points: impl IntoIterator<Item = [f64; 2]>, colours: Vec<Colour>) -> Self {
        let points = points.into_iter().collect();
        Self { style, points, colours, texts: Vec::new(), size: None, name: None }
    }

    /// A line, which breaks at each NaN.
    pub fn line(points: impl IntoIterator<Item = [f64; 2]>, colour: Colour) -> Self {
        Self::new(Style::Line, points, vec![colour])
    }

    /// A thin line across the whole panel.
    pub fn level(y: f64, colour: Colour) -> Self {
        Self::line([[f64::NEG_INFINITY, y], [f64::INFINITY, y]], colour).sized(1.0)
    }

    /// A dot at each point.
    pub fn dots(points: impl IntoIterator<Item = [f64; 2]>, colour: Colour) -> Self {
        Self::new(Style::Dots, points, vec![colour])
    }

    /// Places on a map, coloured by their values.
    pub fn spots(values: impl IntoIterator<Item = ([f64; 2], f64)>, shading: &Shading) -> Self {
        let (points, colours): (Vec<_>, _) =
            values.into_iter().map(|(at, value)| (at, shading.colour(value))).unzip();
        Self::new(Style::Spots, points, colours)
    }

    /// Rectangles between two corners, coloured by their values.
    pub fn tiles(
        values: impl IntoIterator<Item = ([[f64; 2]; 2], f64)>,
        shading: &Shading,
    ) -> Self {
        let (corners, colours): (Vec<_>, _) =
            values.into_iter().map(|(at, value)| (at, shading.colour(value))).unzip();
        Self::new(Style::Tiles, corners.into_flattened(), colours)
    }

    /// One sigma above and below each point that has one, in a pale form of `colour`.
    pub fn error_bars(
        points: impl IntoIterator<Item = ([f64; 2], Option<f64>)>,
        colour: Colour,
    ) -> Self {
        let ends = points
            .into_iter()
            .filter_map(|([x, y], sigma)| Some([[x, y - sigma?], [x, y + sigma?]]));
        Self::new(Style::Bars, ends.flatten(), vec![colour.toward(WHITE, 0.6)])
    }

    /// A number or a letter or two at each point, on a white disc that any background leaves legible.
    pub fn badges(badges: impl IntoIterator<Item = ([f64; 2], String)>) -> Self {
        let (points, texts): (Vec<_>, _) = badges.into_iter().unzip();
        Self { texts, ..Self::new(Style::Badges, points, vec![INK]) }
    }

    /// A filled polygon.
    pub fn area(points: impl IntoIterator<Item = [f64; 2]>, colour: Colour) -> Self {
        Self::new(Style::Area, points, vec![colour])
    }

    /// A strip across the whole panel.
    pub fn band([from, to]: [f64; 2], colour: Colour) -> Self {
        Self::area(rectangle([f64::NEG_INFINITY, from], [f64::INFINITY, to]), colour)
    }

    /// Sets a line's width or a dot's radius, in pixels.
    #[must_use]
    pub fn sized(self, size: f64) -> Self {
        Self { size: Some(size), ..self }
    }

    /// Lists it in the legend.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    pub(crate) fn is_area(&self) -> bool {
        self.style == Style::Area
    }

    /// Whether it is a strip across the whole panel, which a legend may cover without hiding anything.
    pub(crate) fn is_backdrop(&self) -> bool {
        self.is_area() && self.points.iter().all(|point| point[0].is_infinite())
    }

    pub(crate) fn is_bars(&self) -> bool {
        self.style == Style::Bars
    }

    /// Draws it through `pixels`, which stand for its points, in a panel of this `area`.
    pub(crate) fn draw(&self, pixels: Vec<[f64; 2]>, area: f64, shapes: &mut Vec<Shape>) {
        let Some(&colour) = self.colours.first() else { return };
        let line = |points: &[[f64; 2]], width| Shape::Line {
            points: points.to_vec(),
            colour,
            width: self.size.unwrap_or(width),
        };
        let broken = |point: &[f64; 2]| point[0].is_nan() || point[1].is_nan();
        let (count, colours) = (self.points.len() as f64, self.colours.iter().copied().cycle());
        match self.style {
            Style::Line => shapes
                .extend(pixels.split(broken).filter(|run| run.len() > 1).map(|run| line(run, 2.0))),
            Style::Bars => shapes.extend(pixels.chunks_exact(2).map(|ends| line(ends, 1.2))),
            Style::Area => shapes.push(Shape::Polygon { points: pixels, colour }),
            Style::Badges => {
                for (centre, text) in
                    pixels.into_iter().zip(&self.texts).filter(|(at, _)| !broken(at))
                {
                    shapes.extend([
                        Shape::Disc { centre, radius: 9.5, colour },
                        Shape::Disc { centre, radius: 8.5, colour: WHITE },
                        Shape::Text(Text::new(text, [centre[0], centre[1] + 4.0], 0.5, 11.0)),
                    ]);
                }
            }
            Style::Tiles => {
                shapes.extend(
                    pixels
                        .as_chunks()
                        .0
                        .iter()
                        .zip(colours)
                        .map(|(&corners, colour)| Shape::Tile { corners, colour }),
                );
            }
            Style::Dots | Style::Spots => {
                let radius = self.size.unwrap_or(match self.style {
                    Style::Spots => (0.42 * (area / count).sqrt()).clamp(1.0, 11.0),
                    _ => (11.0 * count.powf(-0.27)).clamp(1.0, 3.6),
                });
                let discs = pixels.into_iter().zip(colours).filter(|(centre, _)| !broken(centre));
                shapes.extend(discs.map(|(centre, colour)| Shape::Disc { centre, radius, colour }));
            }
        }
    }

    /// Draws its sample in a legend, centred on a point.
    pub(crate) fn draw_key(&self, [x, y]: [f64; 2], shapes: &mut Vec<Shape>) {
        let Some(&colour) = self.colours.first() else { return };
        let size = |usual: f64| self.size.map_or(usual, |size| size.clamp(usual, 7.0));
        shapes.push(match self.style {
            Style::Dots | Style::Spots | Style::Badges => {
                Shape::Disc { centre: [x, y], radius: size(3.6), colour }
            }
            Style::Area | Style::Tiles => {
                Shape::Tile { corners: [[x - 11.0, y - 6.0], [x + 11.0, y + 6.0]], colour }
            }
            Style::Line | Style::Bars => {
                Shape::Line { points: vec![[x - 10.0, y], [x + 10.0, y]], colour, width: size(2.0) }
            }
        });
    }
}
