//! What a step knows of the HTTP request that it runs for, and the primitives of module `Cookie`.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use cookie::{Cookie, SameSite};
use hyper::header::HeaderValue;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::codec::{Channel, Reader, Writer};
use crate::machine::{Context, Value};
use crate::server::sealing::boundary::type_after;
use crate::server::sealing::keys::Purpose;
use crate::server::step::Step;
use crate::store::Time;
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::types::{Kind, Type, Typed};

/// Browsers drop a cookie whose name and value have more bytes.
const MAX_COOKIE: usize = 4096;
/// A native client reads at most 100 headers, and a proxy adds some of its own.
const MAX_COOKIES_OF_CALL: usize = 64;
const ESCAPED_IN_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
/// Stands before each cookie at the front of an answer. No reply starts with it.
const COOKIE_FOLLOWS: u8 = 0xff;

#[derive(Clone, Default)]
pub struct Visit {
    /// The request's `Cookie` headers, unless another site has sent it.
    pub received: Vec<HeaderValue>,
    /// Whether the cookies that it sets are `Secure`.
    pub is_secure: bool,
    /// What the page's links to the site's root start with, unless that is `./`.
    pub way_to_root: Option<String>,
    /// The `Set-Cookie` headers so far. Of two with one name, the later counts.
    pub set: Vec<String>,
    /// The names of the cookies that have been asked for.
    pub opened: Vec<String>,
}

impl Visit {
    /// The sealed texts under this name. Other sites of the same domain can add some.
    pub fn values(&self, name: &str) -> Vec<String> {
        let name = escaped(name);
        let value = |cookie: Cookie<'_>| (cookie.name() == name).then(|| cookie.value().to_owned());
        let pairs = self.set.iter().rev().filter_map(|line| line.split(';').next());
        if let Some(latest) = pairs.flat_map(Cookie::split_parse).flatten().find_map(value) {
            return vec![latest];
        }
        let headers = self.received.iter().map(|header| String::from_utf8_lossy(header.as_bytes()));
        headers.flat_map(Cookie::split_parse).flatten().filter_map(value).collect()
    }

    /// The `Set-Cookie` headers to send, with only the last of each name.
    pub fn headers(&self) -> impl Iterator<Item = &str> {
        fn name(line: &str) -> Option<&str> {
            line.split('=').next()
        }
        let mut seen = rustc_hash::FxHashSet::default();
        self.set.iter().rev().filter(move |line| seen.insert(name(line))).map(String::as_str)
    }

    /// Fails if a client might be unable to read an answer with all these cookies.
    pub fn check_count(&self) -> Outcome<()> {
        if self.headers().count() > MAX_COOKIES_OF_CALL {
            return Err(Failure::new(format!(
                "a call may set or remove at most {MAX_COOKIES_OF_CALL} cookies"
            )));
        }
        Ok(())
    }

    /// Puts the cookies in front of an answer, so that whatever keeps it for a repeated delivery keeps them too.
    pub fn attach(&self, answer: Vec<u8>) -> Vec<u8> {
        let mut front = Vec::new();
        for line in self.headers() {
            front.push(COOKIE_FOLLOWS);
            front.sized(line.as_bytes());
        }
        if front.is_empty() { answer } else { [front, answer].concat() }
    }
}

/// An answer without what [`Visit::attach`] has put in.
pub fn without_cookies(answer: &[u8]) -> &[u8] {
    let mut rest = Reader(answer);
    while let [COOKIE_FOLLOWS, after @ ..] = rest.0 {
        rest.0 = after;
        _ = rest.sized();
    }
    rest.0
}

/// Takes out of an answer what [`Visit::attach`] has put in.
pub fn detach(answer: &mut Vec<u8>) -> Vec<HeaderValue> {
    let (mut rest, mut headers) = (Reader(answer), Vec::new());
    while let [COOKIE_FOLLOWS, after @ ..] = rest.0 {
        rest.0 = after;
        headers.extend(rest.sized().ok().and_then(|line| HeaderValue::from_bytes(line).ok()));
    }
    let length = answer.len() - rest.0.len();
    answer.drain(..length);
    headers
}

fn escaped(name: &str) -> String {
    utf8_percent_encode(name, ESCAPED_IN_NAME).to_string()
}

/// A cookie opens only under its own name and at its own type.
fn context(cx: &Context, name: &str, ty: Type) -> Vec<u8> {
    let mut prefix = Vec::new();
    prefix.sized(name.as_bytes());
    type_after(&prefix, cx.program(), ty)
}

export!(typed cookie_get(name));
fn cookie_get<'h>(cx: &'h Context, result: Type, name: &str) -> Outcome<Option<Value<'h>>> {
    let Kind::Data(option) = cx.kind(result) else { unreachable!("the primitive gives an option") };
    let (step, ty) = (Step::of(cx)?, option.arguments().next().expect("an option has an argument"));
    let texts = step.visit.borrow_mut().as_mut().map_or(Vec::new(), |visit| {
        if !visit.opened.iter().any(|opened| opened == name) {
            visit.opened.push(name.to_owned());
        }
        visit.values(name)
    });
    let context = context(cx, name, ty);
    let open = |text: &String| step.open_seal(Purpose::Cookie, &context, &BASE64.decode(text).ok()?).ok();
    let Some((content, _)) = texts.iter().find_map(open) else { return Ok(None) };
    match step.decode(cx, Channel::Seal, &content, ty) {
        Err(failure) if matches!(failure.cause(), Cause::Refused(_)) => Ok(None),
        decoded => decoded.map(Some),
    }
}

export!(typed cookie_set(content, name, life));
fn cookie_set<'h>(cx: &'h Context, _: Type, content: Typed<'h>, name: &str, life: i64) -> Outcome<()> {
    let (step, life) = (Step::of(cx)?, u64::try_from(life).unwrap_or(0));
    if name.is_empty() {
        return Err(Failure::new(rpcc_pure::cookies::NO_NAME));
    }
    let mut text = String::new();
    if life > 0 {
        let bytes = step.encode(cx, Channel::Seal, Vec::new(), content)?;
        let expires = Time(Time::now().0.saturating_add(life));
        text = BASE64.encode(step.server.keys.seal(
            Purpose::Cookie,
            &context(cx, name, content.ty),
            expires,
            &bytes,
        ));
    }
    let name = escaped(name);
    let size = name.len() + text.len();
    if size > MAX_COOKIE {
        return Err(Failure::new(format!(
            "a cookie of {size} bytes is too large: browsers keep at most {MAX_COOKIE}"
        )));
    }
    let mut visit = step.visit.borrow_mut();
    let visit = visit.as_mut().ok_or_else(|| Failure::new(rpcc_pure::cookies::NO_CLIENT))?;
    let cookie = Cookie::build((name, text))
        .path("/")
        .max_age(cookie::time::Duration::seconds(life.div_ceil(1000) as i64))
        .http_only(true)
        .same_site(SameSite::Lax)
        .secure(visit.is_secure);
    visit.set.push(cookie.to_string());
    // They wait outside the heap, so they count against the step's memory here.
    cx.check(visit.set.len() * size)
}
