//! What is known of the standard library before it is parsed: which of its names are the first release's,
//! and which module declares each type and constructor.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::Namespace;
use crate::library;
use crate::syntax::{self, TokenKind};

/// A module, and a name in it.
type Member = (&'static str, Namespace, &'static str);

static RELEASED: LazyLock<FxHashSet<Member>> = LazyLock::new(|| {
    let members = |line: &'static str| {
        let mut words = line.split(' ');
        let module = words.next()?;
        let namespace =
            words.next().and_then(|word| Namespace::ALL.into_iter().find(|it| it.name() == word))?;
        Some(words.map(move |name| (module, namespace, name)))
    };
    include_str!("released.txt").lines().filter_map(members).flatten().collect()
});

/// The public types and their constructors. Only their declarations are read, which start lines.
static TYPES_AND_CONSTRUCTORS: LazyLock<Vec<Member>> = LazyLock::new(|| {
    let mut members = Vec::new();
    for &(module, source) in library::MODULES {
        let declares_type =
            |item: &&str| ["data ", "opaque data ", "type "].iter().any(|it| item.starts_with(it));
        for item in source.split("\npub ").filter(declares_type) {
            let tokens = syntax::lex_alone(item).tokens;
            for pair in tokens.windows(2).take_while(|pair| pair[0].kind != TokenKind::Semicolon) {
                let namespace = match pair[0].kind {
                    TokenKind::Data | TokenKind::Type => Namespace::Type,
                    TokenKind::Equal | TokenKind::Bar if item.starts_with("data") => Namespace::Constructor,
                    _ => continue,
                };
                members.push((module, namespace, &item[pair[1].span.range()]));
            }
        }
    }
    members
});

pub fn is_released(module: &str, namespace: Namespace, name: &str) -> bool {
    RELEASED.contains(&(module, namespace, name))
}

/// The modules that offer a type or a constructor of this name without being named. A released name, and then
/// one that its module shares, leaves out the others.
pub fn homes(namespace: Namespace, name: &str) -> Vec<&'static str> {
    // The constructors of a `Map` are its tree, and a stray `Empty` is far more likely to be a mistake.
    let offers = |member: &&Member| {
        (member.1, member.2) == (namespace, name) && (member.0, namespace) != ("Map", Namespace::Constructor)
    };
    let homes = TYPES_AND_CONSTRUCTORS.iter().filter(offers).map(|member| member.0);
    let rank = |home: &str| (is_released(home, namespace, name), home == name);
    let best = homes.clone().map(rank).max();
    homes.filter(|home| Some(rank(home)) == best).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{NoImports, Options, check};

    fn accepts(program: &str) {
        let checked = check("main.rl", program.as_bytes(), &mut NoImports, &Options::default());
        assert!(checked.program.is_some(), "{program}\n{:?}", checked.diagnostics);
    }

    #[test]
    fn every_released_name_is_still_there() {
        let import = |(module, _, name): &Member| format!("import {module} ({name});\n");
        assert!(RELEASED.len() > 300);
        accepts(&RELEASED.iter().map(import).collect::<String>());
    }

    #[test]
    fn every_public_type_has_a_home_that_offers_it() {
        assert_eq!(homes(Namespace::Type, "Attr"), ["Html"]);
        assert_eq!(homes(Namespace::Constructor, "Next"), ["Stream"]);
        let import = |(module, _, name): &Member| format!("import {module} ({name});\n");
        accepts(&TYPES_AND_CONSTRUCTORS.iter().map(import).collect::<String>());
    }
}
