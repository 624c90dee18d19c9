//! The gateway as a process, between servers on loopback.

mod faults;
mod harness;
mod kills;
mod proxy;
