//! `invert`, `batch` and `compare`: each is a [`Task`] that can be done with any [`Problem`].

mod batch;
mod compare;
mod delivery;
mod flags;
mod problems;
mod single;
mod task;

pub use batch::Batch;
pub use compare::Compare;
use problems::{basin, dispersion, joint, magnetic, mesh, resistivity, site, trend};
pub use single::Invert;
use task::{Arguments, Task};

use crate::failure::Result;

#[derive(clap::Subcommand)]
pub enum Command<T: Task> {
    /// A site's Vs profile with its band, Vs30 and classes, from shot records or dispersion curves
    #[command(hide = T::NEEDS_OPTIMIZER)]
    Site(Box<Arguments<site::Flags, T>>),
    /// A shear-velocity profile of a few layers, within bounds, from a dispersion curve
    Dispersion(Arguments<dispersion::Flags, T>),
    /// A simple buried body from a magnetic profile
    Magnetic(Arguments<magnetic::Flags, T>),
    /// A polynomial regional field, and the residual anomaly that it leaves
    Trend(Arguments<trend::Flags, T>),
    /// The depth to basement under a gravity profile
    Basin(Arguments<basin::Flags, T>),
    /// Density contrasts on a 3-D mesh, from a gravity survey
    Density(Arguments<mesh::Flags, T>),
    /// Susceptibilities on a 3-D mesh, from a magnetic survey
    Susceptibility(Arguments<mesh::MagneticFlags, T>),
    /// Layers of resistivity from a Wenner or Schlumberger sounding
    Resistivity(Arguments<resistivity::Flags, T>),
    /// Layers with shared interfaces, from a dispersion curve and a resistivity sounding
    Joint(Arguments<joint::Flags, T>),
}

impl<T: Task> Command<T> {
    pub fn run(self) -> Result {
        match self {
            Self::Site(arguments) => arguments.run(),
            Self::Dispersion(arguments) => arguments.run(),
            Self::Magnetic(arguments) => arguments.run(),
            Self::Trend(arguments) => arguments.run(),
            Self::Basin(arguments) => arguments.run(),
            Self::Density(arguments) => arguments.run(),
            Self::Susceptibility(arguments) => arguments.run(),
            Self::Resistivity(arguments) => arguments.run(),
            Self::Joint(arguments) => arguments.run(),
        }
    }
}
