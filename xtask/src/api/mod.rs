//! Holds the libraries to what they have released.
//!
//! `xtask/released/CRATE.txt` lists each public item of every release, with its signature. Every
//! line must still be true of the code. At a release `cargo xtask api --record` adds the new lines;
//! none is ever removed.

mod listing;
pub mod rustdoc;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::shell::root;

pub fn check() -> Result {
    let descriptions = rustdoc::describe_libraries()?;
    let mut lost = Vec::new();
    let mut promised = 0;
    for list in fs::read_dir(folder())? {
        let list = list?.path();
        let same_crate = descriptions.iter().find(|path| path.file_stem() == list.file_stem());
        let today = same_crate.map(|path| listing::items(path)).transpose()?.unwrap_or_default();
        let released = lines(&list)?;
        promised += released.len();
        let today: BTreeSet<String> =
            today.iter().map(|line| listing::without_self(line)).collect();
        lost.extend(
            released.into_iter().filter(|line| !today.contains(&listing::without_self(line))),
        );
    }
    if !lost.is_empty() {
        let lost = lost.join("\n");
        return Err(format!("These were released, and are gone or have changed:\n{lost}").into());
    }
    println!("All {promised} released items are unchanged.");
    Ok(())
}

pub fn record() -> Result {
    fs::create_dir_all(folder())?;
    for description in rustdoc::describe_libraries()? {
        let name = description.file_name().ok_or("a description has no name")?;
        let list = folder().join(name).with_extension("txt");
        let mut items = listing::items(&description)?;
        if list.exists() {
            items.extend(lines(&list)?);
        }
        fs::write(list, items.iter().map(|item| format!("{item}\n")).collect::<String>())?;
    }
    Ok(())
}

fn folder() -> PathBuf {
    root().join("xtask/released")
}

fn lines(path: &Path) -> Result<BTreeSet<String>> {
    Ok(fs::read_to_string(path)?.lines().map(str::to_owned).collect())
}
