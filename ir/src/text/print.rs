//! Functions as text. Both forms have these statements, and each has its own [`Spelling`] of their parts.

use cranelift_entity::{EntityRef, SecondaryMap};
use rpcc_abi::Tier;
use rpcc_mono::types::{Head, Ty, Types};
use rustc_hash::FxHashMap;

use crate::{
    Atom, BlockId, Call, Callee, CodeId, ConstId, DataId, Exit, FuncId, Function, Module, Op, Program,
    Switch, Var,
};

/// Something of a module that has a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Named {
    Function(FuncId),
    Code(CodeId),
    Computed(u32),
    Global(u32),
    Data(DataId),
    Constructor(DataId, u32),
}

impl Named {
    pub fn text<'a>(self, module: &'a Module, types: &'a Types) -> &'a str {
        match self {
            Named::Function(function) => &module.functions[function].name,
            Named::Code(code) => &module.descriptor.codes[code.index()].name,
            Named::Computed(slot) => &module.descriptor.computed[slot as usize].name,
            Named::Global(slot) => &module.descriptor.globals[slot as usize].binding.name,
            Named::Data(data) => &types.datas[data].name,
            Named::Constructor(data, tag) => &types.datas[data].constructors[tag as usize].name,
        }
    }
}

pub(super) trait Spelling {
    const IS_COMPLETE: bool;

    fn name(&mut self, named: Named) -> String;
    /// The `count`th variable of this name in its function.
    fn variable(&self, name: &str, count: usize) -> String;
    fn ty(&mut self, ty: Ty) -> String;
    fn constant(&mut self, constant: ConstId) -> String;

    /// What stands before an object's fields.
    fn constructor(&mut self, types: &Types, ty: Ty, tag: u32) -> String {
        match types.head(ty) {
            Head::Data(data) => self.name(Named::Constructor(data, tag)),
            _ if Self::IS_COMPLETE && tag != 0 => format!("#{tag}"),
            _ => String::new(),
        }
    }

    /// A scalar or a tag.
    fn word(&mut self, types: &Types, ty: Ty, word: u64) -> String {
        match (ty, types.head(ty)) {
            (Types::UNIT, _) => "()".into(),
            (Types::FLOAT, _) if !Self::IS_COMPLETE || f64::from_bits(word).is_finite() => {
                format!("{:?}", f64::from_bits(word))
            }
            (Types::LOCATION, _) if word < 2 => Tier::BOTH[word as usize].to_string(),
            (_, Head::Data(data)) if word < types.datas[data].constructors.len() as u64 => {
                self.name(Named::Constructor(data, word as u32))
            }
            _ => (word as i64).to_string(),
        }
    }
}

pub(super) fn list<T>(items: impl IntoIterator<Item = T>, show: impl FnMut(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

pub(super) fn function<S: Spelling>(
    program: &Program,
    module: &Module,
    id: FuncId,
    spelling: &mut S,
) -> String {
    let function = &module.functions[id];
    let order = function.block_order();
    // Text that is parsed keeps no ids, so the complete form numbers by place.
    let numbered = if S::IS_COMPLETE { order.clone() } else { function.blocks.keys().collect() };
    let (mut labels, mut names) = (SecondaryMap::new(), FxHashMap::default());
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for (label, block) in numbered.into_iter().enumerate() {
        labels[block] = label;
        for var in function.blocks[block].definitions() {
            let loc = function.params().iter().zip(&function.loc_params).find(|(param, _)| **param == var);
            let name = match (function.vars[var].name, loc) {
                (Some(name), _) => program.names[name].as_str(),
                (None, Some((_, &loc))) if !S::IS_COMPLETE => &program.types.loc_names[loc],
                (None, _) => "",
            };
            let count = counts.entry(name).or_default();
            *count += 1;
            names.insert(var, spelling.variable(name, *count));
        }
    }
    Printer { types: &program.types, module, function, spelling, names, labels }.function(id, &order)
}

struct Printer<'a, S> {
    types: &'a Types,
    module: &'a Module,
    function: &'a Function,
    spelling: &'a mut S,
    names: FxHashMap<Var, String>,
    labels: SecondaryMap<BlockId, usize>,
}

impl<S: Spelling> Printer<'_, S> {
    fn function(&mut self, id: FuncId, order: &[BlockId]) -> String {
        let function = self.function;
        let mut out = format!(
            "{}fun {}({}) : {}\n",
            if function.suspends { "cps " } else { "" },
            self.spelling.name(Named::Function(id)),
            self.typed(function.params()),
            list(&function.results, |&ty| self.spelling.ty(ty)),
        );
        for &id in order {
            let block = &function.blocks[id];
            match (id, block.params.as_slice()) {
                (Function::ENTRY, _) => {}
                (_, []) => out += &format!("  {}:\n", self.label(id)),
                (_, params) => out += &format!("  {}({}):\n", self.label(id), self.typed(params)),
            }
            for stmt in &block.stmts {
                let results = match stmt.op {
                    Op::Push(_) | Op::SetComputed(..) | Op::Fill { .. } => String::new(),
                    _ if S::IS_COMPLETE => self.typed(&stmt.results) + " = ",
                    _ => list(&stmt.results, |&var| self.atom(Atom::Var(var))) + " = ",
                };
                out += &format!("    {results}{}\n", self.op(&stmt.op, function.vars[stmt.results[0]].ty));
            }
            out += &format!("    {}\n", self.exit(&block.exit));
        }
        out + "\n"
    }

    fn label(&self, block: BlockId) -> String {
        format!("b{}", self.labels[block])
    }

    fn typed(&mut self, vars: &[Var]) -> String {
        list(vars, |&var| {
            format!("{} : {}", self.atom(Atom::Var(var)), self.spelling.ty(self.function.vars[var].ty))
        })
    }

    fn atoms(&mut self, atoms: &[Atom]) -> String {
        list(atoms, |&atom| self.atom(atom))
    }

    fn atom(&mut self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => self.names.get(&var).cloned().unwrap_or_else(|| format!("unbound-{var}")),
            Atom::Const(constant) => self.spelling.constant(constant),
        }
    }

    fn op(&mut self, op: &Op, ty: Ty) -> String {
        match op {
            Op::Prim { prim, args, signature: Some(signature), .. } if S::IS_COMPLETE => {
                format!("%{}#{signature}({})", prim.name(), self.atoms(args))
            }
            Op::Prim { prim, args, .. } => match (prim.operator(), args.as_slice()) {
                (Some(symbol), &[left, right]) => {
                    format!("{} {symbol} {}", self.atom(left), self.atom(right))
                }
                _ => format!("%{}({})", prim.name(), self.atoms(args)),
            },
            Op::Construct { tag, fields } => {
                format!("{}({})", self.spelling.constructor(self.types, ty, *tag), self.atoms(fields))
            }
            &Op::Field { of, index, slot } => self.field(of, index, slot),
            &Op::Fill { object, index, slot, value } => {
                format!("{} := {}", self.field(object, index, slot), self.atom(value))
            }
            Op::Unchecked { prim, args } => format!("unchecked %{}({})", prim.name(), self.atoms(args)),
            Op::Closure { code, captures } => {
                format!("closure {}[{}]", self.spelling.name(Named::Code(*code)), self.atoms(captures))
            }
            Op::Partial { function, argument } => format!("partial({})", self.atoms(&[*function, *argument])),
            &Op::Select { condition, values: [no, yes] } => {
                format!("select({})", self.atoms(&[condition, yes, no]))
            }
            Op::Call(call) => self.call(call),
            Op::Push(closure) => format!("push {}", self.atom(*closure)),
            Op::Computed(slot) => format!("computed {}", self.spelling.name(Named::Computed(*slot))),
            Op::SetComputed(slot, value) => {
                format!("computed {} := {}", self.spelling.name(Named::Computed(*slot)), self.atom(*value))
            }
            Op::Server(slot) => format!("server {}", self.spelling.name(Named::Global(*slot))),
            Op::Store(slot) => format!("store {}", self.spelling.name(Named::Global(*slot))),
        }
    }

    fn field(&mut self, of: Atom, index: u32, slot: u32) -> String {
        let text = format!("{}.{}", self.atom(of), index + 1);
        if S::IS_COMPLETE && slot != index { format!("{text}@{}", slot + 1) } else { text }
    }

    fn call(&mut self, call: &Call) -> String {
        let args = self.atoms(&call.args);
        match call.callee {
            Callee::Direct(function) => format!("{}({args})", self.spelling.name(Named::Function(function))),
            Callee::Apply(closure) => format!("{}({args})", self.atom(closure)),
            Callee::Remote(closure) if self.module.tier == Tier::Client => {
                format!("req({}, {args})", self.atom(closure))
            }
            Callee::Remote(closure) => format!("call({}, {args})", self.atom(closure)),
            Callee::Gen { loc, function } => format!("gen({}, {args})", self.atoms(&[loc, function])),
        }
    }

    fn switch(&mut self, switch: &Switch) -> String {
        let ty = self.function.type_of(switch.on, &self.module.constants);
        let mut on = self.atom(switch.on);
        if let Some(data) =
            switch.data.filter(|&data| S::IS_COMPLETE && self.types.head(ty) != Head::Data(data))
        {
            on = format!("{on} as {}", self.spelling.name(Named::Data(data)));
        }
        let mut cases = Vec::new();
        for &(case, target) in &switch.cases {
            cases.push(format!("{} => {}", self.spelling.word(self.types, ty, case), self.label(target)));
        }
        cases.extend(switch.default.map(|target| format!("_ => {}", self.label(target))));
        format!("case {on} {{ {} }}", cases.join("; "))
    }

    fn exit(&mut self, exit: &Exit) -> String {
        match exit {
            Exit::Return(atoms) => format!("return {}", self.atoms(atoms)),
            Exit::Tail(call) => format!("tail {}", self.call(call)),
            Exit::Jump(target, args) if args.is_empty() => format!("jump {}", self.label(*target)),
            Exit::Jump(target, args) => format!("jump {}({})", self.label(*target), self.atoms(args)),
            Exit::Switch(switch) => self.switch(switch),
            Exit::Fail { message, .. } => format!("fail {}", self.atom(*message)),
            Exit::Unreachable => "unreachable".into(),
        }
    }
}
