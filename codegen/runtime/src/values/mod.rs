//! The values that generated types are made of, the same in every release of FHIR.

mod binary;
mod code;
mod conversions;
mod decimal;
mod invalid;
mod moment;
mod primitive;
mod primitive_element;
mod reference;
mod resource;
mod serde;
mod temporal;
mod text;
mod unparsed;

pub use binary::Base64Binary;
pub use code::{CodeEnum, Coded, Codings, Concept, parse_code};
pub use decimal::Decimal;
pub use invalid::InvalidValue;
pub use primitive::Scalar;
pub(crate) use primitive::Source;
pub use primitive_element::Primitive;
pub(crate) use primitive_element::Rare;
pub use reference::{AnyTarget, NamedReferenceTo, ReferenceTo, RefersTo, ResourceType};
pub use resource::AnyResource;
pub use serde::{deserialize_code, serialize_code};
pub use temporal::{Date, DateTime, Instant, Time};
pub use text::{Text, Uri};
