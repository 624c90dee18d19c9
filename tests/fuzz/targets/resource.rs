//! Any bytes as a resource. What validates must be read, and must be built again as it was.
//!
//! With debug assertions, the engine compares each of its fast paths with the full check, and panics
//! if they differ. The generated types lead there through profiles, and the validator through core.

#![no_main]

#[cfg(not(debug_assertions))]
compile_error!("without debug assertions, the fast paths are not compared with the full check");

use std::sync::LazyLock;

use fhir_audit_events::Profile;
use fhir_audit_events::balp::{PatientRead, SamlComprehensive};
use fhir_profilegen_validator::{Release, Validator};

static VALIDATOR: LazyLock<Validator> =
    LazyLock::new(|| Validator::builder().release(Release::R4).build().unwrap());

macro_rules! read_as {
    ($profile:ty, $bytes:expr) => {
        let read = <$profile>::from_json($bytes);
        assert_eq!(
            read.is_ok(),
            <$profile>::validate_json($bytes).is_valid(),
            "{read:?}"
        );
        match read {
            Ok(event) => assert_eq!(event.clone().into_builder().build(), Ok(event)),
            Err(report) => assert!(!report.to_string().contains('\u{1b}')),
        }
    };
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read_as!(PatientRead, bytes);
    read_as!(SamlComprehensive, bytes);
    assert!(!VALIDATOR.validate(bytes).to_string().contains('\u{1b}'));
});
