//! The bodies as drill targets: in the summary, in a table of their own, and in the result.

use geophys_figure::{extent, rounded};
use geophys_invert::Survey;
use geophys_io::Csv;
use serde_json::Value;

use super::inverse::Body;
use super::volume::Volume;
use super::words::Words;
use crate::text::Text;

pub struct Targets<'a> {
    words: &'a Words,
    targets: Vec<Target<'a>>,
    /// How many of them the summary lists.
    listed: usize,
}

struct Target<'a> {
    body: &'a Body,
    /// Of the centre and of the top, below the ground over the centre.
    depth: f64,
    top_depth: f64,
    /// Whether its centre is outside the rectangle of the stations.
    is_outside: bool,
}

impl<'a> Targets<'a> {
    pub fn new(words: &'a Words, bodies: &'a [Body], volume: &Volume<'_>, survey: &Survey) -> Self {
        let stations = survey.stations().iter();
        let [west, east] = extent(stations.clone().map(|station| station.x()));
        let [south, north] = extent(stations.filter_map(|station| station.northing()));
        let target = |body: &'a Body| {
            let [easting, northing, _] = body.centre;
            Target {
                body,
                depth: volume.depth(body.centre).max(0.0),
                top_depth: volume.depth([easting, northing, body.top]).max(0.0),
                is_outside: !(west..=east).contains(&easting)
                    || !(south..=north).contains(&northing),
            }
        };
        Self { words, targets: bodies.iter().map(target).collect(), listed: volume.bodies.len() }
    }

    pub fn keys(&self) -> Vec<Value> {
        let keys = |target: &Target<'_>| {
            let mut keys = target.body.keys.clone();
            keys["depth_m"] = target.depth.into();
            keys["top_depth_m"] = target.top_depth.into();
            keys["outside_survey"] = target.is_outside.into();
            keys
        };
        self.targets.iter().map(keys).collect()
    }

    pub fn csv(&self) -> Csv {
        let places = [
            "easting_m",
            "northing_m",
            "elevation_m",
            "depth_m",
            "top_m",
            "top_depth_m",
            "bottom_m",
        ];
        let sizes = match self.words.is_magnetic() {
            true => ["volume_m3", "susceptibility_si", "peak_si"],
            false => ["volume_m3", "mass_kg", "peak_kg_m3"],
        };
        let mut csv = Csv::new([&["body"][..], &places, &sizes, &["outside_survey"]].concat());
        for (number, target) in (1_u32..).zip(&self.targets) {
            let Body { centre, top, bottom, volume, measure, peak, .. } = *target.body;
            let rest = [target.depth, top, target.top_depth, bottom, volume, measure, peak];
            let numbers = [f64::from(number)].into_iter().chain(centre).chain(rest);
            numbers.fold(&mut csv, |csv, value| csv.number(value));
            csv.text(&target.is_outside.to_string()).end_row();
        }
        csv
    }

    pub fn text(&self) -> Text {
        if self.targets.is_empty() {
            return Text::default().answer("Bodies", "none");
        }
        let is_magnetic = self.words.is_magnetic();
        let places =
            ["Body", "Easting (m)", "Northing (m)", "Elevation (m)", "Depth (m)", "To top (m)"];
        let sizes = match is_magnetic {
            true => ["Volume (m³)", "Mean (SI)", "Peak (SI)"],
            false => ["Volume (m³)", "Mass (kg)", "Peak (kg/m³)"],
        };
        let mut rows = vec![places.into_iter().chain(sizes).map(str::to_owned).collect::<Vec<_>>()];
        let listed = &self.targets[..self.listed];
        for (number, target) in (1_u32..).zip(listed) {
            let Body { centre, volume, measure, peak, .. } = *target.body;
            let mark = if target.is_outside { "*" } else { "" };
            let place = centre.into_iter().chain([target.depth, target.top_depth]);
            let mut row = vec![format!("{number}{mark}")];
            row.extend(place.map(|metres| format!("{metres:.1}")));
            row.push(format!("{volume:.2e}"));
            row.push(if is_magnetic { rounded(measure, 3) } else { format!("{measure:.3e}") });
            row.push(rounded(peak, 3));
            rows.push(row);
        }
        let mut text = Text::default().table("Bodies", rows).note(
            "Each body's centre, and its depth. Its top is its highest point, which need not lie over the centre.",
        );
        if listed.iter().any(|target| target.is_outside) {
            text = text.note(
                "* Beyond the stations, and so barely fixed: it may stand for a regional field.",
            );
        }
        match self.targets.len() - listed.len() {
            0 => text,
            more => text.note(format!("bodies.csv has these, and {more} more of smaller size.")),
        }
    }
}
