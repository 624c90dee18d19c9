//! The user who presented an opaque OAuth token, with too little of the token to replay it.

use std::fmt;

use super::oauth_opaque::OUser;

/// How much of a token's end the guide has an event keep.
const KEPT_CHARACTERS: usize = 32;

impl OUser {
    /// The user who presented this token. Only its last 32 characters are kept, in `policy`.
    ///
    /// # Errors
    ///
    /// When that would be the whole token, or when it is not a token.
    ///
    /// ```
    /// use fhir_audit_events::balp::{TokenError, oauth_opaque::OUser};
    ///
    /// let user = OUser::from_bearer_token("secret-k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U")?;
    /// assert_eq!(user.policy(), "k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U");
    /// assert_eq!(OUser::from_bearer_token("short"), Err(TokenError::TooShort));
    /// # Ok::<(), TokenError>(())
    /// ```
    pub fn from_bearer_token(token: impl AsRef<[u8]>) -> Result<Self, TokenError> {
        let token = str::from_utf8(token.as_ref().trim_ascii());
        let token = token.map_err(|_| TokenError::Malformed)?;
        if token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(TokenError::Malformed);
        }
        if token.len() <= KEPT_CHARACTERS {
            return Err(TokenError::TooShort);
        }
        let end = &token[token.len() - KEPT_CHARACTERS..];
        Ok(Self::builder().policy(end).build())
    }

    /// As [`from_bearer_token`](Self::from_bearer_token), from the value of an `Authorization`
    /// header. An `http::HeaderValue` will do.
    ///
    /// # Errors
    ///
    /// Also when the scheme is not `Bearer`, so that no part of a password is recorded.
    ///
    /// ```
    /// use fhir_audit_events::balp::{TokenError, oauth_opaque::OUser};
    ///
    /// let user = OUser::from_authorization("Bearer secret-k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U")?;
    /// let user = user.into_builder().name("Grace Okafor").build();
    /// assert!(!format!("{user:?}").contains("secret"));
    /// # Ok::<(), TokenError>(())
    /// ```
    pub fn from_authorization(header: impl AsRef<[u8]>) -> Result<Self, TokenError> {
        let header = header.as_ref().trim_ascii();
        let mut words = header.splitn(2, u8::is_ascii_whitespace);
        match words.next() {
            Some(scheme) if scheme.eq_ignore_ascii_case(b"Bearer") => {
                Self::from_bearer_token(words.next().unwrap_or_default())
            }
            _ => Err(TokenError::NotBearer),
        }
    }
}

/// Why a token was not recorded. It holds no part of the token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenError {
    /// The header's scheme is not `Bearer`.
    NotBearer,
    /// The token is empty, or has a character that is not visible ASCII.
    Malformed,
    /// The token has 32 characters or fewer, so the log would hold all of it.
    TooShort,
}

impl fmt::Display for TokenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotBearer => "the `Authorization` header's scheme is not `Bearer`",
            Self::Malformed => "the token is empty, or has a character that is not visible ASCII",
            Self::TooShort => "the token has 32 characters or fewer, so it would be logged whole",
        })
    }
}

impl std::error::Error for TokenError {}
