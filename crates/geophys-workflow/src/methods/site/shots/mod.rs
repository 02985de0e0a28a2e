//! A site's shot records: reading them, and showing how the profile explains them.

mod figures;
mod findings;
mod wavefield;

pub use findings::ShotFits;
use geophys_figure::span;
use geophys_invert::site::Shot;
use geophys_io::Source;
use geophys_io::records::{Acquisition, read_record_files};
use geophys_process::gathers::Gather;
use geophys_process::waves::{Component, Record};

use super::File;
use crate::error::{At, Error, Result};
use crate::input::Input;
use crate::warning::Code;

/// The records of a site, as the gathers that are fitted.
#[derive(Default)]
pub struct Shots {
    /// One for each file of records.
    pub(super) files: Vec<File>,
    /// One for each record.
    names: Vec<String>,
    gathers: Vec<Gather>,
}

impl Shots {
    pub fn read(sources: &[&Source], known: &Acquisition, input: &mut Input<'_>) -> Result<Self> {
        if sources.is_empty() {
            return Ok(Self::default());
        }
        let loaded = read_record_files(sources.iter().map(|source| source.to_bytes()), known)?;
        loaded.warnings().iter().for_each(|warning| input.warn(Code::Reading, warning));
        let file = |source: &&Source| File {
            name: source.name().to_owned(),
            reading: reading_of(source.name(), loaded.reading()),
        };
        let files = sources.iter().map(file).collect();
        let records = loaded.into_value();
        let names: Vec<String> =
            records.iter().map(|record| record.name().unwrap_or_default().to_owned()).collect();
        refuse_horizontal(&records, &names)?;
        for (record, name) in records.iter().zip(&names) {
            if let Some(place) = record.apparent_source() {
                let place = metres(place);
                let doubt =
                    format!("its waves spread from {place} m, which is not its source's place");
                input.warn(Code::Data, format!("{name}: {doubt}; --source gives that"));
            }
        }
        let gathers = Gather::all(&records)?;
        let shots = Self { files, names, gathers };
        for gather in shots.gathers.iter().filter(|gather| !gather.clipped().is_empty()) {
            let places = gather.clipped().iter().map(|&place| metres(place));
            let places = places.collect::<Vec<_>>().join(", ");
            let name = shots.name(gather);
            input.warn(
                Code::Data,
                format!("{name}: the traces at {places} m are clipped, and are left out"),
            );
        }
        Ok(shots)
    }

    pub fn is_empty(&self) -> bool {
        self.gathers.is_empty()
    }

    /// The spectra of each gather.
    pub fn spectra(&self) -> Result<Vec<Shot>> {
        let shot = |gather: &Gather| {
            let mut shot =
                Shot::new(gather.source(), gather.receivers().to_vec(), gather.damping())?;
            for noise in gather.noise() {
                let values = gather.spectrum(noise.frequency());
                shot = shot.with_spectrum(
                    noise.frequency(),
                    &values,
                    noise.sizes(),
                    noise.coherence(),
                )?;
            }
            Ok::<_, geophys_invert::Error>(shot)
        };
        self.gathers.iter().map(|gather| shot(gather).at(self.name(gather))).collect()
    }

    /// How many records there are and what they span, as a phrase.
    pub fn extent(&self) -> String {
        let receivers = self.gathers.iter().flat_map(Gather::receivers).copied();
        let mut sources: Vec<f64> = self.gathers.iter().map(Gather::source).collect();
        sources.sort_by(f64::total_cmp);
        sources.dedup();
        let records = match self.names.len() {
            1 => "1 shot".to_owned(),
            count => format!("{count} shots in all"),
        };
        let places = sources.iter().map(|&place| metres(place)).collect::<Vec<_>>().join(", ");
        format!("{records}, from {places} m, on receivers at {} m", span(receivers))
    }

    /// The names of a gather's records.
    fn records(&self, gather: &Gather) -> Vec<&str> {
        gather.records().iter().map(|&index| &*self.names[index]).collect()
    }

    fn name(&self, gather: &Gather) -> String {
        match self.records(gather)[..] {
            [first, second] => format!("{first} and {second}"),
            [first, ref repeats @ ..] if !repeats.is_empty() => {
                format!("{first} and its {} repeats", repeats.len())
            }
            ref one => one.concat(),
        }
    }

    /// Which records each shot of the library's warnings is.
    pub fn legend(&self) -> impl Iterator<Item = String> {
        let numbered = (1..).zip(&self.gathers);
        numbered.map(|(number, gather)| {
            let is_split =
                self.gathers.iter().filter(|other| other.records() == gather.records()).count() > 1;
            let side = format!(" from {} m outward", metres(gather.receivers()[0]));
            format!("shot {number} is {}{}", self.name(gather), if is_split { &side } else { "" })
        })
    }
}

/// A place on the line, to the centimetre.
fn metres(place: f64) -> String {
    ((100.0 * place).round() / 100.0 + 0.0).to_string()
}

/// From the reading of all records, whose lines start with their names, that of a file's first.
fn reading_of(file: &str, all: &str) -> String {
    let own = all.lines().filter_map(|line| line.strip_prefix(file));
    let first = own.filter_map(|rest| rest.strip_prefix(": ").or(rest.strip_prefix(", "))).next();
    first.unwrap_or_default().to_owned()
}

fn refuse_horizontal(records: &[Record], names: &[String]) -> Result {
    for (record, name) in records.iter().zip(names) {
        if let Some(component) = record.component().filter(|&own| own != Component::Vertical) {
            let cause =
                format!("its traces are {component}, and only vertical ones are fitted whole");
            let help = "make a curve of them with `geophys process pick`, and give that";
            return Err(Error::input(cause, help).at(name));
        }
    }
    Ok(())
}
