//! A repository that speaks only XML.

use fhir_audit_events::types::Release;
use serde_json::json;

use crate::server::{Reply, Server};
use crate::{Events, event, sender};

const BATCH_RESPONSE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Bundle xmlns="http://hl7.org/fhir">
  <type value="batch-response"/>
  <entry><response><status value="201 Created"/></response></entry>
  <entry><response><status value="422"/><outcome><OperationOutcome>
    <issue><severity value="error"/><code value="invalid"/><diagnostics value="no &lt;agent&gt;"/></issue>
  </OperationOutcome></outcome></response></entry>
  <entry><response><status value="503"/></response></entry>
</Bundle>"#;

#[tokio::test]
async fn events_go_as_xml_and_each_entry_of_the_answer_is_read() {
    for release in [Release::Stu3, Release::R4] {
        let events = Events::new(0..3).await;
        let server = Server::start(|it| match it.index {
            0 => Reply::new(200, BATCH_RESPONSE),
            _ => Reply::new(201, ""),
        });
        let server = server.await;
        events.drain(sender(&server.url).xml(release)).await;

        let [batch, single] = &server.requests()[..] else {
            panic!("not two requests")
        };
        assert_eq!(batch.header("content-type"), "application/fhir+xml");
        let start = r#"<Bundle xmlns="http://hl7.org/fhir"><type value="batch"/><entry>"#;
        assert!(batch.body.starts_with(start), "{}", batch.body);
        assert_eq!(batch.body.matches("<resource><AuditEvent").count(), 3);
        assert!(
            single
                .body
                .starts_with(r#"<AuditEvent xmlns="http://hl7.org/fhir"><meta><tag>"#)
        );
        assert!(
            single
                .body
                .ends_with(r#"<outcomeDesc value="2"/></AuditEvent>"#)
        );
        let [(1, issue)] = &events.refused()[..] else {
            panic!("{}", events.refused_text())
        };
        assert_eq!(issue["diagnostics"], "invalid: no <agent>");
    }
}

#[tokio::test]
async fn an_event_that_has_no_xml_form_is_refused_and_blocks_nothing() {
    let (events, server) = (
        Events::new(0..1).await,
        Server::start(|_| Reply::new(201, "")).await,
    );
    let odd = json!({"resourceType": "AuditEvent", "outcomeDesc": "1", "colour": "red"});
    events
        .spool
        .append_json([odd.to_string(), event(2)])
        .await
        .unwrap();
    events.drain(sender(&server.url).xml(Release::R4)).await;
    assert_eq!(server.requests().len(), 2);
    let [(1, issue)] = &events.refused()[..] else {
        panic!("{}", events.refused_text())
    };
    assert!(issue["diagnostics"].as_str().unwrap().contains("colour"));
}
