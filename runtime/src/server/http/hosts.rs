//! The check of `Host`, against DNS rebinding.
//!
//! A stranger can make the name of their own site resolve to a loopback address. A browser then takes a local
//! server for that site, and `Origin` agrees with `Host`. Only the name gives the request away.

use std::fmt;
use std::net::Ipv4Addr;

use hyper::{HeaderMap, StatusCode, Uri, header};
use rpcc_server_options::ServerOptions;

pub struct AllowedHosts {
    /// Names, and patterns that start with `*`.
    patterns: Vec<String>,
    /// Whether the operator has listed the server's names, so that no other is right anywhere.
    is_complete: bool,
    port: u16,
}

#[derive(Debug, PartialEq, Eq)]
pub enum HostError {
    Missing,
    Malformed,
    Foreign,
}

impl HostError {
    pub fn status(&self) -> StatusCode {
        if *self == HostError::Foreign { StatusCode::FORBIDDEN } else { StatusCode::BAD_REQUEST }
    }
}

impl fmt::Display for HostError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            HostError::Missing => "the request has no Host header",
            HostError::Malformed => "the request's Host header is malformed or repeated",
            HostError::Foreign => "requests for other host names are refused unless --allow-host names them",
        })
    }
}

impl AllowedHosts {
    pub fn new(options: &ServerOptions, port: u16, machine: Option<String>) -> AllowedHosts {
        let listened = options.listen.as_deref().and_then(|address| Some(address.rsplit_once(':')?.0));
        let own = ["localhost", "*.localhost"].into_iter().chain(listened).chain(machine.as_deref());
        let patterns = own.map(str::to_ascii_lowercase).chain(options.allow_host.iter().cloned()).collect();
        AllowedHosts { patterns, is_complete: !options.allow_host.is_empty(), port }
    }

    /// `is_loopback` says whether the peer has connected to a loopback address.
    pub fn check(&self, target: &Uri, headers: &HeaderMap, is_loopback: bool) -> Result<(), HostError> {
        let mut values = headers.get_all(header::HOST).iter();
        let value =
            values.next().ok_or(HostError::Missing)?.to_str().ok().filter(|_| values.next().is_none());
        // A target that is a whole URL overrides the header (RFC 9112, section 3.2.2).
        let host = value.map(|value| target.authority().map_or(value, |authority| authority.as_str()));
        let host = host.ok_or(HostError::Malformed)?;
        let (name, port) = split(host).ok_or(HostError::Malformed)?;
        // A proxy that ends TLS connects to loopback too, and passes on a public name. But its port is not the
        // server's, and its pages' origin is `https`, for which a rebound name has no certificate.
        let may_be_rebound = || is_loopback && (port == self.port || is_plain_origin(host, headers));
        let is_refused = !self.is_own(name) && (self.is_complete || may_be_rebound());
        if is_refused { Err(HostError::Foreign) } else { Ok(()) }
    }

    fn is_own(&self, name: &str) -> bool {
        // An address is not resolved, so it cannot be rebound.
        if name.parse::<Ipv4Addr>().is_ok() || name.starts_with('[') {
            return true;
        }
        let name = name.strip_suffix('.').unwrap_or(name).to_ascii_lowercase();
        self.patterns.iter().any(|pattern| match pattern.strip_prefix('*') {
            Some(suffix) => name.ends_with(suffix),
            None => name == *pattern,
        })
    }
}

/// Whether the request comes from a page that was loaded from `host` without TLS.
fn is_plain_origin(host: &str, headers: &HeaderMap) -> bool {
    let origin = headers.get(header::ORIGIN).and_then(|origin| origin.as_bytes().strip_prefix(b"http://"));
    origin.is_some_and(|origin| origin.eq_ignore_ascii_case(host.as_bytes()))
}

/// The name and the port. hyper's `Authority` lets any text pass for a port, and costs a tenth of a small call.
pub fn split(host: &str) -> Option<(&str, u16)> {
    let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || b".-_~%!$&'()*+,;=".contains(&byte);
    let length = match host.strip_prefix('[') {
        Some(address) => address.find(']')? + 2,
        None => host.bytes().take_while(|&byte| is_in_name(byte)).count(),
    };
    match host.split_at(length) {
        ("", _) => None,
        (name, "" | ":") => Some((name, 80)),
        (name, port) => Some((name, port.strip_prefix(':')?.parse().ok()?)),
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args, Command, FromArgMatches};
    use hyper::header::HeaderValue;

    use super::*;

    /// For a server on port 7070 of the machine `Desk`.
    fn check(flags: &[&str], host: &str, origin: Option<&str>, is_loopback: bool) -> Result<(), HostError> {
        let command = ServerOptions::augment_args(Command::new("server").no_binary_name(true));
        let options = ServerOptions::from_arg_matches(&command.get_matches_from(flags)).unwrap();
        let mut headers = HeaderMap::new();
        headers.insert(header::HOST, HeaderValue::from_str(host).unwrap());
        headers.extend(origin.map(|origin| (header::ORIGIN, HeaderValue::from_str(origin).unwrap())));
        let hosts = AllowedHosts::new(&options, 7070, Some("Desk".to_owned()));
        hosts.check(&Uri::from_static("/rpc"), &headers, is_loopback)
    }

    #[test]
    fn addresses_and_the_machines_own_names_are_always_allowed() {
        for name in [
            "127.0.0.1",
            "192.0.2.1",
            "[::1]",
            "localhost",
            "LocalHost.",
            "app.localhost",
            "desk",
            "dev.test",
        ] {
            let flags = ["--listen", "dev.test:7070", "--allow-host", "app.example"];
            assert_eq!(check(&flags, &format!("{name}:7070"), None, true), Ok(()), "{name}");
        }
    }

    #[test]
    fn a_rebound_name_is_refused_on_loopback() {
        for name in ["stranger.example", "localhost.example", "notlocalhost", "127.0.0.1.example"] {
            assert_eq!(check(&[], &format!("{name}:7070"), None, true), Err(HostError::Foreign), "{name}");
        }
        let through_a_tunnel =
            check(&[], "stranger.example:8080", Some("http://stranger.example:8080"), true);
        assert_eq!(through_a_tunnel, Err(HostError::Foreign));
    }

    #[test]
    fn a_public_name_passes_a_proxy_or_another_interface_until_the_names_are_listed() {
        for (host, origin, is_loopback) in [
            ("app.example", None, true),
            ("app.example", Some("https://app.example"), true),
            ("app.example:7070", Some("http://app.example:7070"), false),
        ] {
            assert_eq!(check(&[], host, origin, is_loopback), Ok(()));
            for pattern in ["App.Example", "*.example", "*"] {
                assert_eq!(check(&["--allow-host", pattern], host, origin, is_loopback), Ok(()));
            }
            for pattern in ["pp.example", "*.app.example"] {
                assert_eq!(
                    check(&["--allow-host", pattern], host, origin, is_loopback),
                    Err(HostError::Foreign)
                );
            }
        }
    }

    #[test]
    fn a_host_that_is_no_name_with_a_port_is_malformed() {
        for host in
            ["", ":7070", "a b", "a/b", "a@localhost", "localhost:x", "localhost:70700", "[::1", "a:1:2"]
        {
            assert_eq!(check(&[], host, None, false), Err(HostError::Malformed), "{host}");
        }
    }
}
