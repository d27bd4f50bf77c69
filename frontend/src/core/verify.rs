//! Checks a core program against the paper's typing rules, and against the forms that later passes rely on.

use cranelift_entity::EntitySet;
use rpcc_abi::PrimType;

use super::{
    Arg, Binder, Builtin, Definition, Expr, ExprKind, Literal, Loc, LocVar, LocalId, Pattern, PatternKind,
    Prim, Program, Stmt, TyVar, Type, TypeKind,
};
use crate::Span;

#[derive(Clone, Debug)]
pub struct VerifyError {
    /// The global or the data type in which the fault lies.
    pub owner: String,
    pub span: Span,
    pub fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A type differs from the one that the rule for this form gives.
    WrongType,
    /// A form has the wrong number of parts, or parts of the wrong sort.
    Malformed,
    UnboundLocal,
    UnboundVariable,
    /// A constant or the body of an abstraction has to be computed.
    NotAValue,
    /// A lambda's body is a lambda at the same location, or an application's function is an application.
    NotJoined,
    /// `order` does not list each binding that is not a constant exactly once.
    WrongOrder,
}

impl std::fmt::Display for VerifyError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "invalid core in `{}`, at bytes {:?}: {:?}", self.owner, self.span.range(), self.fault)
    }
}

impl std::error::Error for VerifyError {}

pub fn verify(program: &Program) -> Result<(), VerifyError> {
    let mut verifier =
        Verifier { program, locals: EntitySet::new(), locs: EntitySet::new(), types: EntitySet::new() };
    let inside = |owner: &str| {
        let owner = owner.to_owned();
        move |(fault, span)| VerifyError { owner, span, fault }
    };
    for data in program.datas.values() {
        verifier.locs.extend(data.loc_params.iter().copied());
        verifier.types.extend(data.ty_params.iter().copied());
        let mut fields = data.constructors.iter().flat_map(|constructor| &constructor.fields);
        fields.try_for_each(|field| verifier.well_formed(field, data.span)).map_err(inside(&data.name))?;
        verifier.locs.clear();
        verifier.types.clear();
    }
    let mut ordered = EntitySet::new();
    let is_distinct = program.order.iter().all(|&id| ordered.insert(id));
    for (id, global) in &program.globals {
        let is_constant = matches!(global.definition, Definition::Constant(_));
        require(is_distinct && ordered.contains(id) != is_constant, Fault::WrongOrder, global.span)
            .and_then(|()| verifier.well_formed(&global.ty, global.span))
            .and_then(|()| {
                global.definition.expr().map_or(Ok(()), |body| verifier.global(body, &global.ty, is_constant))
            })
            .map_err(inside(&global.name))?;
    }
    let mut endings = [&program.finish].into_iter().chain(program.page.as_ref().map(|page| &page.start));
    endings.try_for_each(|ending| verifier.expect(ending, &builtin(Builtin::Unit))).map_err(inside("main"))
}

type Verified = Result<(), (Fault, Span)>;

fn require(holds: bool, fault: Fault, span: Span) -> Verified {
    if holds { Ok(()) } else { Err((fault, span)) }
}

fn builtin(builtin: Builtin) -> Type {
    Type::new(TypeKind::Builtin(builtin, Vec::new(), Vec::new()))
}

fn is_builtin(ty: &Type, wanted: Builtin) -> bool {
    matches!(ty.kind(), TypeKind::Builtin(builtin, ..) if *builtin == wanted)
}

fn has_type(literal: &Literal, ty: &Type) -> bool {
    let wanted = match literal {
        Literal::Unit => Builtin::Unit,
        Literal::Int(_) => Builtin::Int,
        Literal::Float(_) => Builtin::Float,
        Literal::String(_) => Builtin::String,
    };
    is_builtin(ty, wanted)
}

/// What is in scope.
struct Verifier<'a> {
    program: &'a Program,
    locals: EntitySet<LocalId>,
    locs: EntitySet<LocVar>,
    types: EntitySet<TyVar>,
}

impl Verifier<'_> {
    fn global(&mut self, body: &Expr, ty: &Type, is_constant: bool) -> Verified {
        require(!is_constant || body.is_value(), Fault::NotAValue, body.span)?;
        self.expect(body, ty)
    }

    fn has_loc(&self, loc: Loc, depth: u32) -> bool {
        match loc {
            Loc::Tier(_) => true,
            Loc::Var(var) => self.locs.contains(var),
            Loc::Bound(index) => index < depth,
        }
    }

    fn is_closed(&self, ty: &Type, depth: u32) -> bool {
        let own = match ty.kind() {
            TypeKind::Var(var) => self.types.contains(*var),
            TypeKind::Bound(index) => *index < depth,
            TypeKind::Builtin(_, locs, _) | TypeKind::Data(_, locs, _) => {
                locs.iter().all(|&loc| self.has_loc(loc, depth))
            }
            TypeKind::Fun(_, loc, _) => self.has_loc(*loc, depth),
            TypeKind::Tuple(_) => true,
            TypeKind::Forall(_, body) => return self.is_closed(body, depth + 1),
        };
        own && ty.children().all(|part| self.is_closed(part, depth))
    }

    fn well_formed(&self, ty: &Type, span: Span) -> Verified {
        require(self.is_closed(ty, 0), Fault::UnboundVariable, span)
    }

    fn expect(&mut self, expr: &Expr, ty: &Type) -> Verified {
        require(expr.ty == *ty, Fault::WrongType, expr.span)?;
        self.expr(expr)
    }

    fn expect_all(&mut self, exprs: &[Expr], types: &[Type], span: Span) -> Verified {
        require(exprs.len() == types.len(), Fault::Malformed, span)?;
        exprs.iter().zip(types).try_for_each(|(expr, ty)| self.expect(expr, ty))
    }

    fn is_bool(&self, ty: &Type) -> bool {
        matches!(ty.kind(), TypeKind::Data(data, ..) if *data == self.program.bool_data)
    }

    fn condition(&mut self, expr: &Expr) -> Verified {
        require(self.is_bool(&expr.ty), Fault::WrongType, expr.span)?;
        self.expr(expr)
    }

    fn fields(&self, ty: &Type, tag: u32, span: Span) -> Result<Vec<Type>, (Fault, Span)> {
        match ty.kind() {
            TypeKind::Data(data, ..) if (tag as usize) < self.program.datas[*data].constructors.len() => {
                Ok(self.program.parts(ty, tag))
            }
            _ => Err((Fault::Malformed, span)),
        }
    }

    fn expr(&mut self, expr: &Expr) -> Verified {
        let (ty, span) = (&expr.ty, expr.span);
        let typed = |holds: bool| require(holds, Fault::WrongType, span);
        self.well_formed(ty, span)?;
        match &expr.kind {
            ExprKind::Local(local) => {
                require(self.locals.contains(*local), Fault::UnboundLocal, span)?;
                typed(self.program.locals[*local].ty == *ty)
            }
            ExprKind::Global(global) => typed(self.program.globals[*global].ty == *ty),
            ExprKind::Literal(literal) => typed(has_type(literal, ty)),
            ExprKind::Lam { loc, params, body } => self.lambda(*loc, params, body, expr),
            ExprKind::App(function, arguments) => self.application(function, arguments, expr),
            ExprKind::LocAbs(var, body) => {
                require(self.locs.insert(*var), Fault::Malformed, span)?;
                self.abstraction(Binder::Loc(*var), body, expr)?;
                self.locs.remove(*var);
                Ok(())
            }
            ExprKind::TyAbs(var, body) => {
                require(self.types.insert(*var), Fault::Malformed, span)?;
                self.abstraction(Binder::Type(*var), body, expr)?;
                self.types.remove(*var);
                Ok(())
            }
            ExprKind::LocApp(inner, loc) => {
                require(self.has_loc(*loc, 0), Fault::UnboundVariable, span)?;
                typed(inner.ty.instantiate(&Arg::Loc(*loc)).as_ref() == Some(ty))
                    .and_then(|()| self.expr(inner))
            }
            ExprKind::TyApp(inner, argument) => {
                self.well_formed(argument, span)?;
                typed(inner.ty.instantiate(&Arg::Type(argument.clone())).as_ref() == Some(ty))
                    .and_then(|()| self.expr(inner))
            }
            ExprKind::Construct { tag, fields } => {
                self.expect_all(fields, &self.fields(ty, *tag, span)?, span)
            }
            ExprKind::Chain { tag, items, tail } => {
                let [item_ty, rest_ty] = &self.fields(ty, *tag, span)?[..] else {
                    return Err((Fault::Malformed, span));
                };
                typed(rest_ty == ty)?;
                items
                    .iter()
                    .try_for_each(|item| self.expect(item, item_ty))
                    .and_then(|()| self.expect(tail, ty))
            }
            ExprKind::Tuple(items) => match ty.kind() {
                TypeKind::Tuple(types) if types.len() >= 2 => self.expect_all(items, types, span),
                _ => typed(false),
            },
            ExprKind::Block(stmts, result) => self.block(stmts, result, ty),
            ExprKind::If(parts) => {
                self.condition(&parts[0])?;
                parts[1..].iter().try_for_each(|part| self.expect(part, ty))
            }
            ExprKind::Case(scrutinee, arms) => {
                self.expr(scrutinee)?;
                arms.iter().try_for_each(|arm| {
                    let mut bound = Vec::new();
                    self.pattern(&arm.pattern, &scrutinee.ty, &mut bound)?;
                    arm.guard.iter().try_for_each(|guard| self.condition(guard))?;
                    self.expect(&arm.body, ty).map(|()| self.unbind(&bound))
                })
            }
            ExprKind::Prim(prim, arguments) => {
                require(arguments.len() == prim.arity(), Fault::Malformed, span)?;
                typed(self.fits_primitive(*prim, arguments, ty))?;
                arguments.iter().try_for_each(|argument| self.expr(argument))
            }
        }
    }

    fn fits_primitive(&self, prim: Prim, arguments: &[Expr], result: &Type) -> bool {
        let mut variables = Vec::new();
        let params = prim.params().iter().copied().zip(arguments.iter().map(|argument| &argument.ty));
        params
            .chain([(prim.result(), result)])
            .all(|(declared, ty)| self.is_instance(declared, ty, &mut variables))
    }

    /// `variables` has what the declared type's variables have stood for so far.
    fn is_instance(&self, declared: PrimType, ty: &Type, variables: &mut Vec<(PrimType, Type)>) -> bool {
        if let Some((_, earlier)) = variables.iter().find(|(variable, _)| *variable == declared) {
            return earlier == ty;
        }
        if declared.is_variable() {
            variables.push((declared, ty.clone()));
            let is_number = is_builtin(ty, Builtin::Int) || is_builtin(ty, Builtin::Float);
            return is_number || declared.name != PrimType::NUMBER;
        }
        let name = match ty.kind() {
            TypeKind::Builtin(builtin, ..) => builtin.name(),
            TypeKind::Data(data, ..) if self.program.datas[*data].library => &self.program.datas[*data].name,
            TypeKind::Tuple(_) => PrimType::TUPLE,
            TypeKind::Fun(..) => PrimType::FUNCTION,
            _ => return false,
        };
        name == declared.name
            && ty.children().count() == declared.args.len()
            && declared
                .args
                .iter()
                .zip(ty.children())
                .all(|(&arg, part)| self.is_instance(arg, part, variables))
    }

    fn bind(&mut self, local: LocalId, ty: &Type, span: Span) -> Verified {
        require(self.locals.insert(local), Fault::Malformed, span)?;
        require(self.program.locals[local].ty == *ty, Fault::WrongType, span)
    }

    fn unbind(&mut self, locals: &[LocalId]) {
        for &local in locals {
            self.locals.remove(local);
        }
    }

    fn lambda(&mut self, loc: Loc, params: &[LocalId], body: &Expr, whole: &Expr) -> Verified {
        require(!params.is_empty(), Fault::Malformed, whole.span)?;
        require(
            !matches!(body.kind, ExprKind::Lam { loc: inner, .. } if inner == loc),
            Fault::NotJoined,
            whole.span,
        )?;
        let mut ty = &whole.ty;
        for &param in params {
            let TypeKind::Fun(param_ty, at, result) = ty.kind() else {
                return Err((Fault::WrongType, whole.span));
            };
            require(*at == loc, Fault::WrongType, whole.span)?;
            self.bind(param, param_ty, whole.span)?;
            ty = result;
        }
        self.expect(body, ty).map(|()| self.unbind(params))
    }

    fn application(&mut self, function: &Expr, arguments: &[Expr], whole: &Expr) -> Verified {
        require(!arguments.is_empty(), Fault::Malformed, whole.span)?;
        require(!matches!(function.kind, ExprKind::App(..)), Fault::NotJoined, whole.span)?;
        self.expr(function)?;
        let mut ty = &function.ty;
        for argument in arguments {
            let TypeKind::Fun(param, _, result) = ty.kind() else {
                return Err((Fault::WrongType, whole.span));
            };
            self.expect(argument, param)?;
            ty = result;
        }
        require(*ty == whole.ty, Fault::WrongType, whole.span)
    }

    fn abstraction(&mut self, binder: Binder, body: &Expr, whole: &Expr) -> Verified {
        require(body.is_value(), Fault::NotAValue, body.span)?;
        require(Type::forall(binder, &body.ty) == whole.ty, Fault::WrongType, whole.span)?;
        self.expr(body)
    }

    fn block(&mut self, stmts: &[Stmt], result: &Expr, ty: &Type) -> Verified {
        let mut bound = Vec::new();
        for stmt in stmts {
            match stmt {
                Stmt::Let(pattern, value) => {
                    self.expr(value).and_then(|()| self.pattern(pattern, &value.ty, &mut bound))?
                }
                Stmt::Rec(local, function) => {
                    let mut inner = function;
                    while let ExprKind::LocAbs(_, body) | ExprKind::TyAbs(_, body) = &inner.kind {
                        inner = body;
                    }
                    require(matches!(inner.kind, ExprKind::Lam { .. }), Fault::Malformed, function.span)?;
                    bound.push(*local);
                    self.bind(*local, &function.ty, function.span).and_then(|()| self.expr(function))?;
                }
            }
        }
        self.expect(result, ty).map(|()| self.unbind(&bound))
    }

    fn alternatives(&mut self, all: &[Pattern], ty: &Type, span: Span, bound: &mut Vec<LocalId>) -> Verified {
        require(all.len() >= 2, Fault::Malformed, span)?;
        let mut previous = None;
        for alternative in all {
            self.unbind(previous.as_deref().unwrap_or_default());
            let mut own = Vec::new();
            self.pattern(alternative, ty, &mut own)?;
            own.sort_unstable();
            require(previous.is_none_or(|previous: Vec<LocalId>| previous == own), Fault::Malformed, span)?;
            previous = Some(own);
        }
        bound.extend(previous.unwrap_or_default());
        Ok(())
    }

    fn pattern(&mut self, pattern: &Pattern, ty: &Type, bound: &mut Vec<LocalId>) -> Verified {
        let (parts, types) = match (&pattern.kind, ty.kind()) {
            (PatternKind::Wildcard, _) => return Ok(()),
            (PatternKind::Bind(local), _) => {
                bound.push(*local);
                return self.bind(*local, ty, pattern.span);
            }
            (PatternKind::Literal(literal), _) => {
                return require(has_type(literal, ty), Fault::WrongType, pattern.span);
            }
            (PatternKind::Named(both), _) => {
                return both.iter().try_for_each(|part| self.pattern(part, ty, bound));
            }
            (PatternKind::Or(alternatives), _) => {
                return self.alternatives(alternatives, ty, pattern.span, bound);
            }
            (PatternKind::Tuple(items), TypeKind::Tuple(types)) => (items, types.clone()),
            (PatternKind::Tuple(_), _) => return Err((Fault::WrongType, pattern.span)),
            (PatternKind::Construct { tag, fields }, _) => (fields, self.fields(ty, *tag, pattern.span)?),
        };
        require(parts.len() == types.len(), Fault::Malformed, pattern.span)?;
        parts.iter().zip(&types).try_for_each(|(part, ty)| self.pattern(part, ty, bound))
    }
}
