//! Pattern matching by decision trees, after Maranget, "Compiling Pattern Matching to Good Decision Trees".
//!
//! A tree tests each part of a value at most once, but can be exponential in the size of its patterns. So
//! it has a budget, and the arms that are left when that runs out are tried one after another.
//!
//! An or-pattern becomes a row for each alternative, and those rows share their arm's code. Under a guard, which
//! must run once, or past the budget, it waits until the rest of its row has matched, and gets a tree of its own.

use std::collections::BTreeMap;

use rpcc_abi::Prim;
use rpcc_frontend::Span;
use rpcc_frontend::core::Literal;
use rpcc_mono::ir::{Arm, ExprId, Pattern, PatternKind, VarId};
use rpcc_mono::types::{Head, Types};
use smallvec::smallvec;

use super::body::{Body, Destination};
use rpcc_ir::{Atom, BlockId, Exit, Op, Switch};

/// How many rows a tree may handle in all, for each node of its patterns.
const ROWS_PER_NODE: usize = 24;

/// An arm as far as it has been matched.
#[derive(Clone)]
struct Row<'a> {
    /// What is still to be tested, last first.
    tests: Vec<(Atom, &'a Pattern)>,
    /// The or-patterns that wait for the rest.
    deferred: Vec<(Atom, &'a Pattern)>,
    bound: Vec<(VarId, Atom)>,
    pattern: &'a Pattern,
    guard: Option<ExprId>,
    /// Takes the pattern's variables.
    target: BlockId,
}

impl<'a> Row<'a> {
    fn new(value: Atom, pattern: &'a Pattern, guard: Option<ExprId>, target: BlockId) -> Row<'a> {
        let mut row =
            Row { tests: Vec::new(), deferred: Vec::new(), bound: Vec::new(), pattern, guard, target };
        row.add(value, pattern);
        row
    }

    fn add(&mut self, value: Atom, pattern: &'a Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(Literal::Unit) => {}
            PatternKind::Bind(var) => self.bound.push((*var, value)),
            PatternKind::Named(both) => both.iter().for_each(|part| self.add(value, part)),
            _ => self.tests.push((value, pattern)),
        }
    }

    fn take_test(&mut self, value: Atom) -> Option<&'a Pattern> {
        let index = self.tests.iter().rposition(|&(tested, _)| tested == value)?;
        Some(self.tests.remove(index).1)
    }

    /// Adds to `rows` this one or its alternatives, each with the pattern that it tests the value against.
    fn expand(mut self, value: Atom, budget: &mut usize, rows: &mut Branch<'a>) {
        let Some(pattern) = self.take_test(value) else { return rows.push((self, None)) };
        match &pattern.kind {
            PatternKind::Or(alternatives) if self.guard.is_none() && alternatives.len() <= *budget => {
                *budget -= alternatives.len();
                for alternative in alternatives {
                    let mut row = self.clone();
                    row.add(value, alternative);
                    row.expand(value, budget, rows);
                }
            }
            PatternKind::Or(_) => {
                self.deferred.push((value, pattern));
                rows.push((self, None));
            }
            _ => rows.push((self, Some(pattern))),
        }
    }
}

/// What a pattern asks of a value, in a form that tells alternatives apart.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Case(u64),
    Float(u64),
    String(&'a str),
}

fn key(pattern: &Pattern) -> Key<'_> {
    match &pattern.kind {
        PatternKind::Construct { tag, .. } => Key::Case((*tag).into()),
        PatternKind::Literal(Literal::Int(value)) => Key::Case(*value as u64),
        // Adding zero makes the two zeros one.
        PatternKind::Literal(Literal::Float(value)) => Key::Float((value + 0.0).to_bits()),
        PatternKind::Literal(Literal::String(text)) => Key::String(text),
        _ => Key::Case(0),
    }
}

fn nodes(pattern: &Pattern) -> usize {
    1 + pattern.parts().iter().map(nodes).sum::<usize>()
}

/// The rows that go on in one branch of a test, each with its own pattern for the tested value.
type Branch<'a> = Vec<(Row<'a>, Option<&'a Pattern>)>;

impl Body<'_, '_> {
    pub fn case(&mut self, value: Atom, arms: &[Arm], span: Span, destination: Destination) {
        let rows = arms.iter().map(|arm| Row::new(value, &arm.pattern, arm.guard, self.function.new_block()));
        let rows: Vec<Row> = rows.collect();
        let targets: Vec<BlockId> = rows.iter().map(|row| row.target).collect();
        self.matches(rows, span);
        for (arm, target) in arms.iter().zip(targets) {
            self.enter_arm(&arm.pattern, target);
            self.expr(arm.body, destination);
        }
    }

    pub fn destructure(&mut self, pattern: &Pattern, value: Atom) {
        match pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(var) => self.bind(var, value),
            _ => {
                let target = self.function.new_block();
                self.matches(vec![Row::new(value, pattern, None, target)], pattern.span);
                self.enter_arm(pattern, target);
            }
        }
    }

    fn enter_arm(&mut self, pattern: &Pattern, target: BlockId) {
        self.block = target;
        pattern.for_each_var(&mut |var| self.bind_parameter(var));
    }

    fn matches(&mut self, rows: Vec<Row>, span: Span) {
        let unmatched = self.function.new_block();
        let message = self.constants().string("no case matches this value");
        self.function.blocks[unmatched].exit = Exit::Fail { message, span };
        let mut budget = rows.iter().map(|row| nodes(row.pattern) * ROWS_PER_NODE).sum();
        self.decide(rows, unmatched, &mut budget);
    }

    /// Ends the current block with a jump to the first row that matches, or else to `unmatched`.
    fn decide(&mut self, rows: Vec<Row>, unmatched: BlockId, budget: &mut usize) {
        let one_by_one = rows.len() > *budget;
        *budget = budget.saturating_sub(rows.len());
        let mut rows = rows.into_iter();
        while let Some(row) = rows.next() {
            if let (Some(&(value, _)), false) = (row.tests.last(), one_by_one && rows.len() > 0) {
                return self.test(value, [row].into_iter().chain(rows).collect(), unmatched, budget);
            }
            let next = self.function.new_block();
            if row.tests.is_empty() {
                self.accept(&row, next, budget);
                if row.guard.is_none() && row.deferred.is_empty() {
                    return;
                }
            } else {
                self.decide(vec![row], next, budget);
            }
            self.block = next;
        }
        self.exit(Exit::Jump(unmatched, smallvec![]));
    }

    fn accept(&mut self, row: &Row, otherwise: BlockId, budget: &mut usize) {
        for &(value, pattern) in &row.deferred {
            let matched = self.function.new_block();
            let alternatives =
                pattern.parts().iter().map(|each| Row { pattern, ..Row::new(value, each, None, matched) });
            self.decide(alternatives.collect(), otherwise, budget);
            self.enter_arm(pattern, matched);
        }
        row.bound.iter().for_each(|&(var, atom)| self.bind(var, atom));
        let mut args = smallvec![];
        row.pattern.for_each_var(&mut |var| args.push(self.variables[&var]));
        if let Some(guard) = row.guard {
            let (holds, accepted) = (self.value(guard), self.function.new_block());
            self.exit(Exit::Switch(Switch::binary(holds, [otherwise, accepted])));
            self.block = accepted;
        }
        self.exit(Exit::Jump(row.target, args));
    }

    fn test<'p>(&mut self, value: Atom, rows: Vec<Row<'p>>, unmatched: BlockId, budget: &mut usize) {
        let mut branches: BTreeMap<Key, (&Pattern, Branch)> = BTreeMap::new();
        let mut others: Vec<Row> = Vec::new();
        let mut expanded = Branch::new();
        rows.into_iter().for_each(|row| row.expand(value, budget, &mut expanded));
        for (row, pattern) in expanded {
            if let Some(pattern) = pattern {
                let start = || (pattern, others.iter().map(|row| (row.clone(), None)).collect());
                branches.entry(key(pattern)).or_insert_with(start).1.push((row, Some(pattern)));
            } else {
                branches.values_mut().for_each(|(_, rows)| rows.push((row.clone(), None)));
                others.push(row);
            }
        }
        if branches.is_empty() {
            return self.decide(others, unmatched, budget);
        }
        let samples: Vec<&Pattern> = branches.values().map(|&(pattern, _)| pattern).collect();
        let (blocks, default) = self.choose(value, &samples);
        for ((sample, rows), block) in branches.into_values().zip(blocks) {
            self.block = block;
            let rows = self.open(value, sample, rows);
            self.decide(rows, unmatched, budget);
        }
        if let Some(default) = default {
            self.block = default;
            self.decide(others, unmatched, budget);
        }
    }

    /// Tests which of these patterns' heads a value has. Gives a block for each, and one for the rest.
    fn choose(&mut self, value: Atom, samples: &[&Pattern]) -> (Vec<BlockId>, Option<BlockId>) {
        let (ty, types) = (samples[0].ty, &self.lowerer.types);
        let (alternatives, data) = match types.head(ty) {
            Head::Data(data) => (types.datas[data].constructors.len(), types.is_boxed(ty).then_some(data)),
            Head::Tuple => (1, None),
            _ => (usize::MAX, None),
        };
        if alternatives == 1 {
            return (vec![self.block], None);
        }
        let blocks: Vec<BlockId> = samples.iter().map(|_| self.function.new_block()).collect();
        let mut cases = Vec::new();
        for (sample, &block) in samples.iter().zip(&blocks) {
            match (key(sample), &sample.kind) {
                (Key::Case(case), _) => cases.push((case, block)),
                (_, PatternKind::Literal(literal)) => {
                    let args = smallvec![value, self.literal(literal)];
                    let equal = self.prim(Prim::Eq, args, vec![ty; 2], self.lowerer.types.bool, sample.span);
                    let next = self.function.new_block();
                    self.exit(Exit::Switch(Switch::binary(equal, [next, block])));
                    self.block = next;
                }
                _ => unreachable!("any other key is a literal's"),
            }
        }
        if ty == Types::STRING || ty == Types::FLOAT {
            return (blocks, Some(self.block));
        }
        let default = (samples.len() < alternatives).then(|| self.function.new_block());
        self.exit(Exit::Switch(Switch { on: value, data, cases, default }));
        (blocks, default)
    }

    /// Loads the fields that some row needs of a value that is known to fit `sample`, and matches each row against them.
    fn open<'p>(&mut self, of: Atom, sample: &Pattern, branch: Branch<'p>) -> Vec<Row<'p>> {
        let slots = self.slots(sample.parts().iter().map(|part| part.ty));
        let patterns: Vec<&[Pattern]> =
            branch.iter().filter_map(|(_, pattern)| Some((*pattern)?.parts())).collect();
        let is_needed =
            |&index: &usize| patterns.iter().any(|parts| !matches!(parts[index].kind, PatternKind::Wildcard));
        let load = |index: usize| {
            (
                index,
                self.emit(
                    Op::Field { of, index: index as u32, slot: slots[index] },
                    sample.parts()[index].ty,
                ),
            )
        };
        let fields: Vec<(usize, Atom)> = (0..slots.len()).filter(is_needed).map(load).collect();
        let rows = branch.into_iter().map(|(mut row, pattern)| {
            if let Some(pattern) = pattern {
                fields.iter().rev().for_each(|&(index, field)| row.add(field, &pattern.parts()[index]));
            }
            row
        });
        rows.collect()
    }
}
