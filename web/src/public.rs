//! A file of `public/` as the server holds it: with its media type, its tag and a compressed copy.

use flate2::Compression;
use rpcc_abi::descriptor::PublicFile;

use crate::assets::{digest, gzip};

/// Formats that are compressed already, by the start of their media type.
const COMPRESSED: [&str; 12] = [
    "image/png",
    "image/jpeg",
    "image/gif",
    "image/webp",
    "image/avif",
    "audio/",
    "video/",
    "font/woff",
    "application/font-woff",
    "application/zip",
    "application/gzip",
    "application/octet-stream",
];

pub fn public_file(path: String, body: Vec<u8>) -> PublicFile {
    let media_type = match mime_guess::from_path(&path).first_raw() {
        Some(known) => known,
        // Files such as `LICENSE`, and most under `.well-known`, have no ending.
        None if str::from_utf8(&body).is_ok_and(|text| !text.contains('\0')) => "text/plain",
        None => "application/octet-stream",
    };
    let is_utf8_text = media_type.starts_with("text/") && str::from_utf8(&body).is_ok();
    let may_shrink = !COMPRESSED.iter().any(|start| media_type.starts_with(start));
    PublicFile {
        content_type: format!("{media_type}{}", if is_utf8_text { "; charset=utf-8" } else { "" }),
        tag: digest(&body),
        gzip: may_shrink
            .then(|| gzip(&body, Compression::default()))
            .filter(|gzip| gzip.len() < body.len() / 10 * 9),
        path,
        body,
    }
}
