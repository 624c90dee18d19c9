//! Finds the client's address.

use std::net::{IpAddr, SocketAddr};

use http::request::Parts;

/// The peer, or the last address in `X-Forwarded-For` that a trusted proxy vouches for.
pub(super) fn address(request: &Parts, is_trusted: &dyn Fn(IpAddr) -> bool) -> Option<IpAddr> {
    let peer = request.extensions.get::<SocketAddr>();
    #[cfg(feature = "axum")]
    let peer = peer.or_else(|| {
        let info: &axum::extract::ConnectInfo<SocketAddr> = request.extensions.get()?;
        Some(&info.0)
    });
    let mut client = peer?.ip().to_canonical();

    // Each proxy appends its peer, so what stands before the first stranger is that stranger's word.
    let lines = request.headers.get_all("x-forwarded-for").iter().rev();
    let mut hops = lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
    while is_trusted(client)
        && let Some(hop) = hops.next().and_then(parse)
    {
        client = hop.to_canonical();
    }
    Some(client)
}

/// Some proxies add the port.
fn parse(hop: &[u8]) -> Option<IpAddr> {
    let hop = str::from_utf8(hop).ok()?.trim();
    let with_port = || Some(hop.parse::<SocketAddr>().ok()?.ip());
    hop.parse().ok().or_else(with_port)
}
