//! What can go wrong with definitions.

/// Why code could not be generated.
#[derive(Debug)]
pub struct Error {}
