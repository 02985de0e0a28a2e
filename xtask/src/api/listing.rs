//! A library's public items, one to a line, in words that change only if a user's program could
//! notice.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use public_api::PublicItem;
use public_api::tokens::Token;
use serde_json::Value;

use crate::Result;
use crate::shell::items as elements;

/// Implementations that the compiler supplies, and that no stable program relies on.
const INCIDENTAL: [&str; 4] = [" Freeze for", " UnsafeUnpin for", "StructuralPartialEq", "impl !"];

pub fn items(description: &Path) -> Result<BTreeSet<String>> {
    let api = public_api::Builder::from_rustdoc_json(description)
        .omit_blanket_impls(true)
        .build()
        .map_err(|error| {
            let path = description.display();
            format!("{path}: {error}. Use the public-api version that reads this rustdoc's format.")
        })?;
    let mut lines: BTreeSet<String> = api.items().map(signature).collect();
    lines.retain(|line| !INCIDENTAL.iter().any(|words| line.contains(words)));
    lines.retain(|line| !line.contains("> !"));
    lines.extend(closed_lists(&serde_json::from_str(&fs::read_to_string(description)?)?));
    Ok(lines)
}

/// An item's declaration. The item keeps its public path. The types that it mentions lose theirs,
/// which lead through private modules.
fn signature(item: &PublicItem) -> String {
    let tokens: Vec<&Token> = item.tokens().collect();
    let is_separator = |at: usize| tokens.get(at).is_some_and(|token| token.text() == "::");
    let mut in_own_path = tokens.first().is_some_and(|token| token.text() != "impl");
    let mut has_begun = false;
    let mut text = String::new();
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let is_module = matches!(token, Token::Identifier(_)) && is_separator(at + 1);
        if is_module && !in_own_path {
            at += 2;
            continue;
        }
        has_begun |= is_module;
        in_own_path &= !has_begun || is_separator(at) || is_separator(at + 1);
        text.push_str(token.text());
        at += 1;
    }
    text.replace("#[non_exhaustive] ", "").replace("pub const fn", "pub fn")
}

/// A method with `Self` spelt as its type's name, as a derived one has it.
pub fn without_self(line: &str) -> String {
    let path = line.strip_prefix("pub fn ").and_then(|rest| rest.split(['(', '<']).next());
    match path.and_then(|path| path.rsplit("::").nth(1)) {
        Some(owner) => line.replace("Self", owner),
        None => line.to_owned(),
    }
}

/// The lists that cannot grow without breaking a program: the variants of an exhaustive enum, the
/// fields of a struct that users can write out, and what a trait requires.
fn closed_lists(description: &Value) -> Vec<String> {
    let index = &description["index"];
    let item = |id: &Value| &index[id.to_string()];
    let names = |members: Vec<&Value>| -> String {
        let names: BTreeSet<_> = members.iter().filter_map(|one| one["name"].as_str()).collect();
        Vec::from_iter(names).join(", ")
    };
    let members = |ids: &Value| -> Vec<&Value> { elements(ids).map(item).collect() };

    let mut lines = Vec::new();
    let own = index.as_object().into_iter().flat_map(|index| index.values());
    for one in own.filter(|one| one["crate_id"] == 0) {
        if elements(&one["attrs"]).any(|attribute| attribute == "non_exhaustive") {
            continue;
        }
        let name = one["name"].as_str().unwrap_or_default();
        let inner = &one["inner"];
        let fields = [&inner["struct"]["kind"]["plain"], &inner["variant"]["kind"]["struct"]];
        if let Some(fields) = fields.iter().find(|kind| kind["has_stripped_fields"] == false) {
            lines.push(format!("fields of {name}: {}", names(members(&fields["fields"]))));
        }
        if inner["enum"].is_object() {
            let variants = members(&inner["enum"]["variants"]);
            lines.push(format!("variants of {name}: {}", names(variants)));
        }
        if inner["trait"].is_object() {
            let mut required = members(&inner["trait"]["items"]);
            required.retain(|member| !has_default(&member["inner"]));
            let usable_as_dyn = inner["trait"]["is_dyn_compatible"] == true;
            lines.push(format!("required by {name}: {}", names(required)).trim_end().to_owned());
            lines.extend(usable_as_dyn.then(|| format!("dyn {name}")));
        }
    }
    lines
}

fn has_default(member: &Value) -> bool {
    member["function"]["has_body"] == true
        || !member["assoc_const"]["value"].is_null()
        || !member["assoc_type"]["type"].is_null()
}
