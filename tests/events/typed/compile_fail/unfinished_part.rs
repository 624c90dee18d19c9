use fhir_audit_events::balp::oauth_opaque::*;

fn main() {
    let _ = OAuthOpaque::builder().o_user(OUser::builder());
}
