//! Estimates what lies underground by global search.
//!
//! This crate only gathers the others, each behind a default feature of its name. The `threads`
//! feature, also on by default, lets a search use several cores. `proptest`, which is not, adds
//! synth's strategies for property tests.

#[cfg(feature = "forward")]
pub use geophys_forward as forward;
#[cfg(feature = "invert")]
pub use geophys_invert as invert;
#[cfg(feature = "io")]
pub use geophys_io as io;
#[cfg(feature = "process")]
pub use geophys_process as process;
#[cfg(feature = "metaheur")]
pub use metaheur;
#[cfg(feature = "pareto")]
pub use pareto;
#[cfg(feature = "synth")]
pub use synth;
