//! `report.html`: the answer, its figures, the fit, the warnings, and how to repeat the run.

use geophys_figure::Figure;
use geophys_io::Source;

use super::html::{Cell, Html};
use super::settings_file;
use crate::error::Result;
use crate::folder::digest;
use crate::report::{RESULT, Report};
use crate::text::{Body, Entry};
use crate::warning::Warning;

/// A figure with more points than this is smaller as a PNG, and quicker to show and to print.
const MOST_POINTS_IN_SVG: usize = 5000;

/// A PNG of more bytes than this is drawn again with half the resolution.
const LARGEST_PNG: usize = 500_000;

/// An input of more bytes than this is named, and not quoted.
const LONGEST_QUOTED: usize = 20_000;

/// The figures that show the fit or the search, by the ends of their names.
const OF_THE_FIT: [&str; 7] =
    ["fit", "observed", "predicted", "residual", "front", "trade-offs", "convergence"];

/// A figure, with its PNG if that has been made.
pub struct Drawing<'a> {
    pub name: &'a str,
    pub figure: Figure,
    pub png: Option<&'a [u8]>,
}

/// It holds no time or date, so that a repeat of the run gives the same page.
pub fn of_result(report: &Report, drawings: &[Drawing<'_>]) -> Result<String> {
    let caption = report.caption();
    let mut html = Html::new(&caption);
    html.note(&format!("geophys {}, invert {}", env!("CARGO_PKG_VERSION"), report.problem));
    let text = report.text();
    let (of_the_fit, of_the_answer): (Vec<_>, Vec<_>) = drawings
        .iter()
        .partition(|drawing| OF_THE_FIT.iter().any(|end| drawing.name.ends_with(end)));

    answer(text.entries(), report.warnings(), &mut html);
    if !of_the_answer.is_empty() {
        html.section("Figures");
        figures(&of_the_answer, &caption, &mut html)?;
    }
    html.section("Fit");
    html.facts(&lines(text.entries(), |body| matches!(body, Body::Fit(_))));
    figures(&of_the_fit, &caption, &mut html)?;
    html.section("Warnings");
    match report.warnings() {
        [] => html.paragraph("None."),
        warnings => html.list(warnings.iter().map(sentence)),
    }
    inputs(report, &mut html);
    Ok(html.finish())
}

fn answer(entries: &[Entry], warnings: &[Warning], html: &mut Html) {
    html.section("Answer");
    html.facts(&lines(entries, |body| matches!(body, Body::Answer(_))));
    match warnings {
        [] => {}
        [only] => html.alert(&format!("Warning: {only}.")),
        [first, others @ ..] => {
            html.alert(&format!("Warning: {first}. See {} more under Warnings.", others.len()))
        }
    }
    for entry in entries {
        let Body::Table(rows) = &entry.body else { continue };
        let cells = |row: &Vec<String>| row.iter().cloned().map(Cell::from).collect();
        html.heading(entry.label);
        html.table(&rows.iter().map(cells).collect::<Vec<_>>());
        entry.notes.iter().for_each(|note| html.note(note));
    }
}

/// The labelled lines of one kind, each followed by its notes.
fn lines(entries: &[Entry], is_wanted: fn(&Body) -> bool) -> Vec<(&'static str, String)> {
    let mut facts = Vec::new();
    for entry in entries.iter().filter(|entry| is_wanted(&entry.body)) {
        if let Body::Answer(line) | Body::Fit(line) = &entry.body {
            facts.push((entry.label, line.clone()));
            facts.extend(entry.notes.iter().map(|note| ("", note.clone())));
        }
    }
    facts
}

fn sentence(warning: &Warning) -> String {
    format!("{warning}.")
}

fn figures(drawings: &[&Drawing<'_>], caption: &str, html: &mut Html) -> Result {
    for Drawing { figure, png, .. } in drawings {
        if figure.point_count() <= MOST_POINTS_IN_SVG {
            html.svg(figure.title(), &figure.svg(caption));
            continue;
        }
        let png = png.map_or_else(|| figure.png(caption), |made| Ok(made.to_vec()))?;
        if png.len() <= LARGEST_PNG {
            html.png(figure.title(), &png, "sharp");
        } else {
            html.png(figure.title(), &figure.small_png(caption)?, "small");
        }
    }
    Ok(())
}

fn inputs(report: &Report, html: &mut Html) {
    html.section("Inputs and settings");
    html.facts(&report.setup(false));
    html.heading("Files");
    for source in report.sources.iter().chain(&report.other_files) {
        if source.is_encoded()
            && let Ok(file) = source.to_bytes()
        {
            html.paragraph(&format!("{}: {} bytes", source.name(), file.content().len()));
            html.note(&format!("SHA-256: {}", digest(file.content())));
            continue;
        }
        let text = source.text();
        html.paragraph(&format!("{}: {} lines", source.name(), text.lines().count()));
        html.note(&format!("SHA-256 of its text: {}", digest(text.as_bytes())));
        if text.len() <= LONGEST_QUOTED {
            html.folded("Its text", text);
        }
    }
    html.heading("To repeat the run");
    let command = format!("geophys invert {}", report.problem);
    html.paragraph(&format!(
        "The {RESULT} that goes with this page holds the inputs and the settings:"
    ));
    html.verbatim(&format!("{command} {RESULT}"));
    html.paragraph("Without it, save these settings as settings.toml, and give the files:");
    html.verbatim(&settings_file::of(&report.settings));
    let files: Vec<_> = report.sources.iter().map(argument).collect();
    html.verbatim(&format!("{command} {} --config settings.toml", files.join(" ")));
}

/// A file's name as one word of a Unix shell.
fn argument(source: &Source) -> String {
    let name = source.name();
    match name.chars().all(|letter| letter.is_alphanumeric() || "-_./".contains(letter)) {
        true => name.to_owned(),
        false => format!("'{}'", name.replace('\'', r"'\''")),
    }
}
