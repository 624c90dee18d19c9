//! Any bytes as a resource. What validates must be read, and must be built again as it was.

#![no_main]

use fhir_audit_events::Profile;
use fhir_audit_events::balp::{PatientRead, SamlComprehensive};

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
});
