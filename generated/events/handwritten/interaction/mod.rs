//! One description of a request, which turns into any guide's events.

/// What happened in one request to a FHIR server.
pub struct Interaction;
