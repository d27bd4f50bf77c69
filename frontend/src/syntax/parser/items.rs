//! Imports, declarations and bindings.

use super::{Failed, Parsed, Parser};
use crate::Span;
use crate::core::Literal;
use crate::syntax::ast::{
    self, Binding, BindingKind, Constructor, Exposing, Expr, ExprKind, Item, ItemKind, JsonName, Module,
    Name, TypeHeader, TypeKind,
};
use crate::syntax::error::{CommonMistake, SyntaxError};
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    pub(super) fn module(&mut self) -> Module {
        let mut module = Module::default();
        while !self.at(EndOfFile) && !self.reports.is_full() {
            self.begin_item();
            let start = self.token().span;
            let public = self.eat(Pub);
            let opaque = self.opaque(public);
            let mut kind = None;
            let parsed = self.item(public, &mut kind).and_then(|()| match self.peek(0) {
                Semicolon | EndOfFile => Ok(()),
                _ => Err(self.unexpected_after_statement("`;`")),
            });
            if parsed.is_err() {
                self.skip_item();
            }
            let (span, broken) = (self.since(start), self.item.broken);
            module.items.extend(kind.map(|kind| Item { public, opaque, kind, span, broken }));
            module.is_unfinished |= self.item.has_run_out;
            if broken {
                self.note_lost_names(&mut module);
            }
            if parsed.is_ok() {
                self.eat(Semicolon);
            }
        }
        module
    }

    /// `opaque` is a keyword only before a type's declaration, and a name anywhere else.
    fn opaque(&mut self, public: bool) -> bool {
        let declares = self.peek(1);
        if !self.at_word("opaque") || !matches!(declares, Data | Type) {
            return false;
        }
        if declares == Type {
            self.fail(SyntaxError::OpaqueAlias, self.token().span);
        } else if !public {
            self.fail(SyntaxError::OpaqueNotPublic, self.token().span);
        }
        self.advance();
        declares == Data
    }

    fn note_lost_names(&mut self, module: &mut Module) {
        for index in self.item.start..self.position {
            let defines = match self.kind_at(index) {
                Upper => true,
                Lower => index <= self.item.start + 2 || matches!(self.kind_at(index + 1), Equal | Colon),
                _ => false,
            };
            if defines {
                module.lost.insert(self.symbols.intern(self.text_at(index)));
            }
        }
    }

    /// Leaves in `item` as much as it could read, so that a broken definition still defines its name.
    fn item(&mut self, public: bool, item: &mut Option<ItemKind>) -> Parsed<()> {
        let binding_kind = match (self.peek(0), self.peek(1)) {
            _ if self.is_input && !public && !self.at_definition() => return self.expression_item(item),
            (_, Equal | Colon) => BindingKind::Plain,
            (Import, _) if !public => {
                return self.import().map(|import| *item = Some(ItemKind::Import(import)));
            }
            (Data, _) => return self.data().map(|data| *item = Some(data)),
            (Type, _) => return self.alias().map(|alias| *item = Some(alias)),
            (Lower, String | StringStart) if self.at_word("test") => return self.test(public, item),
            (Let, _) => return Err(self.mistake(CommonMistake::TopLevelLet)),
            (Lower, Lower)
                if ["def", "fn", "fun", "function", "const", "var", "val"]
                    .iter()
                    .any(|w| self.at_word(w)) =>
            {
                return Err(self.mistake(CommonMistake::TopLevelLet));
            }
            (Server, _) => BindingKind::Server,
            (Lower, Lower) if self.at_word("store") => BindingKind::Store,
            (Lower, Lower) if self.at_word("migrate") && !public && self.peek(2) == Equal => {
                return Err(self.fail(SyntaxError::MigrationNeedsType, self.tokens[self.position + 1].span));
            }
            (Lower, Lower) if self.at_word("migrate") && !public && self.peek(2) == Colon => {
                BindingKind::Migrate
            }
            _ => BindingKind::Plain,
        };
        let is_foreign = self.at_word("foreign") && self.peek(1) == Lower;
        if binding_kind != BindingKind::Plain || is_foreign {
            self.advance();
        }
        let name = self.name(Lower, "a definition")?;
        let mut binding =
            Binding { name, signature: None, value: Expr { kind: ExprKind::Error, span: name.span } };
        let result = match is_foreign {
            true => self.foreign_after_name(&mut binding),
            false => self.binding_after_name(&mut binding, binding_kind),
        };
        *item = Some(ItemKind::Binding(binding_kind, binding));
        result
    }

    pub(super) fn binding_after_name(
        &mut self,
        binding: &mut Binding,
        binding_kind: BindingKind,
    ) -> Parsed<()> {
        match self.peek(0) {
            Colon => {
                self.advance();
                binding.signature = Some(ast::Type { kind: TypeKind::Error, span: binding.name.span });
                let signature = self.ty()?;
                let ends = matches!(self.peek(0), Semicolon | EndOfFile);
                if ends && binding_kind == BindingKind::Store {
                    binding.value.kind = ExprKind::NewTable;
                    binding.signature = Some(signature);
                    return Ok(());
                }
                if binding_kind != BindingKind::Migrate
                    && (ends || self.repeats_name(binding.name.span, signature.span))
                {
                    return Err(self.separate_signature(binding.name.span));
                }
                binding.signature = Some(signature);
            }
            ColonColon => return Err(self.mistake(CommonMistake::DoubleColon)),
            Lower | OpenParen if self.equal_follows_on_line() => {
                return Err(self.mistake(CommonMistake::ParamsOnLeft));
            }
            _ => {}
        }
        self.expect(Equal)?;
        binding.value = self.expr()?;
        Ok(())
    }

    fn equal_follows_on_line(&self) -> bool {
        let mut line = self.tokens[self.position..].iter().take(100).take_while(|token| !token.first_on_line);
        line.any(|token| token.kind == Equal)
    }

    /// Whether a definition of the same name starts a line within what was read as the signature.
    fn repeats_name(&self, name: Span, signature: Span) -> bool {
        let mut inside =
            self.tokens[..self.position].iter().rev().take_while(|token| token.span.start > signature.start);
        inside.any(|token| {
            token.first_on_line
                && self.text[token.span.range()] == self.text[name.range()]
                && self.text[..token.span.start as usize].ends_with('\n')
                && token.span.end - token.span.start > 1
        })
    }

    /// The definition that follows a lone signature belongs to the same mistake.
    fn separate_signature(&mut self, name: Span) -> Failed {
        if self.at(Semicolon) && self.text_at(self.position + 1) == &self.text[name.range()] {
            self.position += 2;
        }
        self.fail(SyntaxError::CommonMistake(CommonMistake::SeparateSignature), name)
    }

    fn import(&mut self) -> Parsed<ast::Import> {
        self.advance();
        if !self.at(Upper) {
            return Err(self.unexpected("a module's name, such as `Shop.Cart`"));
        }
        let span = self.path(false).0.span();
        let module = self.name_at(span);
        let exposing = match (self.peek(0), self.peek(1)) {
            (OpenParen, DotDot) => {
                self.enclosed(CloseParen, |parser| parser.expect(DotDot)).map(|_| Exposing::All)?
            }
            (OpenParen, _) => {
                Exposing::Names(self.comma_list(CloseParen, |parser| match parser.peek(0) {
                    Upper => Ok(parser.take_name()),
                    _ => parser.name(Lower, "a name to import"),
                })?)
            }
            _ => Exposing::Names(Vec::new()),
        };
        Ok(ast::Import { module, exposing })
    }

    fn type_header(&mut self) -> Parsed<TypeHeader> {
        self.advance();
        let name = self.name(Upper, "a type's name, which starts with a capital")?;
        let loc_params = match self.peek(0) {
            OpenBrace => self.enclosed(CloseBrace, |parser| parser.lower_names("a location variable"))?,
            _ => Vec::new(),
        };
        let ty_params = if self.at(Lower) { self.lower_names("a type variable")? } else { Vec::new() };
        self.expect(Equal)?;
        Ok(TypeHeader { name, loc_params, ty_params })
    }

    fn alias(&mut self) -> Parsed<ItemKind> {
        let header = self.type_header()?;
        let ty = self.ty()?;
        match self.peek(0) {
            Bar => Err(self.mistake(CommonMistake::TypeForData)),
            Semicolon | EndOfFile => Ok(ItemKind::Alias(header, ty)),
            _ => Err(self.unexpected_after_statement("`;`")),
        }
    }

    fn data(&mut self) -> Parsed<ItemKind> {
        let header = self.type_header()?;
        let mut constructors = vec![self.constructor()?];
        while self.eat(Bar) {
            constructors.push(self.constructor()?);
        }
        match self.peek(0) {
            Semicolon | EndOfFile => Ok(ItemKind::Data(header, constructors)),
            _ => Err(self.unexpected_after_statement("`|` or `;`")),
        }
    }

    fn constructor(&mut self) -> Parsed<Constructor> {
        let name = self.name(Upper, "a constructor, which starts with a capital")?;
        let json_name = self.json_name(name)?;
        let (mut labels, mut json_labels) = (Vec::new(), Vec::new());
        let fields = if self.at(OpenBrace) {
            self.comma_list(CloseBrace, |parser| {
                if let Some(word) =
                    parser.peek(0).text().filter(|_| parser.peek(0).is_keyword() && parser.peek(1) == Colon)
                {
                    return Err(parser.fail(SyntaxError::ReservedField(word), parser.token().span));
                }
                let label = parser.name(Lower, "a field's name")?;
                labels.push(label);
                json_labels.push(parser.json_name(label)?);
                parser.expect(Colon)?;
                parser.field_type(Self::ty)
            })?
        } else {
            self.field_type(Self::type_atoms)?
        };
        Ok(Constructor { name, fields, labels, json_name, json_labels })
    }

    fn field_type<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let parsed = parse(self)?;
        if self.at(String) {
            Err(self.fail(SyntaxError::LateJsonName, self.token().span))
        } else {
            Ok(parsed)
        }
    }

    fn json_name(&mut self, name: Name) -> Parsed<JsonName> {
        let span = self.token().span;
        if self.at(String)
            && let Literal::String(text) = self.literal(false)?
        {
            return Ok(JsonName { text: text.to_string(), span });
        }
        Ok(JsonName { text: self.text[name.span.range()].to_owned(), span: name.span })
    }
}
