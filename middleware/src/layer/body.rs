//! Reads a body ahead, and then gives it out as if nobody had.

use std::fmt;
use std::future::poll_fn;
use std::mem::take;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::{Bytes, BytesMut};
use http::HeaderMap;
use http::header::CONTENT_TYPE;
use http_body::{Body, Frame, SizeHint};

use super::content::{Content, Unread};

/// The media types that are sent bit by bit, which waiting for their end would hold up.
const STREAMS: [&str; 3] = ["event-stream", "ndjson", "grpc"];

/// A request's or a response's body, with the same data, trailers and errors as the `B` that it wraps.
pub struct AuditBody<B: Body> {
    read_ahead: Bytes,
    /// What stopped the reading: trailers, an error, or the data that passed the limit.
    next: Option<Result<Frame<Bytes>, B::Error>>,
    /// `None` once it has ended.
    rest: Option<Pin<Box<B>>>,
    /// As the body told it at first. A server picks its framing by it, so it must not get better.
    size_hint: SizeHint,
}

impl<B: Body<Data = Bytes>> AuditBody<B> {
    pub(super) fn unread(body: B) -> Self {
        if body.is_end_stream() {
            return Self::full(Bytes::new());
        }
        Self {
            read_ahead: Bytes::new(),
            next: None,
            size_hint: body.size_hint(),
            rest: Some(Box::pin(body)),
        }
    }

    /// Reads to the end, unless that is past `limit`.
    pub(super) async fn read_ahead(&mut self, headers: &HeaderMap, limit: usize) -> Content {
        let media_type = headers.get(CONTENT_TYPE).and_then(|it| it.to_str().ok());
        let Some(rest) = &mut self.rest else {
            return Ok(Bytes::new());
        };
        if media_type.is_some_and(|it| STREAMS.iter().any(|name| it.contains(name))) {
            return Err(Unread::Stream);
        } else if self.size_hint.lower() > limit as u64 {
            return Err(Unread::TooLarge);
        }
        // Most bodies are one frame, which is never copied.
        let mut joined = BytesMut::new();
        let end = loop {
            let frame = poll_fn(|context| rest.as_mut().poll_frame(context)).await;
            let length = self.read_ahead.len() + joined.len();
            let (next, end) = match frame.map(|frame| frame.map(Frame::into_data)) {
                Some(Ok(Ok(data))) if data.len() > limit - length => {
                    (Ok(Frame::data(data)), Err(Unread::TooLarge))
                }
                Some(Ok(Ok(data))) if length == 0 => {
                    self.read_ahead = data;
                    continue;
                }
                Some(Ok(Ok(data))) => {
                    joined.extend_from_slice(&take(&mut self.read_ahead));
                    joined.extend_from_slice(&data);
                    continue;
                }
                Some(Ok(Err(trailers))) => (Ok(trailers), Ok(())),
                Some(Err(error)) => (Err(error), Err(Unread::Broken)),
                None => {
                    self.rest = None;
                    break Ok(());
                }
            };
            self.next = Some(next);
            break end;
        };
        if !joined.is_empty() {
            self.read_ahead = joined.freeze();
        }
        end.map(|()| self.read_ahead.clone())
    }

    /// A body of the layer's own.
    pub(super) fn full(data: Bytes) -> Self {
        Self {
            size_hint: SizeHint::with_exact(data.len() as u64),
            read_ahead: data,
            next: None,
            rest: None,
        }
    }
}

/// Only the boxed `B` is ever pinned.
impl<B: Body> Unpin for AuditBody<B> {}

impl<B: Body<Data = Bytes>> Body for AuditBody<B> {
    type Data = Bytes;
    type Error = B::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, B::Error>>> {
        let this = &mut *self;
        let frame = match &mut this.rest {
            _ if !this.read_ahead.is_empty() => Some(Ok(Frame::data(take(&mut this.read_ahead)))),
            Some(rest) if this.next.is_none() => ready!(rest.as_mut().poll_frame(context)),
            _ => this.next.take(),
        };
        if let Some(data) = frame.as_ref().and_then(|it| it.as_ref().ok()?.data_ref()) {
            let less = |size: u64| size.saturating_sub(data.len() as u64);
            let before = take(&mut self.size_hint);
            self.size_hint.set_lower(less(before.lower()));
            if let Some(upper) = before.upper() {
                self.size_hint.set_upper(less(upper));
            }
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        let has_ended = match &self.rest {
            Some(rest) => rest.is_end_stream(),
            None => self.size_hint.exact().is_some(),
        };
        has_ended && self.read_ahead.is_empty() && self.next.is_none()
    }

    fn size_hint(&self) -> SizeHint {
        self.size_hint
    }
}

impl<B: Body> fmt::Debug for AuditBody<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AuditBody").finish_non_exhaustive()
    }
}
