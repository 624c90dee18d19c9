//! Reading events through `EventView`.
