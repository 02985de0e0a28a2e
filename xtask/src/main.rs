//! The project's own chores: `cargo xtask field DIR` and `cargo xtask peers [NAME…]`.

mod field;
mod peers;
mod shell;

use std::process::ExitCode;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "\
usage: cargo xtask field DIR       check the known answers of the field data in DIR
       cargo xtask peers [NAME…]   time other tools beside ours; all comparisons if none is named";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["field", folder] => field::check(folder.as_ref()),
        ["peers", ref names @ ..] => peers::compare(names),
        _ => Err(USAGE.into()),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
