//! Settings files: TOML, or the `settings` of an earlier `result.json`.

use std::path::Path;

use geophys::io::Source;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use super::optimizers;
use crate::failure::{At, Failure, Result};

/// The keys of a settings file that nothing has taken yet.
#[derive(Default)]
pub struct Config {
    source: Option<Source>,
    keys: Map<String, Value>,
    known: Vec<String>,
}

pub fn keys_of(settings: &impl Serialize) -> Result<Map<String, Value>> {
    Ok(serde_json::from_value(serde_json::to_value(settings)?)?)
}

impl Config {
    pub fn read(path: &Path) -> Result<Self> {
        let source = Source::read(path)?;
        let (name, text) = (source.name(), source.text());
        let keys: Map<String, Value> = if text.trim_start().starts_with('{') {
            let mut result: Value = serde_json::from_str(text).at(name)?;
            if let Some(format) = result.get("format").filter(|&format| format != super::FORMAT) {
                return Err(Failure::input(
                    format!("its format is {format}"),
                    "use a newer geophys",
                )
                .at(name));
            }
            serde_json::from_value(result.get_mut("settings").map(Value::take).unwrap_or(result))
                .at(name)?
        } else {
            toml::from_str(text).map_err(|error| {
                let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or("");
                let help = "write each setting as key = value, with text in quotes";
                Failure::input(error.message(), help)
                    .at(format!("{name}, line {}", before.split('\n').count()))
            })?
        };
        let folder = path.parent().unwrap_or(Path::new(""));
        let keys = keys.into_iter().map(|(key, value)| match value {
            // A file that the settings name lies beside them, wherever the command is run.
            Value::String(file) if ["bounds", "wells", "mesh", "topography"].contains(&&*key) => {
                (key, folder.join(file).to_string_lossy().into())
            }
            Value::Object(_) if key != "column" => (key, value),
            Value::Object(columns) => {
                let text = |column: Value| {
                    column.as_str().map_or_else(|| column.to_string(), str::to_owned)
                };
                (
                    key,
                    columns
                        .into_iter()
                        .map(|(role, column)| format!("{role}={}", text(column)))
                        .collect(),
                )
            }
            _ => (key.replace('-', "_"), value),
        });
        Ok(Self { keys: keys.collect(), source: Some(source), known: Vec::new() })
    }

    /// Gives `flags` the file's value for each that was not given on the command line.
    pub fn fill<T: Default + Serialize + DeserializeOwned>(&mut self, flags: T) -> Result<T> {
        if self.source.is_none() {
            return Ok(flags);
        }
        let (mut merged, defaults) = (keys_of(&flags)?, keys_of(&T::default())?);
        for (key, default) in defaults {
            if let Some(value) = self.keys.shift_remove(&key) {
                let alone = Map::from_iter([(key.clone(), value.clone())]);
                serde_json::from_value::<T>(alone.into()).at(self.place(&key))?;
                if merged[&key] == default {
                    merged[&key] = value;
                }
            }
            self.known.push(key);
        }
        Ok(serde_json::from_value(merged.into())?)
    }

    /// Each optimizer's table, checked whether or not it will be used.
    pub fn optimizers(&mut self) -> Result<Map<String, Value>> {
        let mut tables = Map::new();
        for name in optimizers::names() {
            if let Some(table) = self.keys.shift_remove(name) {
                optimizers::build(name, table.clone()).at(self.place(name))?;
                tables.insert(name.to_owned(), table);
            }
            self.known.push(format!("[{name}]"));
        }
        Ok(tables)
    }

    pub fn refuse_the_rest(self) -> Result {
        let Some(key) = self.keys.keys().next() else { return Ok(()) };
        let help = format!("the settings are {}", self.known.join(", "));
        Err(Failure::input(format!("{key:?} is no setting of this problem"), help)
            .at(self.place(key)))
    }

    fn place(&self, key: &str) -> String {
        let Some(source) = &self.source else { return key.to_owned() };
        let sets = |line: &str| {
            let name = line
                .trim_start_matches([' ', '\t', '[', '"'])
                .split([' ', '=', ']', '"', '.'])
                .next();
            name.is_some_and(|name| name.replace('-', "_") == key.replace('-', "_"))
        };
        match source.text().lines().position(sets) {
            Some(index) => format!("{}, line {}", source.name(), index + 1),
            None => source.name().to_owned(),
        }
    }
}
