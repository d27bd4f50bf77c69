//! A module's documentation, read from its source: its public items in groups, their examples, and their pages.
//!
//! The `///` lines that open a file describe the module, and those above an item describe the item. A line
//! `// # Title` between items starts a group.

mod example;
pub mod html;
pub mod markdown;

pub use example::{Claim, Example, Place, Unfinished};
use rpcc_frontend::report::Reports;
use rpcc_frontend::syntax::ast::{self, ItemKind};
use rpcc_frontend::{Diagnostic, FileId, Options, Sources, syntax};

pub struct Module {
    pub name: String,
    /// In Markdown, as is an item's comment.
    pub summary: String,
    pub groups: Vec<Group>,
}

pub struct Group {
    /// Empty for the items before the first title.
    pub title: String,
    pub items: Vec<Item>,
}

pub struct Item {
    pub name: String,
    pub is_type: bool,
    /// Its source up to the end of its name, such as `store visits`.
    head: String,
    /// As much of its source as another module may rely on. Absent for a value without a signature.
    pub declaration: Option<String>,
    pub comment: String,
}

impl Module {
    /// The errors are those of the file's syntax.
    pub fn read(
        name: &str,
        sources: &Sources,
        file: FileId,
        options: &Options,
    ) -> Result<Module, Vec<Diagnostic>> {
        options.with_stack(|| {
            let mut reports = Reports::default();
            let tree = syntax::parse_alone(sources, file, options, &mut reports);
            if reports.has_errors() {
                return Err(reports.finish().into_iter().map(|report| report.diagnostic).collect());
            }
            Ok(Module::of(name, sources.text(file), &tree.items))
        })
    }

    fn of(name: &str, text: &str, items: &[ast::Item]) -> Module {
        let mut groups = vec![Group { title: String::new(), items: Vec::new() }];
        let mut end = 0;
        for item in items {
            let before = text[end..item.span.range().start].trim_end_matches([' ', '\t']);
            end = item.span.range().end;
            let titles = before.lines().filter_map(|line| line.strip_prefix("// # "));
            groups.extend(titles.map(|title| Group { title: title.to_owned(), items: Vec::new() }));
            if let Some(group) = groups.last_mut().filter(|_| item.public) {
                let mut comment: Vec<&str> = before.lines().rev().map_while(comment_line).collect();
                comment.reverse();
                group.items.extend(Item::of(text, item, comment.join("\n")));
            }
        }
        groups.retain(|group| !group.items.is_empty());
        let summary: Vec<&str> = text.lines().map_while(comment_line).collect();
        let stands_apart = text.lines().nth(summary.len()).is_none_or(|line| line.trim().is_empty());
        let summary = if stands_apart { summary.join("\n") } else { String::new() };
        Module { name: name.to_owned(), summary, groups }
    }

    /// Gives a declaration to each value without a signature whose type `inferred` knows.
    pub fn add_types(&mut self, inferred: impl Fn(&str) -> Option<String>) {
        for item in self.groups.iter_mut().flat_map(|group| &mut group.items) {
            item.declaration = item
                .declaration
                .take()
                .or_else(|| Some(format!("{} : {}", item.head, inferred(&item.name)?)));
        }
    }

    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.groups.iter().flat_map(|group| &group.items)
    }
}

impl Item {
    fn of(text: &str, item: &ast::Item, comment: String) -> Option<Item> {
        let whole = item.span.range();
        let (name, end) = match &item.kind {
            ItemKind::Data(header, _) if item.opaque => {
                let equals = text[whole.clone()].find('=').map(|offset| whole.start + offset);
                (header.name, equals)
            }
            ItemKind::Data(header, _) | ItemKind::Alias(header, _) => (header.name, Some(whole.end)),
            ItemKind::Binding(_, binding) => {
                (binding.name, binding.signature.as_ref().map(|signature| signature.span.range().end))
            }
            _ => return None,
        };
        let until = |end| text[whole.start + "pub".len()..end].trim().trim_end_matches(';').to_owned();
        let (head, declaration) = (until(name.span.range().end), end.map(until));
        let is_type = !matches!(item.kind, ItemKind::Binding(..));
        Some(Item { name: text[name.span.range()].to_owned(), is_type, head, declaration, comment })
    }
}

/// The first sentence of a comment, on one line.
fn first_sentence(comment: &str) -> String {
    let paragraph = comment.split("\n\n").next().unwrap_or_default().replace('\n', " ");
    paragraph.split_inclusive(". ").next().unwrap_or_default().trim().to_owned()
}

fn comment_line(line: &str) -> Option<&str> {
    let text = line.trim_start().strip_prefix("///")?;
    Some(text.strip_prefix(' ').unwrap_or(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_has_the_public_items_in_their_groups_and_no_bodies() {
        let source = "/// Coins.\n\n/// A sum.\npub opaque data Money a = Money Int;\nhidden = 1;\n\n\
                      // # Adding\n\n/// Both.\n///\n///     add 1 2 // => 3\npub add : Int -> (Int -> Int) = \\a b. a + b;";
        let mut sources = Sources::default();
        let file = sources.add("Coin.rl".to_owned(), source.to_owned());
        let module = Module::read("Coin", &sources, file, &Options::default()).unwrap();
        assert_eq!(
            markdown::page(&module),
            "# Coin\n\nCoins.\n\n- [`Money`](#money)\n- Adding: [`add`](#add)\n\n\
             ### Money\n\n```\nopaque data Money a\n```\n\nA sum.\n\n\
             ## Adding\n\n### add\n\n```\nadd : Int -> (Int -> Int)\n```\n\nBoth.\n\n    add 1 2 // => 3\n"
        );
    }
}
