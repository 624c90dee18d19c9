//! Turns the model and the tables into Rust source.

mod tables;
