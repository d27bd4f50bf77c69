//! Bodies of the type `multipart/form-data` (RFC 7578).

use std::convert::Infallible;

use futures_util::{FutureExt, stream};
use multer::{Error, Multipart};

pub struct Part {
    pub name: String,
    pub file_name: Option<String>,
    pub media_type: Option<String>,
    pub content: Vec<u8>,
}

/// The error says what is wrong, in words for whoever sent the form.
pub fn parse(content_type: &str, body: &[u8]) -> Result<Vec<Part>, String> {
    let boundary =
        multer::parse_boundary(content_type).map_err(|_| "the form's Content-Type names no boundary")?;
    let mut form = Multipart::new(stream::iter([Ok::<_, Infallible>(body.to_vec())]), boundary);
    let parts = async {
        let mut parts = Vec::new();
        while let Some(field) = form.next_field().await.map_err(reason)? {
            parts.push(Part {
                name: unescape(
                    field.name().ok_or("a part of the form has no name, or one that is not UTF-8")?,
                ),
                file_name: field.file_name().map(unescape),
                media_type: field.content_type().map(ToString::to_string),
                content: field.bytes().await.map_err(reason)?.into(),
            });
        }
        Ok(parts)
    };
    // The whole body is there, so the parser never waits.
    parts.now_or_never().unwrap_or_else(|| Err(reason(Error::IncompleteStream))).map_err(str::to_owned)
}

fn reason(error: Error) -> &'static str {
    match error {
        Error::IncompleteStream | Error::IncompleteFieldData { .. } | Error::IncompleteHeaders => {
            "the form ends before its last boundary"
        }
        _ => "a part of the form has a malformed header",
    }
}

/// Browsers and `curl` escape just these three in a name, as the HTML standard says.
fn unescape(name: &str) -> String {
    name.replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    const TYPE: &str = "multipart/form-data; boundary=\"b\"";
    const BODY: &[u8] =
        b"--b\r\nContent-Disposition: form-data; filename=\"a%22.bin\"; name=\"f\"\r\n\r\n\xff\r\n-\r\n--b--";

    #[test]
    fn a_file_keeps_its_bytes_and_its_name() {
        let [part] = &parse(TYPE, BODY).unwrap()[..] else { panic!("there is one part") };
        assert_eq!((&*part.name, part.file_name.as_deref()), ("f", Some("a\".bin")));
        assert_eq!(part.content, b"\xff\r\n-");
    }

    #[test]
    fn a_body_that_is_cut_anywhere_is_an_error() {
        assert!((0..BODY.len()).all(|length| parse(TYPE, &BODY[..length]).is_err()));
    }
}
