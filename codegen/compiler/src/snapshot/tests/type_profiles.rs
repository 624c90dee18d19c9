//! What a slice takes from the profile of its type.

use super::*;

#[test]
fn a_slice_that_joins_the_bases_slicing_is_required_when_its_extension_is() {
    let extension = profile("e", "Extension", json!([{"id": "Extension", "min": 1}]));
    let types = json!([{"code": "Extension", "profile": ["urn:e"]}]);
    let elements = json!([
        {"id": "Patient.name.extension:implied", "type": types},
        {"id": "Patient.name.extension:stated", "type": types, "min": 0},
    ]);
    let snapshot = generate(&[profile("p", "Patient", elements), extension]).unwrap();
    assert_eq!(
        snapshot.element("Patient.name.extension:implied").min,
        Some(1)
    );
    assert_eq!(
        snapshot.element("Patient.name.extension:stated").min,
        Some(0)
    );
}
