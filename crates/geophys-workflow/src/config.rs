//! Settings files: TOML, or the `settings` of an earlier `result.json`.

use std::path::Path;

use geophys_io::Source;
use metaheur::Sampler;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::error::{At, Error, Result};
use crate::folder::digest;
use crate::keys::{FORMAT, keys_of};
use crate::list::List;
use crate::optimizers::{self, optimizer_names};
use crate::search::SAMPLER;
use crate::traits::{FRONT, Traits};

/// The settings that name a file. It lies beside them, wherever the command is run.
const FILES: [&str; 7] =
    ["borehole", "bounds", "wells", "mesh", "topography", "reference", "cell_bounds"];

/// The settings that take a list, which may be a file.
const LISTS: [&str; 5] = ["edges", "average_to", "bedrock_vs", "depths", "elevations"];

/// The setting that makes a density result of the first release repeat as it was. No user writes it.
const FIRST_RELEASE: &str = "first_release";

/// The keys of a settings file that nothing has taken yet.
#[derive(Default)]
pub struct Config {
    source: Option<Source>,
    keys: Map<String, Value>,
    known: Vec<String>,
    /// The files that a result holds, the data first.
    kept: Vec<Source>,
    /// How many of those are curves and records, if the result lists them.
    listed: Option<usize>,
}

impl Config {
    pub fn is_result(source: &Source) -> bool {
        source.text().trim_start().starts_with('{')
    }

    /// The settings for this `problem`.
    pub fn new(source: Source, problem: &str) -> Result<Self> {
        let (name, text, mut kept) = (source.name(), source.text(), Vec::new());
        let mut listed = None;
        let keys: Map<String, Value> = if Self::is_result(&source) {
            let mut result: Value = serde_json::from_str(text).at(name)?;
            if let Some(format) = result.get("format").filter(|&format| format != FORMAT) {
                return Err(
                    Error::input(format!("its format is {format}"), "use a newer geophys").at(name)
                );
            }
            if let Some(other) = result["problem"].as_str().filter(|&other| other != problem) {
                let cause = format!("this is a result of {other}, not of {problem}");
                return Err(Error::input(cause, format!("give {other} as the problem")).at(name));
            }
            let count = |key: &str| result[key].as_array().map(Vec::len);
            listed = count("curves").map(|curves| curves + count("records").unwrap_or(0));
            for file in result["inputs"].as_array().into_iter().flatten() {
                let [name, text] =
                    ["name", "text"].map(|key| file[key].as_str().unwrap_or_default());
                kept.push(Source::new(name, text).at(source.name())?);
            }
            mark_first_release(&mut result, &kept);
            serde_json::from_value(result.get_mut("settings").map(Value::take).unwrap_or(result))
                .at(name)?
        } else {
            toml::from_str(text).map_err(|error| {
                let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or("");
                let help = "write each setting as key = value, with text in quotes";
                Error::input(error.message(), help)
                    .at(format!("{name}, line {}", before.split('\n').count()))
            })?
        };
        let folder = Path::new(name).parent().filter(|_| kept.is_empty()).unwrap_or(Path::new(""));
        let keys = keys.into_iter().map(|(key, value)| match value {
            Value::String(file) if FILES.contains(&&*key.replace('-', "_")) => {
                (key.replace('-', "_"), folder.join(file).to_string_lossy().into())
            }
            Value::String(list) if LISTS.contains(&&*key.replace('-', "_")) => {
                (key.replace('-', "_"), List::beside(&list, folder).into())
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
        Ok(Self { keys: keys.collect(), source: Some(source), known: Vec::new(), kept, listed })
    }

    /// The data that a result holds.
    pub fn data(&self, traits: Traits) -> Result<Vec<Source>> {
        let files = self.listed.filter(|_| traits.takes_more).unwrap_or(traits.data.len());
        let refusal = || {
            Error::input(
                "this is JSON, but no result that holds its data",
                "give a table of data, or a result.json",
            )
        };
        Ok(self.kept.get(..files).ok_or_else(|| refusal().at(self.place("inputs")))?.to_vec())
    }

    pub fn is_of_a_result(&self) -> bool {
        self.source.as_ref().is_some_and(Self::is_result)
    }

    pub fn forget_a_searchs_budget(&mut self) {
        if self.is_of_a_result() && self.keys.get("sample") != Some(&true.into()) {
            self.keys.shift_remove("evaluations");
        }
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
                } else {
                    // A file that a flag names is the one on disk.
                    self.kept.retain(|source| merged[&key] != source.name());
                }
            }
            self.known.push(key);
        }
        Ok(serde_json::from_value(merged.into())?)
    }

    /// Each optimizer's table and the sampler's, checked whether or not it will be used.
    pub fn tables(&mut self, has_front: bool) -> Result<Map<String, Value>> {
        let mut tables = Map::new();
        if has_front {
            let table = self.keys.shift_remove(FRONT).map(|table| keys_of(&table)).transpose();
            if let Some(table) = table.at(self.place(FRONT))?.filter(|table| !table.is_empty()) {
                tables.insert(FRONT.to_owned(), table.into());
            }
            self.known.push(format!("[{FRONT}]"));
        }
        for name in optimizer_names() {
            if let Some(table) = self.keys.shift_remove(name) {
                optimizers::build(name, table.clone()).at(self.place(name))?;
                tables.insert(name.to_owned(), table);
            }
            self.known.push(format!("[{name}]"));
        }
        if let Some(table) = self.keys.shift_remove(SAMPLER) {
            let _: Sampler = serde_json::from_value(table.clone()).at(self.place(SAMPLER))?;
            tables.insert(SAMPLER.to_owned(), table);
        }
        self.known.push(format!("[{SAMPLER}]"));
        Ok(tables)
    }

    /// Refuses the keys that are left, and gives the files that a result held.
    pub fn finish(self) -> Result<Vec<Source>> {
        let Some(key) = self.keys.keys().next() else { return Ok(self.kept) };
        let known: Vec<_> =
            self.known.iter().map(String::as_str).filter(|&key| key != FIRST_RELEASE).collect();
        let help = format!("the settings are {}", known.join(", "));
        Err(Error::input(format!("{key:?} is no setting of this problem"), help)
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

/// A density result whose settings have no prior is the first release's. Its repeat needs its mesh.
fn mark_first_release(result: &mut Value, inputs: &[Source]) {
    let is_first = result["problem"] == "density"
        && result["settings"].as_object().is_some_and(|settings| !settings.contains_key("prior"));
    let mesh = &result["model"]["mesh"];
    if let Some(data) = inputs.first().filter(|_| is_first && mesh.is_object()) {
        let mark = json!({ "data_sha256": digest(data.text().as_bytes()), "mesh": mesh });
        result["settings"][FIRST_RELEASE] = mark;
    }
}
