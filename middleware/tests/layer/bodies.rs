use std::collections::VecDeque;
use std::io::Write;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use flate2::{Compression, write::GzEncoder};
use http::HeaderMap;
use http_body::{Body as _, Frame};
use http_body_util::BodyExt;

use super::*;

pub async fn text(body: AuditBody<Body>) -> String {
    String::from_utf8(body.collect().await.unwrap().to_bytes().into()).unwrap()
}

/// A body of unknown length. Without an end, it waits for ever after its frames.
struct Frames {
    frames: VecDeque<Result<Frame<Bytes>, &'static str>>,
    has_end: bool,
}

impl Frames {
    fn of(text: &str) -> Self {
        let chunks = text.as_bytes().chunks(10).map(Bytes::copy_from_slice);
        let frames = chunks.map(|it| Ok(Frame::data(it))).collect();
        Self {
            frames,
            has_end: true,
        }
    }

    fn then(mut self, frame: Result<Frame<Bytes>, &'static str>) -> Body {
        self.frames.push_back(frame);
        Body::new(self)
    }
}

impl http_body::Body for Frames {
    type Data = Bytes;
    type Error = &'static str;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context,
    ) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        match self.frames.pop_front() {
            None if !self.has_end => Poll::Pending,
            frame => Poll::Ready(frame),
        }
    }
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[tokio::test]
async fn both_bodies_pass_whole_on_either_side_of_the_limit() {
    let echo = async |request: Request<AuditBody<Body>>| {
        Ok::<_, Infallible>(response(
            202,
            &[("etag", "x")],
            Body::new(request.into_body()),
        ))
    };
    for limit in [0, 25, PULSE.len() - 1, PULSE.len(), usize::MAX] {
        for body in [Body::from(PULSE), Body::new(Frames::of(PULSE))] {
            let (log, length) = (Log::new(), body.size_hint().exact());
            let service = log.layer().body_limit(limit).layer(service_fn(echo));
            let answer = service
                .oneshot(request("PUT /Observation/pulse", &[], body))
                .await
                .unwrap();
            assert_eq!((answer.status().as_u16(), answer.headers().len()), (202, 1));
            assert_eq!(answer.body().size_hint().exact(), length);
            assert_eq!(text(answer.into_body()).await, PULSE);

            let (event, fits) = (log.only(), limit >= PULSE.len());
            assert_eq!(event.patient().is_some(), fits);
            assert_eq!(
                event
                    .notes()
                    .contains("request's body is larger than the limit"),
                !fits
            );
            assert_eq!(
                event
                    .notes()
                    .contains("response's body is larger than the limit"),
                !fits
            );
        }
    }
}

#[tokio::test]
async fn trailers_and_errors_pass() {
    let log = Log::new();
    let trailers = HeaderMap::from_iter([(http::header::ETAG, "x".parse().unwrap())]);
    let body = Frames::of(PULSE).then(Ok(Frame::trailers(trailers.clone())));
    let answer = send(log.layer(), get("/Observation/pulse"), ok(body)).await;
    assert_eq!(
        answer.into_body().collect().await.unwrap().trailers(),
        Some(&trailers)
    );

    let body = Frames::of(PULSE).then(Err("cut"));
    let mut body = send(log.layer(), get("/Observation/pulse"), ok(body))
        .await
        .into_body();
    assert_eq!(
        body.frame().await.unwrap().unwrap().into_data().unwrap(),
        PULSE
    );
    assert_eq!(body.frame().await.unwrap().unwrap_err().to_string(), "cut");

    let [whole, broken] = log.events().try_into().unwrap();
    assert_eq!(whole.patient(), Some("Patient/ada"));
    assert!(broken.notes().contains("broke off"));
}

#[tokio::test]
async fn a_stream_is_not_held_up() {
    for (media_type, limit) in [("text/event-stream", 1000), ("application/fhir+json", 50)] {
        let endless = Body::new(Frames {
            has_end: false,
            ..Frames::of(PULSE)
        });
        let (log, answer) = (
            Log::new(),
            response(200, &[("content-type", media_type)], endless),
        );
        let sent = send(log.layer().body_limit(limit), get("/Flag"), answer);
        tokio::time::timeout(std::time::Duration::from_secs(30), sent)
            .await
            .unwrap();
        assert!(log.only().notes().contains("patients may be missing"));
    }
}

#[tokio::test]
async fn gzip_is_read_and_passed_as_it_is() {
    let (log, encoding) = (Log::new(), [("content-encoding", "gzip")]);
    let put = request(
        "PUT /Observation/pulse",
        &encoding,
        gzip(&PULSE.replace("ada", "ben")),
    );
    let answer = send(log.layer(), put, response(200, &encoding, gzip(PULSE))).await;
    assert_eq!(
        answer.into_body().collect().await.unwrap().to_bytes(),
        gzip(PULSE)
    );
    let expected = [
        "update 200 Observation/pulse Patient/ada",
        "update 200 Observation/pulse Patient/ben",
    ];
    assert_eq!(log.summaries(), expected);
}

#[tokio::test]
async fn a_body_that_cannot_be_read_passes_and_the_event_says_why() {
    for (encoding, body, note) in [
        ("identity", b"<Observation/>".to_vec(), "is not JSON"),
        ("identity", b"{\"a\xff".to_vec(), "is not JSON"),
        ("br", PULSE.into(), "encoding"),
        ("gzip", gzip(PULSE)[..30].into(), "encoding"),
        ("gzip", gzip(&" ".repeat(20_000)), "larger than the limit"),
    ] {
        let (log, answer) = (
            Log::new(),
            response(200, &[("content-encoding", encoding)], body.clone()),
        );
        let answer = send(
            log.layer().body_limit(1000),
            get("/Patient/ada/Flag"),
            answer,
        )
        .await;
        assert_eq!(answer.into_body().collect().await.unwrap().to_bytes(), body);
        let event = log.only();
        assert_eq!(event.summary(), "search 200 - Patient/ada");
        assert!(event.notes().contains(note), "{}", event.notes());
    }
}
