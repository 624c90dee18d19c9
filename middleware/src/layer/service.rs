//! Serves a request, and holds its response back until the events are on disk.

use std::fmt;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::request::Parts;
use http::{HeaderValue, Method, Request, Response, StatusCode, header};
use http_body::Body;
use tower_service::Service;

use super::body::AuditBody;
use super::recording::{Ending, REQUEST_ID, Recording};
use super::settings::Settings;

const UNAVAILABLE: &str = r#"{"resourceType":"OperationOutcome","issue":[{"severity":"error","code":"no-store","diagnostics":"The audit log cannot be written."}]}"#;

/// The service that an [`AuditLayer`](super::AuditLayer) makes.
#[derive(Clone)]
pub struct AuditService<S> {
    pub(super) inner: S,
    pub(super) settings: Arc<Settings>,
}

impl<S, In, Out> Service<Request<In>> for AuditService<S>
where
    S: Service<Request<AuditBody<In>>, Response = Response<Out>> + Clone + Send + 'static,
    S::Future: Send,
    S::Error: Send,
    In: Body<Data = Bytes, Error: Send> + Send + 'static,
    Out: Body<Data = Bytes, Error: Send> + Send + 'static,
{
    type Response = Response<AuditBody<Out>>;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, S::Error>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request<In>) -> Self::Future {
        let (mut request, body) = request.into_parts();
        let mut body = AuditBody::unread(body);
        if is_exempt(&request, &self.settings) {
            let response = self.inner.call(Request::from_parts(request, body));
            return Box::pin(async { Ok(response.await?.map(AuditBody::unread)) });
        }
        // The service that was polled is the one that is ready, so the clone stays here.
        let clone = self.inner.clone();
        let mut inner = std::mem::replace(&mut self.inner, clone);
        let settings = Arc::clone(&self.settings);
        let mut recording = Recording::start(Arc::clone(&settings), &mut request);

        Box::pin(async move {
            let limit = settings.body_limit;
            recording.body = body.read_ahead(&request.headers, limit).await;
            // A 503 afterwards keeps data from being read, but does not undo a change.
            if !request.method.is_safe() && settings.is_spool_failing.load(Relaxed) {
                let cause = "the request was not carried out, as the audit log had failed";
                store(recording, Ending::Unanswered(503, cause), &settings).await;
                return Ok(unavailable());
            }
            let served = catch_panic(async move {
                let response = inner.call(Request::from_parts(request, body)).await?;
                let (response, body) = response.into_parts();
                let mut body = AuditBody::unread(body);
                let content = body.read_ahead(&response.headers, limit).await;
                Ok((response, body, content))
            });
            match served.await {
                Ok(Ok((response, body, content))) => {
                    let status = response.status.as_u16();
                    let ending = Ending::Answered(status, &response.headers, content);
                    Ok(match store(recording, ending, &settings).await {
                        true => Response::from_parts(response, body),
                        false => unavailable(),
                    })
                }
                Ok(Err(error)) => {
                    let cause = "the service failed without a response";
                    store(recording, Ending::Unanswered(500, cause), &settings).await;
                    Err(error)
                }
                Err(panic) => {
                    let cause = "the handler panicked";
                    store(recording, Ending::Unanswered(500, cause), &settings).await;
                    resume_unwind(panic)
                }
            }
        })
    }
}

/// A browser's CORS preflight, or a delivery by the spool's own sender.
fn is_exempt(request: &Parts, settings: &Settings) -> bool {
    let headers = &request.headers;
    match request.method {
        Method::OPTIONS => headers.contains_key(header::ACCESS_CONTROL_REQUEST_METHOD),
        Method::POST => (headers.get(REQUEST_ID))
            .is_some_and(|id| settings.spool.own_posts().contains(id.as_bytes())),
        _ => false,
    }
}

/// Gives whether the response may leave. The spool logs its own failures.
async fn store(mut recording: Recording, ending: Ending<'_>, settings: &Settings) -> bool {
    let may_leave = recording.finish(ending).await.is_ok() || settings.fails_open;
    settings.is_spool_failing.store(!may_leave, Relaxed);
    may_leave
}

async fn catch_panic<F: Future>(future: F) -> std::thread::Result<F::Output> {
    let mut future = pin!(future);
    poll_fn(
        |context| match catch_unwind(AssertUnwindSafe(|| future.as_mut().poll(context))) {
            Ok(poll) => poll.map(Ok),
            Err(panic) => Poll::Ready(Err(panic)),
        },
    )
    .await
}

fn unavailable<B: Body<Data = Bytes>>() -> Response<AuditBody<B>> {
    let mut response = Response::new(AuditBody::full(UNAVAILABLE.into()));
    *response.status_mut() = StatusCode::SERVICE_UNAVAILABLE;
    let media_type = HeaderValue::from_static("application/fhir+json");
    (response.headers_mut()).insert(header::CONTENT_TYPE, media_type);
    response
}

impl<S: fmt::Debug> fmt::Debug for AuditService<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AuditService")
            .field("inner", &self.inner)
            .finish_non_exhaustive()
    }
}
