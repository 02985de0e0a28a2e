//! `geophys process`

mod euler;
mod grid;
mod map;
mod output;
mod pick;
mod profile;
mod rtp;

use crate::failure::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    Grid(grid::Arguments),
    Rtp(rtp::Arguments),
    Profile(profile::Arguments),
    Euler(euler::Arguments),
    Pick(pick::Arguments),
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Grid(arguments) => arguments.run(),
            Self::Rtp(arguments) => arguments.run(),
            Self::Profile(arguments) => arguments.run(),
            Self::Euler(arguments) => arguments.run(),
            Self::Pick(arguments) => arguments.run(),
        }
    }
}
