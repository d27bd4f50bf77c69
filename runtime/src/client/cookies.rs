//! The cookies that the client keeps for its server: in memory, and in the file `RPCC_COOKIES` if that is set.
//!
//! The file has the format of `curl --cookie-jar`. A client has one server, so domains and paths play no part, and
//! every program would pay for a parser of all that `Set-Cookie` can say.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use hyper::HeaderMap;
use hyper::header::{HeaderValue, SET_COOKIE};

use crate::net::http::Peer;
use crate::value::failure::{Failure, Outcome};

const HTTP_ONLY: &str = "#HttpOnly_";
/// Far more than any jar, so that a wrong name such as `/dev/zero` is refused at once.
const MAX_FILE: u64 = 16 << 20;

#[derive(Default)]
pub struct Jar {
    /// As in the file. The comments, and the cookies of other hosts, stay as they are.
    lines: Vec<String>,
    file: Option<PathBuf>,
}

struct Cookie<'a> {
    host: &'a str,
    needs_tls: bool,
    /// In seconds since 1970, or 0 if it has no end.
    expires: u64,
    name: &'a str,
    value: &'a str,
}

impl Jar {
    pub fn open(file: Option<&Path>) -> Outcome<Jar> {
        let mut jar = Jar { lines: Vec::new(), file: file.map(Path::to_owned) };
        jar.change(|_| false).map(|()| jar)
    }

    /// The `Cookie` header for a request.
    pub fn header(&self, peer: &Peer) -> Option<HeaderValue> {
        let cookies = self.lines.iter().filter_map(|line| Cookie::from_line(line));
        let is_due = |cookie: &Cookie<'_>| {
            cookie.is_for(peer) && cookie.is_alive() && (peer.tls.is_some() || !cookie.needs_tls)
        };
        let pairs: Vec<String> =
            cookies.filter(is_due).map(|cookie| format!("{}={}", cookie.name, cookie.value)).collect();
        if pairs.is_empty() { None } else { pairs.join("; ").parse().ok() }
    }

    pub fn receive(&mut self, peer: &Peer, response: &HeaderMap) -> Outcome<()> {
        if !response.contains_key(SET_COOKIE) {
            return Ok(());
        }
        self.change(|lines| {
            let headers = response.get_all(SET_COOKIE).iter().filter_map(|header| header.to_str().ok());
            for cookie in headers.filter_map(|header| Cookie::from_header(peer, header)) {
                let is_kept = |other: Cookie<'_>| {
                    other.is_alive() && !(other.is_for(peer) && other.name == cookie.name)
                };
                lines.retain(|line| Cookie::from_line(line).is_none_or(is_kept));
                lines.extend(cookie.is_alive().then(|| cookie.line()));
            }
            true
        })
    }

    /// Reads the file again, since other clients may share it, and writes it if `edit` says so.
    fn change(&mut self, edit: impl FnOnce(&mut Vec<String>) -> bool) -> Outcome<()> {
        let Some(path) = &self.file else {
            edit(&mut self.lines);
            return Ok(());
        };
        let lines = &mut self.lines;
        let change = || {
            let file = locked(path)?;
            let mut text = String::new();
            (&file).take(MAX_FILE).read_to_string(&mut text)?;
            *lines = text.trim_start_matches('\u{feff}').lines().map(str::to_owned).collect();
            let is_known = |line: &String| {
                line.trim().is_empty() || line.starts_with('#') || Cookie::from_line(line).is_some()
            };
            if let Some(index) = lines.iter().position(|line| !is_known(line)) {
                return Err(io::Error::other(format!("line {} is not a cookie", index + 1)));
            }
            if edit(lines) && file.metadata()?.is_file() {
                replace(&path.canonicalize()?, lines)
            } else {
                Ok(())
            }
        };
        change().map_err(|error| {
            Failure::new(format!("cannot keep cookies in {} (RPCC_COOKIES): {error}", path.display()))
        })
    }
}

/// A cookie is as good as a password, so only its owner may read the file.
fn create(path: &Path, truncate: bool) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).create(true).truncate(truncate).mode(0o600).open(path)
}

/// Opens the file for this process alone. Another may have replaced it during the wait.
fn locked(path: &Path) -> io::Result<File> {
    loop {
        let file = create(path, false)?;
        file.lock()?;
        if file.metadata()?.ino() == path.metadata()?.ino() {
            return Ok(file);
        }
    }
}

/// A kill or a full disk leaves the earlier file whole.
fn replace(path: &Path, lines: &[String]) -> io::Result<()> {
    let draft = path.with_added_extension("tmp");
    let text: String = lines.iter().flat_map(|line| [line, "\n"]).collect();
    create(&draft, true)?.write_all(text.as_bytes())?;
    std::fs::rename(draft, path)
}

fn seconds(time: SystemTime) -> u64 {
    time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs()
}

impl<'a> Cookie<'a> {
    fn from_line(line: &'a str) -> Option<Cookie<'a>> {
        let line = line.strip_prefix(HTTP_ONLY).unwrap_or(line);
        let [host, _, _, secure, expires, name, value] = *line.split('\t').collect::<Vec<_>>() else {
            return None;
        };
        Some(Cookie { host, needs_tls: secure == "TRUE", expires: expires.parse().ok()?, name, value })
    }

    fn from_header(peer: &'a Peer, header: &'a str) -> Option<Cookie<'a>> {
        let mut parts = header
            .split(';')
            .map(|part| part.split_once('=').map(|(name, value)| (name.trim(), value.trim())));
        let (name, value) =
            parts.next()?.filter(|(name, value)| !name.contains('\t') && !value.contains('\t'))?;
        let attribute = |wanted: &str| {
            Some(parts.clone().flatten().find(|(name, _)| name.eq_ignore_ascii_case(wanted))?.1)
        };
        let expires = match attribute("max-age").and_then(|age| age.parse::<i64>().ok()) {
            Some(..=0) => Some(1),
            // The clock's seconds are rounded down.
            Some(age) => Some(seconds(SystemTime::now()) + age as u64 + 1),
            None => attribute("expires")
                .and_then(|date| httpdate::parse_http_date(date).ok())
                .map(|date| seconds(date).max(1)),
        };
        // What came in clear may go back in clear, but nothing that came under TLS.
        Some(Cookie {
            host: &peer.host,
            needs_tls: peer.tls.is_some(),
            expires: expires.unwrap_or(0),
            name,
            value,
        })
    }

    fn line(&self) -> String {
        let Cookie { host, expires, name, value, .. } = self;
        let secure = if self.needs_tls { "TRUE" } else { "FALSE" };
        format!("{HTTP_ONLY}{host}\tFALSE\t/\t{secure}\t{expires}\t{name}\t{value}")
    }

    fn is_for(&self, peer: &Peer) -> bool {
        self.host.eq_ignore_ascii_case(&peer.host)
    }

    fn is_alive(&self) -> bool {
        self.expires == 0 || self.expires > seconds(SystemTime::now())
    }
}
