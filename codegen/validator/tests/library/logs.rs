use std::io::{self, Read, Write};
use std::num::NonZero;

use fhir_profilegen_validator::Batch;
use flate2::write::GzEncoder;

use crate::fixture::*;

#[test]
fn each_line_of_a_gzipped_log_has_its_place_its_text_and_its_report() {
    let wrong = r#"{"resourceType": "Patient", "active": 1}"#;
    let mut gzip = GzEncoder::new(Vec::new(), Default::default());
    write!(gzip, "{BARE}\n\n{wrong}\nnoise\n").unwrap();
    let log = gzip.finish().unwrap();

    let records = Vec::from_iter(r4().build().unwrap().validate_log(&log[..]));
    let found = records.iter().map(|it| {
        let error = it.report().errors().next();
        (it.line(), it.text(), error.and_then(|it| it.line()))
    });
    let expected = [(1, BARE, None), (3, wrong, Some(3)), (4, "noise", Some(4))];
    assert_eq!(
        Vec::from_iter(found),
        expected.map(|it| (it.0, it.1.as_bytes(), it.2))
    );
}

struct Unplugged;

impl Read for Unplugged {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("unplugged"))
    }
}

#[test]
fn a_failed_read_is_the_last_record() {
    let line = format!("{BARE}\n");
    let records = r4()
        .build()
        .unwrap()
        .validate_log(line.as_bytes().chain(Unplugged));
    let [first, last] = &Vec::from_iter(records)[..] else {
        panic!("expected two records");
    };
    assert!(first.was_checked() && first.report().is_valid());
    assert!(!last.was_checked() && last.report().to_string().contains("unplugged"));
}

#[test]
fn a_log_is_read_no_further_than_its_records_are_asked_for() {
    let log = format!("{BARE}\n").repeat(100_000);
    let mut unread = log.as_bytes();
    let mut records = r4().build().unwrap().validate_log(&mut unread);
    assert!(records.next().unwrap().report().is_valid());
    drop(records);
    assert!(unread.len() > log.len() * 9 / 10);
}

#[test]
fn several_logs_on_several_threads_keep_their_order() {
    let log = format!("{BARE}\n").repeat(2000);
    let logs = [
        Ok(log.as_bytes()),
        Err(io::ErrorKind::NotFound.into()),
        Ok(BARE.as_bytes()),
    ];
    let places = |batch: Batch| {
        let records = batch.records().iter();
        Vec::from_iter(records.map(|it| (batch.log_index(), it.line(), it.was_checked())))
    };
    let mut found = Vec::new();
    let keep = |places| {
        found.extend(places);
        Ok(())
    };
    let (validator, jobs) = (r4().build().unwrap(), NonZero::new(3).unwrap());
    validator.validate_logs(logs, jobs, places, keep).unwrap();
    let expected = (1..=2000).map(|line| (0, line, true));
    assert_eq!(
        found,
        Vec::from_iter(expected.chain([(1, 1, false), (2, 1, true)]))
    );
}

/// The lines of the valid records, and how many others there are.
fn valid_lines(log: &[u8]) -> (Vec<usize>, usize) {
    let records = r4().build().unwrap().validate_log(log);
    let (valid, others): (Vec<_>, Vec<_>) = records.partition(|it| it.report().is_valid());
    (valid.iter().map(|it| it.line()).collect(), others.len())
}

#[test]
fn zeros_after_a_gzip_member_are_no_damage_and_other_bytes_are() {
    let mut gzip = GzEncoder::new(Vec::new(), Default::default());
    writeln!(gzip, "{BARE}").unwrap();
    let member = gzip.finish().unwrap();
    for length in [1, 3, 512, 100_000] {
        let padded = [member.clone(), vec![0; length]].concat();
        assert_eq!(valid_lines(&padded), (vec![1], 0));
        assert_eq!(valid_lines(&padded.repeat(2)), (vec![1, 2], 0));
        let damaged = [&padded[..], b"what is left of a member"].concat();
        assert_eq!(valid_lines(&damaged), (vec![1], 1));
    }
}

#[test]
fn no_amount_of_text_above_a_log_costs_it_a_resource() {
    for line in ["starting", "[INFO] listening on:", "  at main ["] {
        for count in [1, 31, 32, 33, 50, 4096, 20_000] {
            let log = format!("{line}\n").repeat(count) + &format!("{BARE}\n").repeat(2);
            let (valid, others) = valid_lines(log.as_bytes());
            assert_eq!(valid, [count + 1, count + 2], "{count} of {line:?}");
            assert!(others == count || count > 4000 && others > 0);
        }
    }
}
