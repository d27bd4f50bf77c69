//! Sizes, times, counts and host names as they are written in flags and environment variables.

use std::fmt;
use std::time::Duration;

/// What was expected instead.
#[derive(Debug, PartialEq, Eq)]
pub struct UnitError(pub(crate) &'static str);

impl fmt::Display for UnitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected {}", self.0)
    }
}

impl std::error::Error for UnitError {}

/// Keeps sums of limits, and times from now, far from overflow.
const LARGEST: f64 = (1u64 << 46) as f64;

fn scaled(text: &str, scale: impl Fn(&str) -> Option<u64>) -> Option<u64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let amount = number.trim().parse::<f64>().ok()? * scale(&unit.to_ascii_lowercase())? as f64;
    (1.0..=LARGEST).contains(&amount).then_some(amount as u64)
}

pub fn parse_size(text: &str) -> Result<usize, UnitError> {
    let scale = |unit: &str| match unit {
        "" | "b" => Some(1),
        "k" | "kb" | "kib" => Some(1 << 10),
        "m" | "mb" | "mib" => Some(1 << 20),
        "g" | "gb" | "gib" => Some(1 << 30),
        _ => None,
    };
    let bytes = scaled(text, scale).ok_or(UnitError("a size above 0, such as 4096, 64KiB, 16MiB or 1GiB"))?;
    Ok(bytes as usize)
}

pub fn parse_duration(text: &str) -> Result<Duration, UnitError> {
    let scale = |unit: &str| match unit {
        "ms" => Some(1),
        "" | "s" => Some(1000),
        "m" => Some(60_000),
        "h" => Some(3_600_000),
        "d" => Some(86_400_000),
        _ => None,
    };
    let milliseconds =
        scaled(text, scale).ok_or(UnitError("a time above 0, such as 500ms, 30s, 10m, 2h or 1d"))?;
    Ok(Duration::from_millis(milliseconds))
}

pub fn parse_count(text: &str) -> Result<usize, UnitError> {
    let count = text.parse::<u32>().ok().filter(|&count| count > 0);
    Ok(count.ok_or(UnitError("a whole number above 0"))? as usize)
}

/// A name in small letters, `*.` before one, or `*`.
pub fn parse_host(text: &str) -> Result<String, UnitError> {
    let pattern = text.strip_suffix('.').unwrap_or(text);
    let is_label = |label: &str| {
        !label.is_empty()
            && label.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter))
    };
    if text == "*" || pattern.strip_prefix("*.").unwrap_or(pattern).split('.').all(is_label) {
        return Ok(pattern.to_ascii_lowercase());
    }
    Err(UnitError("one ASCII host name without scheme or port, such as example.com or *.example.com, or *"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_scale() {
        assert_eq!(parse_size("1.5KiB"), Ok(1536));
        assert_eq!(parse_size("64m"), Ok(64 << 20));
        assert_eq!(parse_duration("0.25"), Ok(Duration::from_millis(250)));
        assert_eq!(parse_duration("2h"), Ok(Duration::from_secs(7200)));
    }

    #[test]
    fn a_host_is_a_bare_name_or_a_pattern() {
        assert_eq!(parse_host("*.App.example."), Ok("*.app.example".to_owned()));
        for text in
            ["", "*.", "https://a.example", "a.example:443", "a,b", "*a.example", ".example", "é.example"]
        {
            assert!(parse_host(text).is_err(), "{text}");
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "0", "-1", "1x", "NaN", "inf", "99999999999999999999", "é"] {
            assert!(parse_size(text).is_err() && parse_duration(text).is_err() && parse_count(text).is_err());
        }
    }
}
