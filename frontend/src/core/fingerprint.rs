//! A hash of all that decides what a binding computes, by which a server knows that an index must be built again.
//!
//! It covers the binding's code and type, and the constants and data types that those reach, the library's too. Each
//! is numbered as it is met, so the names of variables and functions, the layout and the order of items do not count.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3Default;

use super::{
    DataId, Definition, Expr, ExprKind, GlobalId, Literal, LocalId, Pattern, PatternKind, Program, Stmt,
    TyVar, Type, TypeKind,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Global(GlobalId),
    Data(DataId),
    Local(LocalId),
    Type(TyVar),
}

struct Hasher<'p> {
    program: &'p Program,
    state: Xxh3Default,
    numbers: FxHashMap<Name, usize>,
    /// The names whose definitions are still to be hashed.
    pending: Vec<Name>,
}

pub fn fingerprint(program: &Program, binding: GlobalId) -> u64 {
    let mut hasher =
        Hasher { program, state: Xxh3Default::new(), numbers: FxHashMap::default(), pending: Vec::new() };
    let global = &program.globals[binding];
    hasher.ty(&global.ty);
    global.definition.expr().into_iter().for_each(|expr| hasher.expr(expr));
    while let Some(name) = hasher.pending.pop() {
        hasher.definition(name);
    }
    hasher.state.digest()
}

impl Hasher<'_> {
    fn node(&mut self, text: &str, number: u64) {
        for bytes in [&(text.len() as u64).to_le_bytes(), text.as_bytes(), &number.to_le_bytes()] {
            self.state.update(bytes);
        }
    }

    fn name(&mut self, name: Name) {
        let next = self.numbers.len();
        let number = *self.numbers.entry(name).or_insert(next);
        self.pending.extend((number == next).then_some(name));
        self.node("name", number as u64);
    }

    fn definition(&mut self, name: Name) {
        let program = self.program;
        match name {
            Name::Global(id) => match &program.globals[id].definition {
                Definition::Constant(expr) => self.expr(expr),
                _ => self.node(&program.globals[id].qualified_name(), 0),
            },
            // `show` and JSON see the names of constructors and fields.
            Name::Data(id) => {
                program.datas[id].ty_params.iter().for_each(|&var| self.name(Name::Type(var)));
                for each in &program.datas[id].constructors {
                    for text in
                        [&each.name, &each.json_name].into_iter().chain(&each.labels).chain(&each.json_labels)
                    {
                        self.node(text, each.fields.len() as u64);
                    }
                    each.fields.iter().for_each(|field| self.ty(field));
                }
            }
            Name::Local(_) | Name::Type(_) => {}
        }
    }

    fn ty(&mut self, ty: &Type) {
        match *ty.kind() {
            TypeKind::Var(var) => self.name(Name::Type(var)),
            TypeKind::Data(id, ..) => self.name(Name::Data(id)),
            TypeKind::Bound(index) => self.node("bound", index.into()),
            TypeKind::Builtin(builtin, ..) => self.node(builtin.name(), 0),
            TypeKind::Tuple(ref items) => self.node("tuple", items.len() as u64),
            TypeKind::Fun(..) => self.node("function", 0),
            TypeKind::Forall(..) => self.node("forall", 0),
        }
        ty.children().for_each(|part| self.ty(part));
    }

    fn literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Unit => self.node("unit", 0),
            Literal::Int(number) => self.node("int", *number as u64),
            Literal::Float(number) => self.node("float", number.to_bits()),
            Literal::String(text) => self.node(text, u64::MAX),
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard => self.node("any", 0),
            PatternKind::Bind(local) => self.name(Name::Local(*local)),
            PatternKind::Literal(literal) => self.literal(literal),
            PatternKind::Construct { tag, .. } => self.node("construct", (*tag).into()),
            PatternKind::Tuple(_) => self.node("tuple", 0),
            PatternKind::Or(_) => self.node("or", 0),
            PatternKind::Named(_) => self.node("named", 0),
        }
        pattern.parts().iter().for_each(|part| self.pattern(part));
        self.node("end", 0);
    }

    /// Locations are left out, since they cannot change what pure code computes.
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::LocAbs(_, inner) | ExprKind::LocApp(inner, _) => return self.expr(inner),
            ExprKind::Local(local) => self.name(Name::Local(*local)),
            ExprKind::Global(global) => self.name(Name::Global(*global)),
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Lam { params, .. } => {
                self.node("lambda", params.len() as u64);
                params.iter().for_each(|&param| self.name(Name::Local(param)));
            }
            ExprKind::App(..) => self.node("apply", 0),
            ExprKind::TyAbs(var, _) => self.name(Name::Type(*var)),
            ExprKind::TyApp(_, ty) => self.ty(ty),
            ExprKind::Construct { tag, .. } => self.node("construct", (*tag).into()),
            ExprKind::Chain { tag, .. } => self.node("chain", (*tag).into()),
            ExprKind::Tuple(_) => self.node("tuple", 0),
            ExprKind::If(_) => self.node("if", 0),
            ExprKind::Block(stmts, _) => {
                self.node("block", stmts.len() as u64);
                for stmt in stmts {
                    match stmt {
                        Stmt::Let(pattern, _) => self.pattern(pattern),
                        Stmt::Rec(local, _) => self.name(Name::Local(*local)),
                    }
                }
            }
            ExprKind::Case(_, arms) => {
                for arm in arms {
                    self.node("arm", arm.guard.is_some().into());
                    self.pattern(&arm.pattern);
                }
            }
            ExprKind::Prim(prim, args) => {
                self.node(prim.name(), 0);
                args.iter().chain([expr]).for_each(|operand| self.ty(&operand.ty));
            }
        }
        expr.for_each_child(|child| self.expr(child));
        self.node("end", 0);
    }
}
