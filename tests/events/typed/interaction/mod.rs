//! The events that an `Interaction` makes.
