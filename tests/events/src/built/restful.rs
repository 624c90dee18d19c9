//! BALP's five RESTful interactions, each without a patient and with one.

use fhir_audit_events::{Report, balp};

use super::{REQUEST_ID, network, recorded, source};

/// Fills what every interaction has, with the part types that are in scope.
macro_rules! interaction {
    ($builder:expr) => {{
        let client = Client::builder().who(Reference::device("portal"));
        let server = Server::builder().who(Reference::device("fhir-server"));
        let request = TransactionWhatIdentifier::builder().value(REQUEST_ID);
        $builder
            .recorded(recorded())
            .client(client.requestor(false).network(network("192.0.2.10")))
            .server(server.requestor(false).network(network("192.0.2.1")))
            .source(source())
            .transaction(
                Transaction::builder().what(TransactionWhat::builder().identifier(request)),
            )
    }};
}

/// The two events of one interaction. `$own` fills what only that interaction has.
macro_rules! pair {
    (
        $plain:ident: $Plain:ident, $with_patient:ident: $WithPatient:ident,
        |$builder:ident, $user:ident, $data:ident| $own:expr
    ) => {
        pair!(@one $plain: $Plain, |$builder, $user, $data| $own);
        pair!(@one $with_patient: $WithPatient, |$builder, $user, $data| {
            $own.patient(Patient::builder().what(Reference::patient("ada")))
        });
    };
    (@one $name:ident: $Profile:ident, |$builder:ident, $user:ident, $data:ident| $own:expr) => {
        #[doc = concat!("A `", stringify!($Profile), "` with every slice.")]
        pub fn $name() -> Result<balp::$Profile, Report> {
            use balp::$name::*;

            let $builder = interaction!($Profile::builder());
            let $user = User::builder().who(Reference::practitioner("grace"));
            let $data = Reference::observation("pulse");
            $own.build()
        }
    };
}

pair!(create: Create, patient_create: PatientCreate, |event, user, record| {
    event
        .user(user.r#type(DataSourceType::Author))
        .data(Data::builder().what(record).role(RestObjectRole::DomainResource))
});

pair!(read: Read, patient_read: PatientRead, |event, user, record| {
    event.any_read(ReadInteraction::Read).user(user).data(Data::builder().what(record))
});

pair!(update: Update, patient_update: PatientUpdate, |event, user, record| {
    event
        .any_update(UpdateInteraction::Patch)
        .user(user.r#type(DataSourceType::Informant))
        .data(Data::builder().what(record).role(RestObjectRole::Report))
});

pair!(delete: Delete, patient_delete: PatientDelete, |event, user, record| {
    event
        .user(user.r#type(DataSourceType::Custodian))
        .data(Data::builder().what(record).role(RestObjectRole::DomainResource))
});

pair!(query: Query, patient_query: PatientQuery, |event, user, record| {
    event
        .any_search(SearchInteraction::SearchType)
        .user(user)
        .query(balp::query::QueryEntity::builder().query(b"GET /Observation?code=8867-4"))
        .entity(OtherEntity::builder().what(record).r#type(AuditEventEntityType::Observation))
});
