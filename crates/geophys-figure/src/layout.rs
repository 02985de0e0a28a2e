//! Placing the title, the panels and their axes.

use crate::axis::{Axis, Scale};
use crate::colour::{Colour, GREY, INK, WHITE};
use crate::font;
use crate::legend::Legend;
use crate::panel::Panel;
use crate::series::Series;
use crate::shading::Shading;
use crate::shape::{Shape, Text, rectangle};

const GRID: Colour = Colour([236, 236, 236]);
const TITLE_TEXT: f64 = 18.0;
const TICK_TEXT: f64 = 13.0;
const LABEL_TEXT: f64 = 14.5;

/// The room around a panel's frame: left, top, right and bottom.
const MARGINS: [f64; 4] = [92.0, 8.0, 26.0, 54.0];

/// The further room that a colour bar takes.
const COLOUR_BAR: f64 = 84.0;

/// The height of the title and caption, if each takes one line.
const HEAD: f64 = 62.0;

/// The distance between two lines of a title or a caption, in sizes of its text.
const LEADING: f64 = 1.3;

/// The top left corner and the bottom right one.
type Frame = [[f64; 2]; 2];

/// All that a figure shows.
pub(crate) struct Page<'a> {
    pub title: &'a str,
    pub caption: &'a str,
    pub size: [f64; 2],
    pub columns: usize,
    pub panels: &'a [Panel],
}

/// The shapes, and the size of the sheet that holds them.
pub(crate) fn figure(figure: &Page<'_>) -> (Vec<Shape>, [f64; 2]) {
    let (head, further) = head(figure);
    let [width, height] = [figure.size[0], figure.size[1] + further];
    let mut shapes =
        vec![Shape::Polygon { points: rectangle([0.0; 2], [width, height]), colour: WHITE }];
    shapes.extend(head);
    let rows: Vec<&[Panel]> = figure.panels.chunks(figure.columns).collect();
    // Shares apply along a single row or column; a grid is even.
    let share = |panel: &Panel, applies: bool| if applies { panel.share } else { 1.0 };
    let widths =
        rows.first().into_iter().copied().flatten().map(|panel| share(panel, rows.len() == 1));
    let heights = rows.iter().map(|row| share(&row[0], figure.columns == 1));
    let across = divide([0.0, width], widths.collect(), [MARGINS[0], MARGINS[2]]);
    let down = divide([HEAD + further, height - 6.0], heights.collect(), [MARGINS[1], MARGINS[3]]);
    for (panels, ends) in rows.iter().zip(down) {
        row(panels, &across, ends, &mut shapes);
    }
    (shapes, [width, height])
}

/// The title and the caption, and the height that they take beyond [`HEAD`].
fn head(figure: &Page<'_>) -> (Vec<Shape>, f64) {
    let room = figure.size[0] - MARGINS[0] - MARGINS[2];
    let parts = [(figure.title, 32.0, TITLE_TEXT, INK), (figure.caption, 54.0, TICK_TEXT, GREY)];
    let mut shapes = Vec::new();
    let mut further = 0.0;
    for (text, baseline, size, colour) in parts {
        for (index, line) in font::wrapped(text, size, room).into_iter().enumerate() {
            if index > 0 {
                further += (LEADING * size).round();
            }
            let text = Text::new(line, [MARGINS[0], baseline + further], 0.0, size);
            shapes.push(Shape::Text(Text { colour, ..text }));
        }
    }
    (shapes, further)
}

/// If any of a row's legends finds no free corner, all go above the frames, which so stay level.
fn row(panels: &[Panel], across: &[[f64; 2]], [top, bottom]: [f64; 2], shapes: &mut Vec<Shape>) {
    let frame = |index: usize, top: f64| {
        let [left, right] = across[index];
        let colour_bar = if panels[index].colour_bar.is_some() { COLOUR_BAR } else { 0.0 };
        [[left, top], [right - colour_bar, bottom]]
    };
    let legends: Vec<_> = (panels.iter().enumerate())
        .filter_map(|(index, panel)| Some((index, Legend::of(&panel.series)?)))
        .collect();
    let free_corner = |(index, legend): &(usize, Legend<'_>)| {
        let frame = frame(*index, top);
        let data = panels[*index].series.iter().filter(|series| !series.is_backdrop());
        legend.free_corner(&marks(data, &scales(&panels[*index], frame), frame), frame)
    };
    let corners: Option<Vec<_>> = legends.iter().map(free_corner).collect();
    let height_above = |(index, legend): &(usize, Legend<'_>)| {
        let [[left, _], [right, _]] = frame(*index, top);
        legend.height_above(right - left)
    };
    let top = match corners {
        Some(_) => top,
        None => top + legends.iter().map(height_above).fold(0.0, f64::max),
    };
    for (index, each) in panels.iter().enumerate() {
        panel(each, frame(index, top), shapes);
    }
    for (number, (index, legend)) in legends.iter().enumerate() {
        match &corners {
            Some(corners) => legend.draw_inside(corners[number], shapes),
            None => legend.draw_above(frame(*index, top), shapes),
        }
    }
}

/// Cuts a stretch into frames in proportion to `shares`, with margins before and after each.
fn divide(
    [mut start, end]: [f64; 2],
    shares: Vec<f64>,
    [before, after]: [f64; 2],
) -> Vec<[f64; 2]> {
    let unit = (end - start - (before + after) * shares.len() as f64) / shares.iter().sum::<f64>();
    let frame = |share: f64| {
        let ends = [start + before, start + before + unit * share];
        start = ends[1] + after;
        ends
    };
    shares.into_iter().map(frame).collect()
}

fn line(from: [f64; 2], to: [f64; 2], colour: Colour) -> Shape {
    Shape::Line { points: vec![from, to], colour, width: 1.0 }
}

fn scales(panel: &Panel, [[left, top], [right, bottom]]: Frame) -> (Scale, Scale) {
    let points = |bars: bool| {
        panel.series.iter().filter(move |s| s.is_bars() == bars).flat_map(|s| &s.points)
    };
    // Error bars widen the range a little, but a few huge ones must not flatten the data.
    let [low, high] = crate::extent(points(false).map(|point| point[1]));
    let slack = 0.15 * (high - low);
    let bar_ends = points(true).map(|point| point[1].max(low - slack).min(high + slack));
    let mut x = panel.x.scale(points(false).map(|point| point[0]), [left, right]);
    let mut y = panel.y.scale(points(false).map(|point| point[1]).chain(bar_ends), [bottom, top]);
    if let Some(factor) = panel.exaggeration {
        let coarser = x.per_pixel().max(y.per_pixel() * factor);
        x.widen_to(coarser);
        y.widen_to(coarser / factor);
    }
    (x, y)
}

/// What some series of a panel leave in its frame.
fn marks<'a>(
    series: impl IntoIterator<Item = &'a Series>,
    (x, y): &(Scale, Scale),
    [[left, top], [right, bottom]]: Frame,
) -> Vec<Shape> {
    let mut shapes = Vec::new();
    for series in series {
        let pixels = series.points.iter().map(|point| [x.pixel(point[0]), y.pixel(point[1])]);
        series.draw(pixels.collect(), (right - left) * (bottom - top), &mut shapes);
    }
    shapes
}

fn panel(panel: &Panel, frame: Frame, shapes: &mut Vec<Shape>) {
    let [[left, top], [right, bottom]] = frame;
    if let Some(shading) = &panel.colour_bar {
        colour_bar(shading, [right + 14.0, top], [right + 28.0, bottom], shapes);
    }
    let (x, y) = scales(panel, frame);
    for (at, label) in x.ticks(80.0) {
        shapes.extend([
            line([at, top], [at, bottom], GRID),
            line([at, bottom], [at, bottom + 5.0], INK),
        ]);
        shapes.push(Shape::Text(Text::new(&label, [at, bottom + 21.0], 0.5, TICK_TEXT)));
    }
    let mut widest = 0.0_f64;
    for (at, label) in y.ticks(38.0) {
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

    shapes.extend(marks(&panel.series, &(x, y), frame));
    shapes.push(Shape::Line {
        points: rectangle([left, top], [right, bottom]),
        colour: INK,
        width: 1.0,
    });
}

fn colour_bar(
    shading: &Shading,
    [left, top]: [f64; 2],
    [right, bottom]: [f64; 2],
    shapes: &mut Vec<Shape>,
) {
    let scale = Axis::linear("").spanning(shading.range).scale(std::iter::empty(), [bottom, top]);
    let value = |step: f64| shading.range[0] + (shading.range[1] - shading.range[0]) * step / 100.0;
    for step in (0..100).map(f64::from) {
        let corners = [[left, scale.pixel(value(step))], [right, scale.pixel(value(step + 1.0))]];
        shapes.push(Shape::Tile { corners, colour: shading.colour(value(step + 0.5)) });
    }
    shapes.push(Shape::Line {
        points: rectangle([left, top], [right, bottom]),
        colour: INK,
        width: 1.0,
    });
    for (at, label) in scale.ticks(40.0) {
        shapes.push(line([right, at], [right + 4.0, at], INK));
        shapes.push(Shape::Text(Text::new(&label, [right + 7.0, at + 4.5], 0.0, TICK_TEXT)));
    }
    let beside = [right + 72.0, 0.5 * (top + bottom)];
    shapes.push(Shape::Text(Text {
        upright: true,
        ..Text::new(&shading.label, beside, 0.5, LABEL_TEXT)
    }));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{PALETTE, SHADE};

    fn texts(title: &str, panel: Panel) -> (Vec<Text>, [f64; 2]) {
        let page = Page { title, caption: "", size: [600.0, 400.0], columns: 1, panels: &[panel] };
        let (shapes, size) = figure(&page);
        let text = |shape| if let Shape::Text(text) = shape { Some(text) } else { None };
        (shapes.into_iter().filter_map(text).collect(), size)
    }

    fn unit_square() -> Panel {
        Panel::new(Axis::linear("").spanning([0.0, 1.0]), Axis::linear("").spanning([0.0, 1.0]))
    }

    #[test]
    fn a_legend_takes_a_free_corner_or_leaves_the_frame() {
        // The legend's place, with the height of the frame's top: that of the tick at 1.
        let place = |series: Series| {
            let (texts, _) = texts("", unit_square().with(series.named("Key")));
            let key = texts.iter().find(|text| text.content == "Key").unwrap().at;
            let ticks = texts.iter().filter(|text| text.anchor == 1.0);
            (key, ticks.map(|tick| tick.at[1] - 4.5).fold(f64::MAX, f64::min))
        };
        let (key, top) = place(Series::line([[0.0, 0.0], [1.0, 1.0]], PALETTE[0]));
        assert!(key[0] < 200.0 && key[1] > top && key[1] < top + 40.0, "{key:?}");
        let (key, top) = place(Series::band([0.0, 1.0], SHADE));
        assert!(key[1] > top, "{key:?}");

        let cross = [[0.0, 0.0], [1.0, 1.0], [f64::NAN; 2], [0.0, 1.0], [1.0, 0.0]];
        let filled = rectangle([0.0; 2], [1.0; 2]);
        for series in [Series::line(cross, PALETTE[0]), Series::area(filled, PALETTE[0])] {
            let (key, top) = place(series);
            assert!(key[1] < top && key[1] > HEAD, "{key:?} against {top}");
        }
    }

    #[test]
    fn a_long_title_keeps_every_letter_on_the_sheet() {
        let title = format!("{} {}", "Vs30 of a site ".repeat(9), "ρ".repeat(120));
        let (texts, [width, height]) = texts(&title, unit_square());
        let lines: Vec<_> = texts.iter().filter(|text| text.size == TITLE_TEXT).collect();
        let shown: String = lines.iter().map(|line| line.content.replace(' ', "")).collect();
        assert_eq!(shown, title.replace(' ', ""));
        assert!(
            lines.iter().all(|line| line.at[0] + font::width(&line.content, line.size) < width)
        );
        assert!(height > 400.0 + TITLE_TEXT * (lines.len() - 1) as f64);
    }
}
