use fhir_audit_events::balp::oauth_opaque::*;

fn main() {
    let _ = OAuthOpaque::builder()
        .r#type(AuditEventId::Query)
        .recorded(Instant::now())
        .source(Source::builder().observer(Reference::device("server")))
        .build();
}
