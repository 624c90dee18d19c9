use fhir_audit_events::balp::oauth_opaque::*;

fn main() {
    let _ = OAuthOpaque::builder()
        .r#type(AuditEventId::Query)
        .o_user(OUser::builder().policy("end-of-a-token"))
        .source(Source::builder().observer(Reference::device("server")))
        .build();
}
