//! First-class polymorphic values as products, and their instantiations as projections.

use rpcc_frontend::Span;
use rpcc_frontend::core::{self, Binder, Literal, Prim, Tier};

use super::scope::ScopeId;
use super::{Task, Translator};
use crate::Dispatch;
use crate::ir::{ExprId, ExprKind, Pattern, PatternKind, Stmt, Var};
use crate::types::{Arg, ClassId, Head, Loc, LocVar, Ty, Types};

/// A product that may still gain components: `source` at `args` and at each argument of its class.
pub(super) struct Product<'a> {
    place: ExprId,
    class: ClassId,
    source: &'a core::Expr,
    args: Vec<Arg>,
    scope: ScopeId,
}

impl<'a> Translator<'a> {
    pub(super) fn class(&mut self, binder: Binder) -> ClassId {
        let eager = self.options.dispatch == Dispatch::MonoEager;
        *self.classes.entry(self.quantifiers.class(binder)).or_insert_with(|| {
            self.out.types.classes.push(match binder {
                Binder::Loc(_) => Tier::BOTH.map(|tier| eager.then_some(Arg::Loc(Loc::Tier(tier)))).into(),
                Binder::Type(_) => Vec::new(),
            })
        })
    }

    /// `source` at `args`, which leave a quantifier open.
    pub(super) fn product(
        &mut self,
        source: &'a core::Expr,
        args: Vec<Arg>,
        ty: Ty,
        scope: ScopeId,
    ) -> ExprId {
        let Head::Family(class) = self.out.types.head(ty) else { unreachable!("a quantifier is left open") };
        let components = self.out.types.classes[class].clone();
        let absent = components.iter().map(|_| self.unit(source.span)).collect();
        let place = self.push(ExprKind::Product(class, absent), ty, source.span);
        let product = self.products.len();
        self.products.push(Product { place, class, source, args, scope });
        self.class_products[class].push(product);
        for index in (0..components.len()).filter(|&index| components[index].is_some()) {
            self.ask_for_component(product, index);
        }
        place
    }

    fn ask_for_component(&mut self, product: usize, index: usize) {
        if self.count(self.scopes[self.products[product].scope].owner, 1) {
            self.tasks.push_back(Task::Component { product, index });
        }
    }

    pub(super) fn component(&mut self, product: usize, index: usize) {
        let Product { place, class, source, ref args, scope } = self.products[product];
        let arg = self.out.types.classes[class][index].expect("only used components are asked for");
        let args = args.iter().copied().chain([arg]).collect();
        let ty = self.out.types.instantiate(self.out.exprs[place].ty, arg);
        let component = self.applied(source, args, ty, scope);
        let filler = self.unit(source.span);
        if let ExprKind::Product(_, components) = &mut self.out.exprs[place].kind {
            components.resize(components.len().max(index + 1), filler);
            components[index] = component;
        }
    }

    /// Where `arg` stands among the components of `class`. A new argument extends all its products.
    fn index(&mut self, class: ClassId, arg: Arg) -> u32 {
        let args = &mut self.out.types.classes[class];
        if let Some(index) = args.iter().position(|&known| known == Some(arg)) {
            return index as u32;
        }
        let index = if let Arg::Loc(Loc::Tier(tier)) = arg { tier as usize } else { args.len() };
        args.resize(args.len().max(index + 1), None);
        args[index] = Some(arg);
        for product in self.class_products[class].clone() {
            self.ask_for_component(product, index);
        }
        index as u32
    }

    /// Instantiates a product at `args`, to a value of type `ty`.
    pub(super) fn project(
        &mut self,
        product: ExprId,
        args: &[Arg],
        ty: Ty,
        scope: ScopeId,
        span: Span,
    ) -> ExprId {
        let Some((&arg, rest)) = args.split_first() else { return product };
        let family = self.out.exprs[product].ty;
        let Head::Family(class) = self.out.types.head(family) else {
            // Only an opaque instance of `forall a. a` gets here, and no program can make such a value.
            let message =
                self.push(ExprKind::Literal(Literal::String("unreachable".into())), Types::STRING, span);
            return self.push(ExprKind::Prim(Prim::Fail, vec![message]), ty, span);
        };
        let result = if rest.is_empty() { ty } else { self.out.types.instantiate(family, arg) };
        let tested = self.variables(&[arg]);
        let var =
            (!tested.is_empty()).then(|| self.out.vars.push(Var { name: "instances".into(), ty: family }));
        let mut projection = self.by_cases(&tested, &[arg], result, scope, span, &mut |this, arg, result| {
            let product = var.map_or(product, |var| this.push(ExprKind::Var(var), family, span));
            let index = this.index(class, arg[0]);
            this.push(ExprKind::Project(product, class, index), result, span)
        });
        if let Some(var) = var {
            let binding = Stmt::Let(Pattern { kind: PatternKind::Bind(var), ty: family, span }, product);
            projection = self.push(ExprKind::Block(vec![binding], projection), result, span);
        }
        self.project(projection, rest, ty, scope, span)
    }

    /// The dynamic locations in these arguments.
    fn variables(&self, args: &[Arg]) -> Vec<LocVar> {
        let mut vars = Vec::new();
        for arg in args {
            match *arg {
                Arg::Loc(Loc::Var(var)) => vars.push(var),
                Arg::Loc(_) => {}
                Arg::Type(ty) => self.out.types.for_each_variable(ty, &mut |var| vars.push(var)),
            }
        }
        vars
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
            let fixed = args.iter().map(|&arg| match arg {
                Arg::Loc(loc) if loc == Loc::Var(var) => Arg::Loc(Loc::Tier(tier)),
                Arg::Loc(_) => arg,
                Arg::Type(ty) => Arg::Type(self.fix(ty, var, tier)),
            });
            let fixed: Vec<Arg> = fixed.collect();
            let ty = self.fix(ty, var, tier);
            self.by_cases(&rest, &fixed, ty, scope, span, leaf)
        });
        self.push(ExprKind::LocCase(var, branches), ty, span)
    }

    /// `ty` with a constant for `var`.
    fn fix(&mut self, ty: Ty, var: LocVar, tier: Tier) -> Ty {
        self.out.types.substitute(ty, |other| if other == var { Loc::Tier(tier) } else { Loc::Var(other) })
    }
}
