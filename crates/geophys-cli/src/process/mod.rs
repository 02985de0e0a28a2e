//! `geophys process`

mod pick;

use crate::failure::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    Pick(pick::Arguments),
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Pick(arguments) => arguments.run(),
        }
    }
}
