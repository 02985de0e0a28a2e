//! A site's Vs profile with its band, from any number of dispersion curves and shot records.

mod band;
mod findings;
mod fit;
mod measures;
mod profile;
mod shots;

use std::path::PathBuf;

use geophys_invert::dispersion::Curve;
use geophys_invert::site::Problem;
use geophys_io::Source;
use geophys_io::dispersion::{Borehole, read_borehole, read_curve};
use geophys_io::records::{Acquisition, is_record};
use geophys_process::waves::{Component, Traces, Window};
use metaheur::Sampler;
use shots::Shots;

use super::dispersion::{adjusted, doubt_sigma, findings::extent, of_kind};
use crate::error::{At, Error, Result};
use crate::findings::{Findings, Model};
use crate::input::Input;
use crate::list::List;
use crate::recipe::Recipe;
use crate::search::Search;
use crate::settings::settings;
use crate::traits::{Sampling, Traits};
use crate::uncertainty::Spread;
use crate::values::Range;
use crate::warning::Code;

/// In metres.
const USUAL_AVERAGES: [f64; 2] = [10.0, 30.0];

/// In m/s: the limit between NEHRP's classes C and B, which hazard maps take for rock.
const USUAL_BEDROCK: [f64; 1] = [760.0];

/// What a setting may be: a depth from a hand's breadth to the core, and a Vs from peat's to the mantle's.
const DEPTHS: Limits = Limits { least: 0.1, most: 3e6, unit: "m" };
const VELOCITIES: Limits = Limits { least: 10.0, most: 1e4, unit: "m/s" };

/// Each number of a list is a row of the summary, and a column of the samples.
const LONGEST_LIST: usize = 100;

settings! {
    /// A site's Vs profile with its band, Vs30 and classes, from any number of dispersion curves and shot records.
    ///
    /// It always samples, and uses no optimizer.
    Site {
        /// The water table's depth in metres. By default it is an unknown.
        water_table, with_water_table: Option<Range>,
        /// A log of Vs, to set beside the result. It is no part of the data.
        borehole, with_borehole: Option<PathBuf>,
        /// How deep the profile's figure goes, in metres. By default, past what the data resolve.
        depth, with_depth: Option<f64>,
        /// The depths in metres of travel-time averages of Vs. The default is 10 and 30.
        average_to, with_average_to: Option<List>,
        /// Each Vs in m/s whose depth is wanted, with the period of the ground above. The default is 760.
        bedrock_vs, with_bedrock_vs: Option<List>,
        /// Takes the curves for group velocities, where their files do not say.
        group, with_group: bool,
        /// Metres between the receivers of every record. By default each file says.
        spacing, with_spacing: Option<f64>,
        /// Metres from the source to the nearest receiver; each shot's waves show at which end.
        offset, with_offset: Option<f64>,
        /// The source's place, in metres from each file's first receiver toward its last.
        source, with_source: Option<f64>,
        /// Seconds between samples.
        interval, with_interval: Option<f64>,
        /// Uses only the samples within it.
        window, with_window: Option<Window>,
        /// Uses only these traces of each shot.
        traces, with_traces: Option<Traces>,
        /// Which of a receiver's components to read. Only the vertical is fitted.
        component, with_component: Option<Component>,
    }
}

/// A site's data, and what is asked of them.
pub struct Study {
    problem: Problem,
    /// One for each curve.
    files: Vec<File>,
    shots: Shots,
    /// Whether the first file is a curve, and not a record.
    starts_with_a_curve: bool,
    borehole: Option<(File, Borehole)>,
    water_table: Option<Range>,
    depth: Option<f64>,
    average_to: Vec<f64>,
    bedrock_vs: Vec<f64>,
}

struct File {
    name: String,
    reading: String,
}

impl Study {
    /// The thinnest layer that the data resolve, in metres.
    fn thinnest(&self) -> f64 {
        self.problem.thinnest_resolved()
    }
}

impl Recipe for Site {
    type Problem = Study;

    fn traits(&self) -> Traits {
        Traits {
            data: &["FILE"],
            takes_more: true,
            takes_records: true,
            tables: &["profile.csv"],
            sampling: Sampling::Always,
            ..Traits::new("site", "chains")
        }
    }

    fn prepare(&mut self, input: &mut Input<'_>) -> Result<Study> {
        input.refuse_region("a curve")?;
        let mut records = Vec::new();
        let mut tables = Vec::new();
        for source in input.sources {
            if is_record(&source.to_bytes()?) { &mut records } else { &mut tables }.push(source);
        }
        let shots = Shots::read(&records, &self.acquisition(), input)?;
        let (files, curves) = self.curves(&tables, input)?;
        let first = match files.first().filter(|file| file.name == input.source.name()) {
            Some(file) if curves.len() > 1 => (file, extent(&curves[0]) + " (curve 1)"),
            Some(file) => (file, extent(&curves[0])),
            None => (&shots.files[0], shots.extent()),
        };
        input.reading.clone_from(&first.0.reading);
        input.extent = first.1;
        let mut problem = match records[..] {
            [] => Problem::new(curves)?,
            [only] => Problem::from_shots(shots.spectra()?, curves).at(only.name())?,
            _ => Problem::from_shots(shots.spectra()?, curves)?,
        };
        self.warn_of_idle_flags(records.is_empty(), tables.is_empty(), input);
        if let Some(Range(depth)) = self.water_table {
            problem = problem.with_water_table(depth).at("--water-table")?;
        }
        let depth = self.depth.map(|depth| DEPTHS.check(depth)).transpose().at("--depth")?;
        let average_to = DEPTHS.list(&mut self.average_to, "--average-to", input)?;
        let bedrock_vs = VELOCITIES.list(&mut self.bedrock_vs, "--bedrock-vs", input)?;
        Ok(Study {
            problem,
            files,
            shots,
            starts_with_a_curve: tables
                .first()
                .is_some_and(|first| std::ptr::eq(*first, input.source)),
            borehole: self.borehole(input)?,
            water_table: self.water_table,
            depth,
            average_to: average_to.unwrap_or(USUAL_AVERAGES.into()),
            bedrock_vs: bedrock_vs.unwrap_or(USUAL_BEDROCK.into()),
        })
    }

    fn solve(study: &Study, search: &mut Search) -> Result<Findings> {
        if search.sampler == Sampler::default() {
            search.sampler = study.problem.usual_sampler();
        }
        findings::of(study, &study.problem.sample(&search.sampler, &search.run)?)
    }

    /// The answer is one of the samples, so they are there already.
    fn sample(_: &Study, best: &Findings, _: &Search) -> Result<Spread> {
        let missing = || Error::system("the site has no samples", "report this fault");
        best.posterior.clone().ok_or_else(missing)
    }

    /// The figure has its band from the start, and the spread of runs would only hide it.
    fn draw(_: &Study, _: &mut Findings, _: &Spread) -> Result {
        Ok(())
    }

    fn truth(_: &Study, source: &Source, _: &mut Input<'_>) -> Result<Model> {
        Err(Error::input("a site takes no true model", "give it as --borehole").at(source.name()))
    }
}

impl Site {
    fn acquisition(&self) -> Acquisition {
        let known = Acquisition::default();
        let known = self.spacing.map_or(known, |spacing| known.with_spacing(spacing));
        let known = self.offset.map_or(known, |offset| known.with_offset(offset));
        let known = self.source.map_or(known, |source| known.with_source(source));
        let known = self.interval.map_or(known, |interval| known.with_interval(interval));
        let known = self.window.map_or(known, |window| known.with_window(window));
        let known = self.traces.map_or(known, |traces| known.with_traces(traces));
        self.component.map_or(known, |component| known.with_component(component))
    }

    fn warn_of_idle_flags(&self, lacks_records: bool, lacks_curves: bool, input: &mut Input<'_>) {
        if lacks_records && self.acquisition() != Acquisition::default() {
            input.warn(
                Code::Unused,
                "the flags for records have no effect: no file is a shot record",
            );
        }
        let flags = [("--sigma", input.settings.sigma.is_some()), ("--group", self.group)];
        for (flag, _) in flags.into_iter().filter(|&(_, is_given)| lacks_curves && is_given) {
            input.warn(Code::Unused, format!("{flag} has no effect: no file is a curve"));
        }
    }

    fn curves(
        &self,
        sources: &[&Source],
        input: &mut Input<'_>,
    ) -> Result<(Vec<File>, Vec<Curve>)> {
        let options = of_kind(input.settings.reading_options(), self.group);
        let mut files: Vec<File> = Vec::new();
        let mut curves = Vec::new();
        for source in sources {
            let loaded = read_curve(source, &options)?;
            let file =
                File { name: source.name().to_owned(), reading: loaded.reading().to_owned() };
            let curve = match input.sources.len() {
                1 => input.data(loaded),
                _ => input.noted(source, loaded),
            };
            let curve = adjusted(&curve, input).at(source.name())?;
            if let Some(twin) = curves.iter().position(|earlier| *earlier == curve) {
                let cause = format!("this is the same curve as {}", files[twin].name);
                let help = "give each measurement once, or the band would be too narrow";
                return Err(Error::input(cause, help).at(source.name()));
            }
            files.push(file);
            curves.push(curve);
        }
        if let Some(first) = curves.first() {
            doubt_sigma(first, input);
        }
        Ok((files, curves))
    }

    fn borehole(&self, input: &mut Input<'_>) -> Result<Option<(File, Borehole)>> {
        let Some(path) = &self.borehole else { return Ok(None) };
        let source = input.open(path)?;
        let loaded = read_borehole(&source, &input.settings.options_for_others())?;
        let file = File { name: source.name().to_owned(), reading: loaded.reading().to_owned() };
        Ok(Some((file, input.noted(&source, loaded))))
    }
}

struct Limits {
    least: f64,
    most: f64,
    unit: &'static str,
}

impl Limits {
    fn check(&self, value: f64) -> Result<f64> {
        let Self { least, most, unit } = *self;
        if (least..=most).contains(&value) {
            return Ok(value);
        }
        let help = format!("give {least} to {most}, in {unit}");
        Err(Error::input(format!("{value} {unit} is out of range"), help))
    }

    /// A list's numbers in rising order, which it leaves in its place so that a repeat needs no file.
    fn list(
        &self,
        list: &mut Option<List>,
        flag: &str,
        input: &mut Input<'_>,
    ) -> Result<Option<Vec<f64>>> {
        let Some(list) = list else { return Ok(None) };
        if let Some(path) = list.file().filter(|path| path.is_file()) {
            input.open(path)?;
        }
        let (mut numbers, warnings) = list.expand(flag)?;
        input.warnings.extend(warnings);
        if numbers.len() > LONGEST_LIST {
            let cause = format!("the list has {} numbers", numbers.len());
            return Err(Error::input(cause, format!("give at most {LONGEST_LIST}")).at(flag));
        }
        for &number in &numbers {
            self.check(number).at(flag)?;
        }
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        *list = List::Numbers(numbers.clone());
        Ok(Some(numbers))
    }
}
