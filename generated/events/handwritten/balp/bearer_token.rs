//! The user who presented an opaque OAuth token, with too little of the token to replay it.

use std::fmt;

use super::oauth_opaque::OUser;
use crate::credentials::{KEPT_CHARACTERS, bearer_token, token_end};

impl OUser {
    /// The user who presented this token. Only its end is kept, in `policy`: 32 characters, and
    /// never more than half.
    ///
    /// # Errors
    ///
    /// When it has 32 characters or fewer, or is not a token.
    ///
    /// ```
    /// use fhir_audit_events::balp::{TokenError, oauth_opaque::OUser};
    ///
    /// let user = OUser::from_bearer_token("secret-k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U")?;
    /// assert_eq!(user.policy(), "r7TbN0yHc5PfA9sGe2U");
    /// assert_eq!(OUser::from_bearer_token("short"), Err(TokenError::TooShort));
    /// # Ok::<(), TokenError>(())
    /// ```
    pub fn from_bearer_token(token: impl AsRef<[u8]>) -> Result<Self, TokenError> {
        let token = token.as_ref().trim_ascii();
        let end = token_end(token).ok_or(TokenError::Malformed)?;
        if token.len() <= KEPT_CHARACTERS {
            return Err(TokenError::TooShort);
        }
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
        Self::from_bearer_token(bearer_token(header.as_ref()).ok_or(TokenError::NotBearer)?)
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
    /// The token has 32 characters or fewer, which is what the guide would have logged of it.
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
