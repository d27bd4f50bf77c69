//! Where a request may go, and how much time and memory it may take.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

use rpcc_server_options::{
    OUTBOUND_SIZE, OUTBOUND_TIME, OutboundHost, ServerOptions, UnitError, parse_duration, parse_size,
};
use url::{Host, Url};

pub struct Policy<'a> {
    pub reach: Reach<'a>,
    /// For the whole request, with its redirects.
    pub time: Limit<Duration>,
    /// For the body of the response, before and after it is decompressed.
    pub size: Limit<usize>,
}

/// A limit, with the flag or variable that sets it.
pub struct Limit<T> {
    pub most: T,
    pub setting: &'static str,
}

pub enum Reach<'a> {
    /// A client is its user's own program.
    Anywhere,
    /// A server may be given a URL by a stranger, who must not reach the server's own network by it.
    Public { hosts: &'a [OutboundHost], loopback: bool },
}

impl<'a> Policy<'a> {
    pub fn of_server(options: &'a ServerOptions) -> Policy<'a> {
        Policy {
            reach: Reach::Public { hosts: &options.allow_outbound, loopback: options.allow_loopback },
            time: Limit { most: options.limits.max_outbound_time, setting: "--max-outbound-time" },
            size: Limit { most: options.limits.max_outbound_size, setting: "--max-outbound-size" },
        }
    }

    /// For a process whose arguments are the program's.
    pub fn from_environment(reach: Reach<'a>) -> Result<Policy<'a>, String> {
        let time = variable("RPCC_MAX_OUTBOUND_TIME", OUTBOUND_TIME, parse_duration)?;
        Ok(Policy { reach, time, size: variable("RPCC_MAX_OUTBOUND_SIZE", OUTBOUND_SIZE, parse_size)? })
    }
}

fn variable<T>(
    setting: &'static str,
    default: &str,
    parse: fn(&str) -> Result<T, UnitError>,
) -> Result<Limit<T>, String> {
    let text = std::env::var_os(setting).filter(|text| !text.is_empty()).unwrap_or_else(|| default.into());
    let most = parse(&text.to_string_lossy()).map_err(|error| format!("{setting} is not valid: {error}"))?;
    Ok(Limit { most, setting })
}

impl Reach<'_> {
    /// Whether a request for `url` may connect to `address`, which its host has been resolved to.
    pub(crate) fn allows(&self, url: &Url, address: IpAddr) -> bool {
        let Reach::Public { hosts, loopback } = *self else { return true };
        let (name, port) = (bare_host(url), url.port_or_known_default());
        is_public(address)
            || loopback && address.to_canonical().is_loopback()
            || hosts.iter().any(|host| host.names(&name, port))
    }
}

/// An IPv6 address has no brackets here.
pub(crate) fn bare_host(url: &Url) -> String {
    match url.host() {
        Some(Host::Ipv6(address)) => address.to_string(),
        _ => url.host_str().unwrap_or_default().to_owned(),
    }
}

/// Networks with the lengths of their prefixes: those set aside for special purposes, and multicast.
const SPECIAL_V4: [([u8; 4], u32); 15] = [
    ([0, 0, 0, 0], 8),
    ([10, 0, 0, 0], 8),
    ([100, 64, 0, 0], 10),
    ([127, 0, 0, 0], 8),
    // Azure's own services, as each of its machines sees them.
    ([168, 63, 129, 16], 32),
    ([169, 254, 0, 0], 16),
    ([172, 16, 0, 0], 12),
    ([192, 0, 0, 0], 24),
    ([192, 0, 2, 0], 24),
    ([192, 88, 99, 0], 24),
    ([192, 168, 0, 0], 16),
    ([198, 18, 0, 0], 15),
    ([198, 51, 100, 0], 24),
    ([203, 0, 113, 0], 24),
    ([224, 0, 0, 0], 3),
];

fn is_public(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(address) => SPECIAL_V4.iter().all(|&(network, length)| {
            (address.to_bits() ^ u32::from_be_bytes(network)) >> (32 - length) != 0
        }),
        IpAddr::V6(address) => is_public_v6(address),
    }
}

fn is_public_v6(address: Ipv6Addr) -> bool {
    match address.segments() {
        // NAT64 passes these on to the IPv4 address at their end.
        [0x64, 0xff9b, 0, 0, 0, 0, ..] => is_public(Ipv4Addr::from_bits(address.to_bits() as u32).into()),
        // Teredo and its neighbours, 6to4, and the two networks for documentation.
        [0x2001, ..0x200 | 0xdb8, ..] | [0x2002, ..] | [0x3fff, ..0x1000, ..] => false,
        [first, ..] => (0x2000..0x4000).contains(&first),
    }
}

#[cfg(test)]
mod tests {
    use rpcc_server_options::parse_outbound_host;

    use super::*;

    #[test]
    fn only_addresses_of_the_internet_are_public() {
        let special = "0.0.0.0 10.255.0.1 100.64.0.1 100.127.255.255 127.0.0.2 169.254.169.254 172.16.0.0 \
            172.31.255.255 192.168.1.1 198.19.0.1 224.0.0.1 255.255.255.255 :: ::1 ::ffff:10.0.0.1 ::10.0.0.1 \
            64:ff9b::a00:1 64:ff9b:1::1 2001::1 2001:db8::1 2002:a00:1:: fc00::1 fd00:ec2::254 fe80::1 ff02::1";
        let public = "1.1.1.1 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255 \
            ::ffff:8.8.8.8 64:ff9b::808:808 2001:200::1 2606:4700::1111";
        for (addresses, expected) in [(special, false), (public, true)] {
            for address in addresses.split_whitespace() {
                assert_eq!(is_public(address.parse().unwrap()), expected, "{address}");
            }
        }
    }

    #[test]
    fn a_flag_opens_the_host_that_it_names_and_no_other() {
        let hosts = ["mail.internal", "*.svc.local:8080", "10.0.0.5", "[fd00::1]:443"];
        let hosts = hosts.map(|host| parse_outbound_host(host).unwrap());
        let reach = Reach::Public { hosts: &hosts, loopback: false };
        let allows = |url: &str| reach.allows(&url.parse().unwrap(), [10, 0, 0, 5].into());
        for url in
            ["http://MAIL.internal.:25/", "http://a.svc.local:8080", "http://0xa.5", "https://[fd00:0::1]"]
        {
            assert!(allows(url), "{url}");
        }
        let others = "http://gmail.internal http://mail.internal.example http://a.svc.local http://asvc.local:8080 \
            http://other.example/mail.internal http://[fd00::1]";
        others.split_whitespace().for_each(|url| assert!(!allows(url), "{url}"));
    }

    #[test]
    fn loopback_opens_no_other_network() {
        let (reach, url) =
            (Reach::Public { hosts: &[], loopback: true }, "http://a.example".parse().unwrap());
        let allows = |address: &str| reach.allows(&url, address.parse().unwrap());
        assert!(allows("127.0.0.2") && allows("::1") && !allows("10.0.0.1") && !allows("0.0.0.0"));
    }
}
