//! First-class polymorphic values as products, and their instantiations as projections.

use rpcc_frontend::Span;
use rpcc_frontend::core::{self, Binder, LocKind, Tier};

use super::budget::Subject;
use super::scope::ScopeId;
use super::{Task, Translator};
use crate::ir::{ExprId, ExprKind, Pattern, PatternKind, Stmt, Var};
use crate::options::Dispatch;
use crate::types::{Arg, Class, ClassId, Component, Head, Loc, LocVar, Selector, Sort, Ty};

/// A product that may still gain components: `source` at `args` and at each argument of its class.
pub(super) struct Product<'a> {
    slot: ExprId,
    class: ClassId,
    source: &'a core::Expr,
    args: Vec<Arg>,
    scope: ScopeId,
}

impl<'a> Translator<'a> {
    pub(super) fn class(&mut self, binder: Binder) -> ClassId {
        let number = self.quantifiers.class(binder);
        if let Some(&known) = self.classes.get(&number) {
            return known;
        }
        let is_dynamic = match self.kind(self.quantifiers.kind(binder)) {
            Some(kind) => kind == LocKind::Dynamic,
            None => self.budget.is_spent(Subject::Class(number)),
        };
        let half = |tier| match self.options.dispatch {
            Dispatch::MonoEager => Component::new(Selector::Instance(Arg::Loc(Loc::Tier(tier)))),
            _ => Component::UNUSED,
        };
        let class = self.out.types.classes.push(match binder {
            Binder::Type(_) => Class::product(Sort::Type, Vec::new()),
            Binder::Loc(_) if is_dynamic => Class::dynamic(vec![Sort::Location]),
            Binder::Loc(_) => Class::product(Sort::Location, Tier::BOTH.map(half).into()),
        });
        self.classes.insert(number, class);
        self.binders[class] = Some(binder);
        class
    }

    /// `source` at `args`, which leave a quantifier open.
    pub(super) fn product(
        &mut self,
        source: &'a core::Expr,
        args: Vec<Arg>,
        ty: Ty,
        scope: ScopeId,
    ) -> ExprId {
        let Head::Forall(class) = self.out.types.head(ty) else { unreachable!("a quantifier is left open") };
        if self.out.types.classes[class].dynamic {
            return self.abstraction(source, args, (class, ty), scope);
        }
        let components = self.out.types.classes[class].components.clone();
        let absent = components.iter().map(|_| self.unit(source.span)).collect();
        let slot = self.push(ExprKind::Product(class, absent), ty, source.span);
        let product = self.products.len();
        self.products.push(Product { slot, class, source, args, scope });
        self.class_products[class].push(product);
        for index in (0..components.len()).filter(|&index| components[index].selector.is_some()) {
            self.ask_for_component(product, index);
        }
        slot
    }

    fn ask_for_component(&mut self, product: usize, index: usize) {
        if self.count(self.scopes[self.products[product].scope].owner, 1) {
            self.tasks.push_back(Task::Component { product, index });
        }
    }

    pub(super) fn component(&mut self, product: usize, index: usize) {
        let Product { slot, class, source, ref args, scope } = self.products[product];
        let mut args = args.clone();
        let selector = self.out.types.classes[class].components[index].selector;
        let selector = selector.expect("only used components are asked for");
        let ty = self.out.types.component(self.out.exprs[slot].ty, selector);
        let component = match selector {
            Selector::Instance(arg) => {
                args.push(arg);
                self.charge(class, source, &args, scope);
                self.applied(source, args, ty, scope)
            }
            Selector::Described(class) => self.abstraction(source, args, (class, ty), scope),
            Selector::Factory(_) => unreachable!("a product has a static class"),
        };
        let filler = self.unit(source.span);
        if let ExprKind::Product(_, components) = &mut self.out.exprs[slot].kind {
            components.resize(components.len().max(index + 1), filler);
            components[index] = component;
        }
    }

    /// Counts a copy of `source` against the budget of a class of locations that has no kind.
    fn charge(&mut self, class: ClassId, source: &core::Expr, args: &[Arg], scope: ScopeId) {
        if let Some(binder @ Binder::Loc(_)) = self.binders[class]
            && self.kind(self.quantifiers.kind(binder)).is_none()
        {
            let mut locs = self.locations(scope);
            locs.extend(
                args.iter().filter_map(|arg| if let Arg::Loc(loc) = arg { Some(*loc) } else { None }),
            );
            let subject = Subject::Class(self.quantifiers.class(binder));
            self.budget.admits(&mut self.location_lists, subject, source, locs);
        }
    }

    /// Where a component stands among those of `class`. A new one extends all its products.
    fn index(&mut self, class: ClassId, selector: Selector) -> u32 {
        let components = &mut self.out.types.classes[class].components;
        if let Some(index) = components.iter().position(|known| known.selector == Some(selector)) {
            return index as u32;
        }
        let index = match selector {
            Selector::Instance(Arg::Loc(Loc::Tier(tier))) => tier as usize,
            _ => components.len(),
        };
        components.resize(components.len().max(index + 1), Component::UNUSED);
        components[index] = Component::new(selector);
        for product in self.class_products[class].clone() {
            self.ask_for_component(product, index);
        }
        index as u32
    }

    /// The component of a class of types that serves for all described ones.
    fn described(&mut self, class: ClassId) -> Selector {
        let selectors =
            self.out.types.classes[class].components.iter().filter_map(|component| component.selector);
        selectors.into_iter().find(|selector| matches!(selector, Selector::Described(_))).unwrap_or_else(
            || {
                let dynamic = self.out.types.classes.push(Class::dynamic(vec![Sort::Type]));
                self.binders[dynamic] = self.binders[class];
                Selector::Described(dynamic)
            },
        )
    }

    /// Instantiates a first-class value at `args`, to a value of type `ty`.
    pub(super) fn project(
        &mut self,
        mut value: ExprId,
        args: &[Arg],
        ty: Ty,
        scope: ScopeId,
        span: Span,
    ) -> ExprId {
        let Some((&arg, rest)) = args.split_first() else { return value };
        let forall = self.out.exprs[value].ty;
        let Head::Forall(class) = self.out.types.head(forall) else { unreachable!("the core is well typed") };
        let result = if rest.is_empty() { ty } else { self.out.types.instantiate(forall, &[arg]) };
        let mut variables = Vec::new();
        self.out.types.for_each_variable_of(arg, &mut |var| variables.push(var));
        let grows = self.binders[class].is_some_and(|binder| self.quantifiers.grows(binder));
        let is_described = variables.iter().any(|&var| self.out.types.sort(var) == Sort::Type)
            || matches!(arg, Arg::Type(ty) if grows && self.out.types.is_describable(ty));
        let projection = if is_described || self.out.types.classes[class].dynamic {
            if is_described {
                let selector = self.described(class);
                let (index, component) =
                    (self.index(class, selector), self.out.types.component(forall, selector));
                value = self.push(ExprKind::Project(value, class, index), component, span);
            }
            self.push(ExprKind::Instantiate(value, vec![arg]), result, span)
        } else {
            self.select(value, &variables, arg, result, scope, span)
        };
        self.project(projection, rest, ty, scope, span)
    }

    /// The component of a product for `arg`, which has the dynamic locations `tested` in it.
    fn select(
        &mut self,
        product: ExprId,
        tested: &[LocVar],
        arg: Arg,
        ty: Ty,
        scope: ScopeId,
        span: Span,
    ) -> ExprId {
        let forall = self.out.exprs[product].ty;
        let Head::Forall(class) = self.out.types.head(forall) else { unreachable!("it is a product") };
        let var = (!tested.is_empty())
            .then(|| self.out.vars.push(Var { name: "instances".into(), args: Vec::new(), ty: forall }));
        let projection = self.by_cases(tested, &[arg], ty, scope, span, &mut |this, arg, ty| {
            let product = var.map_or(product, |var| this.push(ExprKind::Var(var), forall, span));
            let index = this.index(class, Selector::Instance(arg[0]));
            this.push(ExprKind::Project(product, class, index), ty, span)
        });
        let Some(var) = var else { return projection };
        let binding = Stmt::Let(Pattern { kind: PatternKind::Bind(var), ty: forall, span }, product);
        self.push(ExprKind::Block(vec![binding], projection), ty, span)
    }

    /// Tests each of the `tested` locations, and lets `leaf` choose an instance in every branch, where
    /// the arguments and the type have constants for them.
    pub(super) fn by_cases(
        &mut self,
        tested: &[LocVar],
        args: &[Arg],
        ty: Ty,
        scope: ScopeId,
        span: Span,
        leaf: &mut dyn FnMut(&mut Self, &[Arg], Ty) -> ExprId,
    ) -> ExprId {
        let Some(&var) = tested.first() else { return leaf(self, args, ty) };
        if !self.count(self.scopes[scope].owner, 1) {
            return self.push(ExprKind::Tuple(Vec::new()), ty, span);
        }
        let rest: Vec<LocVar> = tested.iter().copied().filter(|&other| other != var).collect();
        let branches = Tier::BOTH.map(|tier| {
            let fix = |other| (other == var).then_some(Arg::Loc(Loc::Tier(tier)));
            let fixed: Vec<Arg> = args.iter().map(|&arg| self.out.types.substitute_arg(arg, fix)).collect();
            let ty = self.out.types.substitute(ty, fix);
            self.by_cases(&rest, &fixed, ty, scope, span, leaf)
        });
        self.push(ExprKind::LocCase(var, branches), ty, span)
    }
}
