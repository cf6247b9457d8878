//! End-to-end tests of the command's files: points, events, weights, checkpoints and shards.

#![cfg(feature = "cli")]

mod events;
mod points;
mod runs;
mod sample;
mod stored;
mod support;
mod weights;
