//! One function as JavaScript.
//!
//! It is written with loops and labelled blocks, which engines optimise best. If it saves frames it has a second form,
//! which resumes those: a `switch` in a loop, which can start after any of its calls. A large function has only that
//! form, since two would double the script and its calls take most of its time.

mod arithmetic;
mod inlining;
mod liveness;
mod operations;
mod structured;

use cranelift_entity::{EntityRef, SecondaryMap};
use rpcc_abi::TypeUse;
use rpcc_frontend::Span;
use rpcc_ir::{Atom, BlockId, Exit, FuncId, Function, Op, Switch, Var};

use self::liveness::{Point, Points};
use crate::context::Context;
use crate::syntax::{Line, commas, quoted, scalar};

/// The words of a native frame besides its variables, and the most that one frame is charged.
const FRAME_WORDS: usize = 20;
const MAX_FRAME_WORDS: usize = 10_000;

/// The most statements of a function that is written in both forms.
const MAX_DOUBLED_SIZE: usize = 40;

struct Writer<'a> {
    context: &'a Context<'a>,
    id: FuncId,
    function: &'a Function,
    /// The reachable blocks, each after those that dominate it.
    order: Vec<BlockId>,
    points: Points,
    /// Whether it has a loop or is recursive.
    repeats: bool,
    inlined: SecondaryMap<Var, Option<&'a Op>>,
    /// Whether the form that is being written is the one that resumes frames.
    is_resuming: bool,
    lines: Vec<Line>,
}

pub fn write<'a>(context: &'a Context<'a>, id: FuncId) -> Vec<Line> {
    let function = &context.module.functions[id];
    let order = function.block_order();
    let points = Points::of(function, &order, &context.unwinding);
    let repeats = context.unwinding.is_recursive(id) || !function.loops(&order).is_empty();
    let is_arithmetic =
        |op: &Op| repeats && arithmetic::ranges(op, function, &context.module.constants).is_some();
    let inlined = inlining::inlined(id, function, &order, &points, is_arithmetic);
    let mut writer = Writer {
        context,
        id,
        function,
        order,
        points,
        repeats,
        inlined,
        is_resuming: false,
        lines: Vec::new(),
    };
    let has_one_form = !writer.points.is_empty()
        && function.size() > MAX_DOUBLED_SIZE
        && !context.unwinding.is_recursive(id);
    writer.direct_form(has_one_form);
    if !writer.points.is_empty() {
        writer.resuming_form(has_one_form);
    }
    writer.lines
}

fn var(var: Var) -> String {
    format!("v{}", var.index())
}

fn vars(list: &[Var]) -> String {
    commas(list.iter().copied().map(var))
}

/// Gives the variables the values that a frame has saved.
fn restore(live: &[Var]) -> String {
    live.iter().enumerate().map(|(index, &live)| format!("{}=saved[{index}];", var(live))).collect()
}

impl Writer<'_> {
    fn line(&mut self, text: impl Into<String>) {
        self.lines.push(Line { text: text.into(), span: None });
    }

    fn line_at(&mut self, span: Span, text: String) {
        self.lines.push(Line { text, span: Some(span) });
    }

    /// With `delegates`, the resuming form does all the work.
    fn direct_form(&mut self, delegates: bool) {
        let params = self.function.params();
        let heading = self.context.direct_call(self.id, params.iter().copied().map(var));
        self.line_at(self.function.span, format!("function {heading}{{"));
        if self.context.unwinding.includes(self.id) {
            let words =
                (FRAME_WORDS * (1 + usize::from(delegates)) + self.defined().count()).min(MAX_FRAME_WORDS);
            self.line(format!(
                "if((room-={words})<0)return defer({},[{}]);",
                self.context.function_name(self.id),
                vars(params)
            ));
        }
        if delegates {
            self.line(format!(
                "return {}(room,{},0,[{}]);",
                self.resumer_name(),
                Function::ENTRY.index(),
                vars(params)
            ));
        } else {
            self.declare(params.len());
            self.direct_body();
        }
        self.line("}");
    }

    /// With `has_entry`, it can start at the beginning too.
    fn resuming_form(&mut self, has_entry: bool) {
        self.line_at(
            self.function.span,
            format!("function {}(room,point,value,saved){{", self.resumer_name()),
        );
        self.declare(0);
        self.line("switch(point){");
        if has_entry {
            self.line(format!("case {}:{}break;", Function::ENTRY.index(), restore(self.function.params())));
        }
        let case = |point: &Point| {
            format!("case {}:{}{}=value;break;", point.number, restore(&point.live), var(point.result))
        };
        self.lines.extend(self.points.iter().map(|point| Line::from(case(point))));
        self.line("}");
        self.resuming_body(self.points.blocks().chain(has_entry.then_some(Function::ENTRY)).collect());
        self.line("}");
    }

    fn resumer_name(&self) -> String {
        format!("resume${}", self.id.index())
    }

    /// The parameters come first.
    fn defined(&self) -> impl Iterator<Item = Var> {
        let blocks = self.order.iter().map(|&block| &self.function.blocks[block]);
        blocks
            .flat_map(|block| block.params.iter().chain(block.stmts.iter().flat_map(|stmt| &stmt.results)))
            .copied()
    }

    /// Declares the variables but for the first `skipped` parameters.
    fn declare(&mut self, skipped: usize) {
        let locals: Vec<Var> =
            self.defined().skip(skipped).filter(|&local| self.inlined[local].is_none()).collect();
        if !locals.is_empty() {
            self.line(format!("let {};", vars(&locals)));
        }
    }

    fn atom(&self, atom: Atom) -> String {
        match atom {
            Atom::Var(name) => match self.inlined[name] {
                Some(op @ Op::Prim { .. }) => format!("({})", self.operation(op).0),
                Some(op) => self.operation(op).0,
                None => var(name),
            },
            Atom::Const(constant) => self.context.constant(constant),
        }
    }

    fn atoms(&self, atoms: &[Atom]) -> Vec<String> {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }

    /// The place to blame for a failure, as a literal, unless that is in the library.
    fn position(&self, span: Span) -> Option<String> {
        let sources = self.context.sources;
        let position = |span: Span| (!sources.is_library(span.file)).then(|| sources.position(span));
        self.context.module.position(span, &position).map(|text| quoted(&text))
    }

    /// The arguments of something that may fail, and last its position.
    fn with_position(&self, args: impl IntoIterator<Item = String>, span: Span) -> String {
        commas(args.into_iter().chain(self.position(span)))
    }

    /// The position for a failure that may come out of an operation with none.
    fn blamed(&self, op: &Op) -> Option<String> {
        match op {
            Op::Call(call) if self.context.blame.is_blamed(self.function, call) => self.position(call.span),
            Op::Prim { prim, span, .. }
                if prim.type_use() != TypeUse::Any && op.may_fail(self.function, self.context.module) =>
            {
                self.position(*span)
            }
            _ => None,
        }
    }

    /// Writes a block's statements. In the resuming form, each point has its `case`.
    fn statements(&mut self, block: BlockId) {
        for (index, stmt) in self.function.blocks[block].stmts.iter().enumerate() {
            if self.inlined[stmt.results[0]].is_some() {
                continue;
            }
            let (result, (value, span)) = (var(stmt.results[0]), self.operation(&stmt.op));
            let mut text = format!("{result}={value};");
            let blamed = self.blamed(&stmt.op);
            if let Some(position) = &blamed {
                text = format!("try{{{text}}}catch(e){{throw placed(e,{position})}}");
            }
            if let Some(point) = self.points.at(block, index) {
                text += &format!(
                    "if({result}===undefined)return save({},{},[{}]{});",
                    self.resumer_name(),
                    point.number,
                    vars(&point.live),
                    blamed.map(|position| format!(",{position}")).unwrap_or_default()
                );
                text.extend(self.is_resuming.then(|| format!("case {}:", point.number)));
            }
            text.extend(
                stmt.results
                    .iter()
                    .enumerate()
                    .skip(1)
                    .map(|(index, &other)| format!("{}=extra[{index}];", var(other))),
            );
            self.lines.push(Line { text, span });
        }
    }

    /// Gives a block's parameters their arguments, all at once.
    fn pass(&mut self, target: BlockId, args: &[Atom]) {
        let moves = self.function.blocks[target].params.iter().copied().zip(args.iter().copied());
        let moves: Vec<(Var, Atom)> = moves.filter(|&(param, arg)| arg != Atom::Var(param)).collect();
        // Only a jump back can have a parameter among its arguments, and few do.
        let overlaps = moves.iter().any(|&(_, arg)| moves.iter().any(|&(param, _)| arg == Atom::Var(param)));
        let text: String = if overlaps {
            let reads =
                moves.iter().enumerate().map(|(index, &(_, arg))| format!("t{index}={}", self.atom(arg)));
            let writes =
                moves.iter().enumerate().map(|(index, &(param, _))| format!("{}=t{index};", var(param)));
            format!("{{const {};{}}}", commas(reads), writes.collect::<String>())
        } else {
            moves.iter().map(|&(param, arg)| format!("{}={};", var(param), self.atom(arg))).collect()
        };
        self.lines.extend((!text.is_empty()).then(|| text.into()));
    }

    /// Writes an exit that goes to no block of this function.
    fn leave(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(results) => {
                let results = self.atoms(results);
                let others = results
                    .iter()
                    .enumerate()
                    .skip(1)
                    .map(|(index, other)| format!("extra[{index}]={other};"));
                self.line(format!("{}return {};", others.collect::<String>(), results[0]));
            }
            Exit::Tail(call) => self.line_at(call.span, format!("return {};", self.call(call))),
            Exit::Fail { message, span } => {
                let args = self.with_position([self.atom(*message)], *span);
                self.line_at(*span, format!("throw new Failure({args});"));
            }
            Exit::Unreachable => self.line(r#"throw new Error("unreachable");"#),
            Exit::Jump(..) | Exit::Switch(_) => unreachable!("each form of body writes its own jumps"),
        }
    }

    /// What a switch looks at, and the literal of each case, with its target. The last has no literal.
    fn cases(&self, switch: &Switch) -> (String, Vec<(String, BlockId)>, BlockId) {
        let (on, ty) =
            (self.atom(switch.on), self.function.type_of(switch.on, &self.context.module.constants));
        let mut cases: Vec<_> =
            switch.cases.iter().map(|&(value, target)| (scalar(ty, value), target)).collect();
        let last = switch.default.or_else(|| Some(cases.pop()?.1)).expect("a switch has a target");
        let subject = match switch.data.map(|data| &self.context.types.datas[data].constructors) {
            None => on,
            Some(constructors) if constructors.iter().all(|each| !each.fields.is_empty()) => {
                format!("{on}.t")
            }
            // Only a constructor without fields is equal to a number.
            Some(constructors)
                if switch.cases[..cases.len()]
                    .iter()
                    .all(|&(tag, _)| constructors[tag as usize].fields.is_empty()) =>
            {
                on
            }
            Some(_) => format!(r#"(typeof {on}==="number"?{on}:{on}.t)"#),
        };
        (subject, cases, last)
    }
}
