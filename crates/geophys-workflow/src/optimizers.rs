//! The optimizers by name.

use metaheur::{
    Annealing, AntColony, Auto, CmaEs, DifferentialEvolution, Ga, NelderMead, Optimizer, Pso,
    PsoGa, QuasiNewton,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::error::{Error, Result};

/// An optimizer, and all of its settings.
type Built = (Box<dyn Optimizer>, Value);
type Builder = fn(Value) -> serde_json::Result<Built>;

/// Those that have a population. A comparison takes them unless it is given others.
const CLASSIC: &[(&str, Builder)] = &[
    ("pso", from_table::<Pso>),
    ("ga", from_table::<Ga>),
    ("pso-ga", from_table::<PsoGa>),
    ("aco", from_table::<AntColony>),
    ("de", from_table::<DifferentialEvolution>),
    ("cma-es", from_table::<CmaEs>),
    ("annealing", from_table::<Annealing>),
];

const WITHOUT_POPULATION: &[(&str, Builder)] = &[
    ("auto", from_table::<Auto>),
    ("nelder-mead", from_table::<NelderMead>),
    ("quasi-newton", from_table::<QuasiNewton>),
];

fn all() -> impl Iterator<Item = &'static (&'static str, Builder)> {
    CLASSIC.iter().chain(WITHOUT_POPULATION)
}

pub(crate) fn classic_names() -> impl Iterator<Item = &'static str> {
    CLASSIC.iter().map(|(name, _)| *name)
}

pub(crate) fn lacks_population(name: &str) -> bool {
    WITHOUT_POPULATION.iter().any(|(known, _)| *known == name)
}

/// The optimizers that every method takes, by the names that the settings give them.
pub fn optimizer_names() -> impl Iterator<Item = &'static str> {
    all().map(|(name, _)| *name)
}

/// The optimizer of this name, with the settings in `table` and defaults for the rest.
pub(crate) fn build(name: &str, table: Value) -> Result<Built> {
    let Some((_, builder)) = all().find(|(known, _)| *known == name) else {
        let help = format!("choose one of {}", optimizer_names().collect::<Vec<_>>().join(", "));
        return Err(Error::input(format!("there is no optimizer {name:?} for this problem"), help));
    };
    builder(table).map_err(|error| {
        Error::input(error, "docs/optimizers.md lists each one's settings").at(name)
    })
}

fn from_table<O: Optimizer + Serialize + DeserializeOwned + 'static>(
    table: Value,
) -> serde_json::Result<Built> {
    let optimizer: O = serde_json::from_value(table)?;
    let settings = serde_json::to_value(&optimizer)?;
    Ok((Box::new(optimizer), settings))
}
