//! Visits every declaration and every reached binding, with the locals that are in scope.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::{Local, ModuleId, Namespace, Resolution, Resolver, Use};
use crate::core::{GlobalId, LocalId};
use crate::symbol::Symbol;
use crate::syntax::ast::{
    Argument, Binding, BindingKind, Expr, ExprKind, ItemKind, Name, Operator, Path, Statement, Type, TypeKind,
};
use crate::{Span, Tests, library};

/// The state of the walk through one top-level binding.
#[derive(Default)]
pub struct Body {
    scope: FxHashMap<Symbol, LocalId>,
    /// Each local in scope, with the one that it shadows.
    bound: Vec<(Name, Option<LocalId>)>,
    /// The innermost lambda, branch or block.
    extent: Option<Span>,
    owner: Option<GlobalId>,
    uses: Vec<Use>,
    under_lambda: bool,
}

impl Body {
    pub fn visible(&self) -> impl Iterator<Item = Symbol> {
        self.scope.keys().copied()
    }

    pub fn local(&self, name: Name) -> Option<LocalId> {
        self.scope.get(&name.symbol).copied()
    }
}

impl Resolver<'_, '_> {
    /// Both lists grow on the way, as more of the standard library is named.
    pub(super) fn walk_program(&mut self) {
        let (mut modules, mut globals, mut has_page_starters) = (0, 0, false);
        loop {
            if modules < self.program.modules.len() {
                self.declarations(ModuleId::new(modules));
                modules += 1;
            } else if globals < self.program.globals.len() {
                self.global(GlobalId::new(globals));
                globals += 1;
            } else if !std::mem::replace(&mut has_page_starters, true) {
                self.reach_page_starters();
                if self.options.tests == Tests::Run {
                    self.reach_private(library::TEST, library::RUN_TEST);
                }
            } else {
                return;
            }
        }
    }

    /// Only the checker finds out whether `main` is a page, so it is enough that the program has such a type.
    fn reach_page_starters(&mut self) {
        let has_type =
            |name| self.program.datas.values().any(|data| self.program.text(data.header.name) == name);
        let has_app = self.standard.contains_key(library::APP);
        let starters = [(library::START_PAGE, has_type("Page")), (library::START_APP, has_app)];
        for (name, _) in starters.into_iter().filter(|&(_, is_needed)| is_needed) {
            self.reach_private(library::APP, name);
        }
    }

    /// Reaches a function of the library that only the compiler names.
    fn reach_private(&mut self, module: &str, name: &'static str) {
        let (module, symbol) = (self.standard_module(module), self.program.symbols.intern(name));
        if let Some(Resolution::Global(global)) =
            module.and_then(|module| self.declared(module, Namespace::Value, symbol))
        {
            self.program.predefined.insert(name, global);
        }
    }

    /// Only the checker finds out whether a `foreign` item gives a `Sub`, so it is enough that the program has the type.
    fn reach_foreign_sub(&mut self) {
        let symbol = self.program.symbols.intern(library::FOREIGN_SUB);
        if let Some(&module) = self.standard.get(library::SUB)
            && let Some(Resolution::Global(global)) = self.declared(module, Namespace::Value, symbol)
        {
            self.program.predefined.insert(library::FOREIGN_SUB, global);
        }
    }

    fn declarations(&mut self, module: ModuleId) {
        self.module = module;
        let start = Span { file: self.program.modules[module].file, start: 0, end: 0 };
        let [cons, nil] = ["Cons", "Nil"].map(|text| {
            let symbols = &mut self.program.symbols;
            let name =
                Name { symbol: symbols.intern(text), span: start, id: symbols.occurrences.push(start) };
            self.muted = true;
            self.bare(Namespace::Constructor, name).unwrap_or_default()
        });
        (self.program.modules[module].cons, self.program.modules[module].nil) = (cons, nil);
        for item in &self.program.modules[module].syntax.items {
            self.muted = item.broken;
            let header = match &item.kind {
                ItemKind::Data(header, constructors) => {
                    constructors
                        .iter()
                        .flat_map(|constructor| &constructor.fields)
                        .for_each(|field| self.ty(field));
                    header
                }
                ItemKind::Alias(header, body) => {
                    self.ty(body);
                    header
                }
                ItemKind::Import(_) | ItemKind::Binding(..) => continue,
            };
            self.require_distinct(header.loc_params.iter().copied());
            self.require_distinct(header.ty_params.iter().copied());
        }
    }

    fn global(&mut self, id: GlobalId) {
        let global = &self.program.globals[id];
        let binding = global.binding;
        self.body.owner = Some(id);
        (self.module, self.muted) = (global.module, global.item.broken);
        if global.binding_kind == BindingKind::Migrate {
            self.lookup(Namespace::Value, &Path { module: None, name: binding.name });
        }
        binding.signature.iter().for_each(|signature| self.ty(signature));
        self.expr(&binding.value);
        self.program.globals[id].uses = std::mem::take(&mut self.body.uses);
    }

    pub(super) fn ty(&mut self, ty: &Type) {
        match &ty.kind {
            TypeKind::Error | TypeKind::Var(_) => {}
            TypeKind::Named(path, _, arguments) => {
                self.lookup(Namespace::Type, path);
                arguments.iter().for_each(|argument| self.ty(argument));
            }
            TypeKind::Tuple(items) => items.iter().for_each(|item| self.ty(item)),
            TypeKind::Function(param, _, result) => {
                self.ty(param);
                self.ty(result);
            }
            TypeKind::ForallLocs(_, body) | TypeKind::ForallTypes(_, body) | TypeKind::Located(_, body) => {
                self.ty(body)
            }
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Error | ExprKind::Literal(_) | ExprKind::Primitive(_) | ExprKind::NewTable => {}
            ExprKind::Foreign(..) => self.reach_foreign_sub(),
            ExprKind::Var(path) => self.variable(path),
            ExprKind::Constructor(path) => drop(self.lookup(Namespace::Constructor, path)),
            ExprKind::Parens(inner)
            | ExprKind::LocAbs(_, inner)
            | ExprKind::TyAbs(_, inner)
            | ExprKind::Negate(inner)
            | ExprKind::Field(inner, _) => self.expr(inner),
            ExprKind::Deref(inner) => {
                self.reach_predefined(library::DEREFERENCE);
                self.expr(inner);
            }
            ExprKind::Tuple(items) | ExprKind::List(items) | ExprKind::Interpolation(items) => {
                items.iter().for_each(|item| self.expr(item))
            }
            ExprKind::Annotated(inner, ty) => {
                self.expr(inner);
                self.ty(ty);
            }
            ExprKind::Lambda(_, params, body) => self.scoped(expr.span, |resolver| {
                params.iter().for_each(|param| resolver.whole_pattern(param));
                let outer = std::mem::replace(&mut resolver.body.under_lambda, true);
                resolver.expr(body);
                resolver.body.under_lambda = outer;
            }),
            ExprKind::Apply(head, arguments) => {
                self.expr(head);
                for argument in arguments {
                    match argument {
                        Argument::Value(value) => self.expr(value),
                        Argument::Type(ty) => self.ty(ty),
                        Argument::Loc(_) => {}
                    }
                }
            }
            ExprKind::Block(statements, result) => {
                self.scoped(expr.span, |resolver| resolver.block(statements, result))
            }
            ExprKind::If(branches, otherwise) => {
                branches
                    .iter()
                    .flat_map(|(condition, result)| [condition, result])
                    .chain(otherwise.as_deref())
                    .for_each(|part| self.expr(part));
            }
            ExprKind::Case(scrutinee, arms) => {
                self.expr(scrutinee);
                for arm in arms {
                    self.scoped(arm.pattern.span.to(arm.body.span), |resolver| {
                        resolver.whole_pattern(&arm.pattern);
                        arm.guard.iter().chain([&arm.body]).for_each(|part| resolver.expr(part));
                    });
                }
            }
            ExprKind::Operators(first, rest) => {
                match rest[0].operator {
                    Operator::Assign => self.reach_predefined(library::ASSIGN),
                    Operator::Concat => self.reach_predefined(library::APPEND),
                    _ => {}
                }
                self.expr(first);
                rest.iter().for_each(|next| self.expr(&next.operand));
            }
            ExprKind::Record(path, fields) => {
                self.lookup(Namespace::Constructor, path);
                if self.program.unknown_location(path, fields).is_none() {
                    self.field_values(fields);
                }
            }
            ExprKind::With(record, fields) => {
                self.expr(record);
                self.field_values(fields);
            }
        }
    }

    fn field_values(&mut self, fields: &[(Name, Expr)]) {
        self.require_distinct(fields.iter().map(|(label, _)| *label));
        fields.iter().for_each(|(_, value)| self.expr(value));
    }

    fn variable(&mut self, path: &Path) {
        if path.module.is_none()
            && let Some(&local) = self.body.scope.get(&path.name.symbol)
        {
            self.program.locals[local].used = true;
            self.program.resolutions[path.name.id] = Resolution::Local(local);
            return;
        }
        let owner = self.body.owner.filter(|_| path.module.is_none());
        let other = owner
            .and_then(|owner| self.shadowed(owner, path.name.symbol))
            .or_else(|| self.stand_in(path.name));
        if let Resolution::Global(target) = other.unwrap_or_else(|| self.lookup(Namespace::Value, path)) {
            self.program.resolutions[path.name.id] = Resolution::Global(target);
            self.body.uses.push(Use { target, span: path.span(), under_lambda: self.body.under_lambda });
        }
    }

    /// What takes the place of a library function while tests run.
    fn stand_in(&mut self, name: Name) -> Option<Resolution> {
        let is_replaced = self.options.tests == Tests::Run
            && self.standard.get(library::HTTP) == Some(&self.module)
            && self.program.text(name) == library::EXCHANGE;
        let module = is_replaced.then(|| self.standard_module(library::TEST))??;
        self.declared(module, Namespace::Value, name.symbol)
    }

    fn reach_predefined(&mut self, name: &str) {
        let symbol = self.program.symbols.intern(name);
        self.declared(self.standard[library::PRELUDE], Namespace::Value, symbol);
    }

    fn block(&mut self, statements: &[Statement], result: &Expr) {
        let outer = self.body.bound.len();
        for statement in statements {
            match statement {
                Statement::Binding(binding) => self.local_binding(binding),
                Statement::Destructure(pattern, value) | Statement::Unwrap(pattern, value) => {
                    self.expr(value);
                    self.whole_pattern(pattern);
                }
                Statement::Effect(effect) => self.expr(effect),
            }
        }
        self.expr(result);
        for index in outer..self.body.bound.len() {
            self.warn_if_unused(self.body.bound[index].0);
        }
    }

    fn local_binding(&mut self, binding: &Binding) {
        binding.signature.iter().for_each(|signature| self.ty(signature));
        if binding.value.is_function() {
            let local = self.bind(binding.name);
            self.expr(&binding.value);
            let local = &mut self.program.locals[local];
            local.recursive = std::mem::take(&mut local.used);
        } else {
            self.expr(&binding.value);
            self.bind(binding.name);
        }
    }

    pub(super) fn bind(&mut self, name: Name) -> LocalId {
        let local = self.program.locals.push(Local {
            name,
            scope: self.body.extent.unwrap_or(name.span),
            used: false,
            recursive: false,
            is_field: false,
        });
        self.program.resolutions[name.id] = Resolution::Local(local);
        if self.program.text(name) != "_" {
            self.body.bound.push((name, self.body.scope.insert(name.symbol, local)));
        }
        local
    }

    fn scoped(&mut self, extent: Span, inside: impl FnOnce(&mut Self)) {
        let (outer, around) = (self.body.bound.len(), self.body.extent.replace(extent));
        inside(self);
        self.body.extent = around;
        for (name, shadowed) in self.body.bound.drain(outer..).rev() {
            match shadowed {
                Some(local) => self.body.scope.insert(name.symbol, local),
                None => self.body.scope.remove(&name.symbol),
            };
        }
    }
}
