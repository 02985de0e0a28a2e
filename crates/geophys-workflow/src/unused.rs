//! Settings that were given and have no effect. None is passed over in silence.

use std::fmt::Display;

use crate::optimizers::lacks_population;
use crate::search::{SAMPLER, Search};
use crate::spec::Spec;
use crate::traits::{FRONT, Sampling, Traits};
use crate::warning::{Code, Warning};

pub struct Unused {
    pub setting: String,
    reason: String,
}

impl Unused {
    pub fn new(setting: impl Display, reason: impl Display) -> Self {
        Self { setting: setting.to_string(), reason: reason.to_string() }
    }

    /// Those of `settings` that were given, each as its name and whether it was.
    pub fn among(settings: &[(&str, bool)], reason: impl Display) -> Vec<Self> {
        let given = settings.iter().filter(|(_, is_given)| *is_given);
        given.map(|(setting, _)| Self::new(setting, &reason)).collect()
    }

    pub fn sheet() -> Self {
        Self::new("--sheet", "no file is a workbook")
    }

    pub fn warning(&self) -> Warning {
        let message = format!("{} is not used, since {}", self.setting, self.reason);
        Warning::new(Code::Unused, message)
    }
}

/// Of the settings that every method has.
pub fn of(spec: &Spec, traits: Traits, search: &Search) -> Vec<Unused> {
    let settings = &spec.settings;
    let name = &search.name;
    let mut unused = Vec::from_iter(spec.has_idle_sheet.then(Unused::sheet));
    let no_optimizer = format!("{} samples with Markov chains, and has no optimizer", traits.name);
    if traits.only_samples() {
        unused.extend(Unused::among(
            &[
                ("--optimizer", settings.optimizer.is_some()),
                ("--population", settings.population.is_some()),
                ("--target", settings.target.is_some()),
                ("--no-polish", settings.no_polish),
            ],
            &no_optimizer,
        ));
    } else if search.optimizer.is_none() && name != FRONT {
        unused.extend(Unused::among(
            &[
                ("--population", settings.population.is_some()),
                ("--target", settings.target.is_some()),
            ],
            format_args!("the {name} solver has none; give an --optimizer with it"),
        ));
    } else if lacks_population(name) && settings.population.is_some() {
        unused.push(Unused::new("--population", format_args!("{name} has none to set")));
    }
    // A result holds the tables that its own run used, which its user did not write.
    for table in spec.tables.keys().filter(|_| !spec.is_repeat) {
        let reason = match table.as_str() {
            SAMPLER if traits.sampling == Sampling::Repeats => {
                format!("{} runs no Markov chains", traits.name)
            }
            SAMPLER if !settings.sample => "there is no --sample".to_owned(),
            SAMPLER => continue,
            own if own == name => continue,
            _ if traits.only_samples() => no_optimizer.clone(),
            _ => "another optimizer is in use".to_owned(),
        };
        unused.push(Unused::new(format_args!("the table [{table}]"), reason));
    }
    unused
}
