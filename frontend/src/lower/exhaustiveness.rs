//! Warns of values that no branch matches and of branches that no value reaches.
//!
//! The matrix of patterns is split by its first column, as in Maranget, "Warnings for pattern matching",
//! but for all rows in one search. The problem is NP-hard, so the search has a budget, and one that runs
//! out warns only of a missing value that it has found by then.

use std::collections::BTreeMap;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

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
    pub(super) fn check_irrefutable(&mut self, pattern: &Pattern, ty: &Type) -> bool {
        if is_wild(pattern) {
            return true;
        }
        let Outcome { missing, reached } = search(&self.datas, [(pattern, false)].into_iter(), ty);
        reached.iter().for_each(|reached| self.warn_of_dead_alternatives(pattern, reached));
        let Some(missing) = missing else { return reached.is_some() };
        self.warn(LowerError::RefutablePattern(missing), pattern.span);
        false
    }

    pub(super) fn check_exhaustive(&mut self, arms: &[Arm], ty: &Type, span: Span) {
        let patterns = arms.iter().map(|arm| (&arm.pattern, arm.guard.is_some()));
        let Some(Outcome { missing, reached }) = self.warns.then(|| search(&self.datas, patterns, ty)) else {
            return;
        };
        if let Some(example) = missing {
            let has_guards = arms.iter().any(|arm| arm.guard.is_some());
            self.warn(LowerError::MissingBranch { example, has_guards }, span);
        }
        let Some(reached) = reached else { return };
        for Arm { pattern, .. } in arms {
            if reached.contains(&std::ptr::from_ref(pattern)) {
                self.warn_of_dead_alternatives(pattern, &reached);
            } else {
                self.warn(LowerError::DeadBranch, pattern.span);
            }
        }
    }

    fn warn_of_dead_alternatives(&mut self, pattern: &Pattern, reached: &Reached) {
        for part in pattern.parts() {
            if matches!(pattern.kind, PatternKind::Or(_)) && !reached.contains(&std::ptr::from_ref(part)) {
                self.warn(LowerError::DeadAlternative, part.span);
            } else {
                self.warn_of_dead_alternatives(part, reached);
            }
        }
    }
}

/// The patterns of the branches and the alternatives that some value reaches, by their addresses.
type Reached = FxHashSet<*const Pattern>;

struct Outcome {
    /// A value that no branch matches.
    missing: Option<String>,
    /// Absent if the budget ran out.
    reached: Option<Reached>,
}

/// Each branch has its pattern, and whether it has a guard.
fn search<'p>(
    datas: &PrimaryMap<DataId, Data>,
    branches: impl Iterator<Item = (&'p Pattern, bool)>,
    ty: &Type,
) -> Outcome {
    let row = |(pattern, guarded)| Row { columns: vec![Some(pattern)], taken: vec![pattern], guarded };
    let rows: Vec<Row> = branches.map(row).collect();
    let budget = BUDGET + BUDGET_PER_BRANCH * rows.len();
    let mut search = Search { datas, reached: Reached::default(), budget, is_complete: true };
    let missing = search.explore(&rows, std::slice::from_ref(ty), 0).unwrap_or_default();
    Outcome {
        missing: missing.and_then(|mut columns| columns.pop()).map(|example| example.text),
        reached: search.is_complete.then_some(search.reached),
    }
}

/// A name in front changes nothing that a pattern matches.
fn unnamed(pattern: &Pattern) -> &Pattern {
    if let PatternKind::Named(both) = &pattern.kind { unnamed(&both[1]) } else { pattern }
}

fn is_wild(pattern: &Pattern) -> bool {
    matches!(unnamed(pattern).kind, PatternKind::Wildcard | PatternKind::Bind(_))
}

struct Search<'a> {
    datas: &'a PrimaryMap<DataId, Data>,
    reached: Reached,
    budget: usize,
    is_complete: bool,
}

struct OutOfBudget;

/// Columns are kept last first, here and in lists of types and examples.
#[derive(Clone)]
struct Row<'p> {
    /// `None` is a wildcard.
    columns: Vec<Option<&'p Pattern>>,
    /// The pattern of its branch, and the alternatives that it stands for.
    taken: Vec<&'p Pattern>,
    guarded: bool,
}

impl<'p> Row<'p> {
    /// Those of an or-pattern in its first column.
    fn alternatives(&self) -> Option<&'p [Pattern]> {
        match &unnamed((*self.columns.last()?)?).kind {
            PatternKind::Or(alternatives) => Some(alternatives),
            _ => None,
        }
    }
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
    Some(match &unnamed(pattern?).kind {
        PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Named(_) | PatternKind::Or(_) => {
            return None;
        }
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
        self.is_complete &= amount <= self.budget;
        self.budget = self.budget.saturating_sub(amount);
        if self.is_complete { Ok(()) } else { Err(OutOfBudget) }
    }

    /// Adds the row, or one for each alternative in its first column.
    fn expand<'p>(&mut self, row: &Row<'p>, rows: &mut Vec<Row<'p>>) -> Result<(), OutOfBudget> {
        let Some(alternatives) = row.alternatives() else {
            rows.push(row.clone());
            return Ok(());
        };
        for alternative in alternatives {
            self.spend(row.columns.len() + row.taken.len())?;
            let mut row = row.clone();
            row.columns.pop();
            row.columns.push(Some(alternative));
            row.taken.push(alternative);
            self.expand(&row, rows)?;
        }
        Ok(())
    }

    /// Marks the rows that some value reaches, and gives a value for each column that together none matches.
    fn explore(
        &mut self,
        rows: &[Row],
        types: &[Type],
        depth: usize,
    ) -> Result<Option<Vec<Example>>, OutOfBudget> {
        self.spend(if depth > MAX_DEPTH { usize::MAX } else { 1 + types.len() })?;
        let mut expanded = Vec::new();
        if rows.iter().any(|row| row.alternatives().is_some()) {
            rows.iter().try_for_each(|row| self.expand(row, &mut expanded))?;
        }
        let mut rows = if expanded.is_empty() { rows } else { &expanded };
        while let [first, rest @ ..] = rows
            && first.columns.iter().flatten().all(|pattern| is_wild(pattern))
        {
            self.reached.extend(first.taken.iter().copied().map(std::ptr::from_ref));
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
            let types: Vec<Type> = others.iter().chain(fields.iter().rev()).cloned().collect();
            let rows = self.specialise(rows, &chosen, fields.len());
            let found = match rows.and_then(|rows| self.explore(&rows, &types, depth + 1)) {
                Err(OutOfBudget) if missing.is_some() => break,
                found => found?,
            };
            if let (Some(mut columns), None) = (found, &missing) {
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
