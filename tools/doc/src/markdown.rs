//! Reference pages in Markdown: one for each module, and a table of the modules.

use std::collections::HashMap;

use crate::{Module, first_sentence};

/// The summary, the items' names by group, and then each group.
pub fn page(module: &Module) -> String {
    let mut anchors = Anchors::default();
    anchors.next(&module.name);
    let (mut contents, mut sections) = (Vec::new(), Vec::new());
    for group in &module.groups {
        let mut line = "- ".to_owned();
        if !group.title.is_empty() {
            anchors.next(&group.title);
            line.extend([&group.title, ": "]);
            sections.push(format!("## {}", group.title));
        }
        let mut links = Vec::new();
        for item in &group.items {
            links.push(format!("[`{}`](#{})", item.name, anchors.next(&item.name)));
            sections.push(format!("### {}", item.name));
            sections.extend(item.declaration.iter().map(|declaration| format!("```\n{declaration}\n```")));
            sections.push(item.comment.clone());
        }
        contents.push(line + &links.join(", "));
    }
    let mut blocks = vec![format!("# {}", module.name), module.summary.clone(), contents.join("\n")];
    blocks.append(&mut sections);
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n") + "\n"
}

pub fn file_name(module: &Module) -> String {
    format!("{}.md", module.name)
}

/// A link to each module's page, with the first sentence of its summary.
pub fn table(modules: &[Module]) -> String {
    let row = |module: &Module| {
        let sentence = first_sentence(&module.summary).replace('|', "\\|");
        format!("| [{}]({}) | {sentence} |\n", module.name, file_name(module))
    };
    "| module | about |\n|---|---|\n".to_owned() + &modules.iter().map(row).collect::<String>()
}

/// How often each heading has stood on the page, since renderers number the anchors of repeated ones.
#[derive(Default)]
struct Anchors(HashMap<String, usize>);

impl Anchors {
    fn next(&mut self, heading: &str) -> String {
        let mut anchor = heading.to_lowercase().replace(' ', "-");
        anchor.retain(|character| character.is_alphanumeric() || matches!(character, '-' | '_'));
        let count = self.0.entry(anchor.clone()).or_default();
        *count += 1;
        if *count == 1 { anchor } else { format!("{anchor}-{}", *count - 1) }
    }
}
