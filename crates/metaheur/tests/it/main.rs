//! The optimizers' common contract, what each adds, and the rules of spaces, runs and studies.

mod auto;
mod checkpoints;
mod constraints;
mod contract;
mod ease;
mod methods;
mod mixing;
mod rules;
mod sampler;
mod space;
mod stored;
mod study;
