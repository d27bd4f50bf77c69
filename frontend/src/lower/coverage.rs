//! Warns of values that no branch matches and of branches that no value reaches.
//!
//! The matrix of patterns is split by its first column, as in Maranget, "Warnings for pattern matching",
//! but for all rows in one search. The problem is NP-hard, so the search has a budget, and one that runs
//! out warns of nothing.

use std::collections::BTreeMap;

use cranelift_entity::PrimaryMap;

use super::Lowerer;
use super::error::LowerError;
use crate::Span;
use crate::core::{Arm, Builtin, Data, DataId, DataRole, Literal, Pattern, PatternKind, Type, TypeKind};

/// The patterns that a search may visit, for each branch and at least.
const BUDGET_PER_BRANCH: usize = 2_000;
const BUDGET: usize = 100_000;
const MAX_DEPTH: usize = 2_000;

impl Lowerer<'_> {
    /// Whether the pattern of a parameter or a `let` surely matches.
    pub(super) fn cover_binding(&mut self, pattern: &Pattern, ty: &Type) -> bool {
        if is_wild(pattern) {
            return true;
        }
        let Some((missing, _)) = search(&self.datas, [(pattern, false)].into_iter(), ty) else {
            return false;
        };
        let Some(missing) = missing else { return true };
        self.warn(LowerError::RefutablePattern(missing), pattern.span);
        false
    }

    pub(super) fn cover_case(&mut self, arms: &[Arm], ty: &Type, span: Span) {
        let patterns = arms.iter().map(|arm| (&arm.pattern, arm.guard.is_some()));
        let Some((missing, reached)) = self.warns.then(|| search(&self.datas, patterns, ty)).flatten() else {
            return;
        };
        if let Some(example) = missing {
            let has_guards = arms.iter().any(|arm| arm.guard.is_some());
            self.warn(LowerError::MissingBranch { example, has_guards }, span);
        }
        for (arm, _) in arms.iter().zip(reached).filter(|(_, reached)| !reached) {
            self.warn(LowerError::DeadBranch, arm.pattern.span);
        }
    }
}

/// A value that is missed, if any, and whether each branch is reached. Nothing if the budget runs out.
fn search<'p>(
    datas: &PrimaryMap<DataId, Data>,
    branches: impl Iterator<Item = (&'p Pattern, bool)>,
    ty: &Type,
) -> Option<(Option<String>, Vec<bool>)> {
    let row = |(branch, (pattern, guarded))| Row { columns: vec![Some(pattern)], branch, guarded };
    let rows: Vec<Row> = branches.enumerate().map(row).collect();
    let mut search =
        Search { datas, reached: vec![false; rows.len()], budget: BUDGET + BUDGET_PER_BRANCH * rows.len() };
    let missing = search.explore(&rows, std::slice::from_ref(ty), 0).ok()?;
    Some((missing.and_then(|mut columns| columns.pop()).map(|example| example.text), search.reached))
}

fn is_wild(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Wildcard | PatternKind::Bind(_))
}

struct Search<'a> {
    datas: &'a PrimaryMap<DataId, Data>,
    reached: Vec<bool>,
    budget: usize,
}

struct OutOfBudget;

/// Columns are kept last first, here and in lists of types and examples.
#[derive(Clone)]
struct Row<'p> {
    /// `None` is a wildcard.
    columns: Vec<Option<&'p Pattern>>,
    branch: usize,
    guarded: bool,
}

/// What a pattern tests for at its root.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Test<'p> {
    /// A tuple or `()`.
    Only,
    Tag(u32),
    Number(i64),
    Text(&'p str),
}

#[derive(Clone)]
struct Example {
    text: String,
    /// It needs no parentheses as a constructor's field.
    is_atom: bool,
}

impl Example {
    fn atom(text: impl ToString) -> Example {
        Example { text: text.to_string(), is_atom: true }
    }

    fn as_field(&self) -> String {
        if self.is_atom { self.text.clone() } else { format!("({})", self.text) }
    }
}

fn test_of(pattern: Option<&Pattern>) -> Option<(Test<'_>, &[Pattern])> {
    Some(match &pattern?.kind {
        PatternKind::Wildcard | PatternKind::Bind(_) => return None,
        PatternKind::Tuple(items) => (Test::Only, items),
        PatternKind::Construct { tag, fields } => (Test::Tag(*tag), fields),
        PatternKind::Literal(Literal::Unit) => (Test::Only, &[]),
        PatternKind::Literal(Literal::Int(value)) => (Test::Number(*value), &[]),
        // The addition makes the two zeros one.
        PatternKind::Literal(Literal::Float(value)) => (Test::Number((value + 0.0).to_bits() as i64), &[]),
        PatternKind::Literal(Literal::String(value)) => (Test::Text(value), &[]),
    })
}

impl Search<'_> {
    fn spend(&mut self, amount: usize) -> Result<(), OutOfBudget> {
        self.budget = self.budget.checked_sub(amount).ok_or(OutOfBudget)?;
        Ok(())
    }

    /// Marks the rows that some value reaches, and gives a value for each column that together none matches.
    fn explore(
        &mut self,
        mut rows: &[Row],
        types: &[Type],
        depth: usize,
    ) -> Result<Option<Vec<Example>>, OutOfBudget> {
        self.spend(if depth > MAX_DEPTH { usize::MAX } else { 1 + types.len() })?;
        while let [first, rest @ ..] = rows
            && first.columns.iter().flatten().all(|pattern| is_wild(pattern))
        {
            self.reached[first.branch] = true;
            if !first.guarded {
                return Ok(None);
            }
            rows = rest;
        }
        let (Some((ty, others)), false) = (types.split_last(), rows.is_empty()) else {
            return Ok(Some(vec![Example::atom("_"); types.len()]));
        };
        let (mut tested, mut wild) = (BTreeMap::<Test, Vec<usize>>::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            match test_of(row.columns[others.len()]) {
                Some((test, _)) => tested.entry(test).or_default().push(index),
                None => wild.push(index),
            }
        }
        let mut missing = None;
        if let Some(untested) = self.untested(ty, &tested) {
            let rows = self.specialise(rows, &wild, 0)?;
            missing =
                self.explore(&rows, others, depth + 1)?.map(|columns| [columns, vec![untested]].concat());
        }
        for (test, mut chosen) in tested {
            chosen.extend(&wild);
            chosen.sort_unstable();
            let fields = self.fields(ty, test);
            let rows = self.specialise(rows, &chosen, fields.len())?;
            let types: Vec<Type> = others.iter().chain(fields.iter().rev()).cloned().collect();
            if let (Some(mut columns), None) = (self.explore(&rows, &types, depth + 1)?, &missing) {
                let parts: Vec<Example> = columns.drain(others.len()..).rev().collect();
                columns.push(self.example(ty, test, &parts));
                missing = Some(columns);
            }
        }
        Ok(missing)
    }

    /// The chosen rows, with the pattern in their first column replaced by its fields.
    fn specialise<'p>(
        &mut self,
        rows: &[Row<'p>],
        chosen: &[usize],
        arity: usize,
    ) -> Result<Vec<Row<'p>>, OutOfBudget> {
        self.spend(chosen.len() * (rows[0].columns.len() + arity))?;
        let specialised = chosen.iter().map(|&index| {
            let mut row = rows[index].clone();
            let fields = test_of(row.columns.pop().flatten()).map_or(&[][..], |(_, fields)| fields);
            row.columns.extend((0..arity).rev().map(|field| fields.get(field)));
            row
        });
        Ok(specialised.collect())
    }

    fn fields(&self, ty: &Type, test: Test) -> Vec<Type> {
        match (ty.kind(), test) {
            (TypeKind::Data(data, locs, args), Test::Tag(tag)) => self.datas[*data].fields(tag, locs, args),
            (TypeKind::Tuple(items), _) => items.clone(),
            _ => Vec::new(),
        }
    }

    /// A value of the type that passes none of the tests.
    fn untested(&self, ty: &Type, tested: &BTreeMap<Test, Vec<usize>>) -> Option<Example> {
        match (ty.kind(), tested.keys().next()) {
            (_, Some(Test::Only)) => None,
            (TypeKind::Data(data, ..), Some(_)) => {
                let mut constructors = (0..).zip(&self.datas[*data].constructors);
                let (tag, constructor) =
                    constructors.find(|(tag, _)| !tested.contains_key(&Test::Tag(*tag)))?;
                Some(self.example(ty, Test::Tag(tag), &vec![Example::atom("_"); constructor.fields.len()]))
            }
            (TypeKind::Builtin(Builtin::Int, ..), Some(_)) => {
                (0..).find(|&number| !tested.contains_key(&Test::Number(number))).map(Example::atom)
            }
            _ => Some(Example::atom("_")),
        }
    }

    fn example(&self, ty: &Type, test: Test, parts: &[Example]) -> Example {
        match (ty.kind(), test) {
            (TypeKind::Data(data, ..), Test::Tag(tag)) => {
                let (data, fields) = (&self.datas[*data], parts.iter().map(Example::as_field));
                let words: Vec<String> = match (data.role, parts) {
                    (DataRole::List, [first, rest]) if rest.is_atom && rest.text.starts_with('[') => {
                        let separator = if rest.text == "[]" { "" } else { ", " };
                        return Example::atom(format!("[{}{separator}{}", first.text, &rest.text[1..]));
                    }
                    (DataRole::List, [first, rest]) => {
                        vec![first.as_field(), "::".to_owned(), rest.text.clone()]
                    }
                    (DataRole::List, _) => vec!["[]".to_owned()],
                    _ => [data.constructors[tag as usize].name.clone()].into_iter().chain(fields).collect(),
                };
                Example { text: words.join(" "), is_atom: parts.is_empty() }
            }
            (TypeKind::Builtin(Builtin::Float, ..), Test::Number(bits)) => {
                Example::atom(format!("{:?}", f64::from_bits(bits as u64)))
            }
            (_, Test::Number(number)) => Example::atom(number),
            (_, Test::Text(text)) => Example::atom(format!("{text:?}")),
            _ => Example::atom(format!(
                "({})",
                parts.iter().map(|part| &*part.text).collect::<Vec<_>>().join(", ")
            )),
        }
    }
}
