//! λcs as text.

use std::fmt::Write;

use cranelift_entity::EntityRef;
use rpcc_abi::Tier;
use rpcc_mono::types::{Head, Ty, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Atom, BlockId, Call, Callee, CodeId, ConstId, Exit, Function, Module, Op, Program, Switch, Value, Var,
};

/// A constant is cut off once its text is this long.
const LONGEST_CONSTANT: usize = 200;

/// Prints those functions of a tier that `wanted` accepts.
pub fn print(program: &Program, tier: Tier, wanted: &dyn Fn(&Function) -> bool) -> String {
    let module = program.module(tier);
    let entries = module.codes.iter().filter(|(_, code)| code.imported).filter_map(|(_, code)| code.function);
    let entries: FxHashSet<_> = entries.collect();
    let mut functions: Vec<_> = module.functions.iter().filter(|(_, function)| wanted(function)).collect();
    functions
        .sort_by_key(|(_, function)| (function.owner.is_none(), function.span.file, function.span.start));
    let mut out = String::new();
    for (id, function) in functions {
        if entries.contains(&id) {
            out += if tier == Tier::Server { "entry " } else { "callback " };
        }
        out += &Printer::new(program, module, function).function();
    }
    out
}

struct Printer<'a> {
    types: &'a Types,
    module: &'a Module,
    function: &'a Function,
    names: FxHashMap<Var, String>,
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl FnMut(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

impl<'a> Printer<'a> {
    /// Names each variable after its source if it has one, with a number for all but the first of a name.
    fn new(program: &'a Program, module: &'a Module, function: &'a Function) -> Printer<'a> {
        let mut names = FxHashMap::default();
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        for block in function.blocks.values() {
            for var in block.definitions() {
                let info = function.vars[var];
                let loc =
                    function.params().iter().zip(&function.loc_params).find(|(param, _)| **param == var);
                let name = match (info.name, loc) {
                    (Some(name), _) => program.names[name].name.as_str(),
                    (None, Some((_, &loc))) => &program.types.loc_names[loc],
                    (None, None) => "",
                };
                let count = uses.entry(name).or_default();
                *count += 1;
                names.insert(
                    var,
                    if *count == 1 && !name.is_empty() { name.into() } else { format!("{name}%{count}") },
                );
            }
        }
        Printer { types: &program.types, module, function, names }
    }

    fn function(&self) -> String {
        let function = self.function;
        let mut out = format!(
            "{}fun {}({}) : {}\n",
            if function.suspends { "cps " } else { "" },
            function.name,
            self.params(function.params()),
            list(&function.results, |&ty| self.types.show(ty)),
        );
        for id in function.block_order() {
            let block = &function.blocks[id];
            let _ = match (id, block.params.as_slice()) {
                (Function::ENTRY, _) => Ok(()),
                (_, []) => writeln!(out, "  {}:", label(id)),
                (_, params) => writeln!(out, "  {}({}):", label(id), self.params(params)),
            };
            for stmt in &block.stmts {
                let op = self.op(&stmt.op, function.vars[stmt.results[0]].ty);
                let _ = match stmt.op {
                    Op::Push(_) | Op::SetComputed(..) => writeln!(out, "    {op}"),
                    _ => {
                        writeln!(out, "    {} = {op}", list(&stmt.results, |&var| self.atom(Atom::Var(var))))
                    }
                };
            }
            let _ = writeln!(out, "    {}", self.exit(&block.exit));
        }
        out + "\n"
    }

    fn params(&self, params: &[Var]) -> String {
        list(params, |&var| {
            format!("{} : {}", self.atom(Atom::Var(var)), self.types.show(self.function.vars[var].ty))
        })
    }

    fn atoms(&self, atoms: &[Atom]) -> String {
        list(atoms, |&atom| self.atom(atom))
    }

    fn atom(&self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => self.names.get(&var).cloned().unwrap_or_else(|| format!("unbound-{var}")),
            Atom::Const(constant) => {
                let mut out = String::new();
                self.constant(constant, &mut out);
                out
            }
        }
    }

    fn constant(&self, id: ConstId, out: &mut String) {
        let constant = &self.module.constants[id];
        let brackets = match &constant.value {
            _ if out.len() > LONGEST_CONSTANT => return out.push('…'),
            Value::Scalar(word) => return out.push_str(&self.case(constant.ty, *word)),
            Value::Immediate(tag) => return out.push_str(&self.case(constant.ty, (*tag).into())),
            Value::String(text) => return out.push_str(&format!("{text:?}")),
            Value::Object { tag, .. } => [format!("{}(", self.constructor(constant.ty, *tag)), ")".into()],
            Value::Closure { code, .. } => [format!("closure {}[", self.code(*code)), "]".into()],
        };
        out.push_str(&brackets[0]);
        for (index, &part) in constant.value.parts().iter().enumerate().take(LONGEST_CONSTANT) {
            out.push_str(if index == 0 { "" } else { ", " });
            self.constant(part, out);
        }
        out.push_str(&brackets[1]);
    }

    fn code(&self, code: CodeId) -> &str {
        &self.module.descriptor.codes[code.index()].name
    }

    fn constructor(&self, ty: Ty, tag: u32) -> &str {
        if let Head::Data(data) = self.types.head(ty) {
            &self.types.datas[data].constructors[tag as usize].name
        } else {
            ""
        }
    }

    /// A scalar or a tag.
    fn case(&self, ty: Ty, word: u64) -> String {
        match ty {
            Types::UNIT => "()".into(),
            Types::FLOAT => format!("{:?}", f64::from_bits(word)),
            Types::LOCATION => Tier::BOTH[word as usize].to_string(),
            _ if matches!(self.types.head(ty), Head::Data(_)) => self.constructor(ty, word as u32).into(),
            _ => (word as i64).to_string(),
        }
    }

    fn op(&self, op: &Op, ty: Ty) -> String {
        let descriptor = &self.module.descriptor;
        match op {
            Op::Prim { prim, args, .. } => match (prim.operator(), args.as_slice()) {
                (Some(symbol), &[left, right]) => {
                    format!("{} {symbol} {}", self.atom(left), self.atom(right))
                }
                _ => format!("%{}({})", prim.name(), self.atoms(args)),
            },
            Op::Construct { tag, fields } => {
                format!("{}({})", self.constructor(ty, *tag), self.atoms(fields))
            }
            Op::Field { of, index, .. } => format!("{}.{}", self.atom(*of), index + 1),
            Op::Closure { code, captures } => {
                format!("closure {}[{}]", self.code(*code), self.atoms(captures))
            }
            Op::Partial { function, argument } => format!("partial({})", self.atoms(&[*function, *argument])),
            Op::Call(call) => self.call(call),
            Op::Push(closure) => format!("push {}", self.atom(*closure)),
            Op::Computed(slot) => format!("computed {}", descriptor.computed[*slot as usize].name),
            Op::SetComputed(slot, value) => {
                format!("computed {} := {}", descriptor.computed[*slot as usize].name, self.atom(*value))
            }
            Op::Server(slot) => format!("server {}", descriptor.globals[*slot as usize].binding.name),
            Op::Store(slot) => format!("store {}", descriptor.globals[*slot as usize].binding.name),
        }
    }

    fn call(&self, call: &Call) -> String {
        let args = self.atoms(&call.args);
        match call.callee {
            Callee::Direct(function) => format!("{}({args})", self.module.functions[function].name),
            Callee::Apply(closure) => format!("{}({args})", self.atom(closure)),
            Callee::Remote(closure) if self.module.tier == Tier::Client => {
                format!("req({}, {args})", self.atom(closure))
            }
            Callee::Remote(closure) => format!("call({}, {args})", self.atom(closure)),
            Callee::Gen { loc, function } => format!("gen({}, {args})", self.atoms(&[loc, function])),
        }
    }

    fn switch(&self, switch: &Switch) -> String {
        let ty = self.function.type_of(switch.on, &self.module.constants);
        let cases = switch.cases.iter().map(|&(case, target)| (self.case(ty, case), target));
        let cases = cases.chain(switch.default.map(|target| ("_".into(), target)));
        let cases: Vec<String> = cases.map(|(case, target)| format!("{case} => {}", label(target))).collect();
        format!("case {} {{ {} }}", self.atom(switch.on), cases.join("; "))
    }

    fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Return(atoms) => format!("return {}", self.atoms(atoms)),
            Exit::Tail(call) => format!("tail {}", self.call(call)),
            Exit::Jump(target, args) if args.is_empty() => format!("jump {}", label(*target)),
            Exit::Jump(target, args) => format!("jump {}({})", label(*target), self.atoms(args)),
            Exit::Switch(switch) => self.switch(switch),
            Exit::Fail { message, .. } => format!("fail {}", self.atom(*message)),
            Exit::Unreachable => "unreachable".into(),
        }
    }
}

fn label(block: BlockId) -> String {
    format!("b{}", block.index())
}
