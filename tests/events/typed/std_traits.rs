//! What a Rust programmer expects of any type: parsing, serde, hashing, order and threads.

use std::collections::HashSet;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::{Duration, SystemTime};

use fhir_audit_events::balp::read::*;
use fhir_audit_events::{AnyEvent, EventView, Report, base, types};
use fhir_audit_events_tests::built;
use serde_json::{Value, json};

#[track_caller]
fn assert_serde<T>(value: T, json: Value)
where
    T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + Debug,
{
    assert_eq!(serde_json::to_value(&value).unwrap(), json);
    assert_eq!(serde_json::from_value::<T>(json).unwrap(), value);
}

fn instant(text: &str) -> Instant {
    text.parse().unwrap()
}

#[test]
fn an_event_parses_from_text_and_through_serde() {
    let event = built::read().unwrap();
    let text = event.to_json();
    assert_eq!(text.parse::<Read>().unwrap(), event);
    assert!("{}".parse::<Read>().is_err());
    let any: AnyEvent = serde_json::from_str(&text).unwrap();
    assert_eq!(any, AnyEvent::Read(event));
    assert!(serde_json::from_str::<AnyEvent>("{}").is_err());
    let view: EventView = serde_json::from_str(&text).unwrap();
    assert_eq!(view.succeeded(), Some(true));
}

#[test]
fn datatypes_and_codes_go_through_serde() {
    let coding = json!({"system": "urn:oid:2.999", "code": "a"});
    assert_serde(Coding::new("urn:oid:2.999", "a"), coding);
    assert_serde(
        Reference::patient("ada"),
        json!({"reference": "Patient/ada"}),
    );
    assert_serde(AuditEventOutcome::MinorFailure, json!("4"));
    assert_serde(
        instant("2025-06-15T15:06:40Z"),
        json!("2025-06-15T15:06:40Z"),
    );
}

#[test]
fn serde_refuses_what_is_not_of_the_type() {
    assert!(serde_json::from_value::<Coding>(json!({"cod": "a"})).is_err());
    assert!(serde_json::from_value::<Coding>(json!({"code": 1})).is_err());
    assert!(serde_json::from_value::<AuditEventOutcome>(json!("5")).is_err());
    assert!(serde_json::from_value::<Instant>(json!("today")).is_err());
    let device = json!({"reference": "Device/a"});
    let patient = serde_json::from_value::<types::ReferenceTo<types::r4::target::Patient>>(device);
    assert!(patient.is_err());
}

#[test]
fn a_report_serializes_as_its_operation_outcome() {
    let report = Read::validate_json(br#"{"resourceType": "AuditEvent"}"#);
    let outcome = serde_json::to_value(&report).unwrap();
    assert_eq!(outcome, crate::parse(&report.to_operation_outcome()));
    assert_eq!(outcome["issue"][0]["severity"], "error");
}

#[test]
fn equal_values_hash_alike_whether_built_or_read() {
    let built = built::read().unwrap();
    let read: Read = crate::read(&crate::json_of(&built)).unwrap();
    let sources = HashSet::from([built.source(), read.source()]);
    let agents: HashSet<_> = built.agents().iter().chain(read.agents()).collect();
    assert_eq!((sources.len(), agents.len()), (1, built.agents().len()));
    assert_eq!(HashSet::from([built, read]).len(), 1);
    let patients = HashSet::from(["ada", "ada", "bo"].map(Reference::patient));
    assert_eq!(patients.len(), 2);
}

#[test]
fn events_and_reports_cross_threads_and_panics() {
    fn is_shareable<T: Send + Sync + RefUnwindSafe + UnwindSafe>() {}

    is_shareable::<Read>();
    is_shareable::<base::r5::AuditEvent>();
    is_shareable::<AnyEvent>();
    is_shareable::<EventView>();
    is_shareable::<Report>();
    let event = built::read().unwrap();
    let json = std::thread::scope(|scope| {
        let thread = scope.spawn(|| std::panic::catch_unwind(|| event.to_json()));
        thread.join().unwrap().unwrap()
    });
    assert_eq!(json, event.to_json());
}

#[test]
fn instants_sort_by_the_moment_and_then_by_their_spelling() {
    let sorted = [
        "2025-06-15T10:00:00+13:00",
        "2025-06-15T00:00:00+00:00",
        "2025-06-15T00:00:00Z",
        "2025-06-15T00:00:00.5Z",
        "2025-06-14T23:00:00-02:00",
    ]
    .map(instant);
    let mut instants = sorted.clone();
    instants.reverse();
    instants.sort();
    assert_eq!(instants, sorted);
    assert!(sorted[0].cmp(&sorted[2]).is_lt());
}

#[test]
fn times_convert_to_other_crates_types() {
    const SECONDS: i64 = 1_750_000_000;
    macro_rules! assert_converts {
        ($time:expr) => {
            let system = SystemTime::UNIX_EPOCH + Duration::from_secs(SECONDS.unsigned_abs());
            assert_eq!(SystemTime::try_from($time).unwrap(), system);
            assert_eq!(
                jiff::Timestamp::try_from($time).unwrap().as_second(),
                SECONDS
            );
            let chrono = chrono::DateTime::<chrono::FixedOffset>::try_from($time).unwrap();
            let offset = chrono.offset().local_minus_utc();
            assert_eq!((chrono.timestamp(), offset), (SECONDS, 12 * 3600));
            let time = time::OffsetDateTime::try_from($time).unwrap();
            assert_eq!((time.unix_timestamp(), time.hour()), (SECONDS, 3));
        };
    }
    assert_converts!(&instant("2025-06-16T03:06:40+12:00"));
    assert_converts!(&"2025-06-16T03:06:40+12:00".parse::<DateTime>().unwrap());
    assert!(SystemTime::try_from(&"2025-06".parse::<DateTime>().unwrap()).is_err());
}

#[test]
fn maybe_sets_only_what_is_there() {
    for reason in [Some("200"), None] {
        let builder = built::read().unwrap().into_builder();
        let builder = builder.maybe(reason, |builder, reason| builder.outcome_desc(reason));
        let event = builder.build().unwrap();
        assert_eq!(event.outcome_desc().map(|it| it.as_str()), reason);
    }
}

#[test]
fn any_finite_number_is_a_valid_decimal_in_every_release() {
    macro_rules! assert_valid {
        ($event:expr, $release:ident, $number:expr) => {
            let extension = types::$release::Extension::builder().url("urn:oid:2.999.1");
            let extension = extension.value_decimal(Decimal::try_from($number).unwrap());
            let event = $event.unwrap().into_builder().extension(extension).build();
            let json = crate::json_of(&event.unwrap());
            let written = json["extension"][0]["valueDecimal"].as_f64().unwrap();
            assert!(
                (written - $number).abs() <= $number.abs() * 1e-15,
                "{written}"
            );
        };
    }
    for number in [1.0 / 3e5, -0.1, 1e21, 5e-324, f64::MAX / 2.0, 0.0_f64] {
        assert_valid!(built::zorgviewer(), stu3, number);
        assert_valid!(built::read(), r4, number);
        assert_valid!(built::uz_core(), r5, number);
    }
}
