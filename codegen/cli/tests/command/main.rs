//! Runs the built command as a user does, in a folder of its own.

mod definitions;
#[cfg(feature = "shared")]
mod examples;
mod fetch;
mod input;
mod mistakes;
mod output;
mod packages;
mod profiles;
mod registry;
mod sandbox;
mod xml;
