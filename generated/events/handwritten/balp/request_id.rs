//! The transaction entity, of which each RESTful interaction has its own type.

use fhir_profilegen_types::{Primitive, Text};

macro_rules! from_request_id {
    ($($module:ident),*) => {$(
        impl super::$module::Transaction {
            /// The entity for the value of an `X-Request-Id` header, which ties the client's event
            /// to the server's.
            ///
            /// ```
            #[doc = concat!("use fhir_audit_events::balp::", stringify!($module), "::Transaction;")]
            ///
            /// let transaction = Transaction::from_request_id("4f2d6c1e");
            /// let identifier = transaction.what().and_then(|what| what.identifier());
            /// assert_eq!(identifier.map(|it| it.value().as_str()), Some("4f2d6c1e"));
            /// ```
            pub fn from_request_id(id: impl Into<Primitive<Text>>) -> Self {
                use super::$module::{TransactionWhat, TransactionWhatIdentifier};

                let identifier = TransactionWhatIdentifier::builder().value(id);
                let what = TransactionWhat::builder().identifier(identifier);
                Self::builder().what(what).build()
            }
        }
    )*};
}

from_request_id!(create, read, update, delete, query);
