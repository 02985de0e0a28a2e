//! The posterior of a property that is constant within flat layers, of which there may be any number.
//!
//! The method is reversible-jump Markov chain Monte Carlo on layers, as in Dreiling and Tilmann's
//! BayHunter. Two things make it quick enough for a command that takes seconds:
//!
//! | Part | Does |
//! |---|---|
//! | [`surrogate`] | Linearises the data about the walkers. For any set of interfaces the values then have a Gaussian posterior, in closed form |
//! | [`walker`] | Takes several steps under that approximation, and then accepts or refuses them together by one exact evaluation (delayed acceptance; Christen and Fox 2005) |
//!
//! The approximation only proposes, so the samples are of the exact posterior. [`annealing`] finds its
//! modes, and [`chains`] samples them.

mod annealing;
mod chains;
mod gaussian;
mod layering;
mod line;
mod prior;
mod surrogate;
mod target;
#[cfg(test)]
mod tests;
mod walker;

pub(crate) use chains::{Draw, Drawn, sample};
pub(crate) use layering::Profile;
pub(crate) use prior::{Prior, StepKind};
pub(crate) use target::{Target, WALKERS};
