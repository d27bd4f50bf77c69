//! Interned names.

use std::ops::Index;
use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::Span;

crate::ids! {
    pub Symbol "symbol",
    /// One occurrence of a name, unique in the whole program.
    pub NameId "name",
}

#[derive(Debug, Default)]
pub struct Symbols {
    texts: PrimaryMap<Symbol, Arc<str>>,
    by_text: FxHashMap<Arc<str>, Symbol>,
    pub occurrences: PrimaryMap<NameId, Span>,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.by_text.get(text).copied().unwrap_or_else(|| {
            let text: Arc<str> = text.into();
            let symbol = self.texts.push(text.clone());
            self.by_text.insert(text, symbol);
            symbol
        })
    }
}

impl Index<Symbol> for Symbols {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.texts[symbol]
    }
}
