//! The hosts that `--allow-outbound` names, and the limits of `Http.send` that the server shares with the client.

use std::net::IpAddr;

use crate::{UnitError, parse_host};

pub const OUTBOUND_TIME: &str = "30s";
pub const OUTBOUND_SIZE: &str = "16MiB";

#[derive(Clone, Debug)]
pub struct OutboundHost {
    /// An address in its usual form, or what `parse_host` gives.
    pattern: String,
    port: Option<u16>,
}

impl OutboundHost {
    /// `host` is in small letters, and without brackets.
    pub fn names(&self, host: &str, port: Option<u16>) -> bool {
        let host = host.strip_suffix('.').unwrap_or(host);
        let has_name = self.pattern.strip_prefix('*').map_or(host == self.pattern, |end| host.ends_with(end));
        has_name && (self.port.is_none() || self.port == port)
    }
}

pub fn parse_outbound_host(text: &str) -> Result<OutboundHost, UnitError> {
    let pattern = |host: &str| match host.trim_start_matches('[').trim_end_matches(']').parse::<IpAddr>() {
        Ok(address) => Some(address.to_string()),
        Err(_) => parse_host(host).ok(),
    };
    let with_port = || {
        let (host, port) = text.rsplit_once(':')?;
        Some(OutboundHost { pattern: pattern(host)?, port: Some(port.parse().ok()?) })
    };
    let host = pattern(text).map(|pattern| OutboundHost { pattern, port: None }).or_else(with_port);
    host.ok_or(UnitError("one host without a scheme, such as mail.internal, *.internal:8080, 10.0.0.5 or *"))
}
