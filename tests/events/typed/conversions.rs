//! Setters take the standard library's and other crates' times, addresses and ids.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::{Duration, SystemTime};

use fhir_audit_events::balp::read::*;
use fhir_audit_events_tests::built;

const SECONDS: i64 = 1_750_000_000;
const IN_UTC: &str = "2025-06-15T15:06:40Z";
const IN_AUCKLAND: &str = "2025-06-16T03:06:40+12:00";

/// As a valid event spells it, in an `instant` and in a `dateTime` alike.
fn spelled(time: impl Into<Primitive<Instant>> + Into<Primitive<DateTime>> + Clone) -> String {
    let event = built::read().unwrap().into_builder();
    let period = Period::builder().start(time.clone());
    let event = event.recorded(time).period(period).build().unwrap();
    let recorded = event.recorded().as_str();
    assert_eq!(event.period().unwrap().start().unwrap(), recorded);
    recorded.into()
}

fn spelled_date(date: impl Into<Primitive<DateTime>>) -> String {
    let period = Period::builder().start(date).build();
    period.start().unwrap().to_string()
}

#[test]
fn a_system_time_is_written_in_utc_and_comes_back() {
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(SECONDS.unsigned_abs());
    assert_eq!(spelled(time), IN_UTC);
    let precise = time + Duration::from_nanos(123_456_789);
    assert_eq!(spelled(precise), "2025-06-15T15:06:40.123456789Z");
    assert_eq!(Instant::from(precise).to_system_time(), Some(precise));
    let early = SystemTime::UNIX_EPOCH - Duration::from_millis(1);
    assert_eq!(spelled(early), "1969-12-31T23:59:59.999Z");
}

#[test]
fn jiff_keeps_its_offset() {
    let time = jiff::Timestamp::from_second(SECONDS).unwrap();
    assert_eq!(spelled(time), IN_UTC);
    let zoned = time.to_zoned(jiff::tz::offset(12).to_time_zone());
    assert_eq!(spelled(&zoned), IN_AUCKLAND);
    assert_eq!(spelled_date(zoned.date()), "2025-06-16");
}

#[test]
fn chrono_keeps_its_offset() {
    let time = chrono::DateTime::from_timestamp(SECONDS, 0).unwrap();
    assert_eq!(spelled(time), IN_UTC);
    let offset = chrono::FixedOffset::east_opt(12 * 3600).unwrap();
    assert_eq!(spelled(time.with_timezone(&offset)), IN_AUCKLAND);
    assert_eq!(spelled_date(time.date_naive()), "2025-06-15");
}

#[test]
fn time_keeps_its_offset() {
    let time = time::OffsetDateTime::from_unix_timestamp(SECONDS).unwrap();
    assert_eq!(spelled(time), IN_UTC);
    let offset = time::UtcOffset::from_hms(-3, -30, 0).unwrap();
    assert_eq!(spelled(time.to_offset(offset)), "2025-06-15T11:36:40-03:30");
    assert_eq!(spelled_date(time.date()), "2025-06-15");
}

#[test]
fn an_ip_address_is_a_text() {
    for (address, text) in [
        (IpAddr::from(Ipv4Addr::new(192, 0, 2, 1)), "192.0.2.1"),
        (IpAddr::from(Ipv6Addr::LOCALHOST), "::1"),
    ] {
        let network = AgentNetwork::builder().address(address).build();
        assert_eq!(network.address().unwrap(), text);
    }
}

#[test]
fn a_uuid_is_bare_in_a_text_and_a_urn_in_a_uri() {
    const TEXT: &str = "0b9e4a77-52c3-4d18-a6f0-3c81d5e7290a";
    let id = uuid::Uuid::parse_str(TEXT).unwrap();
    let user = User::builder().who(Reference::patient("ada")).policy(id);
    let event = built::read().unwrap().into_builder().id(id).user(user);
    let event = event.build().unwrap();
    assert_eq!(event.id().unwrap(), TEXT);
    let policy = &event.user().unwrap().policies()[0];
    assert_eq!(policy.as_str(), format!("urn:uuid:{TEXT}"));
}
