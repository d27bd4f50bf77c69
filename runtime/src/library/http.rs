//! The primitive of module `Http` that both tiers have.

use rpcc_pure::multipart::{self, Part};

use crate::machine::{Context, Value};
use crate::value::failure::Outcome;

type Parts<'h> = Vec<((String, Option<String>), (Option<String>, Value<'h>))>;

export!(runtime http_multipart(content_type, body));
fn http_multipart<'h>(
    cx: &'h Context,
    content_type: &str,
    body: &[u8],
) -> Outcome<Result<Parts<'h>, String>> {
    // The parser copies the body, and then each part.
    cx.check(2 * body.len())?;
    let value = |Part { name, file_name, media_type, content }| {
        Ok(((name, file_name), (media_type, cx.bytes(&content)?)))
    };
    match multipart::parse(content_type, body) {
        Ok(parts) => parts.into_iter().map(value).collect::<Outcome<_>>().map(Ok),
        Err(reason) => Ok(Err(reason)),
    }
}
