//! Lets the layer tell the sender's requests from all others.
//!
//! A server may be its own repository. If it audited the delivery of each event, it would never be done.

use std::sync::Mutex;

use super::store::lock;
use crate::event_id::new_event_id;

/// The `X-Request-Id` of the sender's request in flight. It is random, and worthless once that ends.
#[derive(Default)]
pub(crate) struct OwnPosts(Mutex<Option<String>>);

/// A request of the sender's, which is in flight until this is dropped.
pub(crate) struct OwnPost<'a> {
    posts: &'a OwnPosts,
    pub request_id: String,
}

impl OwnPosts {
    pub fn begin(&self) -> OwnPost<'_> {
        let request_id = new_event_id();
        *lock(&self.0) = Some(request_id.clone());
        OwnPost {
            posts: self,
            request_id,
        }
    }

    /// Whether a POST with this `X-Request-Id` comes from the spool's own sender.
    #[cfg_attr(not(feature = "layer"), allow(dead_code))]
    pub fn contains(&self, request_id: &[u8]) -> bool {
        lock(&self.0)
            .as_ref()
            .is_some_and(|own| own.as_bytes() == request_id)
    }
}

impl Drop for OwnPost<'_> {
    fn drop(&mut self) {
        *lock(&self.posts.0) = None;
    }
}
