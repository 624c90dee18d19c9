//! Bytes, which JSON holds in base64.

use base64::Engine as _;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::text::{converts, string_value};
use super::{InvalidValue, Primitive};

/// Decodes all that FHIR's format allows.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

string_value! {
    /// A FHIR `base64Binary`. Setters take bytes and encode them; parse what is encoded already.
    Base64Binary: "base64Binary", Base64Binary
}

impl Base64Binary {
    /// Encodes bytes or text.
    pub fn encode(bytes: impl AsRef<[u8]>) -> Self {
        Base64Binary(BASE64.encode(bytes).into())
    }

    /// The bytes.
    ///
    /// # Errors
    ///
    /// When padding is misplaced, which FHIR's format for the type does not rule out.
    pub fn decode(&self) -> Result<Vec<u8>, InvalidValue> {
        let encoded: String = self.split_whitespace().collect();
        let invalid = |_| InvalidValue::new("base64Binary", "it does not decode");
        BASE64.decode(encoded).map_err(invalid)
    }
}

converts! { Base64Binary:
    &[u8] => |bytes| Base64Binary::encode(bytes),
    Vec<u8> => |bytes| Base64Binary::encode(bytes),
}

impl<const N: usize> From<&[u8; N]> for Primitive<Base64Binary> {
    fn from(bytes: &[u8; N]) -> Self {
        Base64Binary::encode(bytes).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_come_back_from_encoding() {
        let encoded = Base64Binary::encode("?patient=1234");
        assert_eq!(encoded, "P3BhdGllbnQ9MTIzNA==");
        assert_eq!(encoded.decode().unwrap(), b"?patient=1234");
    }

    #[test]
    fn white_space_is_ignored_in_decoding() {
        let wrapped: Base64Binary = "YWJj\nZGVm".parse().unwrap();
        assert_eq!(wrapped.decode().unwrap(), b"abcdef");
    }
}
