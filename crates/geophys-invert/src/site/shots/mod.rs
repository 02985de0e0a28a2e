//! Shot records as data: the phase of every trace at every frequency, against the whole wavefield.
//!
//! | Module | Its one job |
//! |---|---|
//! | [`shot`] | The data, checked |
//! | [`band`] | Chooses the frequencies and the traces that hold a wave |
//! | [`filter`] | The errors of the phases along a line, and residuals that are independent |
//! | [`redundancy`] | How much of those errors the frequencies and the shots share |
//! | [`term`] | Runs the kernel for all shots |
//! | [`fit`] | How one profile explains each shot |
//! | [`warnings`] | Says when no flat-layered ground does |

mod band;
mod filter;
mod fit;
mod redundancy;
mod shot;
mod term;
pub(super) mod warnings;

pub use fit::ShotFit;
pub use shot::Shot;
pub(super) use term::ShotsTerm;
