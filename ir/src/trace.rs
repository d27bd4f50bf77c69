//! What lets a failure show the calls that led to it, even those that inlining has removed.
//!
//! In a traced module a position is several lines: `file:line:column`, and then one line for each call that is under
//! way at that place. A runtime adds up the lines of the positions on its stack. So no code runs until something fails.

use std::sync::{Arc, Mutex};

use cranelift_entity::EntityRef;
use rpcc_abi::Tier;
use rustc_hash::FxHashSet;

use crate::{Call, Callee, Exit, FuncId, Module, Span, Value, components};

/// No file is this long, so an `end` from here on is an index into [`Trace::inlined`]. All else reads only the start.
const FIRST_INLINED: u32 = 1 << 31;

#[derive(Clone)]
pub struct Trace {
    /// The program's top-level bindings, in order: where each starts, and its name.
    bindings: Arc<[(Span, String)]>,
    /// The places of whole functions. A call at one is the compiler's own, from one piece of the function to another.
    functions: Arc<FxHashSet<Span>>,
    /// Places in inlined code: each as it was in the callee, with the call. The optimiser shares the module as it adds.
    inlined: Arc<Mutex<Vec<[Span; 2]>>>,
}

impl Trace {
    pub fn new(mut bindings: Vec<(Span, String)>, functions: Vec<Span>) -> Trace {
        bindings.sort();
        Trace {
            bindings: bindings.into(),
            functions: Arc::new(functions.into_iter().collect()),
            inlined: Arc::default(),
        }
    }

    fn binding_at(&self, span: Span) -> Option<&str> {
        let after =
            self.bindings.partition_point(|(start, _)| (start.file, start.start) <= (span.file, span.start));
        self.bindings[..after].last().filter(|(start, _)| start.file == span.file).map(|(_, name)| &**name)
    }

    /// The lines for a place, innermost first.
    fn calls(&self, span: Span, tier: Tier, position: &dyn Fn(Span) -> Option<String>) -> String {
        let (inlined, mut pending, mut lines) =
            (self.inlined.lock().expect("nothing panics with it"), vec![span], String::new());
        while let Some(span) = pending.pop() {
            if let Some(index) = span.end.checked_sub(FIRST_INLINED) {
                pending.extend(inlined[index as usize].iter().rev());
            } else if let Some((name, position)) = self.binding_at(span).zip(position(span))
                && !self.functions.contains(&span)
            {
                lines += &format!("\n  in {name} ({position}) on the {tier}");
            }
        }
        lines
    }
}

impl Module {
    /// The place for code of the user's at `span`, once that has been inlined at `call`.
    pub fn inlined_at(&self, span: Span, call: Span) -> Span {
        let Some(trace) = &self.trace else { return span };
        let mut inlined = trace.inlined.lock().expect("nothing panics with it");
        inlined.push([span, call]);
        Span { end: FIRST_INLINED + inlined.len() as u32 - 1, ..span }
    }

    /// What a failure at this place is given, where `position` gives `file:line:column` outside the library.
    pub fn position(&self, span: Span, position: &dyn Fn(Span) -> Option<String>) -> Option<String> {
        let calls = self.trace.as_ref().map(|trace| trace.calls(span, self.tier, position));
        Some(position(span)? + &calls.unwrap_or_default())
    }

    /// Whether a tail call may lead, by more tail calls, back to its own function. Any other can keep its frame.
    pub(crate) fn tail_loops(&self) -> impl Fn(FuncId, &Call) -> bool + use<> {
        // One more node stands for every closure.
        let closures = self.functions.len();
        let target = move |call: &Call| {
            if let Callee::Direct(callee) = call.callee { callee.index() } else { closures }
        };
        let tail_calls = self.functions.values().map(|function| {
            let exits = function.blocks.values().map(|block| &block.exit);
            exits
                .filter_map(|exit| if let Exit::Tail(call) = exit { Some(target(call)) } else { None })
                .collect()
        });
        let is_initializer = |code| {
            let mut values =
                self.initializers.iter().flatten().map(|&constant| &self.constants[constant].value);
            values.any(|value| matches!(value, Value::Closure { code: other, .. } if *other == code))
        };
        let entries =
            self.codes.iter().filter(|&(id, _)| !is_initializer(id)).filter_map(|(_, code)| code.function);
        let component =
            components(&tail_calls.chain([entries.map(FuncId::index).collect()]).collect::<Vec<_>>());
        move |caller, call| component[caller.index()] == component[target(call)]
    }
}
