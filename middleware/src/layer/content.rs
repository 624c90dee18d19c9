//! What the layer can read of a body.

use std::borrow::Cow;
use std::io::Read;

use bytes::Bytes;
use fhir_profilegen_types::__json::{Node, Tape, decode};
use flate2::read::MultiGzDecoder;
use http::HeaderMap;
use http::header::CONTENT_ENCODING;

/// A whole body, which may be empty.
pub(super) type Content = Result<Bytes, Unread>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unread {
    TooLarge,
    Stream,
    Broken,
    Encoding,
    NotJson,
}

impl Unread {
    /// `message` is "request" or "response".
    pub fn note(self, message: &str) -> String {
        let reason = match self {
            Self::TooLarge => "is larger than the limit",
            Self::Stream => "is a stream",
            Self::Broken => "broke off",
            Self::Encoding => "is in an encoding that cannot be read",
            Self::NotJson if cfg!(feature = "xml") => "is not JSON or FHIR XML",
            Self::NotJson => "is not JSON",
        };
        format!("the {message}'s body {reason}, so patients may be missing")
    }
}

/// Undoes the `Content-Encoding`. The limit holds for what comes out too.
pub(super) fn decompressed(content: Content, headers: &HeaderMap, limit: usize) -> Content {
    let body = content?;
    let encoding = headers.get(CONTENT_ENCODING).filter(|_| !body.is_empty());
    match encoding
        .map(|it| it.as_bytes().to_ascii_lowercase())
        .as_deref()
    {
        None | Some(b"identity") => Ok(body),
        Some(b"gzip" | b"x-gzip") => {
            let mut plain = Vec::new();
            let mut reader = MultiGzDecoder::new(&*body).take((limit as u64).saturating_add(1));
            match reader.read_to_end(&mut plain) {
                Ok(length) if length <= limit => Ok(plain.into()),
                Ok(_) => Err(Unread::TooLarge),
                Err(_) => Err(Unread::Encoding),
            }
        }
        Some(_) => Err(Unread::Encoding),
    }
}

/// Turns FHIR XML into JSON, and leaves any other body as it is.
///
/// The server need not speak the release of its events, so that one is only the first to be tried.
#[cfg(feature = "xml")]
pub(super) fn xml_as_json(body: Bytes, likeliest: fhir_profilegen_types::Release) -> Bytes {
    use fhir_profilegen_types::{__json::is_xml, Release, xml_to_json};
    if !is_xml(&body) {
        return body;
    }
    let others = Release::ALL.iter().filter(|it| **it != likeliest);
    let mut releases = [&likeliest].into_iter().chain(others);
    let json = releases.find_map(|it| xml_to_json(&body, *it).ok());
    json.map_or(body, Bytes::from)
}

/// Calls `read` with the body as JSON, or with `Ok(None)` if it is empty.
pub(super) fn with_json<T>(
    content: &Content,
    read: impl FnOnce(Result<Option<Node>, Unread>) -> T,
) -> T {
    let text: Cow<str> = match content.as_ref().map(|bytes| decode(bytes)) {
        Err(unread) => return read(Err(*unread)),
        Ok(Err(_)) => return read(Err(Unread::NotJson)),
        Ok(Ok(text)) if text.is_empty() => return read(Ok(None)),
        Ok(Ok(text)) => text,
    };
    match Tape::parse(&text) {
        Ok(tape) => read(Ok(Some(tape.root()))),
        Err(_) => read(Err(Unread::NotJson)),
    }
}
