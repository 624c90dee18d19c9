//! The `profilegen` command.

fn main() {}
