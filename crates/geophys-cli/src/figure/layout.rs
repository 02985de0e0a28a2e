//! Placing the title, the panels and their axes.

use super::shape::{Colour, Shape, Text, WHITE, rectangle};
use super::{Figure, GREY, INK, Panel, font, legend};

const GRID: Colour = Colour([236, 236, 236]);
const TICK_TEXT: f64 = 13.0;
const LABEL_TEXT: f64 = 14.5;

/// The room around a panel's frame: left, top, right and bottom.
const MARGINS: [f64; 4] = [88.0, 8.0, 26.0, 54.0];

/// The height of the title and caption.
const HEAD: f64 = 62.0;

pub(super) fn figure(figure: &Figure, caption: &str) -> Vec<Shape> {
    let [width, height] = figure.size;
    let mut shapes = vec![
        Shape::Polygon { points: rectangle([0.0; 2], figure.size), colour: WHITE },
        Shape::Text(Text::new(&figure.title, [MARGINS[0], 32.0], 0.0, 18.0)),
        Shape::Text(Text {
            colour: GREY,
            ..Text::new(caption, [MARGINS[0], 54.0], 0.0, TICK_TEXT)
        }),
    ];
    let along = usize::from(!figure.side_by_side);
    let (mut start, end) = ([0.0, HEAD], [width, height - 6.0]);
    let margins = (MARGINS[along] + MARGINS[along + 2]) * figure.panels.len() as f64;
    let per_share = (end[along] - start[along] - margins)
        / figure.panels.iter().map(|panel| panel.share).sum::<f64>();
    for each in &figure.panels {
        let low = [start[0] + MARGINS[0], start[1] + MARGINS[1]];
        let mut high = [end[0] - MARGINS[2], end[1] - MARGINS[3]];
        high[along] = low[along] + per_share * each.share;
        start[along] = high[along] + MARGINS[along + 2];
        panel(each, low, high, &mut shapes);
    }
    shapes
}

fn panel(panel: &Panel, [left, top]: [f64; 2], [right, bottom]: [f64; 2], shapes: &mut Vec<Shape>) {
    let points = |bars: bool| {
        panel.series.iter().filter(move |s| s.is_bars() == bars).flat_map(|s| &s.points)
    };
    // Error bars widen the range a little, but a few huge ones must not flatten the data.
    let [low, high] = super::extent(points(false).map(|point| point[1]));
    let slack = 0.15 * (high - low);
    let bar_ends = points(true).map(|point| point[1].max(low - slack).min(high + slack));
    let x = panel.x.scale(points(false).map(|point| point[0]), [left, right]);
    let y = panel.y.scale(points(false).map(|point| point[1]).chain(bar_ends), [bottom, top]);

    let line = |from, to, colour| Shape::Line { points: vec![from, to], colour, width: 1.0 };
    for (at, label) in x.ticks(80.0) {
        shapes.extend([
            line([at, top], [at, bottom], GRID),
            line([at, bottom], [at, bottom + 5.0], INK),
        ]);
        shapes.push(Shape::Text(Text::new(&label, [at, bottom + 21.0], 0.5, TICK_TEXT)));
    }
    let mut widest = 0.0_f64;
    for (at, label) in y.ticks(34.0) {
        shapes
            .extend([line([left, at], [right, at], GRID), line([left - 5.0, at], [left, at], INK)]);
        shapes.push(Shape::Text(Text::new(&label, [left - 9.0, at + 4.5], 1.0, TICK_TEXT)));
        widest = widest.max(font::width(&label, TICK_TEXT));
    }
    let beside = [left - (widest + 20.0).clamp(56.0, MARGINS[0] - 14.0), 0.5 * (top + bottom)];
    shapes.push(Shape::Text(Text {
        upright: true,
        ..Text::new(&panel.y.label, beside, 0.5, LABEL_TEXT)
    }));
    shapes.push(Shape::Text(Text::new(
        &panel.x.label,
        [0.5 * (left + right), bottom + 43.0],
        0.5,
        LABEL_TEXT,
    )));

    let first = shapes.len();
    for series in &panel.series {
        series.draw(
            series.points.iter().map(|point| [x.pixel(point[0]), y.pixel(point[1])]).collect(),
            shapes,
        );
    }
    let key = legend::draw(&panel.series, &shapes[first..], [left, top], [right, bottom]);
    shapes.push(Shape::Line {
        points: rectangle([left, top], [right, bottom]),
        colour: INK,
        width: 1.0,
    });
    shapes.extend(key);
}
