//! Maps of the fit, and of the bodies.

use geophys_figure::{Figure, GREY, INK, Panel, Series, Shading, extent};
use geophys_invert::{Station, Survey};

use super::volume::{Volume, length};
use super::words::Words;

/// More stations than this would hide the model under their dots.
const MOST_DOTS: usize = 5000;

fn size(aspect: f64) -> [f64; 2] {
    [860.0, (620.0 * aspect).clamp(260.0, 760.0) + 130.0]
}

fn places(survey: &Survey) -> impl Iterator<Item = [f64; 2]> + Clone {
    survey.stations().iter().map(|station| [station.x(), station.northing().unwrap_or(0.0)])
}

pub fn of_the_fit(
    words: &Words,
    survey: &Survey,
    predicted: &[f64],
) -> [(&'static str, Figure); 3] {
    let observed: Vec<f64> = survey.stations().iter().map(Station::value).collect();
    let residuals: Vec<f64> = observed.iter().zip(predicted).map(|(o, p)| o - p).collect();
    let data = Shading::sequential(words.data_scale, observed.iter().chain(predicted).copied());
    let misfit =
        Shading::diverging(format!("Residual ({})", words.data_unit), residuals.iter().copied());
    let side = |axis: usize| length(extent(places(survey).map(|place| place[axis]))).max(1e-9);
    let map = |title: &str, values: &[f64], shading: &Shading| {
        let spots = Series::spots(places(survey).zip(values.iter().copied()), shading);
        Figure::new(title, size(side(1) / side(0)))
            .with(Panel::map().with(spots).with_colour_bar(shading.clone()))
    };
    [
        ("observed", map(&format!("Observed {}", words.data), &observed, &data)),
        ("predicted", map(&format!("Predicted {}", words.data), predicted, &data)),
        ("residual", map("Observed minus predicted", &residuals, &misfit)),
    ]
}

pub fn of_the_bodies(volume: &Volume<'_>, survey: &Survey, shading: &Shading) -> Figure {
    let mut map = strongest_alone(volume, shading);
    if survey.stations().len() <= MOST_DOTS {
        map.add(Series::dots(places(survey), GREY).sized(1.0));
    }
    Figure::new("The bodies, on the strongest value under each place", size(volume.aspect()))
        .with(map.with(numbers(volume)))
}

/// A map of the strongest value under each place, with these `lines` and the bodies' numbers.
pub fn strongest(volume: &Volume<'_>, shading: &Shading, lines: &[[[f64; 2]; 2]]) -> Panel {
    let draw = |map: Panel, &ends| map.with(Series::line(ends, INK).sized(1.0));
    lines.iter().fold(strongest_alone(volume, shading), draw).with(numbers(volume))
}

fn strongest_alone(volume: &Volume<'_>, shading: &Shading) -> Panel {
    volume.map("", shading, |column| {
        volume.column(column).iter().flatten().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()))
    })
}

/// The first is drawn last, so that none hides it.
fn numbers(volume: &Volume<'_>) -> Series {
    let bodies = volume.bodies.iter().enumerate().rev();
    Series::badges(
        bodies.map(|(index, body)| ([body.centre[0], body.centre[1]], (index + 1).to_string())),
    )
}
