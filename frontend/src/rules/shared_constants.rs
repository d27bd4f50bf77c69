//! Warns of a text that only the server reads, in a constant that the client has too.
//!
//! Each executable holds the whole of every constant that its code names, so one field for the client brings along
//! a key for the server. Reads go by type: a field of any value of that type counts.

use cranelift_entity::EntitySet;

use super::error::RuleError;
use super::tiers::Tiers;
use super::walk::{named_global, unabstracted, user_globals, walk};
use crate::Span;
use crate::core::{
    Definition, Expr, ExprKind, GlobalId, Literal, Pattern, PatternKind, Program, Stmt, Tier, Type, TypeKind,
};
use crate::report::Reports;

/// A field of a constructor of the program's, or an item of a tuple.
#[derive(Clone, Copy)]
struct Field<'p> {
    of: &'p Type,
    tag: u32,
    index: usize,
}

impl Field<'_> {
    fn is(&self, other: &Field) -> bool {
        (self.tag, self.index) == (other.tag, other.index)
            && match (self.of.kind(), other.of.kind()) {
                (TypeKind::Data(one, ..), TypeKind::Data(other, ..)) => one == other,
                _ => self.of == other.of,
            }
    }
}

/// A field that holds a text in a constant of both tiers.
struct Candidate<'p> {
    constant: GlobalId,
    field: Field<'p>,
    text: Span,
    /// A place where each tier reads the field.
    reads: [Option<Span>; 2],
}

struct Search<'p> {
    program: &'p Program,
    candidates: Vec<Candidate<'p>>,
    /// The first text in each constant that has been searched.
    texts: rustc_hash::FxHashMap<GlobalId, Option<Span>>,
}

pub fn check(program: &Program, tiers: &Tiers, reports: &mut Reports) {
    let mut search = Search { program, candidates: Vec::new(), texts: Default::default() };
    // A constant comes after those that it is made of.
    let parts = |id| {
        let mut parts = Vec::new();
        walk(program, id, &mut |expr, context| {
            parts.extend(named_global(expr).filter(|_| context.lambda.is_none()))
        });
        parts.into_iter()
    };
    let is_shared = |&id: &GlobalId| Tier::BOTH.iter().all(|&tier| tiers.is_named_on(id, tier));
    for id in
        crate::graph::components(user_globals(program).map(|(id, _)| id).filter(is_shared), parts).concat()
    {
        if let (Definition::Constant(value), false) =
            (&program.globals[id].definition, program.globals[id].library)
        {
            let text = search.text_in(value, id);
            search.texts.insert(id, text);
        }
    }
    if search.candidates.is_empty() {
        return;
    }
    for (id, _) in user_globals(program) {
        walk(program, id, &mut |expr, context| {
            let readers = Tier::BOTH.into_iter().filter(|&tier| tiers.may_be(context.loc, tier));
            readers.for_each(|tier| search.note_reads(expr, tier));
        });
    }
    let mut warned = EntitySet::new();
    for Candidate { constant, field, text, reads } in search.candidates {
        if let ([None, Some(read)], global) = (reads, &program.globals[constant])
            && warned.insert(constant)
        {
            let label = match field.of.kind() {
                TypeKind::Data(data, ..) => {
                    program.datas[*data].constructors[field.tag as usize].labels.get(field.index).cloned()
                }
                _ => None,
            };
            reports
                .push(RuleError::SecretInSharedConstant { name: global.name.clone(), label, read }.at(text));
        }
    }
}

impl<'p> Search<'p> {
    /// The first text in a value, outside any function. Each field on the way to a text becomes a candidate.
    fn text_in(&mut self, value: &'p Expr, constant: GlobalId) -> Option<Span> {
        let value = unabstracted(value);
        let (tag, parts): (u32, Vec<&Expr>) = match &value.kind {
            ExprKind::Literal(Literal::String(text)) if !text.is_empty() => return Some(value.span),
            ExprKind::Construct { tag, fields } => (*tag, fields.iter().collect()),
            ExprKind::Tuple(items) => (0, items.iter().collect()),
            ExprKind::Chain { tag, items, tail } => (*tag, items.iter().chain([&**tail]).collect()),
            _ => return *self.texts.get(&named_global(value)?)?,
        };
        // The library reads the fields of its own types, wherever it is asked to.
        let has_fields = !matches!(value.kind, ExprKind::Chain { .. })
            && !matches!(value.ty.kind(), TypeKind::Data(data, ..) if self.program.datas[*data].library);
        let mut first = None;
        for (index, part) in parts.into_iter().enumerate() {
            let Some(text) = self.text_in(part, constant) else { continue };
            let field = Field { of: &value.ty, tag, index };
            let mut own = self.candidates.iter().rev().take_while(|known| known.constant == constant);
            if has_fields && !own.any(|known| known.field.is(&field)) {
                self.candidates.push(Candidate { constant, field, text, reads: [None; 2] });
            }
            first = first.or(Some(text));
        }
        first
    }

    fn note_reads(&mut self, expr: &Expr, tier: Tier) {
        match (&expr.kind, expr.ty.kind()) {
            (ExprKind::Case(value, arms), _) => {
                arms.iter().for_each(|arm| self.pattern(&arm.pattern, &value.ty, tier))
            }
            (ExprKind::Block(stmts, _), _) => {
                for stmt in stmts {
                    if let Stmt::Let(pattern, value) = stmt {
                        self.pattern(pattern, &value.ty, tier);
                    }
                }
            }
            (_, TypeKind::Fun(pair, ..)) => {
                let function =
                    named_global(expr).map(|id| &self.program.globals[id]).filter(|global| global.library);
                let is_named =
                    |name: &&str| function.is_some_and(|function| function.qualified_name() == *name);
                if let Some(index) = ["fst", "snd"].iter().position(is_named) {
                    self.note_read(Field { of: pair, tag: 0, index }, tier, expr.span);
                }
            }
            _ => {}
        }
    }

    fn pattern(&mut self, pattern: &Pattern, ty: &Type, tier: Tier) {
        let tag = match pattern.kind {
            PatternKind::Construct { tag, .. } => tag,
            PatternKind::Tuple(_) => 0,
            _ => return pattern.parts().iter().for_each(|part| self.pattern(part, ty, tier)),
        };
        for (index, part, part_ty) in self.program.met_parts(ty, tag, pattern.parts()) {
            self.note_read(Field { of: ty, tag, index }, tier, part.span);
            self.pattern(part, &part_ty, tier);
        }
    }

    fn note_read(&mut self, field: Field, tier: Tier, span: Span) {
        for candidate in self.candidates.iter_mut().filter(|candidate| candidate.field.is(&field)) {
            candidate.reads[tier as usize].get_or_insert(span);
        }
    }
}
