//! First-class values that take a location or a type's description at run time.
//!
//! A closure is sealed or not by where its abstraction was made, wherever that is instantiated. So each lambda in
//! such a value is lifted out into an abstraction of its own, which slicing can seal by itself:
//!
//! `{l}. (\l: x. a, s)` becomes `let f = {l}. \l: x. a in {l}. (f {l}, s)`.

use rpcc_frontend::Span;
use rpcc_frontend::core::{self, Definition, ExprKind as Core, GlobalId};
use rustc_hash::FxHashSet;

use super::Translator;
use super::scope::{Lifting, ScopeId};
use crate::ir::{ExprId, ExprKind, Group, Stmt, Var};
use crate::types::{Arg, Class, ClassId, LocVar, Ty};

impl<'a> Translator<'a> {
    /// `source` at `args` and at the variable of `class`, as a value of the type `ty`.
    pub(super) fn abstraction(
        &mut self,
        source: &'a core::Expr,
        mut args: Vec<Arg>,
        (class, ty): (ClassId, Ty),
        scope: ScopeId,
    ) -> ExprId {
        let name = self.name(self.binders[class].expect("a first-class value has a quantifier of the core"));
        let var = self.out.types.new_variable(name, self.out.types.classes[class].variables[0]);
        let arg = self.out.types.mention(var);
        args.push(arg);
        let outer = self.scopes[scope].lifting.clone();
        let mut lifting = outer.clone().unwrap_or_else(|| Lifting {
            group: self.out.groups.push(Group { recursive: false, bindings: Vec::new() }),
            variables: Vec::new(),
        });
        lifting.variables.push(var);
        let group = lifting.group;
        let inner = self.abstraction_scope(scope, vec![var], Some(lifting));
        let body_ty = self.out.types.instantiate(ty, &[arg]);
        let body = self.applied(source, args, body_ty, inner);
        self.leave(inner);
        let value = self.push(ExprKind::Abstract(vec![var], body), ty, source.span);
        match (&self.out.groups[group].bindings[..], &self.out.exprs[body].kind) {
            _ if outer.is_some() => value,
            // A value that is one lambda is an abstraction of its own already.
            (&[(_, lifted)], ExprKind::Instantiate(..)) => {
                self.out.groups[group].bindings.clear();
                self.out.exprs[value].kind = self.out.exprs[lifted].kind.clone();
                value
            }
            _ => self.push(ExprKind::Block(vec![Stmt::Group(group)], value), ty, source.span),
        }
    }

    /// Lifts `function`, which makes a closure, out of the abstractions that it is directly inside, if any.
    pub(super) fn lifted(&mut self, function: ExprId, scope: ScopeId, span: Span) -> ExprId {
        let Some(Lifting { group, variables }) = self.scopes[scope].lifting.clone() else { return function };
        let (ty, args) = (self.out.exprs[function].ty, self.mentions(&variables));
        let general = self.dynamic_type(&variables, ty);
        let value = self.push(ExprKind::Abstract(variables, function), general, span);
        let var = self.out.vars.push(Var { name: Var::ANONYMOUS.into(), args: Vec::new(), ty: general });
        self.out.groups[group].bindings.push((var, value));
        let mention = self.push(ExprKind::Var(var), general, span);
        self.push(ExprKind::Instantiate(mention, args), ty, span)
    }

    /// The type of an abstraction that is only ever instantiated, and so has a class to itself.
    pub(super) fn dynamic_type(&mut self, variables: &[LocVar], body: Ty) -> Ty {
        let types = &mut self.out.types;
        let class = Class::dynamic(variables.iter().map(|&var| types.sort(var)).collect());
        let class = types.classes.push(Class { first_class: false, ..class });
        types.generalise(class, variables, body)
    }

    /// Whether the constant is or holds a lambda, or names one that does.
    pub(super) fn makes_closures(&self, constant: GlobalId) -> bool {
        let (mut seen, mut work) = (FxHashSet::default(), Vec::from_iter(self.constant(constant)));
        while let Some(expr) = work.pop() {
            match expr.kind {
                Core::Lam { .. } => return true,
                Core::Global(global) if seen.insert(global) => work.extend(self.constant(global)),
                _ => expr.for_each_child(|child| work.push(child)),
            }
        }
        false
    }

    pub(super) fn constant(&self, global: GlobalId) -> Option<&'a core::Expr> {
        if let Definition::Constant(value) = &self.core.globals[global].definition {
            Some(value)
        } else {
            None
        }
    }
}
