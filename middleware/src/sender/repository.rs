//! Posts events to the repository, with its credentials, and reads the verdicts.

use bytes::Bytes;
use http::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE};
use http::{HeaderMap, HeaderValue};

use super::client::{Answer, Client, Setback};
use super::format::Format;
use super::message::{self, Event};
use super::oauth::Tokens;
use super::verdict::{self, Reason, Verdict};
use crate::spool::Spool;

pub(super) struct Repository {
    /// Without a slash at its end.
    pub base: String,
    pub client: Client,
    /// The application's own, any of which may be a secret.
    pub headers: HeaderMap,
    pub tokens: Option<Tokens>,
    pub is_conditional: bool,
    pub format: Format,
    pub spool: Spool,
}

pub(super) enum BatchAnswer {
    /// One for each event.
    Verdicts(Vec<Verdict>),
    /// The Bundle as a whole was turned down, which says nothing about any one event.
    Refused,
    /// The repository does not seem to know batches.
    Unsupported,
    Retry(Setback),
}

impl Repository {
    pub async fn post_one(&mut self, event: &Event) -> Verdict {
        let url = format!("{}/{}", self.base, event.resource_type);
        let condition = self.is_conditional.then(|| event.search()).flatten();
        let body = match self.format.write(event.json.clone()) {
            Ok(body) => body,
            Err(explanation) => {
                let summary = "the event has no XML form".into();
                return Verdict::Refused(Reason {
                    summary,
                    explanation,
                });
            }
        };
        let (answer, secrets) = match self.post(&url, body, condition).await {
            Ok(exchange) => exchange,
            Err(setback) => return Verdict::Retry(setback),
        };
        let body = answer.body.as_deref().unwrap_or_default();
        self.verdict(answer.status, &answer, || {
            secrets.hide(verdict::explanation(body))
        })
    }

    pub async fn post_batch(&mut self, events: &[Event]) -> BatchAnswer {
        let Ok(bundle) = self
            .format
            .write(message::batch(events, self.is_conditional))
        else {
            return BatchAnswer::Refused;
        };
        let (answer, secrets) = match self.post(&self.base.clone(), bundle, None).await {
            Ok(exchange) => exchange,
            Err(setback) => return BatchAnswer::Retry(setback),
        };
        match (answer.status, &answer.body) {
            (200..300, Some(body)) => match verdict::entries(body, events.len()) {
                Some(entries) => {
                    let verdicts = (entries.into_iter())
                        .map(|(status, text)| self.verdict(status, &answer, || secrets.hide(text)));
                    BatchAnswer::Verdicts(verdicts.collect())
                }
                None => BatchAnswer::Unsupported,
            },
            (200..300, None) => {
                let setback = Setback::new("the answer was cut short");
                BatchAnswer::Retry(Setback {
                    may_be_the_content: true,
                    ..setback
                })
            }
            (300..400 | 404 | 405 | 501, _) => BatchAnswer::Unsupported,
            (status, _) => match Verdict::of(status, false, String::new) {
                Verdict::Retry(setback) => BatchAnswer::Retry(Setback {
                    retry_after: answer.retry_after,
                    ..setback
                }),
                Verdict::Delivered | Verdict::Refused(_) => BatchAnswer::Refused,
            },
        }
    }

    fn verdict(
        &mut self,
        status: u16,
        answer: &Answer,
        explanation: impl FnOnce() -> String,
    ) -> Verdict {
        if let (401, Some(tokens)) = (status, &mut self.tokens) {
            tokens.forget();
        }
        match Verdict::of(status, self.is_conditional, explanation) {
            Verdict::Retry(setback) => Verdict::Retry(Setback {
                retry_after: answer.retry_after,
                ..setback
            }),
            settled => settled,
        }
    }

    /// After a 401 it tries once more at once, with a new token.
    async fn post(
        &mut self,
        url: &str,
        body: Bytes,
        condition: Option<String>,
    ) -> Result<(Answer, Secrets), Setback> {
        let exchange = self
            .post_once(url, body.clone(), condition.as_deref())
            .await?;
        match &mut self.tokens {
            Some(tokens) if exchange.0.status == 401 => {
                tokens.forget();
                self.post_once(url, body, condition.as_deref()).await
            }
            _ => Ok(exchange),
        }
    }

    async fn post_once(
        &mut self,
        url: &str,
        body: Bytes,
        condition: Option<&str>,
    ) -> Result<(Answer, Secrets), Setback> {
        let mut headers = self.headers.clone();
        if let Some(tokens) = &mut self.tokens {
            headers.insert(AUTHORIZATION, tokens.header(&self.client).await?);
        }
        let secrets = Secrets(headers.values().cloned().collect());

        headers.insert(CONTENT_TYPE, self.format.media_type());
        headers.insert(ACCEPT, self.format.media_type());
        headers
            .entry("prefer")
            .or_insert(HeaderValue::from_static("return=minimal"));
        if let Some(condition) = condition {
            headers.insert("if-none-exist", condition.parse().map_err(Setback::new)?);
        }
        let own_post = self.spool.own_posts().begin();
        headers.insert(
            "x-request-id",
            own_post.request_id.parse().map_err(Setback::new)?,
        );
        let mut answer = self
            .client
            .post(url.parse().map_err(Setback::new)?, headers, body)
            .await?;
        answer.body = answer.body.map(|body| self.format.read(body));
        Ok((answer, secrets))
    }
}

/// The credentials that a request carried. An error page may echo them.
struct Secrets(Vec<HeaderValue>);

impl Secrets {
    fn hide(&self, text: String) -> String {
        // The last word, because `Bearer` or `Basic` may be left out of the echo.
        let secrets = (self.0.iter()).filter_map(|value| {
            str::from_utf8(value.as_bytes())
                .ok()?
                .split_whitespace()
                .next_back()
        });
        secrets.fold(text, |text, secret| text.replace(secret, "[hidden]"))
    }
}
