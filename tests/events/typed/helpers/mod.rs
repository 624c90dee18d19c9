//! The helpers for the guides' prose rules.

mod any_event;
mod balp;
mod hira;
mod uz_core;
mod zorgviewer;
