//! Top-level items and bindings.

use rpcc_frontend::syntax::TokenKind;
use rpcc_frontend::syntax::ast::{Binding, Constructor, ExprKind, Item, ItemKind, Module};

use crate::cursor::{Formatter, ListStyle};
use crate::runs::Run;

impl Formatter<'_> {
    pub fn module(&mut self, module: &Module) {
        for item in &module.items {
            self.item(item);
            self.end_item();
        }
    }

    fn item(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Import(_) => self.run(Run::Type, item.span.end),
            ItemKind::Binding(_, test) if item.is_test() => {
                self.run(Run::Type, test.name.span.end);
                self.marked_body(test.test_body().unwrap_or(&test.value));
            }
            ItemKind::Binding(_, binding) => self.binding(binding),
            ItemKind::Alias(_, ty) => {
                self.run(Run::Type, ty.span.start);
                self.space();
                self.ty(ty);
            }
            ItemKind::Data(_, constructors) => {
                self.run_before_mark(Run::Type, constructors[0].name.span.start);
                self.constructors(constructors);
            }
        }
    }

    /// From the `=` on.
    fn constructors(&mut self, constructors: &[Constructor]) {
        if let [only] = constructors {
            self.spaced_token();
            return self.constructor(only);
        }
        self.group(|formatter| {
            formatter.indented(|formatter| {
                for constructor in constructors {
                    formatter.line();
                    formatter.spaced_token();
                    formatter.indented(|formatter| formatter.constructor(constructor));
                }
            });
        });
    }

    /// With its JSON name, if it has one.
    fn declared_name(&mut self) {
        self.token();
        if self.at(TokenKind::String) {
            self.space();
            self.token();
        }
    }

    fn constructor(&mut self, constructor: &Constructor) {
        self.declared_name();
        if !self.at(TokenKind::OpenBrace) {
            return self.group(|formatter| {
                formatter.indented(|formatter| {
                    for field in &constructor.fields {
                        formatter.line();
                        formatter.ty(field);
                    }
                });
            });
        }
        self.space();
        self.bracketed(&constructor.fields, ListStyle::Fitted, |formatter, field| {
            formatter.declared_name();
            formatter.spaced_token();
            formatter.ty(field);
        });
    }

    /// With the words before its name.
    pub fn binding(&mut self, binding: &Binding) {
        self.run(Run::Type, binding.name.span.end);
        if let Some(signature) = &binding.signature {
            self.spaced_token();
            self.ty(signature);
        }
        if !matches!(binding.value.kind, ExprKind::NewTable) {
            self.marked_body(&binding.value);
        }
    }
}
