//! Comments and declarations as HTML. Their text stays text, since a package's author may be a stranger.

use std::collections::HashMap;

use pulldown_cmark::{Event, Options, Parser, Tag};
use rpcc_frontend::syntax::{TokenKind, lex_alone};

use super::address;
use crate::Module;

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Markdown, without raw HTML.
pub fn prose(markdown: &str) -> String {
    let events = Parser::new_ext(markdown, Options::ENABLE_TABLES).map(|mut event| {
        if let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = &mut event {
            *dest_url = destination(dest_url).into();
        }
        match event {
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            other => other,
        }
    });
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events);
    html
}

/// A link to a module's page in Markdown goes to its page here, and one that could run a script goes nowhere.
fn destination(url: &str) -> String {
    let scheme = url.split_once(':').map(|(scheme, _)| scheme).filter(|it| !it.contains(['/', '#', '?']));
    match (scheme, url.split_once(".md")) {
        (None, Some((module, rest))) if !module.contains('/') => format!("{module}.html{rest}"),
        (None | Some("http" | "https" | "mailto"), _) => url.to_string(),
        _ => "#".to_owned(),
    }
}

/// The address of each type that a module may name, by each way to write it. `None` if the name is ambiguous.
pub struct Links(HashMap<String, Option<String>>);

impl Links {
    pub fn new(own: &Module, modules: &[Module]) -> Links {
        let mut links = HashMap::new();
        let (last, first): (Vec<_>, Vec<_>) = modules.iter().partition(|module| module.name == own.name);
        for module in first.into_iter().chain(last) {
            let short = module.name.rsplit('.').next().unwrap_or_default();
            for name in module.items().filter(|item| item.is_type).map(|item| &item.name) {
                let target = Some(format!("../{}#{name}", address(module)));
                for path in [name.clone(), format!("{short}.{name}"), format!("{}.{name}", module.name)] {
                    let known = links.entry(path).or_insert(target.clone());
                    *known = target.clone().filter(|_| *known == target || module.name == own.name);
                }
            }
        }
        Links(links)
    }

    /// A declaration, with a link on each type that has a page.
    pub fn code(&self, text: &str) -> String {
        let (tokens, mut html, mut copied) = (lex_alone(text).tokens, String::new(), 0);
        let is_data = text.starts_with("data");
        for (index, token) in tokens.iter().enumerate().skip(1) {
            let start = token.span.range().start;
            let is_declared = match tokens[index - 1].kind {
                TokenKind::Data | TokenKind::Type => true,
                before => is_data && matches!(before, TokenKind::Equal | TokenKind::Bar),
            };
            if token.kind != TokenKind::Upper || start < copied || is_declared {
                continue;
            }
            let further = tokens[index + 1..].chunks_exact(2);
            let further =
                further.take_while(|pair| [pair[0].kind, pair[1].kind] == [TokenKind::Dot, TokenKind::Upper]);
            let end = further.last().map_or(token, |pair| &pair[1]).span.range().end;
            html += &escape(&text[copied..start]);
            html += &match self.0.get(&text[start..end]) {
                Some(Some(target)) => {
                    format!("<a href=\"{}\">{}</a>", escape(target), escape(&text[start..end]))
                }
                _ => escape(&text[start..end]),
            };
            copied = end;
        }
        html + &escape(&text[copied..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_can_hold_no_markup_and_no_script() {
        assert_eq!(
            prose("a <script>x</script> `<b>`"),
            "<p>a &lt;script&gt;x&lt;/script&gt; <code>&lt;b&gt;</code></p>\n"
        );
        for url in ["javascript:x", "JavaScript&#58;x", "<java\tscript:x>", "data:text/html,x"] {
            assert_eq!(prose(&format!("[a]({url})")), "<p><a href=\"#\">a</a></p>\n");
        }
        assert_eq!(prose("[a](Map.md#get)"), "<p><a href=\"Map.html#get\">a</a></p>\n");
    }
}
