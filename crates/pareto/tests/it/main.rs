//! The tools for fronts against brute force and worked cases, and the search's contract.

mod brute_force;
mod checkpoints;
mod constraints;
mod many;
mod operators;
mod picks;
mod rules;
mod search;
