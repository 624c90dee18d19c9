//! Reads anyone's AuditEvents.

/// An AuditEvent of any release, valid or not.
pub struct EventView;
