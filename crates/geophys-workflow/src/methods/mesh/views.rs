//! The sections and slices that were asked for, checked before the search.

use geophys_figure::{extent, span};
use geophys_forward::prisms::Mesh;

use super::Section;
use super::settings::Shared;
use super::slices::Level;
use super::volume::crossings;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::list::List;

/// So many sections fit in one figure.
const MOST_SECTIONS: usize = 12;

/// Of each kind.
const MOST_SLICES: usize = 200;

const MOST_EXAGGERATION: f64 = 1000.0;

pub struct Views {
    pub sections: Vec<Section>,
    pub exaggeration: Option<f64>,
    /// If there are none, they follow the model.
    pub levels: Vec<Level>,
}

impl Views {
    /// It leaves each list in `settings` as its numbers.
    pub fn new(
        settings: &mut Shared,
        input: &mut Input<'_>,
        mesh: &Mesh,
        ground: &[f64],
    ) -> Result<Self> {
        check_sections(&settings.section, mesh)?;
        let is_odd = |factor: &f64| !(1.0 / MOST_EXAGGERATION..=MOST_EXAGGERATION).contains(factor);
        if let Some(factor) = settings.exaggeration.filter(is_odd) {
            return Err(Error::input(
                format!("--exaggeration is {factor}"),
                "give a factor such as 2",
            ));
        }
        let [bottom, top] = extent(mesh.edges()[2].iter().copied());
        let [_, summit] = extent(ground.iter().copied());
        let depths = levels("--depths", &mut settings.depths, [0.0, summit - bottom], input)?;
        let elevations = levels("--elevations", &mut settings.elevations, [bottom, top], input)?;
        let levels = depths.into_iter().map(Level::Depth);
        Ok(Self {
            sections: settings.section.clone(),
            exaggeration: settings.exaggeration,
            levels: levels.chain(elevations.into_iter().map(Level::Elevation)).collect(),
        })
    }
}

fn check_sections(sections: &[Section], mesh: &Mesh) -> Result {
    if sections.len() > MOST_SECTIONS {
        let help = format!("give at most {MOST_SECTIONS}; ParaView cuts model.vtk anywhere");
        return Err(Error::input(format!("there are {} sections", sections.len()), help));
    }
    let sides = [0, 1].map(|axis| extent(mesh.edges()[axis].iter().copied()));
    match sections.iter().find(|section| crossings(mesh, section.ends(sides)).is_empty()) {
        Some(section) => {
            let [easting, northing] = sides.map(span);
            let help = format!("draw it within easting {easting} m and northing {northing} m");
            Err(Error::input(format!("--section {section} does not cross the mesh"), help))
        }
        None => Ok(()),
    }
}

/// A list's numbers in order, each once.
fn levels(
    flag: &str,
    list: &mut Option<List>,
    [low, high]: [f64; 2],
    input: &mut Input<'_>,
) -> Result<Vec<f64>> {
    let Some(list) = list else { return Ok(Vec::new()) };
    if let Some(path) = list.file() {
        input.open(path)?;
    }
    let (mut numbers, warnings) = list.expand(flag)?;
    input.warnings.extend(warnings);
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    if numbers.len() > MOST_SLICES {
        let cause = format!("{flag} has {} numbers", numbers.len());
        return Err(Error::input(cause, format!("give at most {MOST_SLICES}")));
    }
    if let Some(stray) = numbers.iter().find(|number| !(low..=high).contains(number)) {
        let help = format!("give {} m; depths count down from the ground", span([low, high]));
        return Err(Error::input(format!("{flag} has {stray}, which is outside the mesh"), help));
    }
    *list = List::Numbers(numbers.clone());
    Ok(numbers)
}
