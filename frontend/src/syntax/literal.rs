//! The values of number, character and string tokens.

use std::ops::Range;

use super::error::SyntaxError;

/// A hexadecimal literal may use all 64 bits, as masks and hash constants do.
pub fn int(text: &str, negative: bool) -> Result<i64, SyntaxError> {
    if let Some(quoted) = text.strip_prefix('\'') {
        return character(&quoted[..quoted.len() - 1]).map(|code| if negative { -code } else { code });
    }
    let hex = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    let digits = hex.unwrap_or(text).replace('_', "");
    let radix = if hex.is_some() { 16 } else { 10 };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(SyntaxError::BadNumber);
    }
    let greatest = if hex.is_some() { u64::MAX } else { i64::MAX as u64 + u64::from(negative) };
    match u64::from_str_radix(&digits, radix) {
        Ok(size) if size <= greatest => Ok(if negative { size.wrapping_neg() } else { size } as i64),
        _ => Err(SyntaxError::IntTooLarge),
    }
}

fn character(inside: &str) -> Result<i64, SyntaxError> {
    let character = match inside.strip_prefix('\\') {
        Some(escaped) => escape(escaped).filter(|&(_, length)| length == escaped.len()).map(|found| found.0),
        None => inside.chars().next(),
    };
    character.map(|character| u32::from(character).into()).ok_or(SyntaxError::BadEscape)
}

pub fn float(text: &str, negative: bool) -> Result<f64, SyntaxError> {
    match text.replace('_', "").parse::<f64>() {
        Ok(size) if size.is_finite() => Ok(if negative { -size } else { size }),
        Ok(_) => Err(SyntaxError::FloatTooLarge),
        Err(_) => Err(SyntaxError::BadNumber),
    }
}

/// The text between the quotes or interpolations, with `\n` line ends, or the place of a bad escape in the token.
pub fn string(token: &str) -> Result<String, Range<usize>> {
    let end = token.len() - if token.ends_with('{') { 2 } else { 1 };
    let mut value = String::with_capacity(end);
    let mut offset = 1;
    while let Some(plain) = token[offset..end].find(['\\', '\r']) {
        value.push_str(&token[offset..offset + plain]);
        offset += plain + 1;
        if token[..offset].ends_with('\\') {
            let (character, length) =
                escape(&token[offset..end]).ok_or(offset - 1..token.ceil_char_boundary(offset + 1))?;
            value.push(character);
            offset += length;
        }
    }
    value.push_str(&token[offset..end]);
    Ok(value)
}

fn escape(after_backslash: &str) -> Option<(char, usize)> {
    match after_backslash.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        same @ ('\\' | '"' | '\'') => Some((same, 1)),
        _ => {
            let (digits, _) = after_backslash.strip_prefix("u{")?.split_once('}')?;
            let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
            Some((char::from_u32(code)?, digits.len() + 3))
        }
    }
}
