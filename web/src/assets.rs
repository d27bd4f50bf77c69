//! The files of a page. All but the page itself are named by their content, so a browser may keep them for good.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use rpcc_abi::descriptor::Asset;
use rpcc_frontend::Sources;
use sha2::{Digest, Sha256};

use crate::es_modules::EsModules;
use crate::source_map;
use crate::syntax::Line;

const STYLE: &str = include_str!("../runtime/page.css");

const WATCH_STYLE: &str = include_str!("../runtime/watch.css");

/// What a page has besides its program.
pub struct Page<'a> {
    pub title: &'a str,
    /// The user's style sheet, perhaps empty.
    pub style: &'a str,
    pub modules: &'a EsModules,
    /// Whether the server gives the page for any path that nothing else takes.
    pub has_addresses: bool,
    /// Under `--watch`, the name of this build. The page loads again when the server has another.
    pub watched_build: Option<&'a str>,
}

pub fn of(script: &[Line], sources: &Sources, page: &Page) -> Vec<Asset> {
    let map = named_by_content("js.map", "application/json", source_map::write(script, sources));
    let code: String = script.iter().flat_map(|line| [&line.text, "\n"]).collect();
    let script =
        named_by_content("js", "text/javascript", format!("{code}//# sourceMappingURL=.{}\n", map.path));
    let style = named_by_content(
        "css",
        "text/css",
        [STYLE, page.watched_build.map_or("", |_| WATCH_STYLE), page.style].concat(),
    );
    // The links are relative, so that a proxy can put the page under any path. The server adjusts each `="./`.
    let html = format!(
        r#"<!doctype html>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href=".{}">
<script defer src=".{}"></script>
<body></body>"#,
        page.title.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;"),
        style.path,
        script.path,
    );
    let html = Asset { is_fallback: page.has_addresses, ..asset("/".to_owned(), "text/html", html) };
    [vec![html, script, style, map], page.modules.assets()].concat()
}

pub fn digest(content: &[u8]) -> String {
    Sha256::digest(content)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn gzip(content: &[u8], level: Compression) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), level);
    encoder.write_all(content).and_then(|()| encoder.finish()).expect("a vector takes every write")
}

fn named_by_content(extension: &str, media_type: &str, text: String) -> Asset {
    asset(format!("/app.{}.{extension}", digest(text.as_bytes())), media_type, text)
}

pub fn asset(path: String, media_type: &str, text: String) -> Asset {
    let gzip = gzip(text.as_bytes(), Compression::best());
    Asset {
        path,
        content_type: format!("{media_type}; charset=utf-8"),
        body: text.into_bytes(),
        gzip,
        is_fallback: false,
    }
}
