//! The two forms of libpq's connection strings: a URL, and `keyword=value` pairs.

use std::collections::BTreeMap;

use super::error::SettingsError;

/// The last value that was given for each keyword.
pub type Parameters = BTreeMap<String, String>;

fn after_scheme(text: &str) -> Option<&str> {
    text.strip_prefix("postgres://").or_else(|| text.strip_prefix("postgresql://"))
}

fn is_keyword(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_')
}

pub fn is_connection_string(text: &str) -> bool {
    after_scheme(text).is_some() || text.split_once('=').is_some_and(|(first, _)| is_keyword(first.trim()))
}

pub fn parse(text: &str) -> Result<Parameters, SettingsError> {
    let pairs = after_scheme(text).map_or_else(|| parse_pairs(text), parse_url)?;
    // Any other text may be part of a password, so no message may quote it.
    if !pairs.iter().all(|(keyword, _)| is_keyword(keyword)) {
        return Err(SettingsError::Syntax("a parameter must have the form keyword=value"));
    }
    let mut parameters = Parameters::from_iter(pairs);
    parameters.retain(|_, value| !value.is_empty());
    Ok(parameters)
}

fn parse_pairs(text: &str) -> Result<Vec<(String, String)>, SettingsError> {
    let mut pairs = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (keyword, after) = rest
            .split_once('=')
            .ok_or(SettingsError::Syntax("a value with a space in it must be in single quotes"))?;
        let mut characters = after.trim_start().chars();
        let is_quoted = characters.as_str().starts_with('\'') && characters.next().is_some();
        let mut value = String::new();
        loop {
            match characters.next() {
                Some('\\') => value.extend(characters.next()),
                Some('\'') if is_quoted => break,
                Some(character) if is_quoted || !character.is_ascii_whitespace() => value.push(character),
                None if is_quoted => {
                    return Err(SettingsError::Syntax("a quoted value has no closing quote"));
                }
                _ => break,
            }
        }
        pairs.push((keyword.trim_end().to_owned(), value));
        rest = characters.as_str().trim_start();
    }
    Ok(pairs)
}

/// Reads `[user[:password]@][host[:port],...][/dbname][?keyword=value&...]`.
fn parse_url(url: &str) -> Result<Vec<(String, String)>, SettingsError> {
    let (credentials, rest) =
        url.split_once('@').filter(|(before, _)| are_credentials(before)).unwrap_or(("", url));
    let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
    let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (addresses, database) = rest.split_once('/').unwrap_or((rest, ""));
    if addresses.contains('@') {
        return Err(SettingsError::Syntax("an @ in a user's name or password must be written as %40"));
    }
    let (hosts, ports): (Vec<_>, Vec<_>) = addresses.split(',').map(split_port).collect::<Result<_, _>>()?;
    let (hosts, ports) = (hosts.join(","), ports.join(","));
    let mut pairs = vec![
        ("user", user),
        ("password", password),
        ("host", &hosts),
        ("port", &ports),
        ("dbname", database),
    ];
    for parameter in query.split('&').filter(|parameter| !parameter.is_empty()) {
        pairs.push(match parameter.split_once('=').unwrap_or_default() {
            ("ssl", "true") => ("sslmode", "require"),
            pair => pair,
        });
    }
    pairs.into_iter().map(|(keyword, value)| Ok((decode(keyword)?, decode(value)?))).collect()
}

/// Whether the text before the first `@` is a user and a password, which may have a slash in it, rather than
/// a host and what follows it.
fn are_credentials(text: &str) -> bool {
    let Some((head, _)) = text.split_once(['/', '?']) else { return true };
    let is_address =
        |address| split_port(address).is_ok_and(|(_, port)| port.bytes().all(|byte| byte.is_ascii_digit()));
    !head.split(',').all(is_address)
}

fn split_port(address: &str) -> Result<(&str, &str), SettingsError> {
    let Some(bracketed) = address.strip_prefix('[') else {
        return Ok(address.split_once(':').unwrap_or((address, "")));
    };
    let parts = bracketed.split_once("]:").or_else(|| Some((bracketed.strip_suffix(']')?, "")));
    parts.ok_or(SettingsError::Syntax("an IPv6 address must have the form [ADDRESS] or [ADDRESS]:PORT"))
}

fn decode(text: &str) -> Result<String, SettingsError> {
    let decoded = percent_encoding::percent_decode_str(text).decode_utf8();
    let decoded = decoded.ok().filter(|decoded| !decoded.contains('\0'));
    Ok(decoded.ok_or(SettingsError::Syntax("percent-encoded text must be UTF-8, without %00"))?.into_owned())
}
