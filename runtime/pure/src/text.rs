//! Strings, counted in code points, and numbers as text.

const MAX_FIXED_DIGITS: i64 = 100;

#[inline]
pub fn length(text: &str) -> i64 {
    text.chars().count() as i64
}

/// An index outside the text stands for its nearer end.
#[inline]
pub fn slice(from: i64, to: i64, text: &str) -> &str {
    let from = from.max(0);
    let rest = &text[offset(text, from)..];
    &rest[..offset(rest, to.saturating_sub(from))]
}

/// Where the code point at `index` starts, or the nearer end of the text.
#[inline]
fn offset(text: &str, index: i64) -> usize {
    let index = usize::try_from(index).unwrap_or(0);
    match text.as_bytes().get(..index) {
        None => text.len(),
        Some(prefix) if prefix.is_ascii() => index,
        Some(_) => text.char_indices().nth(index).map_or(text.len(), |(offset, _)| offset),
    }
}

/// -1 if the text lacks the part.
pub fn index_of(part: &str, text: &str) -> i64 {
    text.find(part).map_or(-1, |offset| length(&text[..offset]))
}

/// Collects what `each` makes of the parts. An empty separator gives each code point.
#[inline]
pub fn split<'t, T, C: FromIterator<T>>(separator: &str, text: &'t str, each: impl FnMut(&'t str) -> T) -> C {
    match separator.as_bytes() {
        [] => text.split_inclusive(|_| true).map(each).collect(),
        &[byte] => text.split(char::from(byte)).map(each).collect(),
        _ => text.split(separator).map(each).collect(),
    }
}

#[inline]
pub fn character(code: i64) -> char {
    u32::try_from(code).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Rust also reads `inf` and `nan` in any case; the language reads only the words that `show` writes.
pub fn to_float(text: &str) -> Option<f64> {
    let is_word = matches!(text, "NaN" | "Infinity" | "-Infinity");
    text.parse().ok().filter(|_| is_word || text.bytes().any(|byte| byte.is_ascii_digit()))
}

/// The shortest text that reads back as `number`.
pub fn from_float(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".to_owned(),
        f64::NEG_INFINITY => "-Infinity".to_owned(),
        _ => format!("{number:?}"),
    }
}

pub fn to_fixed(digits: i64, number: f64) -> String {
    let digits = digits.clamp(0, MAX_FIXED_DIGITS) as usize;
    if number.is_finite() { format!("{number:.digits$}") } else { from_float(number) }
}

/// Writes a string in quotes. `other` must take care of what is not printable ASCII and has no short escape.
#[inline]
pub fn quote(out: &mut String, text: &str, other: impl Fn(&mut String, char)) {
    out.push('"');
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'\\' | b'"');
    let (plain, rest) = text.split_at(text.bytes().take_while(is_plain).count());
    out.push_str(plain);
    for character in rest.chars() {
        match character {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\\' | '"' => out.extend(['\\', character]),
            _ => other(out, character),
        }
    }
    out.push('"');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_count_code_points_and_stay_inside() {
        let offsets = [i64::MIN, 0, 1, 2, 3, 4, 7, i64::MAX].map(|index| offset("aé\u{1d56c}b", index));
        assert_eq!(offsets, [0, 0, 1, 3, 7, 8, 8, 8]);
    }
}
