//! The values that generated types are made of, the same in every release of FHIR.

mod binary;
mod code;
mod conversions;
mod decimal;
mod invalid;
mod moment;
mod primitive;
mod reference;
mod resource;
mod scalar;
mod serde;
mod temporal;
mod text;
mod unparsed;

pub use binary::Base64Binary;
pub use code::{CodeEnum, Coded, Codings, Concept, parse_code};
pub use decimal::Decimal;
pub use invalid::InvalidValue;
pub use primitive::Primitive;
pub(crate) use primitive::Rare;
pub use reference::{AnyTarget, NamedReferenceTo, ReferenceTo, RefersTo, ResourceType};
pub use resource::AnyResource;
pub use scalar::Scalar;
pub(crate) use scalar::Source;
pub use serde::{deserialize_code, serialize_code};
pub use temporal::{Date, DateTime, Instant, Time};
pub use text::{Text, Uri};
