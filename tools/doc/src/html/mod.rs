//! Reference pages in HTML, with a search. They work from a folder on disk, and need no network.

mod text;

use std::fmt::Write;

use self::text::{Links, escape, prose};
use crate::{Item, Module, first_sentence};

/// The modules' pages have a folder of their own, so that a module can be called `Index`.
pub const MODULE_FOLDER: &str = "modules";

/// Every page has this text, which tells it from a file of the user's.
pub const MARK: &str = r#"<meta name="generator" content="rpcc doc">"#;

/// The path and the text of each file.
pub fn site(title: &str, modules: &[Module]) -> Vec<(String, String)> {
    let mut files = vec![
        ("index.html".to_owned(), page(title, title, "", modules, &overview(title, modules))),
        ("style.css".to_owned(), include_str!("style.css").to_owned()),
        (
            "search.js".to_owned(),
            format!("{}\nsearch({});\n", include_str!("search.js"), search_index(modules)),
        ),
    ];
    for module in modules {
        let (tab, content) = (format!("{} in {title}", module.name), content(module, modules));
        files.push((
            format!("{MODULE_FOLDER}/{}.html", module.name),
            page(&tab, title, "../", modules, &content),
        ));
    }
    files
}

/// `root` leads from the page to the site's folder.
fn page(tab: &str, title: &str, root: &str, modules: &[Module], content: &str) -> String {
    let link = |module: &Module| {
        format!("<li><a href=\"{root}{}\">{}</a></li>\n", address(module), escape(&module.name))
    };
    format!(
        include_str!("page.html"),
        mark = MARK,
        tab = escape(tab),
        title = escape(title),
        root = root,
        modules = modules.iter().map(link).collect::<String>(),
        content = content,
    )
}

/// From the site's folder. A main file's name may be any text.
fn address(module: &Module) -> String {
    let byte = |byte: u8| match byte {
        b'.' | b'_' | b'-' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("{MODULE_FOLDER}/{}.html", module.name.bytes().map(byte).collect::<String>())
}

fn overview(title: &str, modules: &[Module]) -> String {
    let mut html = format!("<h1>{}</h1>\n<dl>\n", escape(title));
    for module in modules {
        let (name, summary) = (escape(&module.name), prose(&first_sentence(&module.summary)));
        _ = writeln!(html, "<dt><a href=\"{}\">{name}</a></dt><dd>{summary}</dd>", address(module));
    }
    html + "</dl>\n"
}

fn content(module: &Module, modules: &[Module]) -> String {
    let links = Links::new(module, modules);
    let (mut contents, mut sections) = (String::new(), String::new());
    for group in &module.groups {
        let link = |item: &Item| format!("<a href=\"#{0}\"><code>{0}</code></a>", escape(&item.name));
        let names = group.items.iter().map(link).collect::<Vec<_>>().join(", ");
        if group.title.is_empty() {
            _ = writeln!(contents, "<li>{names}</li>");
        } else {
            _ = writeln!(contents, "<li>{}: {names}</li>", escape(&group.title));
            _ = writeln!(sections, "<h2>{}</h2>", escape(&group.title));
        }
        for item in &group.items {
            let (name, comment) = (escape(&item.name), prose(&item.comment));
            let declaration = links.code(item.declaration.as_deref().unwrap_or(&item.head));
            _ = writeln!(
                sections,
                "<section id=\"{name}\">\n<h3><a href=\"#{name}\">{name}</a></h3>\n\
                 <pre class=\"declaration\">{declaration}</pre>\n{comment}</section>"
            );
        }
    }
    format!("<h1>{}</h1>\n{}<ul>\n{contents}</ul>\n{sections}", escape(&module.name), prose(&module.summary))
}

/// The entries that `search.js` describes.
fn search_index(modules: &[Module]) -> serde_json::Value {
    let mut entries = Vec::new();
    for module in modules {
        entries.push([module.name.clone(), address(module), String::new(), module.summary.clone()]);
        for item in module.items() {
            let (name, address) =
                (format!("{}.{}", module.name, item.name), format!("{}#{}", address(module), item.name));
            entries.push([name, address, item.declaration.clone().unwrap_or_default(), item.comment.clone()]);
        }
    }
    serde_json::json!(entries)
}
