//! The suites that compare this project with HL7's results and the publishers' packages.

mod fhirpath;
mod guides;
mod lint;
mod schema;
mod snapshot;
mod validator;
