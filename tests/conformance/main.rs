//! The suites that compare this project with HL7's results and the publishers' packages.

mod fhirpath;
mod guides;
mod lint;
mod packages;
mod schema;
mod snapshot;
mod tally;
mod ucum;
mod validator;
mod xml;
