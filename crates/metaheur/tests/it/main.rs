//! The contract that every optimizer keeps, and the rules of spaces and runs.

mod contract;
mod rules;
mod space;
